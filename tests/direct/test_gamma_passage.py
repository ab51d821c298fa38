import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

import firstpassage as fp
from firstpassage._boundaries import Levels, Start, Stopped
from firstpassage._numerics.tally import NO_TALLY
from firstpassage.direct import gamma, gamma_falling, gamma_level
from tests import wider
from tests.law import LIMIT, assert_invariants, assert_scores, frequency_score, ks_score

STEPS = fp.PiecewiseLinear([0, 0.4, 0.4, 1, 1], [1, 1, 0.5, 0.5, 0])
CLIFF = fp.PiecewiseLinear([0, 0.5, 0.5 + 1e-9], [1, 1, 0.2])
FALLING = {
    "line": (fp.Gamma(3, 2), fp.Linear(1, -1)),
    "line, far": (fp.Gamma(40, 30), fp.Linear(1, -1)),
    "line, very far": (fp.Gamma(1e9, 1e9), fp.Linear(1, -1)),
    "line, very near": (fp.Gamma(0.02, 1e-18), fp.Linear(1e-9, -1e-9)),
    "steps": (fp.Gamma(3, 2), STEPS),
    "steps, far": (fp.Gamma(150, 100), STEPS),
    "cliff": (fp.Gamma(3, 2), CLIFF),
    "exponential": (fp.Gamma(1, 1), fp.Exponential(2, 1)),
    "exponential that underflows": (fp.Gamma(1, 1), fp.Exponential(1, 1e8)),
    "curve": (fp.Gamma(20, 20), fp.Curve(lambda t: np.sqrt(1 - t))),
}


def time_score(events):
    """P(τ > t) = P(S_t < b(t)), at the sample's own quantiles."""
    process, boundary = events.process, events.boundary
    t = np.quantile(events.time, [0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.99])
    a, log_z = process.shape * t, boundary.log_levels_at(t) + math.log(process.rate)
    tiny = np.exp(a * np.minimum(log_z, -100) - special.gammaln(1 + a))
    chances = np.where(log_z < -100, tiny, special.gammainc(a, np.exp(log_z)))
    return max(frequency_score(events.time > x, p) for x, p in zip(t, chances, strict=True))


def joint_score(events, latest):
    """Jumps by a time, with a least gap and overshoot, against ∫∫ g_t(u)·ν̄(b − u + y) du dt."""
    shape, rate = events.process.shape, events.process.rate
    nodes, weights = special.roots_sh_legendre(100)
    scores = []
    for gap, overshoot in np.array([[0.02, 0], [0.5, 0], [0.02, 0.5], [0.3, 0.2]]) / rate:
        a, level = shape * latest * nodes[:, None], events.boundary(latest * nodes)[:, None]
        under = special.gammainc(a, rate * np.maximum(level - gap, 0))
        height = special.gammaincinv(a, under * nodes) / rate
        tails = special.exp1(rate * (np.maximum(level - height, gap) + overshoot))
        chance = shape * latest * weights @ (under * tails) @ weights
        found = (events.time < latest) & (events.gap > gap) & (events.overshoot > overshoot)
        scores.append(frequency_score(found, chance))
    return max(scores)


def creep_score(events, end):
    """Paths creep at the rate −b′(t)·g_t(b(t))."""
    process, b = events.process, events.boundary

    def rate(t):
        return -b.derivative(t) * stats.gamma.pdf(b(t), process.shape * t, scale=1 / process.rate)

    return frequency_score(events.crept & (events.time < end), integrate.quad(rate, 0, end)[0])


def draw(name, size=30_000):
    return fp.first_passage(*FALLING[name], size, rng=1)


@pytest.mark.parametrize("x", [1e-27, 1e-4, 1e-3, 0.5, 20, 1e4, 1e9])
def test_the_time_over_a_level_follows_the_gamma_law(x):
    level = 1e-9 if x < 1e-9 else 1.0
    events = fp.first_passage(fp.Gamma(2.5, x / level), level, 40_000, rng=1)
    assert_invariants(events)
    assert not events.crept.any()
    assert time_score(events) < LIMIT


@pytest.mark.parametrize("name", FALLING)
def test_the_time_over_a_falling_boundary_follows_the_gamma_law(name):
    events = draw(name, 5000 if name == "curve" else 20_000)
    assert_invariants(events)
    assert time_score(events) < LIMIT


@pytest.mark.parametrize("boundary", [1.0, fp.Linear(1, -1), fp.Exponential(1, 1)])
@pytest.mark.parametrize("process", [fp.Gamma(3, 2), fp.Gamma(30, 20)])
def test_jumps_have_their_joint_law(process, boundary):
    assert joint_score(fp.first_passage(process, boundary, 40_000, rng=2), 0.6) < LIMIT


@pytest.mark.parametrize("name", ["line", "line, far", "exponential"])
def test_paths_creep_at_their_rate(name):
    assert creep_score(draw(name), 0.9) < LIMIT


@pytest.mark.parametrize("name", ["steps", "steps, far"])
def test_a_step_takes_the_paths_between_its_levels(name):
    events = draw(name)
    law = stats.gamma(0.4 * events.process.shape, scale=1 / events.process.rate)
    on_step, (low, high) = events.time == 0.4, law.cdf([0.5, 1])
    assert (events.crept == (on_step | (events.time == 1))).all()
    assert frequency_score(on_step, high - low) < LIMIT
    assert ks_score((law.cdf(events.level[on_step]) - low) / (high - low), "uniform") < LIMIT


def test_far_from_the_start_the_jump_is_stationary():
    """It is size-biased, so exponential, and the level cuts it at a uniform place."""
    for boundary in (1.0, fp.Linear(1, -1)):
        events = fp.first_passage(fp.Gamma(1e9, 1e9), boundary, 20_000, rng=3)
        events = events[events.jumped]
        jump = events.gap + events.overshoot
        assert ks_score(1e9 * jump, "expon") < LIMIT
        assert ks_score(events.gap / jump, "uniform") < LIMIT


@pytest.mark.parametrize("log_room", [-800.0, -1e6, -1e100])
def test_a_room_may_be_known_only_by_its_logarithm(log_room):
    levels = Levels.from_logs(np.full(10_000, log_room))
    over = gamma.over_levels(fp.Gamma(2, 3), levels, np.random.default_rng(4), NO_TALLY)
    assert np.isfinite([over.log_undershoot, over.log_gap, over.log_overshoot]).all()
    assert ks_score(-2 * log_room * over.time, "expon") < LIMIT
    # Jumps come evenly in log x, from the room up to about 1.
    assert ks_score(over.log_overshoot / log_room, "uniform") < LIMIT


@pytest.mark.parametrize("boundary", [fp.Linear(1, -0.1), fp.Exponential(1, 0.1)])
@pytest.mark.parametrize("shape", [1e-5, 0.7, 30])
def test_a_path_that_lasts_is_stopped_at_its_own_end_and_height(boundary, shape):
    rng, process = np.random.default_rng(5), fp.Gamma(shape, 1 + shape)
    ends = rng.uniform(0.2, 1.5, 10_000)
    stopped, start = Stopped.at(boundary, ends, 1.0), Start.origin(ends.size)
    over = gamma.from_start(process, stopped, start, rng, NO_TALLY)
    lasted = over.time == ends
    assert (over.time <= ends).all()
    assert over.crept[lasted].all()
    assert (over.level == over.undershoot)[lasted].all()
    # With the others spread over the rest, S at the end has its plain law.
    under = process.cdf(boundary(ends), ends)
    ranks = np.exp(process.log_tails(ends, over.log_undershoot)[0])
    assert ks_score(np.where(lasted, ranks, rng.uniform(under, 1)), "uniform") < LIMIT


def test_a_flat_boundary_is_never_crept_over_even_within_rounding():
    start = Start(np.ones(2000), np.full(2000, 1 - 2e-16), np.full(2000, -2e-16))
    boundary, rng = fp.PiecewiseLinear([0, 9, 10], [1, 1, 0]), np.random.default_rng(6)
    over = gamma.from_start(fp.Gamma(1, 1e9), boundary, start, rng, NO_TALLY)
    assert not over.crept.any()
    assert np.isfinite([over.log_gap, over.log_overshoot]).all()


def walked(process, boundary, size, rng):
    """Passages read off paths on a fine grid, which share nothing with the sampler."""
    t = np.linspace(0, 1, 501)[1:]
    heights = rng.gamma(process.shape / 500, 1 / process.rate, (size, 500)).cumsum(axis=1)
    first = (heights >= boundary(t)).argmax(axis=1)
    return t[first], heights[np.arange(size), first]


def test_passages_agree_with_paths():
    events = draw("line", 8000)
    time, position = walked(*FALLING["line"], 4000, np.random.default_rng(7))
    assert ks_score(events.time, time) < LIMIT
    assert ks_score(events.position, position) < LIMIT
    assert ks_score(events.position + events.time > 1.2, position + time > 1.2) < LIMIT
    assert ks_score(events.level, position) > LIMIT


def test_drawn_paths_end_in_passages_with_the_same_law():
    events, paths = draw("line"), fp.sample_paths(*FALLING["line"], 1000, rng=7, steps=8)
    time = np.array([path.times[-1] for path in paths])
    assert ks_score(time, events.time) < LIMIT
    assert ks_score([path.after[-1] for path in paths], events.position) < LIMIT
    assert frequency_score([path.crept for path in paths], events.crept.mean()) < LIMIT
    assert ks_score(1.25 * time, events.time) > LIMIT


GAMMA_CASES = [case for case in wider.CASES if case["process"]["kind"] == "gamma"]


def reference_scores(case):
    process, boundary, horizon = wider.scenario_of(case)
    events = fp.first_passage(process, boundary, 50_000, rng=8, horizon=horizon)
    return wider.reference_scores(events, case)


@pytest.mark.parametrize("case", GAMMA_CASES, ids=wider.case_name)
def test_the_reference_cases(case):
    assert_scores(reference_scores(case))


def test_a_jump_that_is_not_size_biased_is_caught(monkeypatch):
    def split(width, rng, tally):
        cut = right(width, rng, tally)
        half = math.log(0.5)
        return cut._replace(
            log_before=cut.log_before + half,
            log_after=cut.log_after + half,
            log_left=cut.log_left + half,
        )

    right = gamma_level.split
    monkeypatch.setattr(gamma_level, "split", split)
    monkeypatch.setattr(gamma_falling, "split", split)
    for boundary in (1.0, fp.Linear(1, -1)):
        assert joint_score(fp.first_passage(fp.Gamma(3, 2), boundary, 40_000, rng=2), 0.6) > LIMIT
    for case in GAMMA_CASES:
        assert max(reference_scores(case).values()) > LIMIT


def test_creeping_too_soon_is_caught(monkeypatch):
    monkeypatch.setattr(gamma_falling, "_LOG_ROUNDING", math.log(0.1))
    assert creep_score(draw("line"), 0.9) > LIMIT


def test_a_wrong_bracket_is_caught(monkeypatch):
    right = gamma_level.whole_times
    for module in (gamma_level, gamma_falling):
        monkeypatch.setattr(module, "whole_times", lambda x, rng: right(1.03 * x, rng))
    assert time_score(fp.first_passage(fp.Gamma(2.5, 20), 1.0, 40_000, rng=1)) > LIMIT
    assert time_score(draw("line, far", 20_000)) > LIMIT


def powers(low, high):
    return st.floats(low, high).map(lambda power: 10.0**power)


@given(powers(-9, 9), powers(-18, 9), powers(-9, 0), powers(-30, 30), st.integers(0, 2))
def test_every_event_is_consistent_at_any_scale(shape, rate, start, speed, kind):
    boundary = [
        fp.Linear(start, -speed),
        fp.Exponential(start, speed),
        fp.PiecewiseLinear([0, 1 / speed, 1 / speed], [start, start / 2, start / 4]),
    ][kind]
    assert_invariants(fp.first_passage(fp.Gamma(shape, rate), boundary, 100, rng=9))
