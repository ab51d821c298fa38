"""The paper's applications: two-sided processes, barrier options and a fractional PDE."""

from .estimate import DominatedSumWarning, Estimate
from .fpde import (
    Brownian,
    GeometricBrownian,
    OrnsteinUhlenbeck,
    Subdiffusion,
    exact_fpde,
    inverse_moment,
    solve_fpde,
    subdiffusion,
)
from .martingale import martingale_drift
from .models import Sides, cgmy, variance_gamma
from .options import (
    KINDS,
    Price,
    barrier_option,
    touch_probability,
    up_and_out_call,
)
from .ruin import (
    RuinEvents,
    adjustment_coefficient,
    exact_deficit_sf,
    exact_ruin_probability,
    required_capital,
    ruin_events,
    ruin_probability,
)
from .two_sided import TwoSidedEvents, two_sided_passage
from .vanilla import vanilla_option

__all__ = [
    "KINDS",
    "Brownian",
    "DominatedSumWarning",
    "Estimate",
    "GeometricBrownian",
    "OrnsteinUhlenbeck",
    "Price",
    "RuinEvents",
    "Sides",
    "Subdiffusion",
    "TwoSidedEvents",
    "adjustment_coefficient",
    "barrier_option",
    "cgmy",
    "exact_deficit_sf",
    "exact_fpde",
    "exact_ruin_probability",
    "inverse_moment",
    "martingale_drift",
    "required_capital",
    "ruin_events",
    "ruin_probability",
    "solve_fpde",
    "subdiffusion",
    "touch_probability",
    "two_sided_passage",
    "up_and_out_call",
    "vanilla_option",
    "variance_gamma",
]
