"""The tilted clock, the lattice rule, and the exact values that judge them."""

import math
from functools import partial

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy import interpolate, special

import firstpassage as fp
from benchmarks.coverage import PAPER, STABLE, STIFF, call_value, mean_over_time
from firstpassage._numerics import inversion
from firstpassage.applications.fpde import clock, lattice
from tests.law import LIMIT, mean_score

GEOMETRIC, BROWNIAN = fp.GeometricBrownian(), fp.Brownian()


def tilt_scores(process, tilts, method="direct", size=40_000):
    """The weighted chance that T exceeds a typical time, at levels that one jump often passes."""
    levels = np.array([0.3, 0.35, 0.6])
    passages = clock.Clock(process, levels, method, tilts).passages(size, np.random.default_rng(0))
    return [
        mean_score(np.exp(log_weight) * (time > s), process.cdf(level, s))
        for level, (time, log_weight) in zip(levels, passages, strict=True)
        for s in (0.5, 1.0)
    ]


@pytest.mark.parametrize(
    ("process", "tilts"),
    [(PAPER, [0.5]), (STABLE, [1.0]), (PAPER, [-0.3]), (PAPER, [-5.0]), (PAPER, [-0.5, 0, 2])],
)
def test_weights_undo_the_tilt(process, tilts):
    assert max(tilt_scores(process, tilts)) < LIMIT


def test_weights_undo_the_tilt_of_the_paper_s_method():
    assert max(tilt_scores(PAPER, [0.5], "paper", 3000)) < LIMIT


def test_a_weight_without_the_gap_is_caught(monkeypatch):
    monkeypatch.setattr(clock, "log_taper", lambda alpha: np.zeros_like)
    assert max(tilt_scores(PAPER, [0.5])) > LIMIT


@pytest.mark.parametrize("phi", [Polynomial([0, 0, 1]), lambda x: x**2])
@pytest.mark.parametrize("t", [0.25, 1, 5])
def test_the_paper_s_example_has_a_small_spread_at_any_time(phi, t):
    u = fp.solve_fpde(t=t, size=10_000, rng=0, phi=phi)
    assert u.reliable
    assert abs(u.value - fp.exact_fpde(t=t)) < LIMIT * u.standard_error < LIMIT * 0.003 * u.value


def between(low, high, s):
    return special.ndtr((1 - low) / np.sqrt(s)) - special.ndtr((1 - high) / np.sqrt(s))


@pytest.mark.long
@pytest.mark.parametrize("process", [PAPER, STABLE])
@pytest.mark.parametrize(
    ("phi", "motion", "mean"),
    [
        (lambda x: np.exp(2.5 * x), BROWNIAN, lambda s: np.exp(2.5 + 3.125 * s)),
        (lambda x: 1 / x, GEOMETRIC, np.exp),
        (np.log, GEOMETRIC, lambda s: -s / 2),
        (lambda x: np.maximum(x - 1e4, 0), GEOMETRIC, partial(call_value, 1e4)),
        (lambda x: x > 40, BROWNIAN, partial(between, 40, np.inf)),
        (lambda x: abs(x - 2) < 0.05, BROWNIAN, partial(between, 1.95, 2.05)),
        (lambda x: np.cos(9 * x), BROWNIAN, lambda s: math.cos(9) * np.exp(-40.5 * s)),
    ],
)
def test_any_phi_is_integrated_without_bias(process, phi, motion, mean):
    u = fp.solve_fpde(process, 0.5, 1.0, 40_000, 0, phi=phi, motion=motion)
    assert u.reliable
    assert abs(u.value - mean_over_time(process, 0.5, mean)) < LIMIT * u.standard_error


def test_the_lattice_is_unbiased_even_where_it_is_placed_badly():
    rule, rng = lattice.Lattice(-1.0, 1.0), np.random.default_rng(0)
    assert mean_score(rule.mean(lambda z: 1.0 * (z > 1.2), 50_000, rng), special.ndtr(-1.2)) < LIMIT
    assert mean_score(rule.mean(np.exp, 50_000, rng), math.exp(0.5)) < LIMIT


def test_points_that_grow_at_different_rates_are_all_served():
    phi, t, x = Polynomial([1, 0, 1]), [0.1, 3.0], [0.0, 1e-6, 1.0]
    u = fp.solve_fpde(PAPER, t, x, 30_000, 0, phi=phi.__call__)
    exact = fp.exact_fpde(PAPER, t, x, phi=phi)
    assert (abs(u.value - exact)[:, 1:] < LIMIT * u.standard_error[:, 1:]).all()
    assert (u.value[:, 0] == 1).all()
    assert (u.standard_error < 0.02 * u.value).all()


def test_a_phi_that_is_not_defined_far_away_is_averaged_as_printed():
    for phi in (np.log, interpolate.interp1d([50, 150], [1, 3])):
        problem = {"x": 100.0, "size": 2000, "rng": 0, "phi": phi, "motion": fp.Brownian(2.0)}
        assert float(fp.solve_fpde(**problem)) == pytest.approx(phi(100.0), rel=0.01)


def test_a_subclass_that_moves_in_its_own_way_is_not_taken_for_its_parent():
    class Reflected(fp.Brownian):
        def __call__(self, x, elapsed, rng):
            return abs(super().__call__(x, elapsed, rng))

    assert fp.solve_fpde(x=0.0, size=5000, rng=0, phi=np.tanh, motion=Reflected()).value > 0.5


@pytest.mark.parametrize(
    ("process", "drift"),
    [
        (STIFF, -2.0),
        (STIFF, -5.5),
        (STIFF, -20.0),
        (fp.TemperedStable(0.9, 0.1, 30.0), -1.2),
        (fp.TemperedStable(0.5, 1.0, 9.6), -20.0),
        (STABLE, -20.0),
    ],
)
def test_a_decaying_exact_solution_keeps_its_digits(process, drift):
    exact = fp.exact_fpde(process, 1.0, motion=fp.GeometricBrownian(1.0, drift))
    # E e^(−cT) = ∫ c·e^(−cs)·P(T ≤ s) ds.
    rate, s = -(2 * drift + 1), np.geomspace(1e-12, 60, 6000)
    terms = rate * s * np.exp(process.logsf(1.0, s) - rate * s)
    assert exact == pytest.approx(np.trapezoid(terms, np.log(s)), rel=1e-6, abs=0)


def test_the_fastest_power_decides_an_overflow():
    assert fp.exact_fpde(t=1000.0, phi=Polynomial([0, 0, 1, -1])) == -math.inf


def test_an_inversion_that_does_not_settle_is_refused(monkeypatch):
    monkeypatch.setattr(inversion, "_NODES", (4, 6))
    # The line takes over from the contours.
    assert fp.exact_fpde() == pytest.approx(159.8832, abs=1e-4)
    monkeypatch.setattr(inversion, "_MOST_BAND", 100.0)
    with pytest.raises(fp.AccuracyError, match="solve_fpde"):
        fp.exact_fpde()
