"""The comparison of two samples."""

from dataclasses import replace

import numpy as np
import pytest

import firstpassage as fp
from tests.law import LEVEL

PROCESS = fp.TemperedStable(0.7, 1.3, 0.8)
FIRST, SECOND = (fp.first_passage(PROCESS, 1.0, 20_000, seed, horizon=0.2) for seed in (1, 2))


def test_censored_events_do_not_hide_a_difference_and_the_verdict_blames_neither():
    assert fp.check(FIRST, against=SECOND, level=LEVEL)
    wrong = replace(SECOND, log_overshoot=SECOND.log_overshoot + np.log(1000))
    report = fp.check(FIRST, against=wrong, level=LEVEL)
    assert report.failures == ["overshoot against direct"]
    assert report.verdict.startswith("The two samples differ")
    assert fp.check(wrong, against=FIRST).verdict.startswith("These events do not follow")


def test_the_shares_are_compared():
    fewer = SECOND[SECOND.censored | (np.arange(20_000) % 3 == 0)]
    assert fp.check(FIRST, against=fewer, level=LEVEL).failures == ["time against direct"]
    none = SECOND[SECOND.censored]
    assert fp.check(FIRST, against=none, level=LEVEL).failures == ["time against direct"]


def test_only_passages_count_towards_the_fewest_events():
    skipped = fp.check(FIRST, against=SECOND[:100]).skipped
    assert sum("against direct, as too few" in reason for reason in skipped) == 3


def test_shared_events_are_refused():
    nameless = replace(FIRST, origin=None, seed=None)
    for events, other in ((FIRST, FIRST), (FIRST[:900], FIRST[800:]), (nameless, nameless[:50])):
        with pytest.raises(ValueError, match="must be independent"):
            fp.check(events, against=other)
    assert fp.check(FIRST[::2], against=FIRST[1::2], level=LEVEL)
