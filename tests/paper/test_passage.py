import math

import numpy as np
import pytest

import firstpassage as fp
from firstpassage import paper
from firstpassage.paper import _tsfp
from tests.hard_cases import LIGHT
from tests.law import (
    CASES,
    LIMIT,
    assert_invariants,
    assert_scores,
    case_name,
    ks_score,
    reference_scores,
    scenario_of,
    two_sample_scores,
)
from tests.scenarios import random_scenario


@pytest.mark.parametrize("case", [case for case in CASES if case["q"] < 100], ids=case_name)
def test_reference_cases(case):
    size = 50_000 if not case["q"] else 4000 if case["q"] >= 3 else 10_000
    events = fp.first_passage(*scenario_of(case), size, 1, "paper")
    assert_invariants(events)
    assert_scores(reference_scores(events, case))


@pytest.mark.parametrize(("name", "case"), [("sfp", 1), ("tsfp", 1), ("tsffp", 3)])
def test_fewer_bits_take_fewer_newton_steps_and_keep_the_law(name, case):
    algorithm, scenario = getattr(paper, name), scenario_of(CASES[case])
    fine, coarse = (algorithm(*scenario, 3000, 1, precision=bits) for bits in (53, 12))
    assert coarse.work["Newton steps"].mean() < 0.9 * fine.work["Newton steps"].mean()
    assert_scores(reference_scores(coarse, CASES[case]))
    with pytest.raises(ValueError, match="precision must be a whole number from 1 to 53"):
        algorithm(*scenario, precision=54)


def test_skipping_the_tempering_test_is_caught(monkeypatch):
    monkeypatch.setattr(_tsfp, "log_stable", lambda alpha, scale, rng: np.full(scale.size, -1e3))
    events = fp.first_passage(*scenario_of(CASES[3]), 10_000, 1, "paper")
    assert max(reference_scores(events, CASES[3]).values()) > LIMIT


@pytest.mark.long
@pytest.mark.parametrize("name", LIGHT)
def test_hard_boundaries_against_the_direct_method(name):
    events = fp.first_passage(*LIGHT[name], 3000, 2, "paper")
    assert_invariants(events)
    assert_scores(two_sample_scores(events, fp.first_passage(*LIGHT[name], 50_000, 3)))


@pytest.mark.long
@pytest.mark.parametrize(
    ("alpha", "q", "size"),
    [(a, 0, 30_000) for a in (0.001, 0.02, 0.5 - 1e-13, 0.5, 0.5 + 1e-13, 0.98, 0.999)]
    + [(0.001, 1e-3, 700), (0.05, 0.5, 2000), (0.999, 2.0, 3000)],
)
def test_extreme_alphas_against_the_direct_method(alpha, q, size):
    process = fp.TemperedStable(alpha, 1.0, q)
    events = fp.first_passage(process, 1.0, size, 4, "paper")
    assert_invariants(events)
    assert_scores(two_sample_scores(events, fp.first_passage(process, 1.0, 100_000, 5)))


def test_random_scenarios_keep_every_invariant():
    tried = 0
    for seed in range(150):
        process, boundary, horizon = random_scenario(seed, heaviest=1.0)
        if paper.cost(process, boundary, 30) < 1e7:
            assert_invariants(fp.first_passage(process, boundary, 30, seed, "paper", horizon))
            tried += 1
    assert tried > 60


def test_sfp_conditions_on_t_star():
    process, boundary = scenario_of(CASES[1])
    early, every = (
        paper.sfp(process, boundary, 20_000, 6, t_star=0.4),
        paper.sfp(process, boundary, 2000, 6),
    )
    law = fp.PassageLaw(process, boundary)

    def conditioned(t):
        return law.time_cdf(np.minimum(t, 0.4)) / law.time_cdf(0.4)

    assert ks_score(early.time, conditioned) < LIMIT < ks_score(every.time, conditioned)
    tries = early.work["S-Alg before t* proposals"]
    assert abs(tries.mean() - 1 / law.time_cdf(0.4)) < LIMIT * tries.std() / math.sqrt(tries.size)


@pytest.mark.parametrize("algorithm", [paper.tsfp, paper.tsffp])
def test_tsfp_and_tsffp_alone(algorithm):
    problem = fp.TemperedStable(0.7, 1.0, 0.6), fp.Linear(1.0, -0.3)
    events = algorithm(*problem, 5000, rng=7)
    assert_scores(two_sample_scores(events, fp.first_passage(*problem, 50_000, 8)))
    assert (events.work["tempering proposals"] == events.work["SFP-Alg calls"]).all()
    assert (events.work["tempering acceptances"] == events.work.get("stages", 1)).all()
    assert (events.work["SU-Alg acceptances"] == events.work["quadratures"]).all()
    assert events.work["Newton steps"].mean() > 3


def test_work_and_its_estimate_are_linear_in_q():
    processes = [fp.TemperedStable(0.55, 1.0, q) for q in (5.0, 20.0)]
    stages = [paper.tsffp(process, 1.0, 50, 0).work["stages"].mean() for process in processes]
    costs = [fp.estimate_seconds(process, 1.0, 1000, "paper") for process in processes]
    assert 3.3 < stages[1] / stages[0] < 4.4
    assert costs[1] / costs[0] == pytest.approx(stages[1] / stages[0], rel=0.2)
    assert paper.running_time_bound(0.5, 2.0) == pytest.approx(10 * (8 + math.log(106)))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: paper.sfp(fp.TemperedStable(0.5, q=1), 1.0), "needs q = 0"),
        (lambda: paper.sfp(fp.TemperedStable(0.5), 1.0, t_star=1e-9), "t_star"),
        (lambda: paper.tsfp(fp.TemperedStable(0.5, q=9), 1.0), "Use tsffp"),
        (lambda: paper.tsffp(fp.TemperedStable(0.5, q=1e9), 1.0), "Use method='direct'"),
        (lambda: paper.su(0.5, -50.0), "log_s must be"),
        (lambda: paper.psi2(0.5, 0.0, precision=99), "precision"),
        (lambda: paper.psi1(0.5, [0.0, 1.0], 3), "log_s must hold"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(ValueError, match=words):
        call()
