"""What the paper's method costs, estimated before anything is drawn."""

import math

import numpy as np

from .._boundaries import Boundary
from .._numerics.arrays import log
from .._process import TemperedStable

# The constants are fitted to timings, in standard normal draws. This is the interpreter's time
# for one stage, however few lanes take part.
_STAGE_OVERHEAD = 6e5
#: The sizes of the first chunk, which a dashboard waits for, and of the largest.
CHUNKS = (1024, 49_152)


def stage_height(process: TemperedStable) -> float:
    """The paper's R = (2^α − 1)/(2q)."""
    return math.expm1(process.alpha * math.log(2)) / 2 / process.q


def cost(process: TemperedStable, boundary: Boundary, size: int) -> float:
    """Roughly what ``size`` events cost, in draws of a standard normal."""
    chunks = 1 + math.log(1 + size / CHUNKS[0], 4) + size / CHUNKS[1]
    alpha, q = process.alpha, process.q
    one_call = 230 - 200 * math.log1p(-alpha)
    if q == 0:
        return size * one_call + chunks * _STAGE_OVERHEAD
    log_slowness = np.array([math.log(q) - math.log(alpha) - log(process.mark_rate)])
    level = float(boundary.meet(1.0, np.minimum(log_slowness, 30.0)).level[0])
    # By Wald's identity a stage rises by the mean rate times its mean time, about 1/ψ(1/R).
    marks_a_stage = 1 / math.expm1(alpha * math.log1p(2 / math.expm1(alpha * math.log(2))))
    stages = 1 + q * level / (alpha * marks_a_stage)
    calls = 3 + 0.9 / alpha**0.9
    return stages * (2.5 * size * calls * one_call + chunks * _STAGE_OVERHEAD * math.log(calls))


def running_time_bound(alpha: float, tempering: float = 0.0, precision: int = 53) -> float:
    """The paper's bound on the mean running time, without its constant; ``tempering`` is q·b(0).

    That is (1 − α)⁻³ + |log α| + log N for SFP-Alg, and (1 + q·b(0)/α)/α times it for TSFFP-Alg.
    """
    stable = (1 - alpha) ** -3 + abs(math.log(alpha)) + math.log(precision)
    return stable * (1 + tempering / alpha) / alpha if tempering else stable
