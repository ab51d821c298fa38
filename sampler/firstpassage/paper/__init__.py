"""The algorithms of González Cázares, Lin and Mijatović, vectorised over lanes.

From *Fast exact simulation of the first passage of a tempered stable subordinator across a
non-increasing function*. ``docs/paper.md`` maps the paper's names to these, and lists each
departure from the printed text. Nothing here calls the direct method.

The paper's s is passed as ``log_s``, since it leaves the range of a float for small α.
"""

from .._numerics.angle import Angle
from .._numerics.tally import Tally
from ._chi import ChiDraws, chi_undershoot
from ._cost import CHUNKS, cost, running_time_bound
from ._householder import householder
from ._inversion import invert_psi1, invert_psi2, marginal_cdf
from ._lc import Envelope, lc
from ._mixture import Mixture, MixtureDraws
from ._nr import nr
from ._psi1 import psi1, psi1_envelope
from ._psi2 import psi2, psi2_log_envelope
from ._sfp import sfp
from ._steps import STEP_COST, check_process, from_start, step_height, under_boundary, under_levels
from ._su import Undershoots, su, su_proposals
from ._tsffp import over_boundary, over_levels, tsffp
from ._tsfp import tsfp

__all__ = [
    "CHUNKS",
    "STEP_COST",
    "Angle",
    "ChiDraws",
    "Envelope",
    "Mixture",
    "MixtureDraws",
    "Tally",
    "Undershoots",
    "check_process",
    "chi_undershoot",
    "cost",
    "from_start",
    "householder",
    "invert_psi1",
    "invert_psi2",
    "lc",
    "marginal_cdf",
    "nr",
    "over_boundary",
    "over_levels",
    "psi1",
    "psi1_envelope",
    "psi2",
    "psi2_log_envelope",
    "running_time_bound",
    "sfp",
    "step_height",
    "su",
    "su_proposals",
    "tsffp",
    "tsfp",
    "under_boundary",
    "under_levels",
]
