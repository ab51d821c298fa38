import numpy as np
import pytest

import firstpassage as fp
from firstpassage.direct import paths
from tests.law import CASES, LIMIT, case_name, frequency_score, ks_score, scenario_of
from tests.scenarios import random_scenario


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
