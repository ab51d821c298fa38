"""Brief sources, functions that are not elementwise, and motions that share their noise."""

import math
from functools import partial

import numpy as np
import pytest
from scipy import special

import firstpassage as fp
from benchmarks.coverage import HALF, mean_over_time, source_cases
from firstpassage.applications.fpde.occupation import times_at
from tests.law import LIMIT, mean_score

solve = partial(fp.solve_fpde, HALF, 1.0, x=0.0, size=2000, rng=1, motion=fp.Brownian())


@pytest.mark.parametrize("case", list(source_cases()), ids=lambda case: case.name)
def test_a_brief_source_is_sampled_where_it_acts(case):
    u = case.estimate(size=10_000, rng=1)
    assert u.reliable
    assert abs(u.value - case.truth()) < LIMIT * u.standard_error < LIMIT * 0.02 * u.value


@pytest.mark.long
@pytest.mark.parametrize("alpha", [0.05, 0.5, 0.95])
@pytest.mark.parametrize("q", [0.0, 1.0, 1000.0])
def test_weighted_times_add_up_to_the_time_before_the_passage(alpha, q):
    process, rng = fp.TemperedStable(alpha, 500.0, q), np.random.default_rng(0)
    then, weight = times_at(process, 0.7, rng.random(100_000), rng)
    assert mean_score(weight, mean_over_time(process, 0.7, lambda s: s)) < LIMIT
    assert mean_score(weight * then, mean_over_time(process, 0.7, lambda s: s**2 / 2)) < LIMIT


def test_a_brief_source_that_varies_in_x_after_a_late_start():
    # E X_s² = x² + s, and the time at the height y has the moments 1/√(πy) and 1.
    def source(t, x):
        return 1000 * (abs(t - 3.5) < 1e-3) * x**2

    terms = {"phi": lambda x: 0, "motion": fp.Brownian(), "source": source, "a": 3.0}
    u = fp.solve_fpde(HALF, [3.0, 4.0, 5.0], [0.0, 2.0], 20_000, 0, **terms)
    exact = 2 * (1 + np.array([0, 4]) / np.sqrt(np.pi * np.array([[0.5], [1.5]])))
    assert (abs(u.value[1:] - exact) < LIMIT * u.standard_error[1:]).all()


def test_a_source_that_is_narrow_in_x_is_doubted():
    u = solve(phi=np.cos, source=lambda t, x: 1e4 * (abs(x - 0.3) < 2e-4), warn=False)
    assert not u.reliable


@pytest.mark.parametrize(
    ("phi", "mean"),
    [
        (lambda x: np.exp(-(np.linalg.norm(x) ** 2)), lambda s: (1 + 2 * s) ** -0.5),
        (lambda x: float(np.all(abs(x) < 1)), lambda s: special.erf((2 * s) ** -0.5)),
        (math.cos, lambda s: np.exp(-s / 2)),
        (math.exp, lambda s: np.exp(s / 2)),
        (lambda x: max(x, 0), lambda s: np.sqrt(s / 2 / np.pi)),
    ],
)
def test_a_phi_for_scalars_is_applied_point_by_point(phi, mean):
    u = solve(phi=phi)
    assert abs(u.value - mean_over_time(HALF, 1.0, mean)) < LIMIT * u.standard_error


def test_a_source_and_a_conditional_for_scalars():
    slow, fast = (
        solve(
            x=[0.0, 1.0],
            source=lambda t, x, m=m: m.sin(t),
            conditional=lambda x, s, m=m: m.cos(x) * m.exp(-s / 2),
        )
        for m in (math, np)
    )
    np.testing.assert_allclose(slow.value, fast.value)


def test_a_constant_phi_and_a_deterministic_motion():
    assert repr(solve(phi=lambda x: 1.0)) == "1 (exact)"
    u = solve(phi=lambda x: x, motion=lambda x, e, r: x + e)
    assert abs(u.value - 1 / math.gamma(1.5)) < LIMIT * u.standard_error


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"phi": lambda x: np.max(x, 0)}, "phi must act on each point alone"),
        ({"phi": lambda x: x - x.mean(), "estimator": "printed"}, "phi must act on each"),
        ({"source": lambda t, x: t / t.max()}, "source must act on each"),
        ({"conditional": lambda x, s: x + s.cumsum(axis=0)}, "conditional must act on each"),
        ({"phi": lambda x: math.sqrt(x)}, r"phi\(-.*\) raised"),
        ({"motion": lambda x, e, r: x + np.sqrt(e) * r.standard_normal()}, "elapsed.shape"),
        ({"motion": lambda x, e, r: x + r.normal(0, np.sqrt(e)) + e * r.normal()}, "share"),
        ({"motion": lambda x, e, r: x + math.sqrt(e)}, "must take arrays"),
        ({"motion": fp.GeometricBrownian}, r"write GeometricBrownian\(\)"),
    ],
)
def test_refusals(changes, words):
    with pytest.raises((TypeError, ValueError), match=words):
        solve(**changes)
