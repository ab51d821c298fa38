"""Which route a law takes, and that both give the same face."""

import math
from functools import cache

import numpy as np
import pytest
from scipy import stats

import firstpassage as fp
from firstpassage.laws import lattice
from firstpassage.laws.formulas import Formulas
from tests.laws.test_law import crowded_rule
from tests.wider import CASES, case_name, scenario_of

STABLE, GAMMA = fp.TemperedStable(0.5), fp.Gamma(2.0, 3.0)
VALLEY = fp.PiecewiseLinear([0, 1, 2], [1, 0.5, 3])


@cache
def law_of(number):
    process, boundary, horizon = scenario_of(CASES[number])
    return fp.PassageLaw(process, boundary, horizon=horizon)


def misses(law, case):
    """How far each figure of a case is from a law's."""
    eighths = case["horizon"] * np.arange(1, 9) / 8
    found = {
        "survival": np.abs(law.time_sf(eighths) - case["survival_at_eighths"]).max(),
        "creeping": law.creep_probability() - case["creep_probability"],
        "mean_time": (law.mean_time() - case["mean_time"]) / case["horizon"],
    }
    # By parts, E[1 − exp(−p·X)] is the integral of P(X > x) over w = 1 − exp(−p·x).
    w, weights = crowded_rule(np.union1d([0, 1], -np.expm1(-case["p"] * np.array(case["levels"]))))
    for field in ("gap", "overshoot"):
        above = law.jump_probability() - law.jump_cdf(field, np.log(-np.log1p(-w) / case["p"]))
        found[field] = weights @ above - case[f"mean_one_minus_exp_{field}"]
    return {name: abs(miss) for name, miss in found.items()}


@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_the_wider_reference_cases(case):
    law = law_of(CASES.index(case))
    assert law.error <= law.tolerance <= 1e-4
    found = misses(law, case)
    assert max(found.values()) < case["error"] + law.error, found


@pytest.mark.parametrize("number", [4, 7])
def test_the_reference_cases_catch_a_level_that_is_off_by_a_thousandth(number):
    process, _, horizon = scenario_of(case := CASES[number])
    wrong = fp.PassageLaw(process, 1.001, horizon=horizon, tolerance=1e-5)
    assert max(misses(wrong, case).values()) > 2 * (case["error"] + 1e-4)


@pytest.mark.parametrize(
    ("process", "boundary", "horizon", "route"),
    [
        (GAMMA, fp.Exponential(1, 1), math.inf, "formulas"),
        (STABLE, VALLEY, 1.0, "formulas"),
        (STABLE, VALLEY, 1.001, "lattice"),
        (STABLE, fp.PiecewiseLinear([0, 1, 1], [1, 0, 3]), math.inf, "formulas"),
        (STABLE, fp.Curve(lambda t: 1 + (t >= 1), breaks=[1]), 0.9, "formulas"),
        (STABLE, fp.Curve(lambda t: 1 + (t >= 1), breaks=[1]), 1.1, "lattice"),
        (fp.Subordinator(GAMMA, drift=0.5), fp.Linear(1, 0.5), math.inf, "formulas"),
        (fp.Subordinator(GAMMA, drift=0.5), fp.Linear(1, 0.6), math.inf, "lattice"),
        (fp.Subordinator(GAMMA, drift=0.5), fp.Exponential(1, -0.3), 1.7, "formulas"),
        (fp.Subordinator(GAMMA, drift=0.5), fp.Exponential(1, -0.3), 1.8, "lattice"),
        (fp.Subordinator(GAMMA, truncation=0.5), 1.0, math.inf, "lattice"),
        (fp.Subordinator(GAMMA, jump_rate=1, jump_sizes=stats.expon()), 1.0, 2.0, "lattice"),
    ],
)
def test_the_route(process, boundary, horizon, route):
    assert fp.PassageLaw(process, boundary, horizon=horizon).route == route


def figures(law):
    x, t = np.array([0.05, 0.3, 0.65, 0.9]), np.array([0.2, 0.55, 0.9, 3.0])
    found = {name: getattr(law, name)(t) for name in ("time_cdf", "time_sf", "creep_cdf")}
    for name in ("mean_time", "creep_probability", "jump_probability"):
        found[name] = getattr(law, name)()
    for field in ("undershoot", "gap", "overshoot"):
        for name in (f"{field}_cdf", f"{field}_sf"):
            found[name] = getattr(law, name)([-1, 0, *x, math.inf])
    return found | {"position": law.position_cdf(x), "early": law.jump_cdf("gap", np.log(x), 0.4)}


@pytest.mark.parametrize(
    ("process", "boundary", "horizon"),
    [
        (fp.TemperedStable(0.6, 1, 2), fp.PiecewiseLinear([0, 0.5, 0.5, 1], [1, 0.9, 0.7, 0.5]), 1),
        (fp.Subordinator(GAMMA, drift=0.5), fp.Linear(0.8, 0.2), 1.5),
    ],
)
def test_the_formulas_match_the_lattice(process, boundary, horizon, monkeypatch):
    exact = fp.PassageLaw(process, boundary, horizon=horizon, tolerance=1e-5)
    wrong = fp.PassageLaw(process, boundary, horizon=horizon * 0.98, tolerance=1e-5)
    monkeypatch.setattr(Formulas, "apply", lambda *_: False)
    law = fp.PassageLaw(process, boundary, horizon=horizon, tolerance=1e-3)
    assert (exact.route, law.route) == ("formulas", "lattice")
    ours = figures(law)
    for name, values in figures(exact).items():
        np.testing.assert_allclose(ours[name], values, atol=1e-3, err_msg=name)
    assert abs(wrong.mean_time() - law.mean_time()) > 2e-3
    np.testing.assert_allclose(law.time_pdf([0.2, 0.8]), exact.time_pdf([0.2, 0.8]), atol=1e-2)
    assert law.time_quantile(exact.time_cdf(0.8)) == pytest.approx(0.8, abs=5e-3)
    assert law.time_quantile(1.0) == law.time_isf(0.0) == math.inf
    assert law.time_atoms()[1].sum() == pytest.approx(exact.time_atoms()[1].sum(), abs=1e-3)
    for field in ("undershoot", "gap", "overshoot"):
        masses = exact.jump_cdf(field, law.jump_quantile(field, [0.2, 0.9], log=True))
        np.testing.assert_allclose(masses, np.array([0.2, 0.9]) * law.jump_probability(), atol=1e-3)


def test_a_quantile_on_the_lattice_can_be_an_atom_at_zero():
    # The first claim ruins with the chance ∫ exp(−t − (2 + 1.2t)) dt, from an undershoot of 0.
    law = law_of(9)
    at_zero = math.exp(-2) / 2.2
    assert law.undershoot_cdf(0.0) == pytest.approx(at_zero, abs=1e-4)
    share = at_zero / law.jump_probability()
    low, high = law.jump_quantile("undershoot", [share - 0.01, share + 0.01])
    assert low == 0 < high


def test_the_lattice_is_lazy_and_settles_for_what_is_in_reach(monkeypatch):
    real, aims = lattice.LatticeLaw, []

    def coarse(*problem):
        aims.append(problem[-1])
        if problem[-1] < 1e-3:
            raise fp.AccuracyError("out of reach")
        return real(*problem)

    monkeypatch.setattr(lattice, "LatticeLaw", coarse)
    law, strict = (fp.PassageLaw(STABLE, VALLEY, horizon=2, tolerance=aim) for aim in (None, 1e-5))
    assert (strict.tolerance, aims) == (1e-5, [])
    assert 0 < law.error <= law.tolerance == 1e-3
    for _ in range(2):
        with pytest.raises(fp.AccuracyError, match="out of reach"):
            strict.mean_time()
    assert aims == [1e-4, 1e-3, 1e-5]


def test_refusals():
    with pytest.raises(ValueError, match="horizon must be finite"):
        fp.PassageLaw(GAMMA, fp.Linear(1, 1))
    with pytest.raises(ValueError, match="horizon"):
        fp.PassageLaw(GAMMA, 1.0, horizon=0)
    with pytest.raises(ValueError, match="until"):
        fp.PassageLaw(GAMMA, 1.0).mean_time(-1)
    law = fp.PassageLaw(STABLE, VALLEY)
    for ask in (law.gap_pdf, law.creep_probability_given_time, lambda x: law.joint_pdf(x, x)):
        with pytest.raises(fp.AccuracyError, match="on the lattice"):
            ask(0.5)
