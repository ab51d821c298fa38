"""Steps in a boundary, where τ has an atom: every sampler and law must agree on them."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.interpolate import interp1d

import firstpassage as fp
from firstpassage._boundaries import curve
from tests.law import LEVEL, LIMIT, assert_invariants, frequency_score, ks_score
from tests.scenarios import staircase

T = fp.TemperedStable
FORMS = {
    "knots": staircase,
    "curve": lambda t, b: fp.Curve(lambda s: b[np.searchsorted(t, s, "right")]),
    "old level at the step": lambda t, b: fp.Curve(lambda s: b[np.searchsorted(t, s)]),
    "declared": lambda t, b: fp.Curve(lambda s: b[np.searchsorted(t, s)], breaks=t),
    "with a derivative": lambda t, b: fp.Curve(staircase(t, b), lambda s: 0 * s),
}
TIMES, LEVELS = np.array([0.28, 0.84, 1.18, 1.56]), np.array([1, 0.48, 0.43, 0.42, 0.07])
forms = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)


def atoms(process, times, levels):
    """P(τ = t) = P(b(t) ≤ S_t < b(t−)), from the marginal alone."""
    return process.cdf(levels[:-1], times) - process.cdf(levels[1:], times)


@forms
def test_a_known_staircase(form):
    boundary = form(TIMES, LEVELS)
    law = fp.PassageLaw(T(0.6), boundary)
    assert boundary(TIMES).tolist() == LEVELS[1:].tolist()
    creep = law.creep_cdf([0.505, 1.005, 1.505, 2.5])
    np.testing.assert_allclose(creep, [0.0772, 0.1142, 0.1209, 0.1591], atol=6e-5)
    assert law.creep_probability_given_time([0.28, 0.3]).tolist() == [1, 0]
    assert law.time_quantile(law.time_cdf(TIMES) - 1e-3).tolist() == TIMES.tolist()
    assert law.time_isf(law.time_sf(TIMES) + 1e-3).tolist() == TIMES.tolist()


@settings(max_examples=60)
@given(
    st.sampled_from(list(FORMS.values())),
    st.builds(T, st.floats(0.05, 0.95), st.just(1.0), st.sampled_from([0.0, 1.0, 30.0])),
    st.lists(st.integers(1, 300), min_size=1, max_size=8, unique=True),
    st.lists(st.floats(-5, -0.1), min_size=8, max_size=8),
)
def test_random_staircases_against_the_marginal(form, process, hundredths, log_drops):
    times = np.sort(hundredths) / 100
    levels = np.append(1, np.cumprod(1 - 10.0 ** np.array(log_drops[: times.size])))
    law, exact = fp.PassageLaw(process, form(times, levels)), atoms(process, times, levels)
    np.testing.assert_allclose(law.creep_cdf(times), exact.cumsum(), atol=2e-7)
    np.testing.assert_allclose(law.creep_cdf(times - 1e-9), exact.cumsum() - exact, atol=2e-7)
    np.testing.assert_allclose(law.time_cdf(times), process.sf(levels[1:], times), rtol=1e-9)
    found = dict(zip(*law.time_atoms(), strict=True))
    np.testing.assert_allclose([found.get(t, 0) for t in times], exact, atol=1e-12)
    jumps = law.jump_cdf("undershoot", 1.0, horizon=times[-1])
    assert jumps + exact.sum() == pytest.approx(law.time_cdf(times[-1]), abs=1e-6)


def step_scores(process, boundary, method, size):
    events = fp.first_passage(process, boundary(TIMES, LEVELS), size, 1, method, TIMES[-1])
    assert_invariants(events)
    chances = zip(TIMES, atoms(process, TIMES, LEVELS), strict=True)
    scores = [frequency_score(events.crept & (events.time == t), p) for t, p in chances]
    scores.append(frequency_score(events.censored, process.cdf(LEVELS[-1], TIMES[-1])))
    return scores, events


@pytest.mark.parametrize("form", [staircase, FORMS["curve"], FORMS["declared"]])
@pytest.mark.parametrize(
    ("process", "method", "size"),
    [
        (T(0.6), "direct", 30_000),
        (T(0.001), "direct", 30_000),
        (T(0.5, 1, 2), "direct", 30_000),
        (T(0.5, 4, 100), "direct", 30_000),
        (T(0.5, 1, 2), "paper", 2000),
    ],
)
def test_samplers_put_the_atoms_exactly_on_the_steps(form, process, method, size):
    scores, events = step_scores(process, form, method, size)
    assert max(scores) < LIMIT
    assert set(events.time[events.crept]) <= set(TIMES)
    # On a step the height is the marginal's, between the two levels.
    t = TIMES[-1]
    low, high = process.cdf([0.07, 0.42], t)
    heights = events.undershoot[events.crept & (events.time == t)]
    if heights.size > 20:
        assert ks_score((process.cdf(heights, t) - low) / (high - low), "uniform") < LIMIT


def test_a_sampler_that_only_comes_close_to_a_step_is_caught(monkeypatch):
    monkeypatch.setattr(curve, "step_between", lambda function, low, high: high)
    assert max(step_scores(T(0.6), FORMS["curve"], "direct", 5000)[0]) > LIMIT


@pytest.mark.parametrize("method", ["direct", "paper"])
@pytest.mark.parametrize("test", [np.less, np.less_equal])
def test_a_passage_at_the_horizon_is_a_passage(method, test):
    boundary = fp.Curve(lambda t: np.where(test(t, 1), 1, 0.5))
    events = fp.first_passage(T(0.5, 1, 2), boundary, 1500, 2, method, horizon=1)
    assert frequency_score(events.censored, 0.794) < LIMIT
    assert (events.level[events.censored] == 0.5).all()


def test_one_undeclared_step():
    law = fp.PassageLaw(T(0.4), fp.Curve(lambda t: np.where(t < 1.5, 1, 0.85)))
    assert law.creep_probability() == pytest.approx(0.02765, abs=5e-6)


@pytest.mark.parametrize("width", [1e-3, 1e-6, 1e-10])
def test_a_small_smooth_cliff_is_not_lost(width):
    boundary = fp.Curve(lambda t: 1 - 0.001 * np.tanh((t - 0.77) / width))
    exact = np.diff(T(0.6).cdf([0.999, 1.001], 0.77)).item()
    assert fp.PassageLaw(T(0.6), boundary).creep_cdf(0.9) == pytest.approx(exact, abs=2e-7)


def test_a_curve_that_ends_upright_has_no_step():
    process, circle = T(0.005), fp.Curve(lambda t: np.sqrt(np.maximum(1 - t * t, 0)))
    assert fp.PassageLaw(process, circle).time_atoms()[0].size == 0
    assert fp.check(fp.first_passage(process, circle, 4000, 4), level=LEVEL)


@pytest.mark.parametrize(
    "function",
    [interp1d([0, 1, 2], [1, 0.5, 0], kind="previous"), lambda t: [1, 0.5, 0][int(t)]],
)
def test_a_curve_need_not_be_defined_once_it_is_zero(function):
    exact = atoms(T(0.5), np.array([1, 2]), np.array([1, 0.5, 0])).sum()
    assert fp.PassageLaw(T(0.5), fp.Curve(function)).creep_probability() == pytest.approx(exact)
    events = fp.first_passage(T(0.5), fp.Curve(function), 3000, 5)
    assert frequency_score(events.crept, exact) < LIMIT


def test_a_curve_in_single_precision_is_told_the_way_round():
    def single(t):
        return np.exp(-np.float32(t))

    with pytest.raises(fp.AccuracyError, match="single precision, also needs its derivative"):
        fp.PassageLaw(T(0.5), fp.Curve(single), tolerance=1e-4).creep_probability()
    law = fp.PassageLaw(T(0.5), fp.Curve(single, lambda t: -np.exp(-t)), tolerance=1e-4)
    assert law.creep_probability() == pytest.approx(0.24195, abs=3e-5)


def test_a_thousand_steps_are_found_and_a_million_are_reported():
    def rounded(digits):
        return fp.PassageLaw(T(0.6), fp.Curve(lambda t: np.round(1 - t, digits)))

    levels = np.arange(1000, -1, -1) / 1000
    exact = atoms(T(0.6), 1.0005 - levels[:-1], levels).sum()
    assert rounded(3).creep_probability() == pytest.approx(exact, abs=2e-7)
    with pytest.raises(fp.AccuracyError, match="steps"):
        rounded(6).creep_probability()


@forms
def test_all_of_the_mass_on_one_step(form):
    process = T(0.5, 1e3, 1e6)
    law = fp.PassageLaw(process, form(np.array([1.0]), np.array([1, 0.25])))
    assert law.creep_probability() == pytest.approx(1, abs=1e-7)
    assert law.mean_time() == pytest.approx(1, abs=1e-7)
    assert law.time_quantile([1e-9, 0.5]).tolist() == [1, 1]
    assert law.undershoot_cdf(0.5005) == pytest.approx(process.cdf(0.5005), abs=1e-6)


def test_knots_may_repeat_at_the_start_and_more_than_once():
    boundary = fp.PiecewiseLinear([0, 0, 1, 1, 1, 1], [5, 1, 1, 0.8, 0.8, 0.5])
    law = fp.PassageLaw(T(0.5), boundary)
    assert (boundary.start, boundary(0), boundary(1)) == (1, 1, 0.5)
    assert law.creep_probability() == pytest.approx(np.diff(T(0.5).cdf([0.5, 1])).item())
    events = fp.first_passage(T(0.5), boundary, 20_000, 3)
    assert frequency_score(events.time == 1, law.creep_probability()) < LIMIT


@pytest.mark.parametrize(
    ("function", "end"),
    [
        (lambda t: 1 - t, 1),
        (lambda t: 1.0 * (t <= 30), 30),
        (lambda t: np.exp(-t), math.inf),
        (lambda t: 1 + 1 / (1 + math.pow(t, 2)), math.inf),
    ],
)
def test_the_latest_passage_is_when_a_curve_reaches_zero(function, end):
    assert fp.PassageLaw(T(0.5), fp.Curve(function)).time_quantile(1) == end


def test_breaks_are_kept_shown_and_checked():
    boundary = fp.Curve(staircase(TIMES, LEVELS), breaks=[0.84, 0, 0.28])
    assert repr(pickle.loads(pickle.dumps(boundary))).endswith("breaks=[0.28, 0.84])")
    with pytest.raises(ValueError, match="breaks must be finite and at least 0, got -1"):
        fp.Curve(np.exp, breaks=[-1])
