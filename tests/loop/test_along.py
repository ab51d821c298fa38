"""A level for each event, many levels along one path, and whole paths."""

import numpy as np
import pytest
from scipy import special, stats

import firstpassage as fp
from tests import wider
from tests.law import LIMIT, assert_scores, frequency_score, ks_score, mean_score

TEMPERED = fp.TemperedStable(0.6, 1, 2)


@pytest.mark.parametrize("base", [TEMPERED, fp.Gamma(2, 3)], ids=str)
@pytest.mark.parametrize("drift", [0.0, 0.7])
def test_a_level_for_each_event(base, drift):
    # Under a lower level, what a drift leaves for the jumps would be lost to rounding below.
    levels = np.geomspace(0.5 if drift else 1e-6, 100, 20_000)
    events = fp.first_passage(fp.Subordinator(base, drift), levels, rng=0, workers=2)
    assert (events.level == levels).all()
    assert events.crept.any() == bool(drift)

    def chances(levels):
        return base.sf(levels[::8] - drift * events.time[::8], events.time[::8])

    assert ks_score(chances(levels), stats.uniform.cdf) < LIMIT
    assert ks_score(chances(1.3 * levels), stats.uniform.cdf) > LIMIT


def test_levels_set_the_shape_or_broadcast_to_it():
    events = fp.first_passage(TEMPERED, [1, 2, 3], (4, 3), 0, horizon=1.0)
    assert (events.level == [1, 2, 3]).all()
    assert events[:, 1].boundary.levels.tolist() == [2] * 4
    assert fp.first_passage(TEMPERED, np.ones((2, 5))).shape == (2, 5)
    assert fp.first_passage(TEMPERED, []).shape == (0,)
    with pytest.raises(ValueError, match=r"shape \(3,\) must broadcast to size, got \(5,\)"):
        fp.first_passage(TEMPERED, [1, 2, 3], 5)
    with pytest.raises(ValueError, match=r"each level of boundary must be from 1e-09.*got 0"):
        fp.first_passage(TEMPERED, [1, 0])
    with pytest.raises(TypeError, match="the same for all events"):
        fp.Summary.of(events)


@pytest.mark.parametrize(("method", "size"), [("direct", 30_000), ("paper", 2000)])
def test_the_inverse_stable_subordinator(method, size):
    alpha, levels = 0.6, np.array([2.0, 0.0, 0.5, 1.0, 2.0])
    times = fp.passage_times(fp.TemperedStable(alpha), levels, size, 0, method)
    assert times.shape == (size, 5)
    assert (times[:, 1] == 0).all()
    assert (times[:, 0] == times[:, 4]).all()
    for column in (0, 2, 3):
        assert mean_score(times[:, column], levels[column] ** alpha / special.gamma(1.6)) < LIMIT
    # One jump passes both levels by the arcsine law, which separate paths would never do.
    both = special.betainc(alpha, 1 - alpha, 0.5 / 2)
    assert frequency_score(times[:, 2] == times[:, 0], both) < LIMIT
    assert frequency_score(times[:, 2] == np.roll(times[:, 0], 1), both) > LIMIT


def test_passage_times_of_other_processes():
    times = fp.passage_times(wider.FOLLOW_UP, np.arange(1, 6), 20_000, 0)
    assert mean_score(times[:, 4], wider.FOLLOW_UP_MEAN) < LIMIT
    assert (np.diff(times) >= 0).all()
    # Unit jumps stay on each whole level, which is passed only by the next.
    counting = fp.Subordinator(None, jump_rate=2, jump_sizes=stats.randint(1, 2))
    times = fp.passage_times(counting, [0, 1, 2.5, 3], 4000, 0)
    for column, jumps in enumerate([1, 2, 3, 4]):
        assert ks_score(times[:, column], stats.gamma(jumps, scale=0.5).cdf) < LIMIT
    direct = fp.first_passage(counting, 3, 4000, 0).time
    assert ks_score(direct, stats.gamma(4, scale=0.5).cdf) < LIMIT
    assert ks_score(direct, stats.gamma(3, scale=0.5).cdf) > LIMIT


@pytest.mark.parametrize("case", wider.CASES, ids=wider.case_name)
def test_paths_end_as_events_do_and_stay_under_the_boundary(case):
    process, boundary, horizon = wider.scenario_of(case)
    paths = fp.sample_paths(process, boundary, 1000, 0, steps=10, horizon=horizon)
    ends = np.array([path.times[-1] for path in paths])
    assert_scores(
        {
            "time": mean_score(ends, case["mean_time"]),
            "crept": frequency_score([path.crept for path in paths], case["creep_probability"]),
            "late": frequency_score([p.censored for p in paths], case["survival_at_eighths"][-1]),
        }
    )
    assert mean_score(1.15 * ends, case["mean_time"]) > LIMIT
    for path in paths[:100]:
        assert path.times[0] == path.after[0] == 0
        assert (np.diff(path.vertices()) >= -1e-12).all()
        assert (path.after[:-1] <= boundary(path.times[:-1]) + 1e-12).all()
        assert (path.before[1:] - path.after[:-1] <= boundary.highest(horizon) / 9.99).all()
        assert path.censored or path.after[-1] >= boundary(path.times[-1]) - 1e-12
