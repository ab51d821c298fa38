import dataclasses
import pickle
from functools import partial

import numpy as np
import pytest

import firstpassage as fp

PROCESS, LINE = fp.TemperedStable(0.6, 1.0, 2.0), fp.Linear(1.0, -0.5)
BINS = fp.summarize(PROCESS, LINE, 1, 0).bins
of = partial(fp.Summary.of, bins=BINS)


def run(boundary, rng, size=300):
    return fp.summarize(PROCESS, boundary, size, rng, bins=BINS)


def step(t, at=1.0, to=0.5):
    return np.where(t < at, 1.0, to)


def long_line(dent=0.0):
    times = np.linspace(0, 2, 50)
    return fp.PiecewiseLinear(times, 1 - times / 2 - dent * (np.arange(50) == 20))


@pytest.mark.parametrize(
    "pair",
    [
        (fp.Curve(lambda t: 1 / (1 + t)), fp.Curve(lambda t: 1 / (1 + 1.000001 * t))),
        (fp.Curve(partial(step, at=1.0)), fp.Curve(partial(step, at=1.000001))),
        (fp.Curve(partial(step, at=6.0)), fp.Curve(partial(step, at=6.0, to=0.499))),
        (long_line(), long_line(1e-9)),
    ],
)
def test_boundaries_that_only_look_alike_are_refused(pair):
    assert repr(pair[0]) == repr(pair[1])
    with pytest.raises(ValueError, match="share their boundary"):
        run(pair[0], 0) + run(pair[1], 1)


def test_a_function_that_changed_between_runs_is_refused():
    rate = [1.0]
    curve = fp.Curve(lambda t: 1 / (1 + rate[0] * t))
    first = run(curve, 0)
    rate[0] = 2.0
    with pytest.raises(ValueError, match="share their boundary"):
        first + run(curve, 1)


@pytest.mark.parametrize("make", [long_line, lambda: fp.Curve(partial(step, at=0.7))])
def test_equal_boundaries_merge_after_pickling(make):
    parts = [pickle.loads(pickle.dumps(run(make(), seed))) for seed in range(3)]
    total = sum(parts)
    assert (total.size, total.crept) == (900, sum(part.crept for part in parts))
    assert total.atoms.counts.sum() == sum(part.atoms.counts.sum() for part in parts)


def test_a_pickle_without_the_newer_fields_merges():
    old = run(fp.Curve(step), 0)
    for name in ("atoms", "before", "spans", "likeness"):
        del vars(old)[name]
    assert (pickle.loads(pickle.dumps(old)) + run(fp.Curve(step), 1)).size == 600


def test_no_event_counts_twice(tmp_path):
    events, first, second = fp.first_passage(PROCESS, LINE, 300, 0), run(LINE, 0), run(LINE, 1)
    fp.write_events(events, tmp_path / "events.npz")
    unseeded, grid = run(LINE, None), fp.grid_passage(PROCESS, LINE, 50, 0, mesh=0.1)
    running = fp.summaries(PROCESS, LINE, 10**9, 5, bins=BINS)
    for one, other in [
        (first, first),
        (unseeded, pickle.loads(pickle.dumps(unseeded))),
        (first, run(LINE, 0, size=10_000)),
        (first, run(LINE, np.random.default_rng(0))),
        (first + second, run(LINE, 2) + second),
        (first, fp.Summary.of(events)),
        (first, of(fp.read_events(tmp_path / "events.npz"))),
        (next(running), next(running)),
        (of(events[:151]), of(events[150:])),
        (of(events[100:][::2]), of(events[[7, 102]])),
        (of(grid), of(grid[-1:])),
    ]:
        with pytest.raises(ValueError, match="count twice"):
            one + other


def test_parts_with_no_event_in_common_merge():
    events, generator = fp.first_passage(PROCESS, LINE, (3, 100), 0), np.random.default_rng(0)
    for parts in [
        (events[0], events[2], events[1]),
        (events[events.crept], events[:0], events[~events.crept]),
    ]:
        total = sum(map(of, parts))
        assert (total.histograms["time"].tallies == of(events).histograms["time"].tallies).all()
    assert (run(LINE, generator) + run(LINE, generator)).size == 600


def test_other_sums_are_refused():
    conditioned = dataclasses.replace(fp.first_passage(PROCESS, LINE, 9, 1), before=5.0)
    with pytest.raises(ValueError, match="share their before"):
        run(LINE, 0) + of(conditioned)
    for add in (lambda summary: summary + 1, lambda summary: 1 + summary):
        with pytest.raises(TypeError, match="unsupported operand"):
            add(run(LINE, 0))
