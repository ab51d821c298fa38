import math

import mpmath
import numpy as np
import pytest
from scipy import special

import firstpassage as fp
from firstpassage import paper
from firstpassage._numerics.angle import Angle
from firstpassage.paper import _psi2
from tests.law import LIMIT, frequency_score, ks_score, mean_score

ALPHAS = [0.001, 0.2, 0.5, 0.6, 0.9, 0.999]
QUANTILES = [1e-6, 0.3, 0.99, 1 - 1e-6]


def log_s_at(alpha, quantile):
    return float(fp.TemperedStable(alpha).ppf(quantile, log=True))


def marginal_score(which, alpha, log_s, draws):
    ranks = paper.marginal_cdf(paper.Mixture.at(alpha, log_s), which, Angle(draws.y, draws.rest))
    return ks_score(ranks, "uniform")


def undershoot_score(alpha, log_s, log_shares):
    """The worst score at five points of the exact law of the undershoot given the time."""
    law = fp.PassageLaw(fp.TemperedStable(alpha), 1.0)
    points = np.quantile(log_shares, [0.01, 0.2, 0.5, 0.8, 0.99])
    points = points[points < -1e-200]
    chances = law.undershoot_cdf_given_time(points, math.exp(-alpha * log_s), log=True)
    return max(frequency_score(log_shares <= x, p) for x, p in zip(points, chances, strict=True))


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("quantile", QUANTILES)
def test_su_follows_the_conditional_law(alpha, quantile):
    log_s, size = log_s_at(alpha, quantile), 1500 if alpha > 0.99 and quantile > 0.999 else 10_000
    shares = paper.su(alpha, log_s, size, rng=1)
    assert np.isfinite(shares).all()
    assert undershoot_score(alpha, log_s, shares.log_undershoot) < LIMIT


def test_su_with_the_gamma_shape_of_the_prose_is_caught(monkeypatch):
    right = _psi2.log_gamma
    monkeypatch.setattr(_psi2, "log_gamma", lambda rng, shape, size: right(rng, 1 - shape, size))
    assert undershoot_score(0.3, 1.0, paper.su(0.3, 1.0, 10_000, rng=1).log_undershoot) > LIMIT


@pytest.mark.parametrize("alpha", ALPHAS)
@pytest.mark.parametrize("quantile", QUANTILES)
def test_psi_marginals_and_their_envelopes(alpha, quantile):
    log_s = log_s_at(alpha, quantile)
    mixture = paper.Mixture.at(alpha, log_s)
    for which, algorithm in ((1, paper.psi1), (2, paper.psi2)):
        draws = algorithm(alpha, log_s, 6000, rng=2)
        assert marginal_score(which, alpha, log_s, draws) < LIMIT
        gammas = np.exp(draws.log_v + mixture.log_w(Angle(draws.y, draws.rest)))
        assert mean_score(gammas**0.25, special.poch(1 - alpha * (which - 1), 0.25)) < LIMIT
    cuts = mixture.cuts[0, [0, 1, 3, 4]]
    for region in np.flatnonzero(np.diff(cuts) > 1e-50):
        angle = Angle.from_depth(np.linspace(*cuts[region : region + 2], 200)[1:-1])
        envelope = paper.psi2_log_envelope(mixture, region, angle)
        assert (envelope >= mixture.log_marginal(2, angle) - 1e-9).all()
    chances = paper.su_proposals(alpha, log_s, 2000, rng=3).chance
    assert ((chances >= (1 - alpha) / 2 - 1e-12) & (chances <= 1 + 1e-12)).all()


@pytest.mark.parametrize("name", ["_accept_left", "_accept_powers", "_accept_rho"])
def test_psi2_without_a_rejection_step_is_caught(name, monkeypatch):
    alpha = 0.45 if name == "_accept_powers" else 0.8
    log_s = log_s_at(alpha, 0.7)
    monkeypatch.setattr(_psi2, name, lambda mixture, angle: np.zeros(angle.y.size))
    assert marginal_score(2, alpha, log_s, paper.psi2(alpha, log_s, 50_000, rng=2)) > LIMIT


@pytest.mark.parametrize(
    ("alpha", "quantile"), [(0.001, 0.5), (0.5, 1e-6), (0.9, 0.99), (0.999, 0.999)]
)
def test_the_quadrature_against_mpmath(alpha, quantile):
    log_s = log_s_at(alpha, quantile)
    mixture = paper.Mixture.at(alpha, log_s)
    with mpmath.workdps(25):
        a, sine = mpmath.mpf(alpha), mpmath.sinpi

        def w(u):
            y = -mpmath.expm1(-u)
            rho = sine(a * y) ** a * sine((1 - a) * y) ** (1 - a) / sine(y)
            return (rho * mpmath.exp(-a * log_s)) ** (1 / (1 - a))

        def mass(power):
            cuts = sorted({*mixture.cuts[0][mixture.cuts[0] > 1e-50].tolist(), 0.0})
            return mpmath.quad(lambda u: w(u) ** power * mpmath.exp(-w(u) - u), cuts)

        scale = math.exp(math.exp(mixture.log_w0[0]))
        assert mixture.psi1_mass[0] == pytest.approx(float(mass(0)) * scale, rel=1e-9)
        assert mixture.psi2_masses.sum() == pytest.approx(float(mass(a)) * scale, rel=1e-9)


@pytest.mark.parametrize("alpha", [0.001, 0.1, 0.5, 0.9, 0.999])
@pytest.mark.parametrize("quantile", [0.01, 0.99])
def test_direct_inversion_agrees_with_the_rejection_samplers(alpha, quantile):
    log_s = log_s_at(alpha, quantile)
    for invert, algorithm in ((paper.invert_psi1, paper.psi1), (paper.invert_psi2, paper.psi2)):
        tally = paper.Tally.of(2000)
        inverted = invert(alpha, log_s, 2000, rng=4, tally=tally)
        assert ks_score(inverted, algorithm(alpha, log_s, 10_000, rng=5).y) < LIMIT
        assert tally.counts["Householder steps"].mean() < 25


def test_fewer_bits_take_fewer_newton_steps():
    tallies = {precision: paper.Tally.of(2000) for precision in (8, 53)}
    for precision, tally in tallies.items():
        paper.psi2(0.8, 2.0, 2000, 0, precision, tally=tally)
    assert tallies[8].counts["Newton steps"].mean() < tallies[53].counts["Newton steps"].mean() - 1


def test_chi_has_the_law_of_su_and_the_cost_of_its_formula():
    draws = paper.chi_undershoot(0.5, math.log(5), 20_000, rng=6)
    assert not draws.censored.any()
    assert undershoot_score(0.5, math.log(5), draws.log_undershoot.compressed()) < LIMIT
    assert mean_score(draws.trials, 1 / 0.04393) < LIMIT


def test_chi_stops_at_its_budget():
    draws = paper.chi_undershoot(0.5, math.log(5), 20_000, rng=7, budget=10)
    assert frequency_score(draws.censored, (1 - 0.04393) ** 10) < LIMIT
    assert (draws.trials[draws.censored] == 10).all()
    assert (draws.log_undershoot.mask == draws.censored).all()
