"""Right events with something changed. Each change must fail, with no exception or warning."""

from dataclasses import replace

import numpy as np
import pytest

import firstpassage as fp
from tests.law import LEVEL

PROCESS, STAIRS = (
    fp.TemperedStable(0.6, 1.0, 2.0),
    fp.PiecewiseLinear([0, 1, 1, 3], [2, 1.5, 0.7, 0]),
)
NUMBERS = ("time", "level", "undershoot", "log_undershoot", "log_gap", "log_overshoot")
FLAT = fp.first_passage(PROCESS, 1.0, 10_000, 0)
MIXED = fp.first_passage(PROCESS, STAIRS, 10_000, 1, horizon=1.5)
ON_STEP = np.flatnonzero(MIXED.time == 1)


def changed(events, lanes, **values):
    columns = {name: getattr(events, name).copy() for name in values}
    for name, value in values.items():
        columns[name][lanes] = value
    return replace(events, **columns)


def standing_at(events, lanes, log_undershoot=None, log_gap=None):
    """Other undershoots under the same levels, which break no invariant."""
    level = events.level[lanes]
    if log_gap is None:
        log_gap = np.log(level - np.exp(log_undershoot))
    else:
        log_undershoot = np.log(level - np.exp(log_gap))
    undershoot = np.exp(log_undershoot)
    return changed(
        events, lanes, undershoot=undershoot, log_undershoot=log_undershoot, log_gap=log_gap
    )


def failures(events):
    return fp.check(events, level=LEVEL).failures


def test_the_samples_are_right_to_begin_with():
    assert failures(FLAT) == failures(MIXED) == []


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, -1e300, 1e300, 0.0])
@pytest.mark.parametrize("name", NUMBERS)
def test_one_corrupt_number(name, value):
    events = MIXED[:300]
    if (name, value) == ("log_overshoot", 0.0):
        value = 6.0  # An overshoot of 1 is ordinary.
    assert failures(changed(events, events.jumped.argmax(), **{name: value}))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"time": np.full(10_000, np.nan)}, "10,000 with a time that is not"),
        ({"level": MIXED.level[1:]}, "level has another shape"),
        ({"level": 50 * MIXED.level}, "miss the level"),
        ({"log_gap": MIXED.log_gap.astype(str)}, "does not hold real numbers"),
        ({"crept": 2 * MIXED.crept}, "neither true nor false"),
        ({"crept": ~MIXED.crept}, "both flags"),
        ({"undershoot": MIXED.undershoot * ~MIXED.censored}, "unlike its logarithm"),
        ({"horizon": 1.2}, "after the horizon"),
        ({"horizon": 2.0}, "censoring before the horizon"),
        ({"time": MIXED.time[::-1]}, "a level off the boundary"),
    ],
)
def test_a_breach_is_named(change, words):
    report = fp.check(replace(MIXED[:], **change))
    assert "invariants" in report.failures
    assert words in report.findings[0].detail


def test_many_absurd_numbers_over_a_curve():
    events = fp.first_passage(PROCESS, fp.Curve(lambda t: np.where(t < 1, 1, 0.5)), 200, 5)
    assert "level" in failures(changed(events, slice(100), log_undershoot=-1e5))


def test_a_derived_field_changed_in_place():
    events = MIXED[:500]
    events.position[events.censored] = 0
    assert failures(events) == ["invariants"]


def test_one_creep_over_a_flat_boundary():
    none = {"log_gap": -np.inf, "log_overshoot": -np.inf}
    events = changed(FLAT, 0, crept=True, undershoot=1.0, log_undershoot=0.0, **none)
    assert "flat" in fp.check(events).findings[0].detail


@pytest.mark.parametrize(
    ("alpha", "q"), [(0.001, 0), (0.001, 1), (0.6, 0), (0.6, 2), (0.6, 10), (0.999, 0)]
)
def test_times_in_another_order(alpha, q):
    events = fp.first_passage(fp.TemperedStable(alpha, 1, q), 1.0, 20_000, 2)
    found = set(failures(replace(events, time=events.time[::-1])))
    assert found
    assert found <= {"undershoot given time", "undershoot rank by time"}


def test_the_far_tails():
    order, time = np.argsort(FLAT.time), FLAT.time
    samples = [
        changed(FLAT, order[-140:], time=1.3 * time[order[-140:]]),
        changed(FLAT, order[-100:], time=time[order[-100]]),
        changed(FLAT, order[:100], time=time[order[100]]),
        changed(FLAT, 0, time=15.0),
        changed(FLAT, 0, time=1e-14),
        changed(FLAT, 0, log_overshoot=3.0),
        changed(FLAT, 0, log_overshoot=-90.0),
        standing_at(FLAT, 0, log_gap=-90.0),
        standing_at(FLAT, 0, log_undershoot=-60.0),
    ]
    for number, events in enumerate(samples):
        found = failures(events)
        assert "far tails" in found, number
        assert "invariants" not in found, number


def test_one_undershoot_that_only_its_time_rules_out_among_many():
    events = fp.first_passage(PROCESS, 1.0, 300_000, 3)
    events = standing_at(events, events.time.argmax(), log_undershoot=np.log(0.2))
    assert failures(events) == ["undershoot given time"]


def test_censored_positions():
    lanes = np.flatnonzero(MIXED.censored)
    lower = standing_at(MIXED, lanes, MIXED.log_undershoot[lanes] - 0.05)
    assert failures(lower) == failures(standing_at(MIXED, lanes[0], -9.0)) == ["censored position"]


def test_the_mass_and_the_height_of_a_step():
    assert "steps" in failures(MIXED[np.delete(np.arange(10_000), ON_STEP[::4])])
    height = np.random.default_rng(4).uniform(0.7, 1.5, ON_STEP.size)
    even = changed(MIXED, ON_STEP, level=height, undershoot=height, log_undershoot=np.log(height))
    assert "height on a step" in failures(even)
    assert "invariants" in failures(changed(MIXED, ON_STEP[0], time=1 + 1e-9))


def test_creeping_at_the_wrong_times():
    late = MIXED.time > np.median(MIXED.time[~MIXED.censored])
    dropped = np.where(late, MIXED.crept, MIXED.jumped) & (np.arange(10_000) % 2 == 0)
    assert "creeping given time" in failures(MIXED[~dropped])
