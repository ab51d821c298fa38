import json
import math

import numpy as np
import pytest
from scipy import integrate, stats

import firstpassage as fp
from firstpassage.applications.two_sided import CHUNKS
from tests.law import LIMIT, REFERENCE, frequency_score, ks_score, mean_score

EXAMPLE = json.loads((REFERENCE / "applications.json").read_text())["up_and_out_call"]
UP, DOWN = fp.TemperedStable(*EXAMPLE["up"]), fp.TemperedStable(*EXAMPLE["down"])


def exponent(up, down, drift, z):
    """log E exp(z·Z₁), for a complex z too."""
    rise = up.theta * (up.q**up.alpha - (up.q - z) ** up.alpha)
    return rise + down.theta * (down.q**down.alpha - (down.q + z) ** down.alpha) + drift * z


def fourier_call(spot, strike, maturity, drift):
    """The undiscounted call, by inverting its transform along Re z = 2."""

    def integrand(u):
        z = 2 + 1j * u
        growth = np.exp(maturity * exponent(UP, DOWN, drift, z))
        return (growth * strike * (spot / strike) ** z / (z * (z - 1))).real / math.pi

    return integrate.quad(integrand, 0, 4000, limit=2000)[0]


@pytest.mark.parametrize(("method", "size"), [("direct", 200_000), ("paper", 10_000)])
def test_the_fifteen_reference_prices(method, size):
    rows = EXAMPLE["prices"]
    spots, maturities = [row["spot"] for row in rows[:5]], np.array([14, 30, 90]) / 365
    price = fp.up_and_out_call(
        UP, DOWN, spots, maturity=maturities, size=size, rng=1, method=method
    )
    exact, error = np.array([[row["price"], row["se"]] for row in rows]).T.reshape(2, 3, 5)
    assert (abs(price.value - exact) < LIMIT * np.hypot(price.standard_error, error)).all()


@pytest.mark.parametrize("payoff", ["call", "put"])
@pytest.mark.parametrize(("side", "barrier", "drift"), [("up", 104, -0.05), ("down", 97, 0.03)])
def test_in_and_out_add_up_to_the_fourier_price(payoff, side, barrier, drift):
    terms = {"strike": 101, "barrier": barrier, "maturity": 1.0, "rate": 0.5, "drift": drift}
    # With the control, the sum would be the Fourier price almost by construction.
    terms |= {"control_variate": False, "warn": False}
    out, into = (
        fp.barrier_option(UP, DOWN, rng=seed, kind=f"{side}-and-{knock} {payoff}", **terms)
        for seed, knock in enumerate(("out", "in"))
    )
    growth = math.exp(exponent(UP, DOWN, drift, 1))
    vanilla = fourier_call(100, 101, 1.0, drift) - (payoff == "put") * (100 * growth - 101)
    error = LIMIT * math.hypot(out.standard_error, into.standard_error)
    assert abs(out.value + into.value - vanilla * math.exp(-0.5)) < error
    assert abs(out.value + into.value - vanilla) > error, "the printed estimator does not discount"
    assert out.growth == pytest.approx(growth)


def martingale_scores(up, down, drift, method, size, highest=math.inf):
    paths = fp.two_sided_passage(up, down, 0.3, size, 2, method, horizon=1.5, drift=drift)
    assert (paths.before <= 0.3).all()
    assert ((paths.after >= 0.3) == paths.crossed).all()
    assert ((paths.time < 1.5) == paths.crossed).all()
    after = np.minimum(paths.after, highest)
    return [
        mean_score(np.exp(z * after - paths.time * exponent(up, down, drift, z)), 1)
        for z in (-down.q / 3, up.q / 6, up.q / 3)
    ]


@pytest.mark.long
@pytest.mark.parametrize(
    ("alphas", "drift", "method", "size"),
    [
        ((0.66, 0.66), 0.0, "direct", 50_000),
        ((0.3, 0.8), -0.2, "direct", 50_000),
        ((0.9, 0.2), -0.5, "direct", 50_000),
        ((0.002, 0.001), 0.0, "direct", 50_000),
        ((0.999, 0.999), 0.0, "direct", 1500),
        ((0.6, 0.5), -0.1, "paper", 3000),
    ],
)
def test_exponential_martingales(alphas, drift, method, size):
    up, down = fp.TemperedStable(alphas[0], 1.0, 3.0), fp.TemperedStable(alphas[1], 0.6, 2.0)
    assert max(martingale_scores(up, down, drift, method, size)) < LIMIT


def test_a_passage_without_its_overshoot_is_caught():
    up, down = fp.TemperedStable(0.66, 1.0, 3.0), fp.TemperedStable(0.66, 0.6, 2.0)
    assert max(martingale_scores(up, down, 0.0, "direct", 20_000, highest=0.3)) > LIMIT


def test_without_a_fall_it_is_the_one_sided_passage():
    up = fp.TemperedStable(0.6, 1.0, 2.0)
    paths = fp.two_sided_passage(up, fp.TemperedStable(0.5, 1e-9, 1.0), 1.0, 20_000, rng=3)
    events = fp.first_passage(up, 1.0, 20_000, rng=4)
    assert paths.crossed.all()
    for mine, theirs in zip(
        (paths.time, paths.before, paths.after),
        (events.time, events.undershoot, events.position),
        strict=True,
    ):
        assert ks_score(mine, theirs) < LIMIT


@pytest.mark.parametrize("alpha", [0.001, 0.5])
def test_a_symmetric_stable_process_overshoots_by_its_known_law(alpha):
    stable = fp.TemperedStable(alpha)
    paths = fp.two_sided_passage(stable, stable, 1.0, 20_000, rng=5)
    assert not np.isnan([paths.before, paths.after]).any()
    chance = stats.betaprime(1 - alpha / 2, alpha / 2).cdf(2.0)
    assert frequency_score(paths.after < 3, chance) < LIMIT


def test_touching_and_reflection():
    touch = fp.touch_probability(UP, DOWN, [98, 101, 102, 103], 102, size=40_000, rng=6, side="up")
    paths = fp.two_sided_passage(UP, DOWN, math.log(102 / 101), 40_000, rng=7, horizon=0.25)
    mirror = fp.touch_probability(DOWN, UP, 102.0, 101.0, size=40_000, rng=8)
    assert touch.value[0] < touch.value[1] < touch.value[2] == touch.value[3] == 1
    for other in (paths.crossed.mean(), mirror.value):
        assert abs(touch.value[1] - other) < LIMIT * math.sqrt(2) * mirror.standard_error


@pytest.mark.parametrize("spots", [[97, 100, 103], [103, 90, 97, 96.5, 100], [95, 97], [97]])
def test_each_spot_reaches_the_barrier_from_its_own_side(spots):
    together = fp.touch_probability(UP, DOWN, spots, 97, [0.1, 0.25], 20_000, rng=0)
    for column, spot in enumerate(spots):
        side = "up" if spot < 97 else "down"
        alone = fp.touch_probability(UP, DOWN, spot, 97, [0.1, 0.25], 20_000, rng=1, side=side)
        error = np.hypot(alone.standard_error, together.standard_error[:, column])
        assert (abs(together.value[:, column] - alone.value) <= LIMIT * error).all()
        assert ((alone.value == 1) == (spot == 97)).all()


@pytest.mark.parametrize(("spots", "drift"), [([97, 100], 0.1), ([95, 97], -0.1), ([97], 0.1)])
def test_a_spot_on_the_barrier_does_not_limit_the_drift(spots, drift):
    touch = fp.touch_probability(UP, DOWN, spots, 97, size=10_000, rng=0, drift=drift)
    assert ((touch.value == 1) == (np.array(spots) == 97)).all()


def test_the_paper_s_example_is_no_martingale_until_it_is_given_the_drift():
    price = fp.up_and_out_call(UP, DOWN, maturity=1.0, size=5000, rng=0)
    assert math.log(price.growth) == pytest.approx(0.0211, abs=5e-5)
    assert "not a martingale" in repr(price)
    fair = fp.up_and_out_call(UP, DOWN, 100, 0, 1e6, 1.0, 0.01, rng=9, drift="martingale")
    assert fair.is_martingale
    assert abs(fair.value - 100) < LIMIT * fair.standard_error


def test_shapes_and_threads():
    run = {"size": CHUNKS[0] + 10, "rng": 0}
    grid = fp.up_and_out_call(UP, DOWN, [101, 99, 101], maturity=[0.02, 0.01], **run)
    same = fp.up_and_out_call(UP, DOWN, [99, 101], maturity=[[0.01], [0.02]], workers=2, **run)
    assert (grid.value == same.value[::-1, [1, 0, 1]]).all()


@pytest.mark.parametrize("function", [fp.barrier_option, fp.touch_probability])
def test_chunks_are_long_unless_on_dates_or_at_many_spots(function):
    def reports(spot, **options):
        done = []
        options |= {"maturity": 1e-4, "size": 20_000, "rng": 0, "warn": False}
        function(UP, DOWN, spot, progress=lambda count, *_: done.append(count), **options)
        return [count for count in done if count]

    assert reports(100) == [20_000]
    assert reports(100, monitoring=1) == reports(np.linspace(90, 100, 130)) == [16_384, 20_000]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fp.two_sided_passage(DOWN, UP, 1.0), "may never cross"),
        (lambda: fp.two_sided_passage(UP, fp.TemperedStable(0.9), 1.0), "may never cross"),
        (lambda: fp.barrier_option(UP, DOWN, kind="call"), "kind must be"),
        (lambda: fp.barrier_option(fp.TemperedStable(0.5), DOWN, kind="up-and-in call"), "finite"),
        (lambda: fp.up_and_out_call(UP, DOWN, spot=-1), "spot"),
        (lambda: fp.up_and_out_call(UP, DOWN, spot=[]), "grid of 1 to"),
        (lambda: fp.up_and_out_call(UP, DOWN, maturity=math.inf), "maturity"),
        (lambda: fp.up_and_out_call(UP, 1.0), "down must be"),
        (lambda: fp.up_and_out_call(UP, DOWN, barrier=(90, 110)), "'double-knock-out call'"),
        (lambda: fp.barrier_option(UP, DOWN, kind="double-knock-in put"), "'up-and-in put'"),
        (lambda: fp.touch_probability(UP, DOWN, barrier=(110, 90)), "low under high"),
        (lambda: fp.touch_probability(UP, DOWN, barrier=(90, 110), side="up"), "side must be None"),
        (lambda: fp.touch_probability(fp.Gamma(1, 1), DOWN, drift="martingale"), "have a mean"),
        (lambda: fp.up_and_out_call(UP, DOWN, drift="neutral"), "or 'martingale'"),
        (lambda: fp.up_and_out_call(UP, DOWN, rebate=-1), "rebate"),
        (lambda: fp.up_and_out_call(UP, DOWN, dividend=math.nan), "dividend"),
        (lambda: fp.up_and_out_call(UP, DOWN, rate=-1e6), "rate·maturity"),
        (lambda: fp.up_and_out_call(UP, DOWN, delta="yes"), "True or False"),
        (lambda: fp.up_and_out_call(UP, DOWN, monitoring=0), "None watches"),
        (lambda: fp.up_and_out_call(UP, DOWN, monitoring=10**9), "to 100,000"),
        (lambda: fp.up_and_out_call(*[fp.TemperedStable(0.001)] * 2, monitoring=3), "a float"),
    ],
)
def test_refusals(call, words):
    with pytest.raises((ValueError, TypeError), match=words):
        call()
