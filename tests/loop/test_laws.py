"""The general loop, judged by its law."""

import dataclasses
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import firstpassage as fp
from firstpassage._loop import steps
from tests import wider
from tests.law import LIMIT, assert_invariants, assert_scores, frequency_score, ks_score, mean_score

each_case = pytest.mark.parametrize("case", wider.CASES, ids=wider.case_name)


def worst(events, case):
    return max(wider.reference_scores(events, case).values())


@each_case
def test_reference_cases(case):
    process, boundary, horizon = wider.scenario_of(case)
    events = fp.first_passage(process, boundary, 100_000, 0, horizon=horizon)
    assert_invariants(events)
    assert_scores(wider.reference_scores(events, case))
    raised = fp.PiecewiseLinear(boundary.times, 1.1 * boundary.levels)
    assert worst(fp.first_passage(process, raised, 50_000, 0, horizon=horizon), case) > LIMIT


@pytest.mark.parametrize("case", [wider.CASES[i] for i in (0, 4, 6)], ids=wider.case_name)
def test_the_papers_steps_are_a_second_witness(case):
    process, boundary, horizon = wider.scenario_of(case)
    events = fp.first_passage(process, boundary, 1024, 0, "paper", horizon)
    assert_invariants(events)
    assert_scores(wider.reference_scores(events, case))
    assert worst(dataclasses.replace(events, time=0.8 * events.time), case) > LIMIT


@pytest.mark.parametrize("case", [wider.CASES[i] for i in (2, 4, 6, 8, 9)], ids=wider.case_name)
def test_a_curve_through_the_same_knots(case):
    process, knots, horizon = wider.scenario_of(case)
    curve = fp.Curve(lambda t: np.interp(t, knots.times, knots.levels), breaks=knots.times)
    events = fp.first_passage(process, curve, 16_000, 0, horizon=horizon)
    assert_invariants(events)
    assert_scores(wider.reference_scores(events, case))


def test_a_loop_that_keeps_long_jumps_is_caught(monkeypatch):
    monkeypatch.setattr(steps.Steps, "_kept", lambda _, gap, overshoot: overshoot > -np.inf)
    process, boundary, horizon = wider.scenario_of(wider.CASES[6])
    events = fp.first_passage(process, boundary, 20_000, 0, horizon=horizon)
    assert worst(events, wider.CASES[6]) > LIMIT


@pytest.mark.parametrize(("method", "size"), [("direct", 100_000), ("paper", 300)])
def test_the_follow_ups_example(method, size):
    events = fp.first_passage(wider.FOLLOW_UP, 5.0, size, 0, method)
    assert mean_score(events.time, wider.FOLLOW_UP_MEAN) < LIMIT
    without = dataclasses.replace(wider.FOLLOW_UP, jump_rate=0.0, jump_sizes=None)
    assert mean_score(fp.first_passage(without, 5.0, size, 0).time, wider.FOLLOW_UP_MEAN) > LIMIT


def seal(process, start, slope, t):
    """P(τ > t) over a rising line."""
    nodes, weights = special.roots_sh_legendre(40)
    s, ds = t * (1 - nodes**2), 2 * t * nodes * weights
    left = (t - s)[:, None]
    lasting = (process.cdf(slope * left * nodes**2, left) * 2 * nodes) @ weights
    returned = slope * (lasting * process.pdf(start + slope * s, s)) @ ds
    return process.cdf(start + slope * t, t) - returned


@pytest.mark.parametrize(
    ("process", "slope", "horizon"),
    [
        (fp.TemperedStable(0.5), 3.0, math.inf),
        (fp.TemperedStable(0.6, 1, 30), 0.15, 8.0),
        (fp.TemperedStable.inverse_gaussian(1, 2), 0.6, math.inf),
        (fp.Gamma(2, 1.5), 1.5, 8.0),
    ],
    ids=str,
)
def test_seals_formula(process, slope, horizon):
    start = 0.1 if slope < 0.2 else 1.0
    events = fp.first_passage(process, fp.Linear(start, slope), 40_000, 0, horizon=horizon)
    assert not events.crept.any()
    for t in (2.0, 5.0):
        assert frequency_score(events.time > t, seal(process, start, slope, t)) < LIMIT
    # A path can come back under a rising line, so being under it is not having lasted.
    assert frequency_score(events.time > 5, process.cdf(start + 5 * slope, 5)) > LIMIT


def test_exponential_claims_ruin_as_in_the_textbook():
    claims = fp.Subordinator(None, jump_rate=1, jump_sizes=stats.expon(scale=0.5))
    events = fp.first_passage(claims, fp.Linear(1, 1), 30_000, 0, horizon=60)
    assert frequency_score(events.jumped, 0.5 * math.exp(-1)) < LIMIT
    assert ks_score(events.overshoot[events.jumped], stats.expon(scale=0.5).cdf) < LIMIT
    assert ks_score(events.gap[events.jumped], stats.expon(scale=0.5).cdf) > LIMIT
    first = events.log_undershoot == -np.inf
    assert frequency_score(first, math.exp(-2) / 3) < LIMIT


@pytest.mark.parametrize(("alpha", "size"), [(0.9, 20_000), (0.999, 600)])
def test_gaps_far_below_rounding_beside_a_rising_line(alpha, size):
    # A small gap y has a density in proportion to y^(−α)·(1 − e^(−Φy)), where ψ(Φ) = slope·Φ.
    slope, d, log_most = (1 / 3 if alpha > 0.99 else 0.05), 1 - alpha, -12.0
    log_gap = fp.first_passage(fp.TemperedStable(alpha), fp.Linear(1, slope), size, 0).log_gap
    small, log_phi = log_gap[log_gap < log_most], -math.log(slope) / d

    def mass(log_y):
        z = np.exp(np.clip(log_y + log_phi, -700, 700))
        return np.exp(d * log_y) - slope * math.gamma(1 + d) * special.gammainc(d, z)

    assert ks_score(small, lambda log_y: mass(log_y) / mass(log_most)) < LIMIT
    assert ks_score(small, lambda log_y: np.exp(d * (log_y - log_most))) > LIMIT


@pytest.mark.parametrize("q", [0.0, 2.0])
def test_the_least_alpha_lies_between_two_levels(q):
    process = fp.TemperedStable(0.001, 1000.0 if q else 1.0, q)
    boundary = fp.PiecewiseLinear([0, 1, 2], [1, 1.002, 0.2])
    events = fp.first_passage(process, boundary, 30_000, 0, horizon=3)
    assert_invariants(events)
    # By 1 the boundary has hardly risen, and from then on it falls below its start.
    for t in (0.5, 1.5, 2.5):
        assert frequency_score(events.time > t, process.cdf(boundary(t), t)) < LIMIT
    assert frequency_score(events.time > 2.5, 0.7 * process.cdf(0.2, 2.5)) > LIMIT


@pytest.mark.parametrize("process", [fp.TemperedStable(0.6, 1, 3), fp.Gamma(4, 8)], ids=str)
def test_thousands_of_wiggles_against_paths_read_at_the_dips(process):
    dips, rng = np.arange(1, 2001) / 500, np.random.default_rng(0)
    lows = 0.7 + 0.3 * dips + 0.3 * np.sin(6 * dips) + 0.1 * rng.random(dips.size)
    times = np.column_stack([dips, dips, dips + 1e-9, dips + 1e-9])
    levels = np.column_stack([np.full(dips.size, 9.0), lows, lows, np.full(dips.size, 9.0)])
    comb = fp.PiecewiseLinear(np.append(0, times), np.append(9, levels))
    events = fp.first_passage(process, comb, 20_000, 0, horizon=4.001, work=True)
    assert events.work["steps"].mean() < 20
    over = process.path(dips, 1000, 1) > lows

    def first_dips(over):
        return np.where(over.any(axis=1), over.argmax(axis=1), dips.size)

    mine = np.searchsorted(dips + 2e-9, events.time)
    assert ks_score(mine, first_dips(over)) < LIMIT
    assert ks_score(mine, first_dips(over & (np.arange(dips.size) % 400 == 0))) > LIMIT


@pytest.mark.parametrize(
    "boundary",
    [
        fp.Exponential(0.5, -0.6),
        fp.Exponential(1.5, 0.4),
        fp.Curve(lambda t: 0.6 + t + 0.2 * np.sin(4 * t)),
        fp.Curve(lambda t: 1.2 + 0.4 * np.cos(3 * t), breaks=np.pi / 3 * np.arange(1, 4)),
        fp.Curve(lambda t: 0.5 + 0.5 * np.floor(2 * t)),
    ],
    ids=["rising", "decaying", "wavy rise", "waves", "stairs"],
)
def test_a_drift_under_a_function_against_many_knots(boundary):
    process = fp.Subordinator(fp.TemperedStable(0.4, 1, 1), drift=0.6)
    t = np.sort(np.append(np.linspace(0, 3, 3001), np.arange(1, 7) / 2 - 1e-9))
    knots = fp.PiecewiseLinear(t, boundary(t))
    mine, theirs = (
        fp.first_passage(process, b, 16_000, 0 + (b is knots), horizon=3) for b in (boundary, knots)
    )
    assert_invariants(mine)
    table = [[e.crept.sum(), (~e.crept).sum()] for e in (mine, theirs)]
    assert stats.norm.isf(stats.fisher_exact(table).pvalue / 2) < LIMIT
    assert ks_score(mine.time, theirs.time) < LIMIT
    assert ks_score(mine.undershoot, theirs.undershoot) < LIMIT
    assert (
        ks_score(mine.time, fp.first_passage(process.base, knots, 4000, 2, horizon=3).time) > LIMIT
    )
    assert (boundary.derivative(mine.time[mine.crept]) < 0.6).all()


def test_a_drift_creeps_over_a_level_at_its_potential_density():
    process = fp.Subordinator(fp.TemperedStable(0.5), drift=2.0)
    events = fp.first_passage(process, 3.0, 50_000, 0)
    assert (events.level == 3).all()
    assert frequency_score(events.crept, special.erfcx(math.sqrt(3) / 2)) < LIMIT
    assert frequency_score(events.crept, special.erfcx(math.sqrt(3))) > LIMIT


def test_steps_between_rises_are_met_at_their_own_time():
    saw = fp.PiecewiseLinear([0, 1, 1, 2, 2], [50, 60, 1, 3, 1.5])
    process = fp.Gamma(1, 1)
    events = fp.first_passage(process, saw, 40_000, 0, horizon=2)
    assert set(events.time[events.crept]) == {1.0, 2.0}
    assert frequency_score(events.time <= 1, math.exp(-1)) < LIMIT
    assert ks_score(events.level[events.time == 1] - 1, stats.expon.cdf) < LIMIT
    # To last, a path is under 1 at the time 1, and under 1.5 at the horizon. It may have crossed
    # the line between, and so the chance is a little less than that of those two alone.
    both, _ = integrate.quad(lambda x: process.pdf(x) * process.cdf(1.5 - x), 0, 1)
    assert 0.9 * both < events.censored.mean() < both


@pytest.mark.parametrize(
    ("base", "rate", "horizon"),
    [(fp.Gamma(1, 1), 1e8, 1e-4), (fp.TemperedStable(0.001, 1, 1), 2000, 0.5)],
    ids=str,
)
def test_paths_last_under_a_boundary_that_has_underflowed(base, rate, horizon):
    boundary = fp.Exponential(1, rate)
    events = fp.first_passage(
        fp.Subordinator(base, truncation=50), boundary, 5000, 0, horizon=horizon
    )
    assert_invariants(events)
    lasting = float(fp.PassageLaw(base, boundary).time_sf(horizon))
    assert lasting > 0.1
    assert frequency_score(events.censored, lasting) < LIMIT
    assert (events.log_gap[events.censored] <= -rate * horizon * (1 - 1e-9)).all()
