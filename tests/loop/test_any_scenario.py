"""Any process over any boundary: what always holds, and what is refused."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp
from tests import wider
from tests.law import LIMIT, assert_invariants, mean_score

TEMPERED = fp.TemperedStable(0.5, 1, 1)


def decades(low, high):
    return st.floats(low, high).map(lambda power: 10.0**power)


@st.composite
def processes(draw):
    alphas = st.sampled_from([0.001, 0.05, 0.5, 0.9]) | st.floats(0.01, 0.95)
    tempered = st.builds(fp.TemperedStable, alphas, decades(-1, 1), st.just(0) | decades(-2, 3))
    base = draw(tempered | st.builds(fp.Gamma, decades(-2, 2), decades(-2, 2)) | st.none())
    sizes = draw(st.sampled_from([stats.expon(scale=0.3), stats.pareto(0.7), stats.randint(1, 3)]))
    added = {"jump_rate": draw(decades(-1, 1)), "jump_sizes": sizes}
    if base is not None:
        added = draw(st.sampled_from([added, {}]))
        added["truncation"] = draw(st.just(math.inf) | decades(-1, 1))
    return fp.Subordinator(base, draw(st.just(0) | decades(-2, 1)), **added)


@st.composite
def boundaries(draw):
    count = draw(st.integers(1, 14))
    lengths = draw(st.lists(st.just(0) | decades(-3, 0), min_size=count, max_size=count))
    levels = draw(st.lists(st.just(0) | st.floats(0.01, 3), min_size=count, max_size=count))
    # Two steps in a row would be a spike.
    lengths = [b if a or b else 0.01 for a, b in zip([1, *lengths], lengths, strict=False)]
    knots = fp.PiecewiseLinear(np.cumsum([0, 0.1, *lengths]), [1, 1.5, *levels])
    rates = st.floats(-2, 2)
    return draw(
        st.just(knots)
        | st.builds(fp.Linear, st.just(1), rates)
        | st.builds(fp.Exponential, st.just(1), rates)
    )


@settings(max_examples=60, deadline=None, derandomize=True, database=None)
@given(processes(), boundaries(), decades(-1, 0.5))
def test_every_event_is_possible(process, boundary, horizon):
    events = fp.first_passage(process, boundary, 200, 0, horizon=horizon)
    assert_invariants(events)
    assert (events.undershoot >= process.drift * events.time * (1 - 1e-9)).all()
    if not process.jump_rate:
        assert (
            (events.gap + events.overshoot)[events.jumped] <= process.truncation * 1.000001
        ).all()
    t = events.time[events.crept]
    before, after = boundary(t * (1 - 1e-6)), boundary(t)
    # A time can round onto a zero of the boundary from which it steps up.
    assert ((after - before < process.drift * t * 1e-6) | (events.level[events.crept] < 1e-9)).all()
    assert fp.Summary.of(events).size == 200


def test_threads_executors_and_summaries_agree():
    process, boundary, horizon = wider.scenario_of(wider.CASES[6])
    process, boundary = pickle.loads(pickle.dumps((process, boundary)))
    alone = fp.first_passage(process, boundary, 20_000, 3, horizon=horizon)
    with ThreadPoolExecutor(2) as pool:
        for way in ({"workers": 2}, {"executor": pool}):
            shared = fp.first_passage(process, boundary, 20_000, 3, horizon=horizon, **way)
            assert (shared.time == alone.time).all()
    assert fp.summarize(process, boundary, 20_000, 3, horizon=horizon).crept == alone.crept.sum()


@pytest.mark.parametrize(
    ("process", "boundary", "horizon", "words"),
    [
        (
            TEMPERED,
            fp.Linear(1, 0.6),
            math.inf,
            r"rises at 0.6.*only 0.5.*may never come.*horizon=10",
        ),
        (TEMPERED, fp.Linear(1, 0.5), math.inf, "has no mean time"),
        (fp.TemperedStable(0.5), fp.Exponential(1, -1), math.inf, "keeps rising"),
        (TEMPERED, fp.Curve(lambda t: 2 - np.exp(-t)), math.inf, "keeps rising"),
        (TEMPERED, fp.Exponential(1, -1), 1000, "earlier horizon"),
        (TEMPERED, fp.Linear(1, 1), 1e12, "tempering times the height"),
        (TEMPERED, fp.Linear(1, 0.5 - 1e-9), math.inf, "beside the rising boundary"),
        (fp.TemperedStable(0.999), fp.Linear(1, 5), math.inf, "countless steps"),
        (fp.Subordinator(TEMPERED, truncation=1e-8), 1.0, math.inf, "more than the truncation"),
        (fp.Subordinator(None, 0, math.inf, 1, stats.expon()), 1e8, math.inf, "lower jump_rate"),
    ],
)
def test_refusals_name_the_way_round(process, boundary, horizon, words):
    for draw in (fp.first_passage, fp.summarize, fp.sample_paths):
        with pytest.raises(ValueError, match=words):
            draw(process, boundary, 1, horizon=horizon)


def test_the_papers_algorithms_say_what_is_outside_them():
    with pytest.raises(ValueError, match="needs a tempered stable process or base"):
        fp.first_passage(fp.Gamma(1, 1), 1.0, method="paper")
    with pytest.raises(ValueError, match="must not rise for the paper's algorithms"):
        fp.paper.tsffp(TEMPERED, fp.Linear(1, 0.1))
    with pytest.raises(TypeError, match="must be a TemperedStable for the paper's algorithms"):
        fp.paper.sfp(fp.Gamma(1, 1), 1.0)


@pytest.mark.parametrize(
    ("function", "breaks", "horizon", "words"),
    [
        (lambda t: 1 + np.sin(3 * t), (), 1, r"rises and then falls, .* t = 0.52.*breaks"),
        (
            lambda t: 1 + 0.3 * np.sin(2 * np.pi * t),
            [0.5, 1],
            1,
            r"rises and then falls, .* t = 0.25",
        ),
        (lambda t: 1 - t + 0.2 * np.sin(9 * t) ** 2, (), math.inf, "falls and then rises"),
        (
            lambda t: 2 - 1.5 * np.exp(-100 * (t - 1) ** 2),
            (),
            4,
            r"falls and then rises, .* t = 1.0",
        ),
        (
            lambda t: 2 + t - 1.5 * ((t > 1) & (t < 1.1)),
            (),
            1000,
            r"rises and then falls, .* t = 1",
        ),
    ],
)
def test_a_turn_that_is_not_declared_is_refused(function, breaks, horizon, words):
    with pytest.raises(ValueError, match=words):
        fp.first_passage(fp.Gamma(2, 3), fp.Curve(function, None, breaks), 1000, 0, horizon=horizon)


@pytest.mark.parametrize(
    ("function", "horizon"),
    [(lambda t: 1 + 0.3 * np.cos(t), 3), (lambda t: 0.2 + 0.1 * np.sin(2 * np.pi * t), 0.2)],
)
def test_a_turn_after_the_horizon_does_not_matter(function, horizon):
    process, curve = fp.Gamma(2, 3), fp.Curve(function)
    events = fp.first_passage(process, curve, 5000, 0, horizon=horizon)
    law = fp.PassageLaw(process, curve, tolerance=1e-3, horizon=horizon)
    assert mean_score(events.time, law.mean_time()) < LIMIT
    assert len(fp.sample_paths(process, curve, 50, 0, steps=5, horizon=horizon)) == 50
    assert fp.summarize(process, curve, 100, 0, horizon=horizon).size == 100


@pytest.mark.parametrize("size", [1.0, 0.1])
@pytest.mark.parametrize(
    "base", [None, fp.Gamma(0.01, 100), fp.TemperedStable(0.02, 1e-3)], ids=str
)
def test_jumps_that_sum_to_the_level_pass_it_only_with_a_base(base, size):
    process = fp.Subordinator(base, jump_rate=1, jump_sizes=stats.rv_discrete(values=([size], [1])))
    levels, jumps = np.arange(1, 8) / (1 / size), 7 + (base is None)
    events = fp.first_passage(process, levels[-1], 2000, 0)
    assert not events.crept.any()
    for times in (events.time, fp.passage_times(process, levels, 2000, 0)[:, -1]):
        assert mean_score(times, jumps) < LIMIT < mean_score(times, 15 - jumps)


@pytest.mark.parametrize("level", [0.1, 0.01, 0.35, 1e-3, 1e-7])
def test_a_drift_reaches_a_level_at_exactly_its_time(level):
    process = fp.Subordinator(None, drift=1, jump_rate=1, jump_sizes=stats.expon())
    assert fp.passage_times(process, [level], 100, 0).max() == level


@pytest.mark.parametrize("sizes", [stats.zipf(1.5), stats.lognorm(3)], ids=["zipf", "lognorm"])
def test_heavy_tails_are_within_reach(sizes):
    process = fp.Subordinator(None, jump_rate=1, jump_sizes=sizes)
    assert fp.first_passage(process, fp.Linear(30, 20), 100, 0).jumped.all()


@pytest.mark.parametrize("sizes", [stats.zipf(1.05), stats.yulesimon(0.1)], ids=["zipf", "yule"])
def test_whole_sizes_that_scipy_would_cut_short_are_refused(sizes):
    with pytest.raises(ValueError, match="draws no such whole number"):
        fp.Subordinator(None, jump_rate=1, jump_sizes=sizes)


def test_a_boundary_knows_its_turns():
    saw = fp.PiecewiseLinear([0, 1, 1, 2, 3, 3, 4, 5], [1, 2, 0.5, 1, 1, 3, 2, 2])
    turns, falling = saw.stretches()
    assert (turns.tolist(), falling.tolist()) == ([1, 3], [False, False, True])
    assert (saw.highest(0.5), saw.highest(2.9), saw.highest()) == (1.5, 2, 3)
    assert saw([1, 3]).tolist() == [0.5, 3]
    assert fp.Linear(1, 2)([0, 3]).tolist() == [1, 7]
    assert fp.Linear(1, 2).derivative(5) == 2
    up = fp.Curve(lambda t: np.where(t <= 1, 1.0, 2.0), breaks=[1])
    assert (up.rises, up.last_slope, up(1), up.highest()) == (True, 0, 2, 2)
    touching = fp.Curve(lambda t: np.abs(1 - t / 2), breaks=[2])
    assert touching.zero_time == pytest.approx(2)


@pytest.mark.parametrize("q", [1.0, 1e5, 1e8])
def test_a_line_slower_than_the_mean_needs_no_horizon(q):
    process = fp.TemperedStable(0.6, 1, q)
    events = fp.first_passage(process, fp.Linear(1, process.mean_rate / 3), 2000, 0)
    # Wald's identity.
    assert mean_score(events.position - process.mean_rate * events.time, 0) < LIMIT
    assert mean_score(events.position - 0.9 * process.mean_rate * events.time, 0) > LIMIT


def test_a_path_that_stands_on_the_boundary_has_not_passed():
    counting = fp.Subordinator(None, jump_rate=1, jump_sizes=stats.randint(1, 2))
    events = fp.first_passage(counting, fp.PiecewiseLinear([0, 0.1], [1.5, 1]), 2000, 0)
    assert not events.crept.any()
    assert mean_score(events.time, 2) < LIMIT


@pytest.mark.parametrize("sizes", [stats.pareto(1e-6), stats.invgauss(1e-300)])
def test_jump_sizes_beyond_a_float_are_refused(sizes):
    with pytest.raises(ValueError, match=r"^jump_sizes "):
        fp.first_passage(fp.Subordinator(None, jump_rate=1, jump_sizes=sizes), 1.0)
