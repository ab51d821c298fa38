"""The mistakes of the gallery. Each draws events that claim to be of the scenario, and are not."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from .._boundaries import Start
from .._events import Events, Passages
from .._numerics.arrays import Floats, Indices, exp, log, log_add, log_one_minus_exp
from .._numerics.checkpoint import rounds
from .._numerics.tally import NO_TALLY
from .._numerics.variates import log_beta, log_excess, log_uniform
from .._runs.grid import grid_passage
from .._runs.horizon import censor
from .._runs.request import Request
from .._runs.sampling import first_passage
from ..laws import PassageLaw
from .stepping import in_steps

#: The share of the passages that `long_paths_dropped` keeps.
KEPT = 0.995


def time_grid(asked: Request, size: int, rng: Generator) -> Events:
    mesh = float(PassageLaw(asked.process, asked.boundary).time_quantile(0.5)) / 20
    walked = grid_passage(asked.process, asked.boundary, size, rng, mesh=mesh)
    return _censored(asked, Passages._make(getattr(walked, x) for x in Passages._fields), rng)


def printed_ts_alg(asked: Request, size: int, rng: Generator) -> Events:
    return _censored(asked, in_steps(asked.process, asked.boundary, size, rng, misprint=True), rng)


def independent_undershoot(asked: Request, size: int, rng: Generator) -> Events:
    events, lanes = _right(asked, size, rng)
    other, log_level = rng.permutation(lanes), np.logaddexp(events.log_undershoot, events.log_gap)
    logs = events.log_undershoot, events.log_gap, events.log_overshoot
    _set_jumps(events, lanes, *(x[other] + log_level[lanes] - log_level[other] for x in logs))
    return events


def independent_overshoot(asked: Request, size: int, rng: Generator) -> Events:
    events, lanes = _right(asked, size, rng)
    events.log_overshoot[lanes] = rng.permutation(events.log_overshoot[lanes])
    return events


def never_creeping(asked: Request, size: int, rng: Generator) -> Events:
    events, alpha = _right(asked, size, rng)[0], asked.process.alpha
    lanes = np.flatnonzero(events.crept)
    log_share, log_rest, spare = log_beta(rng, alpha, 1 - alpha, lanes.size)
    log_level = events.log_undershoot[lanes]
    log_gap = log_level + log_rest
    _set_jumps(events, lanes, log_level + log_share, log_gap, log_gap + log_excess(alpha, spare))
    events.crept[lanes] = False
    return events


def untempered_jump(asked: Request, size: int, rng: Generator) -> Events:
    events, lanes = _right(asked, size, rng)
    excess = log_excess(asked.process.alpha, log_uniform(rng, lanes.size))
    events.log_overshoot[lanes] = events.log_gap[lanes] + excess
    return events


def small_jumps_dropped(asked: Request, size: int, rng: Generator) -> Events:
    process, boundary, alpha = asked.process, asked.boundary, asked.process.alpha
    least = boundary.start / 1000
    rate = process.theta * least**-alpha / math.gamma(1 - alpha)
    result, lanes = Passages.empty(size), np.arange(size)
    time, height = np.zeros(size), np.full(size, 1e-200)
    for _ in rounds("a compound Poisson path", 10**6):
        if not lanes.size:
            break
        later = time + rng.standard_exponential(lanes.size) / rate
        # Stable jumps above the least, thinned by the tempering.
        log_jump = math.log(least) - log_uniform(rng, lanes.size) / alpha
        jump = exp(log_jump) * (log_uniform(rng, lanes.size) < -process.q * exp(log_jump))
        level = boundary.levels_at(later)
        crept = level <= height
        over = height + jump > level
        here = Start(time, height, np.log(height)).take(over)
        # A path that waits for the boundary meets it where next to no room is left.
        met = np.minimum(boundary.meet(1.0, np.full(over.sum(), 40.0), here).time, later[over])
        crept, level = crept[over], np.maximum(level, height)[over]
        log_gap = log(level - here.height)
        log_overshoot = log(here.height + jump[over] - level)
        before = here._replace(time=np.where(crept, met, later[over]))
        result.put(lanes[over], Passages.settle(before, level, log_gap, log_overshoot, crept))
        lanes, time, height = lanes[~over], later[~over], (height + jump)[~over]
    return _censored(asked, result, rng)


def long_paths_dropped(asked: Request, size: int, rng: Generator) -> Events:
    limit = PassageLaw(asked.process, asked.boundary).time_quantile(KEPT)
    events = _right(asked, size + size // 50 + 20, rng)[0]
    return events[np.argsort(events.time > limit, kind="stable")[:size]]


def scipy_scale(asked: Request, size: int, rng: Generator) -> Events:
    process = asked.process
    faster = replace(process, theta=process.theta / math.cos(math.pi * process.alpha / 2))
    return replace(_right(replace(asked, process=faster), size, rng)[0], process=process)


def gap_by_subtraction(asked: Request, size: int, rng: Generator) -> Events:
    events, lanes = _right(asked, size, rng)
    log_gap = log(events.level - events.undershoot)[lanes]
    events.log_overshoot[lanes] += log_gap - events.log_gap[lanes]
    events.log_gap[lanes] = log_gap
    return events


def foot_of_the_step(asked: Request, size: int, rng: Generator) -> Events:
    events = _right(asked, size, rng)[0]
    steps, _ = PassageLaw(asked.process, asked.boundary).time_atoms()
    lanes = np.flatnonzero(events.crept & np.isin(events.time, steps))
    events.level[lanes] = events.undershoot[lanes] = asked.boundary(events.time[lanes])
    events.log_undershoot[lanes] = log(events.level[lanes])
    return events


def censored_on_a_line(asked: Request, size: int, rng: Generator) -> Events:
    events = _right(replace(asked, horizon=math.inf), size, rng)[0]
    log_position = events.log_undershoot + np.log(asked.horizon / events.time)
    events = _censored(asked, Passages._make(getattr(events, x) for x in Passages._fields), rng)
    lanes = np.flatnonzero(events.censored)
    log_level = log_add(events.log_undershoot, events.log_gap)[lanes]
    log_gap = log_level + log_one_minus_exp(log_position[lanes] - log_level)
    _set_jumps(events, lanes, log_position[lanes], log_gap, events.log_overshoot[lanes])
    return events


def seed_reused(asked: Request, size: int, rng: Generator) -> Events:
    half = _right(asked, (size + 1) // 2, rng)[0]
    return half[np.arange(size) % len(half)]


def _right(asked: Request, size: int, rng: Generator) -> tuple[Events, Indices]:
    """Exact events to spoil, and which of them jumped."""
    events = first_passage(
        asked.process, asked.boundary, size, rng, horizon=asked.horizon, progress=False
    )
    return events, np.flatnonzero(events.jumped)


def _set_jumps(
    events: Events, lanes: Indices, log_undershoot: Floats, log_gap: Floats, log_overshoot: Floats
) -> None:
    events.undershoot[lanes] = np.minimum(exp(log_undershoot), events.level[lanes])
    events.log_undershoot[lanes], events.log_gap[lanes] = log_undershoot, log_gap
    events.log_overshoot[lanes] = log_overshoot


def _censored(asked: Request, passages: Passages, rng: Generator) -> Events:
    flags = None
    if asked.horizon < math.inf:
        passages, flags = censor(
            asked.process, asked.boundary, asked.horizon, passages, rng, NO_TALLY
        )
    scenario = {name: getattr(asked, name) for name in ("process", "boundary", "horizon")}
    return Events(**passages.columns(flags), **scenario)
