import numpy as np
import pytest

import firstpassage as fp
from firstpassage.direct import paths
from tests.law import CASES, LIMIT, case_name, frequency_score, ks_score, scenario_of
from tests.scenarios import random_scenario, staircase


def ends(case, steps):
    drawn = [
        path
        for seed in range(5)
        for path in fp.sample_paths(*scenario_of(case), 1000, seed, steps=steps)
    ]
    return np.array([[p.times[-1], p.before[-1], p.after[-1], p.crept] for p in drawn]).T


@pytest.mark.parametrize("case", [CASES[i] for i in (0, 1, 2, 9)], ids=case_name)
@pytest.mark.parametrize("steps", [2, 30])
def test_a_path_ends_in_the_first_passage(case, steps):
    time, before, after, crept = ends(case, steps)
    events = fp.first_passage(*scenario_of(case), 50_000, rng=99)
    assert frequency_score(crept, case["creep_probability"]) < LIMIT
    for mine, theirs in (
        (time, events.time),
        (before, events.undershoot),
        (after, events.position),
    ):
        assert ks_score(mine, theirs) < LIMIT


def end_scores(process, boundary, horizon=np.inf):
    """The last points of paths against the exact law."""
    drawn = [
        path
        for seed in range(3)
        for path in fp.sample_paths(process, boundary, 1000, seed, steps=10, horizon=horizon)
    ]
    time, before, after, crept, censored = np.array(
        [[p.times[-1], p.before[-1], p.after[-1], p.crept, p.censored] for p in drawn]
    ).T
    assert time.max() <= min(horizon, boundary.zero_time)
    law, jumped = fp.PassageLaw(process, boundary, tolerance=1e-4), crept + censored == 0
    t = float(law.time_quantile(law.time_cdf(horizon) / 2))
    events = [
        (crept, law.creep_cdf(horizon)),
        (censored, law.time_sf(horizon)),
        ((time <= t) & (censored == 0), law.time_cdf(t)),
        (jumped & (before <= 0.3), law.jump_cdf("undershoot", np.log(0.3), horizon)),
        (
            jumped & (after - boundary(time) > 0.1),
            law.jump_cdf("gap", 9.0, horizon) - law.jump_cdf("overshoot", np.log(0.1), horizon),
        ),
    ]
    if horizon < np.inf:
        heights = boundary(horizon) * np.array([0.03, 0.5])
        events += [(censored * (after <= x), process.cdf(x, horizon)) for x in heights]
    return [frequency_score(flags, np.clip(chance, 0, 1)) for flags, chance in events]


@pytest.mark.parametrize("alpha", [0.001, 0.01, 0.1, 0.5, 0.9, 0.99, 0.999])
@pytest.mark.parametrize(
    ("q", "boundary", "horizon"),
    [
        (0, fp.Linear(1, -1), np.inf),
        (0, fp.Exponential(1, 2000), np.inf),
        (0.5, fp.Constant(1), 0.95),
        (0.5, staircase([0.4, 0.7], [1, 0.7, 0.6]), 0.7),
    ],
)
def test_a_path_ends_in_the_exact_law_at_every_alpha(alpha, q, boundary, horizon):
    assert max(end_scores(fp.TemperedStable(alpha, 1, q), boundary, horizon)) < LIMIT


def test_a_path_that_stands_still_until_the_horizon_is_caught(monkeypatch):
    monkeypatch.setattr(paths, "_height_at", lambda process, boundary, start, *_: start.height)
    assert max(end_scores(fp.TemperedStable(0.5), fp.Constant(1), 0.2)) > LIMIT


def test_finishing_a_path_without_the_condition_is_caught(monkeypatch):
    right = paths._crossing_within
    monkeypatch.setattr(paths, "_crossing_within", lambda p, b, s, _, r: right(p, b, s, np.inf, r))
    assert frequency_score(ends(CASES[1], 2)[3], CASES[1]["creep_probability"]) > LIMIT


def test_points_rise_by_at_most_the_resolution_and_stay_under_the_boundary():
    for seed in range(60):
        process, boundary, _ = random_scenario(seed)
        for path in fp.sample_paths(process, boundary, 3, seed, steps=20):
            rises = path.before[1:] - path.after[:-1]
            assert (abs(rises - boundary.start / 40) <= boundary.start / 39.999).all()
            assert (np.diff(path.times) >= 0).all()
            assert (path.after[:-1] <= boundary(path.times[:-1])).all()
            assert not path.crept or path.before[-1] == path.after[-1]
