import math

import numpy as np
import pytest
from scipy import special, stats

import firstpassage as fp
from firstpassage._numerics.tally import NO_TALLY
from firstpassage.direct import level, mittag_leffler, stable
from tests.hard_cases import HARD
from tests.law import (
    CASES,
    LEVEL,
    LIMIT,
    assert_invariants,
    assert_scores,
    case_name,
    frequency_score,
    ks_score,
    mean_score,
    reference_scores,
    scenario_of,
    two_sample_scores,
)
from tests.scenarios import random_scenario


@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_reference_cases(case):
    events = fp.first_passage(*scenario_of(case), 400_000, rng=1)
    assert_invariants(events)
    assert_scores(reference_scores(events, case))


@pytest.mark.parametrize("case", [CASES[i] for i in (1, 7, 9, 11)], ids=case_name)
@pytest.mark.parametrize("with_derivative", [False, True])
def test_reference_cases_as_curves(case, with_derivative):
    process, boundary = scenario_of(case)
    curve = fp.Curve(boundary, boundary.derivative if with_derivative else None)
    events = fp.first_passage(process, curve, 40_000, rng=2)
    assert_invariants(events)
    assert_scores(reference_scores(events, case))


def test_a_curve_of_scalars():
    curve = fp.Curve(lambda t: 1 - t if t < 1 else 0)
    events = fp.first_passage(fp.TemperedStable(0.5), curve, 20_000, rng=3)
    assert frequency_score(events.crept, math.e * math.erfc(1)) < LIMIT


@pytest.mark.parametrize("q", [0.0, 30.0])
@pytest.mark.parametrize("derivative", [None, lambda t: 0 * t])
def test_a_step_in_a_curve_is_a_cliff(q, derivative):
    process = fp.TemperedStable(0.7, 1.0, q)
    step = fp.Curve(lambda t: np.where(t < 1.0, 1.0, 0.2), derivative)
    events = fp.first_passage(process, step, 10_000, rng=4)
    assert_invariants(events)
    assert frequency_score(events.crept, process.cdf(1.0) - process.cdf(0.2)) < LIMIT


def joint_moment_scores(events, alpha, theta):
    def exact(k, j):
        numerator = math.factorial(k) * math.gamma(1 - alpha + j)
        return numerator / (theta**k * math.gamma(1 - alpha) * math.gamma(k * alpha + 1 + j))

    pairs = [(1, 0), (2, 0), (0, 1), (1, 1), (2, 1), (1, 2)]
    return {(k, j): mean_score(events.time**k * events.gap**j, exact(k, j)) for k, j in pairs}


@pytest.mark.parametrize("alpha", [0.001, 0.1, 0.5, 0.9, 0.999])
def test_stable_closed_forms(alpha):
    events = fp.first_passage(fp.TemperedStable(alpha, 2.5), 1.0, 300_000, rng=5)
    assert_invariants(events)
    assert_scores(joint_moment_scores(events, alpha, 2.5))
    assert mean_score(events.log_gap, special.digamma(1 - alpha) + np.euler_gamma) < LIMIT
    assert mean_score(events.log_undershoot, special.digamma(alpha) + np.euler_gamma) < LIMIT
    # Given everything else, the jump is Pareto.
    pareto = alpha * np.logaddexp(0, events.log_overshoot - events.log_gap)
    for values in (events.time, events.log_gap - events.log_undershoot):
        assert ks_score(pareto[values < np.median(values)], stats.expon.cdf) < LIMIT


def test_right_margins_with_a_wrong_joint_law_are_caught(monkeypatch):
    right = stable.unit_passage

    def shuffled(*arguments):
        unit = right(*arguments)
        return unit._replace(log_kappa=unit.log_kappa[::-1])

    monkeypatch.setattr(stable, "unit_passage", shuffled)
    scores = joint_moment_scores(fp.first_passage(fp.TemperedStable(0.5), 1.0, 50_000, 5), 0.5, 1)
    assert max(scores[1, 0], scores[0, 1]) < LIMIT < scores[1, 1]


def test_a_leap_that_forgets_its_condition_is_caught(monkeypatch):
    def at_the_ceiling(process, spans, *_):
        return np.full(spans.size, -1e-3)

    monkeypatch.setattr(fp.TemperedStable, "log_share_below", at_the_ceiling)
    events = fp.first_passage(*scenario_of(CASES[11]), 50_000, rng=1)
    assert reference_scores(events, CASES[11])["mean_time"] > LIMIT


def test_a_miscounted_mark_is_caught(monkeypatch):
    monkeypatch.setattr(level, "log_mk", lambda a, k, *rest: mittag_leffler.log_mk(a, k + 1, *rest))
    events = fp.first_passage(*scenario_of(CASES[5]), 50_000, rng=1)
    assert reference_scores(events, CASES[5])["mean_time"] > LIMIT


@pytest.mark.parametrize("alpha", [0.001, 0.5, 0.999])
@pytest.mark.parametrize("k", [1, 3, 1000, 1e12])
def test_tilted_mittag_leffler_mean(alpha, k):
    logs = mittag_leffler.log_mk(alpha, np.full(50_000, k), np.random.default_rng(6), NO_TALLY)
    assert mean_score(np.exp(logs), (k + 1) / special.poch(k * alpha + 1, alpha)) < LIMIT


@pytest.mark.long
@pytest.mark.parametrize("alpha", [0.001, 0.5, 0.999])
@pytest.mark.parametrize("q", [1e-250, 0.01, 1.0, 1e3, 1e9])
@pytest.mark.parametrize("falling", [False, True])
def test_extremes_against_the_exact_law(alpha, q, falling):
    process = fp.TemperedStable(alpha, 1.0, q)
    boundary = fp.Linear(1.0, -float(process.laplace_exponent(1.0)) * falling)
    events = fp.first_passage(process, boundary, 50_000, rng=7)
    assert_invariants(events)
    assert fp.check(events, level=LEVEL).failures == []


@pytest.mark.parametrize("name", HARD)
def test_hard_boundaries_against_the_exact_law(name):
    events = fp.first_passage(*HARD[name], 50_000, rng=8)
    assert_invariants(events)
    report = fp.check(events, level=LEVEL)
    assert report.failures == []
    assert all("events qualify" in reason for reason in report.skipped)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(30))
def test_random_scenarios_against_the_exact_law(seed):
    process, boundary, horizon = random_scenario(seed)
    events = fp.first_passage(process, boundary, 20_000, seed, horizon=horizon)
    assert fp.check(events, level=LEVEL).failures == []


@pytest.mark.parametrize("alpha", [0.02, 0.55, 0.98])
def test_the_bridge_and_plain_thinning_agree(alpha, monkeypatch):
    process = fp.TemperedStable(alpha, 1.0, 1.5)
    bridged = fp.first_passage(process, 1.0, 30_000, rng=9, work=True)
    monkeypatch.setattr(level, "_FEW_MARKS", 2.0)
    thinned = fp.first_passage(process, 1.0, 30_000, rng=10, work=True)
    assert "thinning steps" in set(thinned.work) - set(bridged.work)
    assert_scores(two_sample_scores(bridged, thinned))
