import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import firstpassage as fp
from firstpassage.laws import marginals
from tests.hard_cases import HARD
from tests.law import CASES, LIMIT, case_name, ks_score, scenario_of
from tests.scenarios import random_scenario


def rule(edges, order=16):
    """Gauss–Legendre nodes and weights on a run of panels."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    low, width = np.asarray(edges)[:-1, None], np.diff(edges)[:, None]
    return (low + width * (nodes + 1) / 2).ravel(), (width * weights / 2).ravel()


def crowded_rule(edges, order=24):
    """The same, with the nodes crowded towards both ends of each panel."""
    s, weights = rule([0, 1], order)
    low, width = np.asarray(edges)[:-1, None], np.diff(edges)[:, None]
    return (low + width * stats.beta(4, 4).cdf(s)).ravel(), (
        width * weights * stats.beta(4, 4).pdf(s)
    ).ravel()


@pytest.mark.parametrize("case", CASES, ids=case_name)
@pytest.mark.parametrize("as_curve", [False, True])
def test_reference_times_and_creeping(case, as_curve):
    process, boundary = scenario_of(case)
    law = fp.PassageLaw(process, fp.Curve(boundary) if as_curve else boundary)
    chances, times = np.array([[float(p), t] for p, t in case["time_quantiles"].items()]).T
    assert law.creep_probability() == pytest.approx(case["creep_probability"], abs=1e-6)
    assert law.mean_time() == pytest.approx(case["mean_time"], rel=1e-6)
    np.testing.assert_allclose(law.time_quantile(chances), times, rtol=1e-6)
    np.testing.assert_allclose(law.time_cdf(times), chances, atol=1e-6)


@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_reference_gaps_and_overshoots(case):
    (process, boundary), p = scenario_of(case), case["p"]
    law = fp.PassageLaw(process, boundary)
    # By parts, E exp(−p·X) is the integral of p·x·exp(−p·x)·F(x) over log x.
    edges = np.array([-17, -11, -6, -3, -1, 1, 2.2, 3.4]) - math.log(p)
    corners = np.log([level for level in getattr(boundary, "levels", [boundary.start]) if level])
    for field, (logs, weights) in {
        "gap": crowded_rule(np.union1d(edges, corners[corners < edges[-1]]), 40),
        "overshoot": rule(edges, 10),
    }.items():
        mean = weights * p * np.exp(logs - p * np.exp(logs)) @ law.jump_cdf(field, logs)
        assert mean == pytest.approx(case[f"mean_exp_{field}_on_jumps"], abs=1e-6)


@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_reference_joint_moment(case):
    (process, boundary), p = scenario_of(case), case["p"]
    law = fp.PassageLaw(process, boundary)
    edges = law.time_quantile([1e-9, 1e-5, 1e-2, 0.1, 0.5, 0.9, 0.999, 1 - 1e-6, 1 - 1e-10])
    knots = getattr(boundary, "times", edges)
    t, weights = rule(np.union1d(edges, knots[(knots > edges[0]) & (knots < edges[-1])]), 10)
    # By parts, E[exp(−p·gap) | τ] = 1 − ∫ p·exp(−p·y)·P(gap > y | τ) dy.
    shares, inner = crowded_rule([0, 1e-6, 1e-3, 0.01, 0.1, 0.5, 1], 32)
    level = boundary(t)[:, None]
    beyond = law.undershoot_cdf_given_time(level * (1 - shares), t[:, None])
    given_time = 1 - (p * level * np.exp(-p * level * shares) * beyond) @ inner
    moment = weights @ (t * law.jump_pdf(t) * given_time)
    assert moment == pytest.approx(case["mean_time_exp_gap_on_jumps"], rel=1e-6)


@pytest.mark.parametrize("alpha", [0.001, 0.1, 0.5, 0.9, 0.999])
def test_the_arcsine_laws_keep_relative_accuracy_in_their_tails(alpha):
    law, d = fp.PassageLaw(fp.TemperedStable(alpha, 3.0), 1.0), 1 - alpha
    x, o = np.array([1e-60, 1e-9, 0.01, 0.5, 1 - 1e-6]), np.array([1e-40, 1e-7, 0.5, 1e9, 1e60])
    pairs = [
        (law.undershoot_cdf(x), stats.beta(alpha, d).cdf(x)),
        (law.undershoot_sf(x), stats.beta(alpha, d).sf(x)),
        (law.undershoot_pdf(x), stats.beta(alpha, d).pdf(x)),
        (law.gap_cdf(x), stats.beta(d, alpha).cdf(x)),
        (law.gap_sf(x), stats.beta(d, alpha).sf(x)),
        (law.gap_pdf(x), stats.beta(d, alpha).pdf(x)),
        (law.overshoot_cdf(o), stats.betaprime(d, alpha).cdf(o)),
        (law.overshoot_sf(o), stats.betaprime(d, alpha).sf(o)),
        (law.overshoot_pdf(o), stats.betaprime(d, alpha).pdf(o)),
    ]
    for number, (ours, exact) in enumerate(pairs):
        np.testing.assert_allclose(ours, exact, rtol=1e-6, err_msg=str(number))
    assert law.mean_time() == pytest.approx(1 / (3 * math.gamma(1 + alpha)), rel=1e-7)
    assert law.gap_cdf(-5000.0, log=True) == pytest.approx(
        math.exp(-5000 * d) / (d * special.beta(d, alpha)), rel=1e-6, abs=1e-280
    )


@pytest.mark.parametrize("alpha", [0.001, 0.55, 0.999])
def test_heavy_tempering_reaches_the_renewal_limit(alpha):
    # Far from the start, gap and overshoot are both a uniform share of a Gamma(1 − α) jump.
    process, z, d = fp.TemperedStable(alpha, 1.0, 1e5), np.array([1e-6, 0.3, 4.0, 60.0]), 1 - alpha
    law = fp.PassageLaw(process, 1.0)

    def density(x):
        return (
            integrate.quad(
                lambda j: np.exp(-j) * j ** (d - 1) / j,
                x,
                x + 1,
                epsabs=0,
                points=np.geomspace(x, x + 1, 12),
                limit=200,
            )[0]
            + integrate.quad(lambda j: np.exp(-j) * j ** (d - 2), x + 1, np.inf, epsabs=0)[0]
        )

    exact = 1e5 * np.array([density(x) for x in z]) / math.gamma(d)
    np.testing.assert_allclose(law.gap_pdf(z / 1e5), exact, rtol=1e-6)
    np.testing.assert_allclose(law.overshoot_pdf(z / 1e5), exact, rtol=1e-6)
    tail = special.gammaincc(d, z) - z * exact / 1e5
    np.testing.assert_allclose(law.gap_sf(z / 1e5), tail, rtol=1e-6)
    np.testing.assert_allclose(law.overshoot_sf(z / 1e5), tail, rtol=1e-6)
    assert law.mean_time() == pytest.approx((1 + d / 2e5) / process.mean_rate, rel=1e-7)


def test_levy_over_a_line_in_closed_form():
    law, t = fp.PassageLaw(fp.TemperedStable(0.5), fp.Linear(1, -1)), np.array([1e-30, 0.3, 0.999])
    assert law.creep_probability() == pytest.approx(math.e * math.erfc(1), abs=1e-8)
    np.testing.assert_allclose(law.time_cdf(t), special.erf(t / (2 * np.sqrt(1 - t))), rtol=1e-7)
    np.testing.assert_allclose(law.time_sf(t), special.erfc(t / (2 * np.sqrt(1 - t))), rtol=1e-7)
    np.testing.assert_allclose(law.creep_probability_given_time(t), t / (2 - t), rtol=1e-6)
    density = (2 - t) / (2 * np.sqrt(np.pi) * (1 - t) ** 1.5) * np.exp(-(t**2) / (4 - 4 * t))
    np.testing.assert_allclose(law.time_pdf(t), density, rtol=1e-6)
    assert law.time_cdf([-1, 0, 1, 2, math.inf]).tolist() == [0, 0, 1, 1, 1]
    assert law.time_quantile([0, 1]).tolist() == [0, 1]
    assert law.time_pdf(0.0) == pytest.approx(1 / math.sqrt(math.pi))
    assert law.gap_cdf([-1, 0, 1]).tolist() == [0, law.creep_probability(), 1]
    assert law.overshoot_sf([-1, 0, math.inf]).tolist() == [1, law.jump_probability(), 0]


@pytest.mark.parametrize("name", ["stairs", "cliff, tempered", "curve", "zero, small alpha"])
def test_densities_integrate_to_distribution_functions(name):
    law = fp.PassageLaw(*HARD[name])
    x, weights = rule([0.42, 0.55], 12)
    for field in ("time", "creep", "undershoot", "gap", "overshoot"):
        rise = np.diff(getattr(law, f"{field}_cdf")([0.42, 0.55])).item()
        assert weights @ getattr(law, f"{field}_pdf")(x) == pytest.approx(rise, abs=2e-7), field
    u, weights = rule([0.1, 0.4], 20)
    rise = np.diff(law.undershoot_cdf_given_time([0.1, 0.4], 0.45)).item()
    assert weights @ law.undershoot_pdf_given_time(u, 0.45) == pytest.approx(rise, rel=1e-6)
    joint = law.undershoot_pdf_given_time(u, 0.45) * law.jump_pdf(0.45)
    np.testing.assert_allclose(law.joint_pdf(0.45, u), joint, rtol=1e-6)
    assert law.undershoot_cdf(0.5) + law.undershoot_sf(0.5) == pytest.approx(1, abs=1e-6)


@pytest.mark.long
@pytest.mark.parametrize("block", range(3))
def test_masses_add_up_in_random_scenarios(block):
    for seed in range(30 * block, 30 * (block + 1)):
        process, boundary, _ = random_scenario(seed)
        law = fp.PassageLaw(process, boundary)
        jumps = law.jump_cdf("gap", math.log(2 * boundary.start))
        assert law.creep_probability() + jumps == pytest.approx(1, abs=1e-6), seed


def test_rounding_at_the_edges_gives_no_warning_and_no_probability_above_one():
    law = fp.PassageLaw(fp.TemperedStable(0.99), 1e6)
    assert law.undershoot_pdf([1e6, 2e6]).tolist() == [0, 0]
    process, boundary, horizon = random_scenario(3062)
    assert fp.PassageLaw(process, boundary, tolerance=5e-5).creep_cdf(horizon) <= 1


def test_a_distribution_function_takes_a_whole_sample():
    process, boundary = scenario_of(CASES[3])
    events, law = (
        fp.first_passage(process, boundary, 50_000, rng=0),
        fp.PassageLaw(process, boundary),
    )
    ranks = law.gap_cdf(events.gap)
    assert ks_score(ranks, "uniform") < LIMIT
    np.testing.assert_allclose(ranks[:100], law.gap_cdf(events.gap[:100]), rtol=3e-6)


def test_accuracy_out_of_reach_is_said(monkeypatch):
    law = fp.PassageLaw(*scenario_of(CASES[2]))
    with pytest.raises(fp.AccuracyError, match="too late"):
        law.undershoot_cdf_given_time(0.1, 2.0)
    monkeypatch.setattr(marginals, "jump_probability", lambda *_: 0.3)
    with pytest.raises(fp.AccuracyError, match="add up"):
        law.creep_probability()


def test_a_rough_boundary_gives_what_it_can_and_refuses_the_rest():
    rng = np.random.default_rng(0)
    drops = rng.random(20_000) * (np.arange(20_000) % 2)
    rough = fp.PiecewiseLinear(np.linspace(0, 1, 20_000), 1 - drops.cumsum() / drops.sum() / 1.01)
    law = fp.PassageLaw(fp.TemperedStable(0.5), rough, tolerance=1e-8)
    assert law.creep_probability() == pytest.approx(0.425, abs=0.01)
    with pytest.raises(fp.AccuracyError, match="larger tolerance"):
        law.gap_cdf(0.01)
