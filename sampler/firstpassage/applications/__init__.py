"""The paper's applications: two-sided processes, barrier options and a fractional PDE."""

from .estimate import DominatedSumWarning, Estimate
from .fpde import Brownian, GeometricBrownian, exact_fpde, solve_fpde
from .options import (
    KINDS,
    Price,
    barrier_option,
    martingale_drift,
    touch_probability,
    up_and_out_call,
)
from .two_sided import TwoSidedEvents, two_sided_passage

__all__ = [
    "KINDS",
    "Brownian",
    "DominatedSumWarning",
    "Estimate",
    "GeometricBrownian",
    "Price",
    "TwoSidedEvents",
    "barrier_option",
    "exact_fpde",
    "martingale_drift",
    "solve_fpde",
    "touch_probability",
    "two_sided_passage",
    "up_and_out_call",
]
