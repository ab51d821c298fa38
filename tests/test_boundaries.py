import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import firstpassage as fp
from firstpassage._boundaries import Start

KNOTS = fp.PiecewiseLinear([0, 0.2, 0.5, 1], [2, 2, 0.8, 0.6])


def test_values_and_slopes():
    assert fp.Constant(2)([0, 5]).tolist() == [2, 2]
    assert fp.Linear(1, -2)([0, 0.25, 9, math.inf]).tolist() == [1, 0.5, 0, 0]
    assert fp.Linear(1, -2).derivative([0.25, 9]).tolist() == [-2, 0]
    assert fp.Exponential(2, 1)(1.0) == pytest.approx(2 / math.e)
    assert KNOTS([[0.35], [7]]).ravel() == pytest.approx([1.4, 0.6])
    assert fp.Curve(lambda t: 1 - t)([0.5, 3]).tolist() == [0.5, 0]
    assert fp.Curve(lambda t: math.exp(-t)).derivative(1.0) == pytest.approx(-1 / math.e)
    assert fp.Curve(lambda t: 1.0)(np.zeros((2, 2))).shape == (2, 2)


def test_boundaries_are_values():
    times = np.array([0.0, 1.0])
    boundary = fp.PiecewiseLinear(times, [1, 0])
    times[1] = 5
    assert boundary == fp.PiecewiseLinear([0, 1], [1, 0]) == pickle.loads(pickle.dumps(boundary))
    assert repr(boundary) == "PiecewiseLinear(times=[0.0, 1.0], levels=[1.0, 0.0])"
    with pytest.raises(AttributeError):
        boundary.start = 2


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: fp.Constant(0), "level must be from 1e-09 to 1e\\+09, got 0"),
        (lambda: fp.Constant(math.nan), "got nan"),
        (lambda: fp.Linear(1, math.inf), "slope must be from"),
        (lambda: fp.Linear(-1, -1), "start"),
        (lambda: fp.Exponential(1, math.nan), "rate must be from"),
        (lambda: fp.PiecewiseLinear([], []), "from 1 to 100,000 knots, got 0"),
        (lambda: fp.PiecewiseLinear(range(100_001), np.ones(100_001)), "100,000 knots"),
        (lambda: fp.PiecewiseLinear([0, 1], [1]), "one length"),
        (lambda: fp.PiecewiseLinear([1, 2], [1, 1]), "start at 0"),
        (lambda: fp.PiecewiseLinear([0, 2, 1], [3, 2, 1]), r"decrease, but times\[1\]"),
        (lambda: fp.PiecewiseLinear([0, 1], [1, -1]), "at least 0"),
        (lambda: fp.PiecewiseLinear([0, 1], [1, math.nan]), "got nan"),
        (lambda: fp.PiecewiseLinear([0, 1], ["1", "0"]), "real numbers"),
        (lambda: fp.PiecewiseLinear([0, 1e-320], [1, 0]), "slope"),
        (lambda: fp.PiecewiseLinear([0, 1, 1, 1], [2, 2, 0, 1]), "go one way, but at the time 1"),
        (lambda: fp.Curve(3), "callable"),
        (lambda: fp.Curve(lambda t: -1 - t), r"function\(0\)"),
        (lambda: fp.Curve(lambda t: 1 + np.sqrt(0.5 - t)), r"nan at t.*minimum\(t, 0.5\)"),
        (lambda: fp.Curve(lambda t: 1 + math.sqrt(0.5 - t)), "raised"),
        (lambda: fp.Curve(lambda t: [2, 1][int(3 * t)]), "function must be a number"),
        (lambda: fp.Curve(lambda t: None), "real numbers|nan"),
        (lambda: fp.Curve(lambda t: np.exp(-t), lambda t: np.exp(-t)), "derivative must be"),
        (lambda: KNOTS(-1), "t must be"),
    ],
)
def test_refusals_name_the_cause(make, words):
    with pytest.raises((ValueError, TypeError), match=words):
        make()


@pytest.mark.parametrize("method", ["direct", "paper"])
@pytest.mark.parametrize(
    "late", [lambda t: 1 + 0.3 * (t > 3), lambda t: np.where(t > 3, np.nan, 1)]
)
def test_a_curve_that_goes_wrong_later_is_refused_when_paths_get_there(late, method):
    curve = fp.Curve(lambda t: late(t) / (1 + t / 4))
    with pytest.raises(ValueError, match="function must"):
        fp.first_passage(fp.TemperedStable(0.5, 0.1), curve, 1000, rng=0, method=method)


@given(
    st.sampled_from([KNOTS, fp.Linear(2, -1), fp.Exponential(2, 3), fp.Curve(KNOTS)]),
    st.floats(0.001, 1.0),
    st.floats(-8, 4),
    st.floats(0, 0.4),
    st.floats(1e-6, 0.5),
)
def test_a_meeting_solves_its_equation(boundary, alpha, log_kappa, time, height):
    start = Start(np.array([time]), np.array([height]), np.log([height]))
    meeting = boundary.meet(alpha, np.array([log_kappa]), start)
    assert np.log(meeting.elapsed) == pytest.approx(log_kappa + alpha * meeting.log_room, abs=1e-9)
    assert meeting.level == pytest.approx(boundary(time + meeting.elapsed), abs=1e-11)
    assert meeting.level == pytest.approx(height + np.exp(meeting.log_room), abs=1e-11)
