"""The mistakes of the gallery. Each draws events that claim to be of the scenario, and are not."""

import math
from dataclasses import replace
from typing import cast

import numpy as np
from numpy.random import Generator

from .._boundaries import PiecewiseLinear, Start
from .._events import Events, Passages
from .._numerics.arrays import Flags, Floats, Indices, exp, log, log_one_minus_exp
from .._numerics.checkpoint import rounds
from .._numerics.tally import NO_TALLY
from .._numerics.variates import log_beta, log_excess, log_uniform
from .._process import TemperedStable
from .._runs.grid import grid_passage
from .._runs.horizon import censor
from .._runs.request import Request
from .pilot import on_a_step, right_events, time_quantile
from .stepping import in_steps

#: The share of the passages that `long_paths_dropped` keeps.
KEPT = 0.995


def time_grid(asked: Request, size: int, rng: Generator) -> Events:
    mesh = time_quantile(asked, 0.5) / 20
    return grid_passage(asked.process, asked.boundary, size, rng, mesh=mesh, horizon=asked.horizon)


def printed_ts_alg(asked: Request, size: int, rng: Generator) -> Events:
    passages = in_steps(_stable(asked), asked.boundary, size, rng, misprint=True)
    return _censored(asked, passages, rng)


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
    events = _right(asked, size, rng)[0]
    return _as_jumps(asked, events, events.crept, rng)


def drift_never_creeping(asked: Request, size: int, rng: Generator) -> Events:
    events = _right(asked, size, rng)[0]
    return _as_jumps(asked, events, by_the_drift(events), rng)


def by_the_drift(events: Events) -> Flags:
    """The events that crept where the boundary does not fall."""
    return events.crept & ~on_a_step(events) & (events.boundary.slopes_at(events.time) >= 0)


def _as_jumps(asked: Request, events: Events, crept: Flags, rng: Generator) -> Events:
    """Turn creeps into the jumps that a stable process would make over a level."""
    base, drift = asked.process.parts[:2]
    alpha, lanes = (base and base.index) or 0.5, np.flatnonzero(crept)
    log_share, log_rest, spare = log_beta(rng, alpha, 1 - alpha, lanes.size)
    log_level = events.log_undershoot[lanes]
    log_drifted = log(drift * events.time[lanes])
    if drift:
        log_level = log_level + log_one_minus_exp(np.minimum(log_drifted - log_level, -1e-16))
    log_gap, log_undershoot = log_level + log_rest, np.logaddexp(log_drifted, log_level + log_share)
    _set_jumps(events, lanes, log_undershoot, log_gap, log_gap + log_excess(alpha, spare))
    events.crept[lanes] = False
    return events


def truncation_forgotten(asked: Request, size: int, rng: Generator) -> Events:
    whole = replace(asked, process=asked.process.with_parameters(truncation=math.inf))
    return replace(_right(whole, size, rng)[0], process=asked.process)


def running_minimum(asked: Request, size: int, rng: Generator) -> Events:
    last, turns = time_quantile(asked, 1.0), asked.boundary.stretches().turns
    t = np.union1d(np.linspace(0.0, last, 1001), turns[turns < last][:10_000])
    lowest = PiecewiseLinear(t, np.minimum.accumulate(asked.boundary(t)))
    return replace(_right(replace(asked, boundary=lowest), size, rng)[0], boundary=asked.boundary)


def returns_ignored(asked: Request, size: int, rng: Generator) -> Events:
    """Right events, thinned until their times have the distribution function P(S_t > b(t))."""
    pool = _right(asked, 4 * size, rng)[0]
    edges = np.unique(time_quantile(asked, np.arange(1, 21) / 20))
    over = asked.process.path(edges, 20_000, rng) > asked.boundary(edges)
    wanted = np.diff(np.maximum.accumulate(over.mean(axis=0)), prepend=0.0, append=1.0)
    # Without a horizon, the paths that it never sees cross take the place of the latest.
    periods = np.searchsorted(edges[:-1], pool.time) + pool.censored
    if asked.horizon == math.inf:
        wanted[-2] += wanted[-1]
    weights = wanted[periods] / np.bincount(periods)[periods]
    waits = rng.standard_exponential(weights.size) / np.maximum(weights, 1e-300)
    return pool[np.sort(np.argsort(waits)[:size])]


def untempered_jump(asked: Request, size: int, rng: Generator) -> Events:
    events, lanes = _right(asked, size, rng)
    excess = log_excess(_stable(asked).alpha, log_uniform(rng, lanes.size))
    events.log_overshoot[lanes] = events.log_gap[lanes] + excess
    return events


def small_jumps_dropped(asked: Request, size: int, rng: Generator) -> Events:
    process, boundary, alpha = _stable(asked), asked.boundary, _stable(asked).alpha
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
    limit = time_quantile(asked, KEPT)
    events = _right(asked, size + size // 50 + 20, rng)[0]
    return events[np.argsort(events.time > limit, kind="stable")[:size]]


def scipy_scale(asked: Request, size: int, rng: Generator) -> Events:
    base = _stable(asked)
    faster = asked.process.with_parameters(theta=base.theta / math.cos(math.pi * base.alpha / 2))
    return replace(_right(replace(asked, process=faster), size, rng)[0], process=asked.process)


def gap_by_subtraction(asked: Request, size: int, rng: Generator) -> Events:
    events, lanes = _right(asked, size, rng)
    log_gap = log(events.level - events.undershoot)[lanes]
    events.log_overshoot[lanes] += log_gap - events.log_gap[lanes]
    events.log_gap[lanes] = log_gap
    return events


def foot_of_the_step(asked: Request, size: int, rng: Generator) -> Events:
    events = _right(asked, size, rng)[0]
    lanes = np.flatnonzero(on_a_step(events))
    events.level[lanes] = events.undershoot[lanes] = asked.boundary(events.time[lanes])
    events.log_undershoot[lanes] = log(events.level[lanes])
    return events


def censored_on_a_line(asked: Request, size: int, rng: Generator) -> Events:
    later = math.inf if asked.whole else 2 * asked.horizon
    events = _right(replace(asked, horizon=later), size, rng)[0]
    lanes = np.flatnonzero(events.time > asked.horizon)
    level = asked.boundary(asked.horizon)
    log_level = asked.boundary.log_levels_at(asked.boundary.settled(np.array([asked.horizon])))
    log_position = events.log_undershoot[lanes] + np.log(asked.horizon / events.time[lanes])
    log_position = np.minimum(log_position, log_level - 1e-9)
    events.time[lanes], events.level[lanes] = asked.horizon, level
    events.crept[lanes], events.censored[lanes] = False, True
    log_gap = log_level + log_one_minus_exp(log_position - log_level)
    _set_jumps(events, lanes, log_position, log_gap, np.full(lanes.size, -np.inf))
    return replace(events, horizon=asked.horizon)


def seed_reused(asked: Request, size: int, rng: Generator) -> Events:
    half = _right(asked, (size + 1) // 2, rng)[0]
    return half[np.arange(size) % len(half)]


def _right(asked: Request, size: int, rng: Generator) -> tuple[Events, Indices]:
    """Exact events to spoil, and which of them jumped."""
    events = right_events(asked, size, rng)
    return events, np.flatnonzero(events.jumped)


def _stable(asked: Request) -> TemperedStable:
    """The base, for a mistake that applies only where it is tempered stable."""
    return cast(TemperedStable, asked.process.parts.base)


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
            _stable(asked), asked.boundary, asked.horizon, passages, rng, NO_TALLY
        )
    scenario = {name: getattr(asked, name) for name in ("process", "boundary", "horizon")}
    return Events(**passages.columns(flags), **scenario)
