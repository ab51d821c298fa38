import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import firstpassage as fp
from firstpassage._summary.moments import Moments
from tests.scenarios import random_scenario

PROCESS, LINE = fp.TemperedStable(0.6, 1.0, 2.0), fp.Linear(1.0, -0.5)


def test_a_summary_is_that_of_the_events():
    summary = fp.summarize(PROCESS, LINE, 50_000, 1, horizon=1.3, workers=2)
    events = fp.first_passage(PROCESS, LINE, 50_000, 1, horizon=1.3)
    assert (summary.crept, summary.censored) == (events.crept.sum(), events.censored.sum())
    gap = summary.histograms["gap"]
    assert (gap.counts == np.histogram(events.log_gap[events.jumped], gap.axis.edges)[0]).all()
    assert gap.tallies.sum() == events.jumped.sum()
    assert summary.histograms["time"].tallies.sum() == 50_000 - summary.censored
    assert summary.moments["time"].mean == pytest.approx(events.time.mean(), rel=1e-13)
    assert summary.moments["gap"].std == pytest.approx(events.gap.std(ddof=1), rel=1e-12)
    assert (summary.preview["time"] == events.time[:1500]).all()


def test_passages_are_kept_from_any_chunk():
    summary = fp.summarize(PROCESS, LINE, 20_000, 1, horizon=0.1)
    events = fp.first_passage(PROCESS, LINE, 20_000, 1, horizon=0.1)
    assert not events.censored[10_000:].all()
    assert summary.passages["time"].tolist() == events.time[~events.censored][:1500].tolist()


def test_a_run_stopped_early_is_a_smaller_run():
    totals = fp.summaries(PROCESS, LINE, 10**12, 2)
    third = [next(totals) for _ in range(3)][-1]
    assert repr(third) == repr(fp.summarize(PROCESS, LINE, third.size, 2))


def test_runs_merge_only_within_a_scenario():
    first, second = (fp.summarize(PROCESS, LINE, 1000, seed) for seed in (0, 1))
    both = first + second
    assert (both.size, both.crept) == (2000, first.crept + second.crept)
    assert len(both.preview["time"]) == 1500
    with pytest.raises(ValueError, match="must share"):
        first + fp.summarize(PROCESS, 1.0, 1000, 0, bins=first.bins)


def test_default_axes_show_the_law_in_any_scenario():
    for seed in range(120):
        process, boundary, horizon = random_scenario(seed)
        summary = fp.summarize(process, boundary, 2000, seed, horizon=horizon)
        for name, histogram in summary.histograms.items():
            assert (np.diff(histogram.axis.edges) > 0).all(), (seed, name)
            assert histogram.below + histogram.above < 50, (seed, name)


@given(st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=30), st.integers(0, 30))
def test_moments_merge_at_any_split(values, cut):
    values = np.array(values)
    merged = Moments.of(values[:cut]).merge(Moments.of(values[cut:]))
    assert merged.mean == pytest.approx(values.mean(), abs=1e-6)
    assert merged.std == pytest.approx(values.std(ddof=1), abs=1e-6)
