"""The estimated probability of ruin, and its error."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import firstpassage as fp
from firstpassage.applications import DominatedSumWarning
from firstpassage.applications.ruin import probability
from firstpassage.applications.ruin.heights import Heights
from firstpassage.applications.ruin.paths import Paths
from tests.applications.ruin_references import (
    GAMMA,
    TABLE,
    compound,
    renewal_bounds,
    seal,
    textbook,
)
from tests.law import LIMIT, frequency_score

TEMPERED = TABLE[0][0]
KINDS = {
    "stable": fp.TemperedStable(0.7),
    "drift": fp.Subordinator(fp.Gamma(1, 2), drift=0.5),
    "drift above the premium": fp.Subordinator(TEMPERED, drift=1.6),
    "truncated": fp.Subordinator(fp.TemperedStable(0.5, 2, 0.5), truncation=2),
    "mixed": fp.Subordinator(TEMPERED, jump_rate=0.5, jump_sizes=stats.gamma(2, scale=0.4)),
    "whole": compound(stats.randint(1, 3), rate=0.5),
    "heavy": compound(stats.lomax(2.5)),
    "light, without a tilt": compound(stats.weibull_min(2)),
}


class OneLessCdf(stats.rv_continuous):
    """A Pareto law whose ``sf`` ends at 1e-16."""

    def _pdf(self, x):
        return 4 * (1 + x) ** -5.0

    def _cdf(self, x):
        return 1 - (1 + x) ** -4.0


class EvenZipf(stats.rv_discrete):
    def _pmf(self, k):
        return (k % 2 == 0) * (k / 2) ** -3.0 / special.zeta(3)


class RarelyHuge(stats.rv_discrete):
    def _pmf(self, k):
        return 0.999 * 0.5**k + 0.001 * stats.poisson.pmf(k, 1e5)


def score(exact, *arguments, **options):
    """How many standard errors the worst estimate is from ``exact``."""
    estimate = fp.ruin_probability(*arguments, rng=1, warn=False, **options)
    assert np.shape(estimate.value) == np.shape(exact)
    return np.max(np.abs(estimate.value - exact) / np.maximum(estimate.standard_error, 1e-300))


def spoil_paths(monkeypatch, change):
    draw = Paths.draw
    monkeypatch.setattr(Paths, "draw", lambda *arguments: change(draw(*arguments)))


def forget_the_landing(monkeypatch):
    spoil_paths(monkeypatch, lambda r: r._replace(surplus=0 * r.surplus, deficit=0 * r.deficit))


@pytest.mark.parametrize(("claims", "capital", "premium", "exact"), TABLE)
def test_the_table(claims, capital, premium, exact, monkeypatch):
    size = 40_000 if premium == 1.2 else 2000
    assert score(exact, claims, capital, premium, size=size) < LIMIT
    forget_the_landing(monkeypatch)
    assert score(exact, claims, capital, premium, size=size // 10) > LIMIT


def test_a_few_hundred_paths_give_1e_minus_18_to_one_percent():
    rare = fp.ruin_probability(TEMPERED, 30, 0.55, size=400, rng=0)
    assert rare.reliable
    assert rare.standard_error < 0.01 * rare.value


def test_without_a_root_the_time_is_weighted_too(monkeypatch):
    arguments = fp.exact_ruin_probability(TEMPERED, [0, 2], 1.2), TEMPERED, [0, 2], 1.2
    # With so short a grace, most of that weight is the chance of being stopped.
    monkeypatch.setattr(probability, "_GRACE", 0.2)
    assert score(*arguments, size=20_000) < LIMIT
    spoil_paths(monkeypatch, lambda r: r._replace(time=r.time / 1e9))
    assert score(*arguments, size=20_000) > LIMIT


def test_exponential_claims_have_the_closed_form(monkeypatch):
    capitals = [0, 1, 10, 100]
    arguments = textbook(capitals, 12, 3, 2), compound(stats.expon(scale=2), 3), capitals, 12
    assert score(*arguments, size=4000) < LIMIT
    forget_the_landing(monkeypatch)
    assert score(*arguments, size=400) > LIMIT


@pytest.mark.parametrize("premium", [0.7, 1.3])
def test_a_finite_horizon_has_seal_s_formula(premium, monkeypatch):
    capitals, horizons = [0, 0.5, 4, 20], [2, 10]
    exact = np.array([[seal(u, premium, t) for u in capitals] for t in horizons])
    assert score(exact, GAMMA, capitals, premium, horizons, size=5000) < LIMIT
    spoil_paths(monkeypatch, lambda r: r._replace(time=0.6 * r.time))
    assert score(exact, GAMMA, capitals, premium, horizons, size=2000) > LIMIT


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_process_agrees_with_the_inversion(kind):
    arguments = KINDS[kind], [0, 0.7, 2], 1.5, [1, math.inf]
    assert score(fp.exact_ruin_probability(*arguments), *arguments, size=3000) < LIMIT


@pytest.mark.parametrize(("kind", "capital"), [("heavy", 1000), ("light, without a tilt", 30)])
def test_ladder_heights_reach_rare_ruin(kind, capital, monkeypatch):
    arguments = KINDS[kind], [2, capital], 1.5
    exact = fp.exact_ruin_probability(*arguments)
    assert score(exact, *arguments, size=5000) < LIMIT
    draw = Heights.draw

    def lengthened(*arguments):
        heights, log_weights = draw(*arguments)
        return 1.5 * heights, log_weights

    monkeypatch.setattr(Heights, "draw", lengthened)
    assert score(exact, *arguments, size=5000) > LIMIT


@pytest.mark.parametrize(
    ("sizes", "capital", "premium"),
    [
        (stats.lognorm(0.5), 100, 1.4),
        (stats.lognorm(0.5), 185, 1.4),
        (stats.lomax(10, scale=9), 400, 1.1),
        (stats.weibull_min(0.8), 400, 1.36),
    ],
)
def test_mildly_heavy_tails_ruin_by_many_ordinary_claims_too(sizes, capital, premium):
    low, high = renewal_bounds(sizes, capital, premium)
    estimate = fp.ruin_probability(compound(sizes), capital, premium, size=3000, rng=0)
    least, most = estimate.interval(LIMIT)
    assert estimate.reliable
    assert max(least, low) < min(most, high)
    # One great claim alone would give this.
    tail = integrate.quad(sizes.sf, capital, math.inf, epsabs=0)[0]
    assert tail / (premium - sizes.mean()) < min(least, low) / 1.5


@pytest.mark.parametrize(
    ("sizes", "capital", "premium"),
    [
        (RarelyHuge(a=1), 2040.5, 153),
        (stats.fisk(2), 100, 2.042),
        (stats.rv_histogram(([3, 1, 0], [0, 1, 2, 50]), density=False), 3.3, 1),
    ],
    ids=["a far mode", "a rounded sf", "an empty last bin"],
)
def test_awkward_tails_have_the_exact_ruin(sizes, capital, premium):
    arguments = compound(sizes), capital, premium
    assert score(fp.exact_ruin_probability(*arguments), *arguments, size=2000) < LIMIT


def test_claims_with_only_a_pmf_have_a_tail_at_any_size():
    claims, sizes = compound(stats.zipf(3.5)), np.array([0, 2.5, 65_536, 65_537, 1e30])
    tail = special.zeta(3.5, np.floor(sizes) + 1) / special.zeta(3.5)
    np.testing.assert_allclose(claims.levy_tail(sizes), tail, rtol=1e-9)
    arguments = claims, [3.5, 300.5], 1.55
    assert score(fp.exact_ruin_probability(*arguments), *arguments, size=3000) < LIMIT


@pytest.mark.once
def test_the_intervals_cover():
    arguments = GAMMA, 3, 2.0, 1.0
    exact = seal(*arguments[1:])
    estimates = [fp.ruin_probability(*arguments, 1000, seed, warn=False) for seed in range(120)]
    for z, right in [(1.96, True), (1.0, False)]:
        covered = [low <= exact <= high for low, high in (e.interval(z) for e in estimates)]
        assert (frequency_score(covered, 0.95) < LIMIT) == right


@pytest.mark.once
def test_an_estimate_that_has_missed_its_large_weights_is_not_reliable(monkeypatch):
    """Far out and without a root, much of the mean comes from landings too rare to be seen."""
    arguments = fp.TemperedStable(0.2, 1, 1), 300, 3.0
    exact = fp.exact_ruin_probability(*arguments)

    def misled():
        runs = [fp.ruin_probability(*arguments, size=1000, rng=i, warn=False) for i in range(40)]
        return sum(not low <= exact <= high for low, high in (run.interval() for run in runs))

    assert misled() <= 4
    monkeypatch.setattr(probability, "_LOG_SMALLEST_MEAN", -math.inf)
    assert misled() > 4


def test_ruin_that_no_path_meets_comes_with_a_warning_and_a_bound():
    with pytest.warns(DominatedSumWarning, match="no closed-form tilt.*exact_ruin_probability"):
        never = fp.ruin_probability(KINDS["heavy"], 1e4, 1.5, horizon=1, size=1000, rng=0)
    assert never.value == 0
    assert fp.exact_ruin_probability(KINDS["heavy"], 1e4, 1.5, 1) < never.interval()[1] < 0.004


@pytest.mark.parametrize(
    ("arguments", "value"),
    [
        ((GAMMA, 5, 1.0), 1),
        ((KINDS["stable"], 5, 100), 1),
        ((GAMMA, 0, 0, 1), 1),
        ((KINDS["drift"], 1, 0, 2), 1),
        ((GAMMA, 0, 1.3, 0), 0),
        ((GAMMA, 1e9, 1.3), 0),
        ((KINDS["light, without a tilt"], 1e9, 1.3), 0),
        ((compound(stats.lomax(2)), 0, 4), 0.25),
    ],
)
def test_what_is_certain_has_no_error(arguments, value):
    estimate = fp.ruin_probability(*arguments)
    assert (estimate.value, estimate.standard_error, estimate.reliable) == (value, 0, True)
    assert fp.exact_ruin_probability(*arguments) == value


def test_arguments_keep_their_order_and_broadcast():
    def values(capital, horizon, **options):
        return fp.ruin_probability(GAMMA, capital, 3, horizon, 300, 0, warn=False, **options).value

    grid = values([0, 1], [1, 2])
    np.testing.assert_array_equal(values([1, 0, 1], [2, 1]), grid[::-1][:, [1, 0, 1]])
    np.testing.assert_array_equal(values([[0], [1]], [[1, 2]]), grid.T)
    np.testing.assert_array_equal(values([0, 1], [1, 2], workers=2), grid)


@pytest.mark.once
def test_the_paper_s_method_gives_the_same():
    arguments = TEMPERED, 0.2, 1.2, 0.3
    exact = fp.exact_ruin_probability(*arguments)
    assert score(exact, *arguments, size=2000, method="paper") < LIMIT


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"claims": stats.expon()}, TypeError, "claims must be a TemperedStable, Gamma or Sub"),
        ({"capital": [1, -1]}, ValueError, "capital must be from 0 to 1e.09, got -1"),
        ({"capital": math.nan}, ValueError, "capital must be .* got nan"),
        ({"capital": []}, ValueError, "a grid of 1 to 100,000 points"),
        ({"capital": np.ones((2, 3)), "horizon": np.ones((4, 2))}, ValueError, "broadcast"),
        ({"premium": -1}, ValueError, "premium must be from 0"),
        ({"premium": [1, 2]}, TypeError, "premium must be a number"),
        ({"horizon": -1}, ValueError, "horizon must be at least 0, got -1"),
        ({"size": 1}, ValueError, "size must be a whole number from 2"),
        ({"method": "paper"}, ValueError, "needs a tempered stable process"),
        ({"premium": 1 + 1e-9}, ValueError, "exact_ruin_probability may reach it.* steps"),
        (
            {"claims": compound(stats.lomax(2)), "capital": 1e8, "premium": 1 + 1e-9},
            ValueError,
            "new lows",
        ),
        ({"claims": compound(OneLessCdf(a=0)), "capital": 1e7}, ValueError, "lost to rounding"),
        ({"claims": compound(OneLessCdf(a=0, b=1e7)), "capital": 1e5}, ValueError, "to rounding"),
        ({"claims": compound(stats.lomax(1.01)), "premium": 200}, ValueError, "lost to rounding"),
        ({"claims": compound(EvenZipf(a=1)), "premium": 4}, ValueError, "an _sf of its own"),
        ({"claims": fp.TemperedStable(0.999, 1, 1), "capital": 0}, ValueError, "above 0"),
    ],
)
def test_refusals(changes, error, message):
    with pytest.raises(error, match=message):
        fp.ruin_probability(**{"claims": GAMMA, "capital": 1, "premium": 1.3} | changes)
