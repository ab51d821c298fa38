"""The fractional PDE on the clocks of gamma processes and of subordinators built from parts."""

import math

import numpy as np
import pytest
from numpy.polynomial import Polynomial
from scipy import special, stats

import firstpassage as fp
from firstpassage.applications.fpde import clock, source
from tests.applications.test_fpde import score
from tests.law import LIMIT

BASE, GAMMA, TIMES = fp.TemperedStable(0.6, 1.0, 1.0), fp.Gamma(2.0, 3.0), np.array([0.45, 1.35])
JUMPS = {"jump_rate": 4.0, "jump_sizes": stats.expon(scale=0.5)}
WAITING = fp.Subordinator(None, **JUMPS)
CLOCKS = {
    "gamma": GAMMA,
    "drift": fp.Subordinator(BASE, drift=0.5),
    "truncated": fp.Subordinator(BASE, truncation=0.3),
    "added jumps": fp.Subordinator(GAMMA, **JUMPS),
    "creeping between jumps": fp.Subordinator(None, drift=1.0, **JUMPS),
    "no tilt": fp.Subordinator(BASE, jump_rate=0.25, jump_sizes=stats.pareto(0.25)),
}


@pytest.mark.parametrize("process", CLOCKS.values(), ids=list(CLOCKS))
def test_the_paper_s_example_and_a_decaying_one_on_any_clock(process):
    for motion in (fp.GeometricBrownian(), fp.GeometricBrownian(1.0, -1.0)):
        u = fp.solve_fpde(process, TIMES, 1.0, 8000, 0, motion=motion)
        assert u.reliable.all()
        assert score(u, fp.exact_fpde(process, TIMES, motion=motion)) < LIMIT
        assert score(u, fp.exact_fpde(BASE, TIMES, motion=motion)) > LIMIT


def test_a_gamma_clock_against_its_distribution_function():
    # E e^(kT) = 1 + ∫ k·e^(ks)·P(S_s < t) ds, and cos has the eigenvalue −1/2.
    s = np.linspace(0.0, 40.0, 40_001)
    below = special.gammainc(2 * s, 3 * TIMES[:, None])
    growing, fading = (1 + np.trapezoid(k * np.exp(k * s) * below, s) for k in (1, -0.5))
    np.testing.assert_allclose(fp.exact_fpde(GAMMA, TIMES), growing, rtol=1e-6)
    u = fp.solve_fpde(GAMMA, TIMES, 0.0, 8000, 1, phi=np.cos, motion=fp.Brownian())
    assert score(u, fading) < LIMIT


@pytest.mark.parametrize("name", ["gamma", "creeping between jumps"])
def test_a_weight_with_half_of_the_tails_ratio_is_caught(name, monkeypatch):
    right = clock._log_tail_ratio
    monkeypatch.setattr(clock, "_log_tail_ratio", lambda *a: right(*a) / 2)
    u = fp.solve_fpde(CLOCKS[name], TIMES, 1.0, 8000, 0)
    assert score(u, fp.exact_fpde(CLOCKS[name], TIMES)) > LIMIT


def test_a_path_that_stands_still_has_waited_for_its_first_jump_at_the_start():
    # T is the sum of 1 + N waits, where N is Poisson with the mean 2t.
    t = np.array([0.0, 1.5])
    exact = 4 / 3 * np.exp(2 * t / 3)
    np.testing.assert_allclose(fp.exact_fpde(WAITING, t), exact, rtol=1e-6)
    u = fp.solve_fpde(WAITING, t, 1.0, 8000, 0, warn=False)
    assert score(u, exact) < LIMIT
    assert (u.standard_error < 0.01).all()


def test_jumps_of_one_size_that_land_on_the_level():
    # The fourth jump of 0.1 is the first to exceed 0.3.
    tenths = stats.rv_discrete(values=([0.1], [1.0]))
    process = fp.Subordinator(None, jump_rate=8.0, jump_sizes=tenths)
    u = fp.solve_fpde(process, 0.3, 1.0, 8000, 0, source=lambda t, x: 1.0)
    assert score(u, (8 / 7) ** 4 + 4 / 8) < LIMIT < score(u, (8 / 7) ** 3 + 3 / 8)


def test_an_infinite_solution():
    slow = WAITING.with_parameters(jump_rate=1.0)
    assert fp.exact_fpde(slow) == math.inf
    with pytest.raises(ValueError, match="mean may be infinite"):
        fp.solve_fpde(slow, size=100)


def source_score(process):
    # With u = t·x² and Brownian motion, g = x²·Dt − t, where Dt = drift + ∫₀ᵗ ν̄.
    def g(t, x):
        if process is GAMMA:
            return x**2 * 2 * (t * special.exp1(3 * t) - np.expm1(-3 * t) / 3) - t
        return x**2 * (process.drift - 2 * np.expm1(-2 * t)) - t

    problem = {"phi": Polynomial([0]), "motion": fp.Brownian(), "source": g, "warn": False}
    return score(fp.solve_fpde(process, TIMES, 2.0, 16_000, 2, **problem), 4 * TIMES)


@pytest.mark.parametrize("process", [GAMMA, WAITING, CLOCKS["creeping between jumps"]])
def test_a_source_with_a_closed_form(process):
    assert source_score(process) < LIMIT


def test_a_source_that_is_always_met_at_the_height_zero_is_caught(monkeypatch):
    right = source._along_path
    monkeypatch.setattr(
        source, "_along_path", lambda *a: right(*a)._replace(left=np.full((a[2], 1), a[1]))
    )
    assert source_score(WAITING) > LIMIT


def test_a_source_too_brief_for_uniform_times_is_doubted():
    def solve(width):
        def burst(t, x):
            return (abs(t - 0.5) < width) / width

        return fp.solve_fpde(GAMMA, 1.0, 1.0, 2000, 0, source=burst, warn=False)

    assert solve(0.2).reliable
    assert solve(1e-4).doubt == "the mean rests on draws too rare to appear"


def test_jumps_too_rare_to_be_drawn_are_doubted():
    rare = fp.Subordinator(None, drift=1.0, jump_rate=1e-5, jump_sizes=stats.expon())
    assert not fp.solve_fpde(rare, size=1000, rng=0, phi=np.sqrt, warn=False).reliable


def test_refusals():
    with pytest.raises(TypeError, match="process must be a TemperedStable, Gamma or Subordinator"):
        fp.solve_fpde(0.5)
    with pytest.raises((TypeError, ValueError), match="paper"):
        fp.solve_fpde(GAMMA, method="paper")
