"""Any drift, two barriers, rebates, dividends and dates."""

import math
import tracemalloc
import warnings
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp
from firstpassage._numerics.checkpoint import at_checkpoints
from firstpassage.applications import KINDS
from tests.law import LIMIT

CGMY = fp.cgmy(4, 50, 60, 0.7)
GAMMAS = fp.variance_gamma(0.2, 0.2, -0.14)
RATES, MEANS = (2.0, 3.0), (0.08, 0.06)
POISSON = [
    fp.Subordinator(None, jump_rate=rate, jump_sizes=stats.expon(scale=mean))
    for rate, mean in zip(RATES, MEANS, strict=True)
]
BARRIERS = {"up": 112.0, "down": 91.0, "double": (91.0, 112.0)}
SPOTS, MATURITIES = np.array([90.0, 96.0, 105.0, 112.0]), np.array([0.4, 1.0])


def score(estimate, value, error=0.0):
    """The largest difference, in standard errors."""
    spread = np.hypot(estimate.standard_error, error) + 1e-12
    return np.max(np.abs(estimate.value - value) / spread)


@pytest.mark.parametrize(
    ("kind", "barrier", "continuous", "daily"),
    [
        ("up-and-out call", 120, 1.288, 1.35594),
        ("double-knock-out call", (80, 120), 1.236, 1.30866),
    ],
)
def test_the_cgmy_table(kind, barrier, continuous, daily):
    def price(size, **options):
        options |= {"kind": kind, "dividend": 0.02, "drift": "martingale"}
        return fp.barrier_option(*CGMY, 100, 100, barrier, 1.0, 0.05, size, 0, **options)

    always = price(12_000)
    assert (always.drift, always.is_martingale) == (pytest.approx(0.2071425, abs=1e-7), True)
    assert score(always, continuous, 0.005) < LIMIT
    assert score(price(3000, monitoring=252), daily) < LIMIT
    assert score(price(16_000, monitoring=12), daily) > LIMIT


@cache
def jumps():
    """The times and sizes of the first jumps of `POISSON`, which go far beyond a year."""
    rng, shape = np.random.default_rng(0), (22, 20_000)
    times = rng.exponential(1 / sum(RATES), shape).cumsum(axis=0)
    assert times[-1].min() > 1
    means = np.where(rng.random(shape) < RATES[0] / sum(RATES), MEANS[0], -MEANS[1])
    return times, means * rng.exponential(size=shape)


@cache
def brute_force(side, drift, dates, maturity, spot):
    """The time of the touch, or inf, and the asset at the maturity."""
    times, sizes = jumps()
    low = -math.inf if side == "up" else math.log(BARRIERS["down"] / spot)
    high = math.inf if side == "down" else math.log(BARRIERS["up"] / spot)

    def z(t):
        return drift * t + (sizes * (times <= t)).sum(axis=0)

    if dates:
        moments = np.linspace(0, maturity, dates + 1)[:, None]
        heights = np.array([z(t) for t in moments])
        touch = np.where((heights <= low) | (heights >= high), moments, np.inf).min(axis=0)
    else:
        # Each straight piece starts outside, or meets the barrier ahead of it, or neither.
        starts = np.vstack([0 * times[0], times[:-1]])
        heights = drift * starts + sizes.cumsum(axis=0) - sizes
        meets = starts + ((high if drift > 0 else low) - heights) / drift
        meets = np.where((heights <= low) | (heights >= high), starts, meets)
        touch = np.where((meets < times) & (meets <= maturity), meets, np.inf).min(axis=0)
    return touch, spot * np.exp(z(maturity))


def averaged(draws, side, drift, dates):
    """The mean and the error of ``draws(touch, asset, maturity)`` on the grid."""
    values = np.array(
        [[draws(*brute_force(side, drift, dates, t, s), t) for s in SPOTS] for t in MATURITIES]
    )
    return values.mean(axis=-1), stats.sem(values, axis=-1)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("dates", [None, 3])
def test_against_brute_force(kind, dates):
    # A rebate far above the payoff at the barrier makes every missed touch count.
    side, rate, rebate = kind.split("-")[0], 0.8, 20.0
    # Towards a single barrier, so that the asset creeps onto it.
    drift, sign = -0.15 if side == "down" else 0.15, 1 if "call" in kind else -1

    def payoff(touch, asset, maturity, at_touch="-out" in kind):
        vanilla = np.maximum(sign * (asset - 100), 0) * math.exp(-rate * maturity)
        paid = np.minimum(touch, maturity) if at_touch else maturity
        return np.where((touch < np.inf) == ("-in" in kind), vanilla, rebate * np.exp(-rate * paid))

    terms = SPOTS, 100, BARRIERS[side], MATURITIES, rate, 8000, 1
    options = {"kind": kind, "drift": drift, "rebate": rebate, "monitoring": dates}
    price = fp.barrier_option(*POISSON, *terms, **options, warn=False)
    assert score(price, *averaged(payoff, side, drift, dates)) < LIMIT
    assert score(price, *averaged(payoff, side, drift, None if dates else 3)) > LIMIT
    if "-out" in kind:
        late = averaged(lambda *path: payoff(*path, at_touch=False), side, drift, dates)
        assert score(price, *late) > LIMIT


@pytest.mark.parametrize("side", BARRIERS)
@pytest.mark.parametrize("dates", [None, 3])
def test_touching_against_brute_force(side, dates):
    drift = -0.15 if side == "down" else 0.15
    options = {"side": None if side == "double" else side, "drift": drift, "monitoring": dates}
    touch = fp.touch_probability(*POISSON, SPOTS, BARRIERS[side], MATURITIES, 8000, 2, **options)
    right, wrong = (
        averaged(lambda time, *_: time < np.inf, side, drift, each)
        for each in (dates, None if dates else 3)
    )
    assert score(touch, *right) < LIMIT < score(touch, *wrong)


@pytest.mark.parametrize("payoff", ["call", "put"])
def test_double_in_and_out_add_up_to_the_vanilla(payoff):
    model = {"drift": "martingale", "dividend": 0.1}
    terms = 100, 101, (85, 120), 0.5, 0.03, 12_000
    out, into = (
        fp.barrier_option(
            *GAMMAS,
            *terms,
            seed,
            kind=f"double-knock-{knock} {payoff}",
            control_variate=cv,
            **model,
        )
        for seed, knock, cv in ((0, "out", True), (1, "in", False))
    )
    vanilla = fp.vanilla_option(*GAMMAS, 100, 101, 0.5, 0.03, kind=payoff, **model)
    undivided = fp.vanilla_option(*GAMMAS, 100, 101, 0.5, 0.03, kind=payoff, drift="martingale")
    assert (out.vanilla, into.vanilla) == (pytest.approx(vanilla, abs=1e-5), None)
    assert out.growth == pytest.approx(math.exp(-0.07 * 0.5))
    assert score(out, vanilla - into.value, into.standard_error) < LIMIT
    assert score(out, undivided - into.value, into.standard_error) > LIMIT


def tilted(name, tilt):
    """A process whose Lévy measure has been multiplied by exp(tilt·x)."""
    base = fp.Gamma(2.0, 5 - tilt) if "gamma" in name else fp.TemperedStable(0.4, 0.5, 4 - tilt)
    if "jumps" not in name:
        return base
    sizes = stats.expon(scale=1 / (6 - tilt))
    return fp.Subordinator(base, drift=0.1, jump_rate=6 / (6 - tilt), jump_sizes=sizes)


@pytest.mark.parametrize(
    ("up", "down"), [("gamma", "tempered with jumps"), ("tempered", "gamma with jumps")]
)
def test_a_call_is_a_put_on_the_dual_with_its_sides_swapped(up, down):
    """With the asset as the unit, spot and strike swap, as do rate and dividend."""
    run = {"drift": "martingale", "size": 20_000}
    terms = {"kind": "double-knock-out call", "rate": 0.2, "dividend": 0.05, "rng": 0}
    call = fp.barrier_option(
        tilted(up, 0), tilted(down, 0), 100, 80, (50, 160), 1.0, **terms, **run
    )

    def put(tilt):
        terms = {"kind": "double-knock-out put", "rate": 0.05, "dividend": 0.2, "rng": 1}
        dual = tilted(down, -tilt), tilted(up, tilt)
        price = fp.barrier_option(*dual, 80, 100, (50, 160), 1.0, **terms, **run)
        return price.value, price.standard_error

    assert score(call, *put(1)) < LIMIT < score(call, *put(-1))


@pytest.mark.parametrize("order", [1, -1])
def test_a_truncated_side_adds_up_to_its_own_vanilla(order):
    def sides(truncation):
        base, sizes = fp.TemperedStable(0.5, 0.5, 3.0), stats.uniform(0, 0.2)
        return (fp.Subordinator(base, 0.05, truncation, 1.0, sizes), GAMMAS.down)[::order]

    run = {"drift": "martingale", "control_variate": False}
    out, into = (
        fp.barrier_option(*sides(0.1), 100, 100, 85, 1.0, 0.05, 8000, seed, kind=kind, **run)
        for seed, kind in enumerate(("down-and-out put", "down-and-in put"))
    )
    right, wrong = (
        fp.vanilla_option(*sides(truncation), 100, 100, 1.0, 0.05, kind="put", drift="martingale")
        for truncation in (0.1, math.inf)
    )
    assert score(out, right - into.value, into.standard_error) < LIMIT
    assert score(out, wrong - into.value, into.standard_error) > LIMIT


def test_a_spot_beyond_the_barrier_gets_its_rebate_at_once():
    for dates in (None, 4):
        price = fp.up_and_out_call(*GAMMAS, 103, rate=0.5, size=9, rebate=3, monitoring=dates)
        assert repr(price).startswith("3 (exact)")


def test_a_yield_that_changes_nothing_is_pointed_out():
    run = {"size": 2000, "rng": 0, "monitoring": 1}
    for function in (fp.barrier_option, fp.up_and_out_call, fp.touch_probability):
        with pytest.warns(UserWarning, match=r"dividend = 0\.02 had no effect") as caught:
            idle = function(*GAMMAS, dividend=0.02, **run)
        assert [warning.filename for warning in caught] == [__file__]
        assert idle.value == function(*GAMMAS, **run).value
        drift = fp.martingale_drift(*GAMMAS, 0.05, 0.02)
        with warnings.catch_warnings(action="error"):
            named, numeric = (
                function(*GAMMAS, rate=0.05, dividend=0.02, drift=each, **run)
                for each in ("martingale", drift)
            )
        assert named.value == numeric.value != idle.value


def test_many_dates_take_little_memory_and_can_be_stopped():
    calls = []

    def stop():
        calls.append(None)
        if len(calls) > 40:
            raise KeyboardInterrupt

    tracemalloc.start()
    try:
        with at_checkpoints(stop), pytest.raises(KeyboardInterrupt):
            fp.up_and_out_call(*GAMMAS, rate=0.1, rebate=1, monitoring=100_000)
        # The paths of one chunk would fill 13 GB.
        assert tracemalloc.get_traced_memory()[1] < 5e7
    finally:
        tracemalloc.stop()


@settings(max_examples=15, derandomize=True, deadline=None)
@given(
    sides=st.permutations([GAMMAS.up, POISSON[0], fp.TemperedStable(0.4, 0.3, 8.0)]),
    kind=st.sampled_from([kind for kind in KINDS if "-out" in kind]),
    drift=st.floats(-0.5, 0.5),
    strike=st.floats(0, 150),
    dates=st.sampled_from([None, 1, 5]),
)
def test_on_the_same_paths_in_and_out_share_the_vanilla(sides, kind, drift, strike, dates):
    terms = *sides[:2], SPOTS, strike, BARRIERS[kind.split("-")[0]], 0.3, 0.1, 200, 0
    options = {"drift": drift, "monitoring": dates, "control_variate": False, "warn": False}
    out, into, paid = (
        fp.barrier_option(*terms, kind=each, rebate=rebate, **options).value
        for each, rebate in ((kind, 0), (kind.replace("out", "in"), 0), (kind, 1))
    )
    assert (out >= 0).all()
    assert ((paid >= out) & (paid <= out + 1 + 1e-9)).all()
    # Each path pays one of the two, so the sum is a mean of vanilla payoffs: convex in the spot.
    slopes = np.diff(out + into) / np.diff(SPOTS)
    assert (np.diff(slopes) > -1e-9).all()
    assert ((slopes if "call" in kind else -slopes) > -1e-9).all()


@pytest.mark.parametrize("side", [1, -1])
def test_a_jump_that_lands_on_the_barrier_touches_it_on_a_date(side):
    steps = fp.Subordinator(None, jump_rate=2, jump_sizes=stats.rv_discrete(values=([0.05], [1])))
    level = 100 * math.exp(0.05 * side)
    touch = fp.touch_probability(steps, steps, 100, level, 1, 4000, 0, monitoring=1)
    landed, passed = np.abs(touch.value - stats.skellam(2, 2).sf([0, 1])) / touch.standard_error
    assert landed < LIMIT < passed


def test_slips_that_would_pass_for_answers_are_named():
    with pytest.warns(UserWarning, match="two ends of one interval"):
        assert fp.touch_probability(*GAMMAS, 100, [110, 120], size=10).value == 1
    with pytest.raises(TypeError, match="drift"):
        fp.vanilla_option(*GAMMAS, 100, 100, 1, 0.05)
    with pytest.raises(TypeError, match="use barrier_option"):
        fp.up_and_out_call(*GAMMAS, kind="down-and-out call")
