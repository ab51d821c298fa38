import math

import numpy as np
import pytest

import firstpassage as fp
from firstpassage._summary.expected import expected_shares, expected_time
from firstpassage._summary.histogram import Axis
from tests.law import LIMIT, mean_score

PROCESS, SIZE = fp.TemperedStable(0.6, 1.0, 1.0), 20_000


def stepping(at, kind="knots"):
    if kind == "knots":
        return fp.PiecewiseLinear([0, at, at], [1, 1, 0.3])
    return fp.Curve(lambda t: np.where(t <= at, 1, 0.3), breaks=[at] * (kind == "declared"))


def worst_score(counts, shares):
    return np.max(np.abs(counts - SIZE * shares) / np.sqrt(SIZE * shares * (1 - shares) + 1))


def test_an_edge_belongs_to_the_bin_on_its_left_to_the_last_bit():
    rng = np.random.default_rng(0)
    for low, width in rng.uniform(0.01, 3, (200, 2)):
        axis, places = Axis(low, low + width), np.arange(49)
        assert (axis.locate_exactly(axis.edges) == places).all()
        assert (axis.locate_exactly(np.nextafter(axis.edges, 9)) == places + 1).all()


@pytest.mark.parametrize(
    ("kind", "axis", "horizon"),
    [
        ("knots", Axis(0.0, 2.1), math.inf),
        ("knots", Axis(0.0, 2.1 - 4e-16), math.inf),
        ("knots", Axis(0.1, 0.7), math.inf),
        ("knots", Axis(0.7, 3.0), math.inf),
        ("knots", None, 0.7),
        ("declared", Axis(0.0, 1.4), math.inf),
        ("found", None, 0.7),
    ],
)
def test_counts_and_shares_put_an_atom_in_the_same_bin(kind, axis, horizon):
    events = fp.first_passage(PROCESS, stepping(0.7, kind), SIZE, 1, horizon=horizon)
    bins = fp.Bins.fit(events)
    summary = fp.Summary.of(events, bins._replace(time=axis or bins.time))
    law, axis = fp.PassageLaw(PROCESS, events.boundary, tolerance=1e-4), summary.bins.time
    assert summary.atoms.times.tolist() == [0.7]
    assert worst_score(summary.atoms.counts, law.time_atoms()[1]) < LIMIT
    for name in ("time", "creep_time"):
        shares = expected_shares(law, name, axis, horizon)
        assert worst_score(summary.histograms[name].counts, shares) < LIMIT
    # Bins closed on the left would move the atom.
    wrong = np.diff(law.time_cdf(np.minimum(axis.edges, horizon) * (1 - 1e-12)))
    if 0.7 in axis.edges:
        assert worst_score(summary.histograms["time"].counts, wrong) > LIMIT


@pytest.mark.parametrize("top", [1.5, 3.0, 50.0])
def test_the_axis_stays_wide_when_nearly_all_is_on_a_step_or_censored(top):
    process = fp.TemperedStable(0.7, 1.0, 3.0)
    boundary = fp.PiecewiseLinear([0, 1, 1], [top, top, 0])
    for horizon in (math.inf, 1.0, 0.9):
        summary = fp.summarize(process, boundary, SIZE, 0, horizon=horizon)
        histogram = summary.histograms["time"]
        assert histogram.axis.low == 0
        assert min(horizon, 1.0) <= histogram.axis.high < 1.2
        assert histogram.below + histogram.above == 0


def test_a_curve_that_runs_into_zero_has_no_steps():
    events = fp.first_passage(fp.TemperedStable(0.02), fp.Curve(lambda t: 1 - t), 4000, 0)
    assert np.count_nonzero(events.time > 1 - 1e-10) > 100
    assert fp.Summary.of(events).atoms.times.size == 0


@pytest.mark.parametrize("horizon", [1e-6, 0.7, 1.1, 1e9])
def test_the_expected_time_is_the_mean_up_to_the_horizon(horizon):
    law = fp.PassageLaw(PROCESS, stepping(0.7), tolerance=1e-3)
    times = fp.first_passage(PROCESS, law.boundary, SIZE, 2, horizon=horizon).time
    if horizon == 1e-6:
        assert expected_time(law, horizon) == pytest.approx(horizon, rel=1e-5)
    elif horizon == 1e9:
        assert expected_time(law, horizon) == pytest.approx(law.mean_time(), rel=1e-5)
    else:
        assert mean_score(times, expected_time(law, horizon)) < LIMIT
        assert mean_score(times, law.mean_time()) > LIMIT


def test_the_repr_tells_of_steps_and_of_the_horizon():
    summary = fp.summarize(PROCESS, stepping(0.7), 1000, 0, horizon=0.9)
    rows = {line[2:16].strip(): line for line in repr(summary).splitlines()}
    assert "time" not in rows
    assert "H = 0.9" in rows["min(time, H)"]
    assert "by 0.9" in rows["crept"]
    assert f"{summary.atoms.counts[0] / 1000:.3%}  at 0.7" in rows["on steps"]
