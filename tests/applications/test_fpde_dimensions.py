"""The fractional PDE in d dimensions, and the Ornstein–Uhlenbeck motion."""

import math
from functools import partial

import mpmath
import numpy as np
import pytest
from numpy.polynomial import Polynomial

import firstpassage as fp
from tests.applications.test_fpde import mittag_leffler, score
from tests.law import LIMIT, mean_score

PROCESS, TIMES = fp.TemperedStable(0.6, 1.0, 1.0), [0.3, 1.5]
POINTS = np.array([[1.0, 2.0], [-1.5, 0.5], [1.0, 2.0]])
PAIR = [fp.OrnsteinUhlenbeck(1.0, 0.0, 0.5), fp.OrnsteinUhlenbeck(0.6, 0.0, 2.0)]
solve = partial(fp.solve_fpde, PROCESS, TIMES, POINTS, 20_000, 0, dimension=2)


def inverted(resolvent):
    """E f(T) in a column, from f's transform, by mpmath's inversion of de Hoog."""

    def transform(p):
        psi = (p + 1) ** 0.6 - 1
        return psi / p * resolvent(psi)

    return np.array([[float(mpmath.invertlaplace(transform, t, method="dehoog"))] for t in TIMES])


def decay(rate):
    return inverted(lambda psi: 1 / (psi + rate))


def test_two_independent_ornstein_uhlenbeck_motions():
    # The coordinates share one clock, so the mean of a product is not the product of the means.
    first, second = POINTS.T
    u = solve(phi=lambda x: x[:, 0] * x[:, 1], motion=PAIR)
    assert score(u, first * second * decay(2.5)) < LIMIT
    assert score(u, first * second * decay(0.5) * decay(2.0)) > LIMIT
    squares = 1 + (first**2 - 1) * decay(1.0), 0.09 + (second**2 - 0.09) * decay(4.0)
    for estimator in ("printed", "conditional"):
        assert score(solve(motion=PAIR, estimator=estimator), sum(squares)) < LIMIT
    exact = fp.exact_fpde(PROCESS, TIMES, second, motion=PAIR[1])
    np.testing.assert_allclose(exact, squares[1], rtol=1e-7)


def spiral(x, elapsed, rng):
    """Ornstein–Uhlenbeck in the plane, which turns at the rate 2 as it is pulled in."""
    s = elapsed[:, 0]
    centre = (x[:, 0] + 1j * x[:, 1]) * np.exp((-1 + 2j) * s)
    noise = np.sqrt(-np.expm1(-2 * elapsed) / 2) * rng.standard_normal(elapsed.shape)
    return np.column_stack([centre.real, centre.imag]) + noise


def test_a_user_s_motion_that_couples_the_coordinates():
    cosine = inverted(lambda psi: (psi + 1) / ((psi + 1) ** 2 + 4))
    sine = inverted(lambda psi: 2 / ((psi + 1) ** 2 + 4))
    (first, second), u = POINTS.T, solve(phi=lambda x: x[..., 0], motion=spiral)
    exact = first * cosine - second * sine
    assert score(u, exact) < LIMIT < score(u, first * cosine + second * sine)
    paths = fp.subdiffusion(PROCESS, TIMES, 20_000, 1, motion=spiral, start=[1, 2], dimension=2)
    assert max(map(mean_score, paths.position[..., 0].T, exact[:, 0])) < LIMIT


def test_one_motion_moves_each_coordinate_with_its_own_noise():
    # cos(x₁ + … + x₅) has the eigenvalue −5/2, and would have −25/2 if they shared it.
    def wave(x):
        return np.cos(x.sum(axis=-1))

    def walk(x, elapsed, rng):
        return x + np.sqrt(elapsed) * rng.standard_normal(elapsed.shape)

    for motion in (fp.Brownian(), walk, [walk, *[fp.Brownian()] * 4]):
        u = fp.solve_fpde(PROCESS, TIMES, 0.0, 20_000, 2, phi=wave, motion=motion, dimension=5)
        assert score(u, decay(2.5)[:, 0]) < LIMIT < score(u, decay(12.5)[:, 0])


def test_a_source_and_a_conditional_in_two_dimensions():
    # u = t·|x|² + E_α(−t^α)·cos(x₁ + x₂) for Brownian motion, with t counted from a.
    def source(t, x):
        return (x**2).sum(axis=1) * (t - 3) ** 0.3 / math.gamma(1.3) - 2 * (t - 3)

    def conditional(x, s):
        return np.cos(x.sum(axis=1)) * np.exp(-s)

    terms = {"source": source, "conditional": conditional, "motion": fp.Brownian(), "dimension": 2}
    t = np.array(TIMES)[:, None]
    u = fp.solve_fpde(fp.TemperedStable(0.7), t + 3, POINTS, 20_000, 3, a=3.0, **terms)
    exact = t * (POINTS**2).sum(1) + mittag_leffler(0.7, -(t**0.7)) * np.cos(POINTS.sum(1))
    assert score(u, exact) < LIMIT < score(u, exact + t)


@pytest.mark.parametrize("dimension", [1, 2, 5])
@pytest.mark.parametrize(
    ("single", "rows"),
    [
        (lambda x: x[0] * x[-1], lambda x: x[:, 0] * x[:, -1]),
        (np.linalg.norm, lambda x: np.linalg.norm(x, axis=1)),
        (lambda x: x @ x, Polynomial([0, 0, 1])),
        (lambda x: math.hypot(*x), lambda x: np.linalg.norm(x, axis=-1)),
    ],
)
def test_a_phi_for_one_point_gives_the_same(single, rows, dimension):
    # As many draws as coordinates make a square array, whose rows could pass for its columns.
    terms = {"motion": fp.Brownian(), "dimension": dimension, "estimator": "printed", "warn": False}
    slow, fast = (
        fp.solve_fpde(size=max(dimension, 2), rng=0, phi=phi, **terms) for phi in (single, rows)
    )
    assert slow.value == pytest.approx(fast.value, rel=1e-12)


def test_shapes_and_certain_values():
    mesh = np.stack(np.meshgrid([0.0, 1.0, 2.0], [0.0, 1.0], indexing="ij"), axis=-1)
    u = fp.solve_fpde(PROCESS, np.reshape([0, 1], (2, 1, 1)), mesh, 2000, 0, dimension=2)
    assert u.value.shape == (2, 3, 2)
    assert (u.value[0] == (mesh**2).sum(axis=-1)).all()
    assert (u.value[1, 0, 0], u.standard_error[1, 0, 0]) == (0, 0)
    # Without a dimension, a list is of places on the line.
    assert fp.solve_fpde(x=[1.0, 2.0], size=2000, rng=0).value.shape == (2,)
    assert fp.solve_fpde(x=[1.0, 2.0], size=2000, rng=0, dimension=2).value.shape == ()


def test_ornstein_uhlenbeck_on_the_line_with_any_phi_and_after_it_has_relaxed():
    motion, cubic = fp.OrnsteinUhlenbeck(0.7, 0.6, 2.0), Polynomial([0, 1, 0, 1])
    exact = fp.exact_fpde(PROCESS, 0.5, 2.0, phi=cubic, motion=motion)
    for phi in (cubic, cubic.__call__):
        assert (
            score(fp.solve_fpde(PROCESS, 0.5, 2.0, 8000, 4, phi=phi, motion=motion), exact) < LIMIT
        )
    relaxed = fp.solve_fpde(PROCESS, 60.0, 2.0, 1000, 4, motion=motion)
    assert relaxed.reliable
    assert abs(relaxed.value - (0.3**2 + 0.7**2 / 4)) < relaxed.standard_error < 1e-9


def test_a_motion_that_relaxes_before_any_draw_is_not_called_exact():
    u = fp.solve_fpde(PROCESS, size=100, motion=fp.OrnsteinUhlenbeck(reversion=1e9), warn=False)
    assert u.doubt == "the mean rests on draws too rare to appear"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"dimension": None, "x": [1, 2], "phi": lambda x: x.sum(axis=1)}, "pass dimension"),
        ({"dimension": 0}, "dimension must be"),
        ({"dimension": 3}, "x must have 3 coordinates"),
        ({"dimension": None, "motion": PAIR}, "pass dimension=2"),
        ({"motion": PAIR * 2}, "got 4 with dimension=2"),
        ({"motion": [fp.Brownian(), 1]}, "motion must be callable, got int"),
        ({"phi": np.cos}, "phi must give one number for each row"),
        ({"phi": lambda x: x[:, 2]}, "phi must give one number for each row"),
        ({"phi": lambda x: x[:, 0] - x.mean()}, "phi must act on each point alone"),
        ({"phi": lambda x: 1j * x[:, 0]}, "phi must give real"),
        ({"source": lambda t, x: t * x}, "source must give one number for each row"),
        ({"phi": lambda x: x[:, 0], "estimator": "conditional"}, "Polynomial as phi"),
        ({"motion": lambda x, e, r: x[:, 0]}, "a column for each coordinate"),
        ({"motion": lambda x, e, r: x + np.sqrt(e) * r.normal(size=2)}, "share a random number"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        fp.solve_fpde(**{"x": POINTS, "size": 100, "rng": 0, "dimension": 2} | changes)


def test_a_reversion_must_be_positive():
    with pytest.raises(ValueError, match="reversion must be"):
        fp.OrnsteinUhlenbeck(reversion=0.0)
