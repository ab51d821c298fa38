"""The formulas for a gamma process, a drift and a horizon."""

import math
from dataclasses import dataclass

import mpmath
import numpy as np
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from scipy import integrate, special

import firstpassage as fp
from firstpassage._process.base import Base
from tests.law import LIMIT, frequency_score, mean_score

FIELDS = ("undershoot", "gap", "overshoot")
HILLS = fp.PiecewiseLinear([0, 0.5, 1, 1, 1.5, 2], [1, 1.2, 0.9, 0.8, 0.8, 1])


def agree(ours, exact, wrong, rtol=1e-6):
    np.testing.assert_allclose(ours, exact, rtol=rtol)
    assert not np.allclose(ours, wrong, rtol=100 * rtol, atol=0)


def inverse(transform, x):
    return float(mpmath.invertlaplace(transform, x))


def test_the_gamma_cdf():
    boundary, t = fp.Linear(2.0, -0.5), np.array([1e-30, 0.01, 1.0, 3.0, 4 - 1e-9])
    law, a, z = fp.PassageLaw(fp.Gamma(3.0, 2.0), boundary), 3 * t, 2 * boundary(t)
    assert (law.route, law.tolerance, law.error) == ("formulas", 1e-7, 1e-7)
    agree(law.time_cdf(t), special.gammaincc(a, z), special.gammaincc(a, z / 4))
    agree(law.time_sf(t), special.gammainc(a, z), special.gammainc(a, z / 4))
    np.testing.assert_allclose(law.time_quantile(law.time_cdf(t[:4])), t[:4], rtol=1e-7)
    # Creeping and jumping come by separate integrals, and add up to the derivative.
    slopes = [
        float(mpmath.diff(lambda s: mpmath.gammainc(3 * s, 4 - s, regularized=True), s))
        for s in t[1:4]
    ]
    agree(law.time_pdf(t[1:4]), slopes, law.jump_pdf(t[1:4]))


@pytest.mark.parametrize("rate", [1e-12, 2.0])
def test_gamma_over_a_level_by_its_potential(rate):
    law, x = fp.PassageLaw(fp.Gamma(3.0, rate), 1.0), np.array([1e-40, 1e-3, 0.4])

    def potential(x):
        def density(a, x):
            return math.exp(a * math.log(rate * x) - rate * x - math.lgamma(a)) / (3 * x)

        cuts = [0.01, 0.1, 1, 10]
        return np.array([integrate.quad(density, 0, 60, (at,), points=cuts)[0] for at in x])

    def tail(x):
        return 3 * special.exp1(rate * x)

    agree(law.undershoot_pdf(x), potential(x) * tail(1 - x), potential(1 - x) * tail(x))
    agree(law.gap_pdf(x), potential(1 - x) * tail(x), potential(x) * tail(1 - x))
    # Much of the mass lies under the smallest float: P(S(τ−) ≤ x) → ν̄(1)/(shape·log(1/x)).
    far = tail(1.0) / (3 * (1e8 - math.log(rate)))
    agree(law.undershoot_cdf(-1e8, log=True), far, 0.0)
    # ν̄ has the integral y·(ν̄(y) + shape) up to a tiny y.
    near = potential([1.0]) * 1e-40 * np.array([tail(1e-40) + 3, tail(1e-40)])
    agree(law.gap_cdf(1e-40), *near)
    agree(law.overshoot_cdf(1e-40), *near)


def test_gamma_reaches_the_renewal_limit():
    # Far from the start, gap and overshoot are both a uniform share of an exponential jump.
    law, z = fp.PassageLaw(fp.Gamma(5.0, 1e6), 1.0), np.array([1e-6, 0.3, 4.0, 60.0])
    for field in FIELDS[1:]:
        agree(getattr(law, f"{field}_pdf")(z / 1e6), 1e6 * special.exp1(z), 1e6 * np.exp(-z))
        agree(getattr(law, f"{field}_sf")(z / 1e6), special.expn(2, z), np.exp(-z))
    assert law.mean_time() == pytest.approx((1e6 + 0.5) / 5, rel=1e-7)


@pytest.mark.parametrize(
    ("base", "exponent"),
    [
        (fp.TemperedStable(0.6, 1.0, 2.0), lambda s: (s + 2) ** 0.6 - 2**0.6),
        (fp.TemperedStable(0.95), lambda s: s**0.95),
        (fp.Gamma(2.0, 3.0), lambda s: 2 * mpmath.log1p(s / 3)),
    ],
)
def test_a_drift_over_a_level_by_its_potential(base, exponent):
    law = fp.PassageLaw(fp.Subordinator(base, drift=0.4), 3.0)

    def potential(x, drift=0.4, power=0):
        return inverse(lambda s: 1 / (drift * s + exponent(s)) / s**power, x)

    agree(law.creep_probability(), 0.4 * potential(3.0), 0.4 * potential(3.0, 0.0))
    agree(law.mean_time(), potential(3.0, power=1), potential(3.0, 0.0, 1))
    # Every creep is at the level itself.
    assert law.undershoot_cdf(3.0) == 1
    if base.index < 0.9:
        assert law.undershoot_sf(3 - 1e-14) == pytest.approx(law.creep_probability(), abs=1e-4)
    u, weights = special.roots_legendre(8)
    exact, wrong = (
        weights / 2 @ ([potential(x, drift) for x in 1 + u / 2] * base.levy_tail(2 - u / 2))
        for drift in (0.4, 0.0)
    )
    agree(np.diff(law.undershoot_cdf([0.5, 1.5])), exact, wrong)
    lowest = [potential(1e-9, drift, 1) * base.levy_tail(3.0) for drift in (0.4, 0.0)]
    agree(law.undershoot_cdf(1e-9), *lowest)


@dataclass(frozen=True)
class Disguised(Base):
    """A base that only answers what it is asked, and so gets the general integrals."""

    inner: Base


for name in Base.__abstractmethods__:
    setattr(Disguised, name, property(lambda self, name=name: getattr(self.inner, name)))
Disguised.__abstractmethods__ = frozenset()


@pytest.mark.parametrize("process", [fp.TemperedStable(0.3, 1, 2), fp.TemperedStable(0.7)])
def test_the_general_integrals_match_the_tuned_ones(process):
    ours, tuned, wrong = (
        fp.PassageLaw(base, fp.Linear(1.0, -0.5))
        for base in (Disguised(process), process, process.with_parameters(alpha=0.5))
    )
    names = [f"{field}_{kind}" for field in FIELDS for kind in ("cdf", "pdf")]
    for name in [*names, "creep_cdf", "time_pdf", "creep_probability_given_time"]:
        agree(*(getattr(law, name)([0.2, 0.7]) for law in (ours, tuned, wrong)))


def scores(law, events):
    """How many standard errors the events are from a law, at points that include its atoms."""
    passed = ~events.censored
    found = [mean_score(events.time, law.mean_time())]
    found += [frequency_score(events.crept, law.creep_probability())]
    found += [frequency_score(events.jumped, law.jump_probability())]
    for field, points in zip(FIELDS, ([0.3, 0.8, 0.85, 1.1], [0, 0.2], [0, 0.2]), strict=True):
        lower, upper = (getattr(law, f"{field}_{kind}")(points) for kind in ("cdf", "sf"))
        np.testing.assert_allclose(lower + upper, law.time_cdf(math.inf), atol=1e-6)
        for x, chance in zip(points, lower, strict=True):
            found.append(frequency_score(passed & (getattr(events, field) <= x), chance))
    found += [frequency_score(~passed & (events.undershoot <= 0.7), law.position_cdf(0.7))]
    return np.abs(found)


@pytest.mark.parametrize(
    ("process", "boundary", "horizon"),
    [
        (fp.Subordinator(fp.Gamma(1.0, 3.0), drift=0.45), HILLS, 1.25),
        (fp.Subordinator(fp.TemperedStable(0.6, 0.5), drift=0.45), HILLS, 1.0),
        (fp.Subordinator(fp.TemperedStable(0.3), drift=0.6), fp.Exponential(1.0, -0.3), 1.0),
        (fp.Gamma(0.3, 0.5), fp.PiecewiseLinear([0, 1, 2], [1.2, 0, 5]), 3.0),
        (fp.TemperedStable(0.5), fp.Curve(lambda t: 0.5 + (1 - t) ** 2, breaks=[1.0]), 1.0),
    ],
)
def test_the_formulas_match_the_sampler(process, boundary, horizon):
    law = fp.PassageLaw(process, boundary, horizon=horizon, tolerance=1e-6)
    assert law.route == "formulas"
    assert (
        scores(law, fp.first_passage(process, boundary, 20_000, 0, horizon=horizon)).max() < LIMIT
    )
    faster = process.with_parameters(drift=process.parts.drift + 0.05)
    assert scores(law, fp.first_passage(faster, boundary, 5_000, 0, horizon=horizon)).max() > LIMIT


@pytest.mark.parametrize("base", [fp.TemperedStable(0.6, 1, 1), fp.Gamma(2.0, 3.0)])
def test_a_horizon_holds_for_every_method(base):
    boundary = fp.PiecewiseLinear([0, 0.5, 0.5, 1, 1], [1, 0.9, 0.7, 0.4, 0.2])
    law, whole = fp.PassageLaw(base, boundary, horizon=0.5), fp.PassageLaw(base, boundary)
    passing = whole.time_cdf(0.5)
    assert law.time_cdf([0.5, 0.7, math.inf]).tolist() == [passing] * 3
    assert law.time_sf(9.0) == whole.time_sf(0.5) == pytest.approx(law.position_cdf(math.inf))
    assert law.time_atoms()[0].tolist() == [0.5]
    assert law.time_quantile([passing, passing + 1e-9, 1]).tolist() == [0.5, math.inf, math.inf]
    assert law.time_isf([1 - passing + 1e-9, 0]).tolist() == [0.5, math.inf]
    assert law.time_pdf(0.6) == law.joint_pdf(0.6, 0.1) == whole.position_cdf(1.0) == 0
    assert law.gap_cdf([-1, 1, math.inf]).tolist() == [0, passing, passing]
    agree(law.creep_probability(), whole.creep_cdf(0.5), whole.creep_cdf(0.499))
    agree(law.jump_probability(), passing - whole.creep_cdf(0.5), whole.jump_probability())
    exact = integrate.fixed_quad(whole.time_sf, 0, 0.5, n=20)[0]
    agree([law.mean_time(), law.mean_time(0.8), whole.mean_time(0.5)], exact, whole.mean_time())
    x, weights = special.roots_legendre(6)
    for field in FIELDS:
        rise = np.diff(getattr(law, f"{field}_cdf")([0.49, 0.61]))
        ours, wrong = (getattr(each, f"{field}_pdf")(0.55 + 0.06 * x) for each in (law, whole))
        agree(rise, 0.06 * weights @ ours, 0.06 * weights @ wrong)
    median = law.jump_quantile("gap", 0.5, log=True)
    agree(2 * law.jump_cdf("gap", median), law.jump_probability(), whole.jump_probability())
    with pytest.raises(ValueError, match="at most the horizon"):
        law.undershoot_cdf_given_time(0.1, 0.6)


def test_a_drift_shifts_the_laws_given_the_time():
    base, u = fp.Gamma(2.0, 3.0), np.array([0.1, 0.5, 0.9])
    law = fp.PassageLaw(fp.Subordinator(base, drift=0.4), 1.0)
    density = base.pdf(u - 0.2, 0.5) * base.levy_tail(1 - u)
    agree(law.joint_pdf(0.5, u), density, base.pdf(u, 0.5) * base.levy_tail(1 - u))
    np.testing.assert_allclose(law.undershoot_pdf_given_time(u, 0.5) * law.jump_pdf(0.5), density)
    rise = integrate.fixed_quad(law.undershoot_pdf_given_time, 0.3, 0.7, (0.5,), n=12)[0]
    ends = law.undershoot_cdf_given_time([0.2, 0.3, 0.7, 1.0], 0.5)
    assert (ends[0], ends[2] - ends[1], ends[3]) == pytest.approx((0, rise, 1), abs=1e-7)
    with pytest.raises(fp.AccuracyError, match="undershoot_cdf"):
        law.undershoot_pdf(0.5)


@seed(0)
@settings(max_examples=15, deadline=None, database=None)
@given(
    st.floats(-9, 9), st.floats(-12, 9), st.floats(-3, 3), st.sampled_from([0.0, 0.5, 2.0])
)  # fmt: skip
def test_gamma_masses_add_up_at_any_scale(log_shape, log_rate, log_fall, share):
    base = fp.Gamma(10**log_shape, 10**log_rate)
    fall = 10**log_fall * base.laplace_exponent(1.0)
    process = base.with_parameters(drift=share * fall)
    law = fp.PassageLaw(process, fp.Linear(1.0, (share - 1) * fall))
    jumps = law.jump_cdf("undershoot", 1e300)
    assert law.creep_probability() + jumps == pytest.approx(1, abs=1e-6)
