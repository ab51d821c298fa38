import json
import math
import warnings

import numpy as np
import pytest
from numpy.polynomial import Polynomial

import firstpassage as fp
from firstpassage.applications.fpde import source as sources
from tests.law import LIMIT, REFERENCE

ROWS = json.loads((REFERENCE / "applications.json").read_text())["fpde"]["values"]
TIMES, VALUES = np.array([[row["t"], row["u_over_x_squared"]] for row in ROWS]).T
PAPER = fp.TemperedStable(0.4, 1.0, 1.0)


def score(estimate, exact):
    return np.max(abs(estimate.value - exact) / estimate.standard_error)


def mittag_leffler(alpha, z):
    return sum(z**k / math.gamma(1 + alpha * k) for k in range(120))


def test_the_reference_values():
    exact = np.outer(VALUES, [1, 4])
    np.testing.assert_allclose(fp.exact_fpde(PAPER, TIMES, [1, 2]), exact, rtol=1e-7)
    assert score(fp.solve_fpde(PAPER, TIMES, [1, 2], 400_000, rng=1), exact) < LIMIT
    assert score(fp.solve_fpde(PAPER, TIMES[:2], 1.0, 5000, 2, method="paper"), VALUES[:2]) < LIMIT


@pytest.mark.parametrize("alpha", [0.4, 0.8, 0.999])
def test_the_mittag_leffler_solution_without_tempering(alpha):
    process, t = fp.TemperedStable(alpha, 2.0), np.array([0.1, 0.5, 1.0])
    exact = mittag_leffler(alpha, t**alpha / 2)
    np.testing.assert_allclose(fp.exact_fpde(process, t + 3, a=3.0), exact, rtol=1e-7)
    assert score(fp.solve_fpde(process, t + 3, 1.0, rng=3, a=3.0), exact) < LIMIT


def test_a_user_s_phi_and_motion():
    # cos is an eigenfunction of the Laplacian, with the eigenvalue −1/2 for Brownian motion.
    process, t, x = fp.TemperedStable(0.6), np.array([0.3, 1.0]), np.linspace(0, 1, 40)
    exact = np.outer(mittag_leffler(0.6, -(t**0.6) / 2), np.cos(x))

    def walk(x, elapsed, rng):
        return x + np.sqrt(elapsed) * rng.standard_normal(x.shape)

    for motion in (walk, fp.Brownian()):
        assert (
            score(fp.solve_fpde(process, t, x, 30_000, 4, phi=np.cos, motion=motion), exact) < LIMIT
        )
    given = fp.solve_fpde(
        process, t, x, 30_000, 4, conditional=lambda x, s: np.cos(x) * np.exp(-s / 2)
    )
    assert score(given, exact) < LIMIT


@pytest.mark.parametrize("motion", [fp.Brownian(0.7, 0.3), fp.GeometricBrownian(0.3, -0.1)])
@pytest.mark.parametrize("estimator", ["conditional", "printed"])
def test_both_estimators_agree_with_laplace_inversion(motion, estimator):
    problem = {"t": [0.2, 0.6], "x": [0.5, 1.0], "phi": Polynomial([1, -2, 0, 1]), "motion": motion}
    estimate = fp.solve_fpde(PAPER, rng=5, estimator=estimator, **problem)
    assert score(estimate, fp.exact_fpde(PAPER, **problem)) < LIMIT


def source_score():
    # u = t·x² has the Caputo derivative x²·t^(1−α)/Γ(2−α), and Au = t for Brownian motion.
    def source(t, x):
        return x**2 * t**0.3 / math.gamma(1.3) - t

    t, x = np.array([0.5, 1.0]), np.array([1.0, 2.0])
    problem = {"phi": Polynomial([0]), "motion": fp.Brownian(), "source": source}
    return score(fp.solve_fpde(fp.TemperedStable(0.7), t, x, rng=6, **problem), np.outer(t, x**2))


def test_a_source_term_with_a_closed_form(monkeypatch):
    assert source_score() < LIMIT
    # At uniform times too, which this source would not get everywhere.
    monkeypatch.setattr(sources, "find_focus", lambda *_: None)
    assert source_score() < LIMIT
    right = sources._before_passage
    monkeypatch.setattr(
        sources, "_before_passage", lambda *a: right(*a)._replace(left=np.full_like(a[2], a[1]))
    )
    assert source_score() > LIMIT


def test_the_printed_estimator_warns_and_the_default_does_not():
    with pytest.warns(fp.DominatedSumWarning, match="conditional estimator"):
        printed = fp.solve_fpde(PAPER, 1.0, 1.0, 10_000, rng=7, estimator="printed")
    assert not printed.reliable
    with warnings.catch_warnings(action="error"):
        assert fp.solve_fpde(PAPER, 1.0, 1.0, rng=7).reliable


def test_the_initial_value_and_smoothness_in_t():
    u = fp.solve_fpde(PAPER, np.linspace(0, 0.3, 50), 2.0, 3000, rng=8)
    assert (u.value[0], u.standard_error[0]) == (4, 0)
    assert (np.diff(u.value) >= 0).all()


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"t": -1}, "t must be"),
        ({"x": math.nan}, "x must be"),
        ({"phi": "x**2"}, "phi must be callable"),
        ({"motion": lambda x, *_: x, "estimator": "conditional"}, "needs a built-in motion"),
        ({"phi": np.log, "motion": fp.Brownian(), "estimator": "conditional"}, "must be finite"),
        ({"phi": lambda x: np.exp(1j * x)}, "phi must give real numbers.*imaginary"),
        ({"phi": lambda x: 1j * x, "estimator": "printed"}, "phi must give real"),
        ({"phi": Polynomial([0, 1j])}, "phi must give real"),
        ({"phi": lambda x: None}, "phi must give real numbers, got None"),
        ({"phi": lambda x: np.ones(3)}, "phi must give a number for each point"),
        ({"source": lambda t, x: 1j}, "source must give real"),
        ({"conditional": lambda x, s: 1j * s}, "conditional must give real"),
        ({"motion": lambda x, *_: 1j * x}, "motion must give real"),
        ({"estimator": "best"}, "estimator must be"),
        ({"t": 1e4}, "overflowed"),
        ({"size": 1}, "size"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises((ValueError, TypeError), match=words):
        fp.solve_fpde(**{"size": 100, "rng": 0} | changes)
