"""The lattice against routes that share nothing with it. Its own error is the yardstick."""

import math

import numpy as np
import pytest
from scipy import integrate, special, stats

import firstpassage as fp
from firstpassage.laws.lattice import LatticeLaw
from tests.law import LIMIT, frequency_score
from tests.wider import CASES, FOLLOW_UP, FOLLOW_UP_MEAN, case_name, scenario_of

FIELDS = ("undershoot", "gap", "overshoot")
SAWTOOTH = fp.PiecewiseLinear([0, 0.5, 0.5, 1, 1, 1.5, 1.5], [1, 1.6, 0.8, 1.5, 0.8, 0.8, 2])


def at(function, value):
    return function(np.array([float(value)]))[0]


def time_error(law, case):
    horizon = case["horizon"]
    errors = [
        *(1 - law.time_cdf(np.arange(1, 9) * horizon / 8) - case["survival_at_eighths"]),
        at(law.creep_cdf, horizon) - case["creep_probability"],
        law.mean_time(horizon) / case["mean_time"] - 1,
    ]
    return np.abs(errors).max()


def jump_error(law, case, field):
    """The error of E[1 − exp(−p·field)]. This rule adds up to 1e-4, as the gap's law has kinks."""
    logs = np.arange(-12, 3, 0.1)
    below = law.jump_cdf(field, np.append(logs - math.log(case["p"]), np.inf))
    mean = 0.1 * (below[-1] - below[:-1]) @ np.exp(logs - np.exp(logs))
    return abs(mean - case[f"mean_one_minus_exp_{field}"])


@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_the_reference_cases(case):
    law = LatticeLaw(*scenario_of(case), 1e-3)
    assert time_error(law, case) < min(law.error + case["error"], 1e-4)
    assert jump_error(law, case, "overshoot") < min(law.error + case["error"], 1e-4)
    assert jump_error(law, case, "gap") < 1e-4


def test_the_reference_catches_a_boundary_that_is_slightly_off():
    case = CASES[2]
    process, boundary, horizon = scenario_of(case)
    higher = fp.PiecewiseLinear(boundary.times, boundary.levels * 1.002)
    law = LatticeLaw(process, higher, horizon, 1e-3)
    assert time_error(law, case) > 1e-3
    assert min(jump_error(law, case, field) for field in ("gap", "overshoot")) > 2e-4


def seal(process, start, slope, t):
    """P(τ > t) over a line for a gamma process, and P(S_t is under the line)."""

    def cdf(x, s, extra=0):
        return special.gammainc(process.shape * s + extra, process.rate * x)

    def returning(s):
        left = t - s
        stays = cdf(slope * left, left) - process.mean_rate / slope * cdf(slope * left, left, 1)
        return stays * stats.gamma.pdf(start + slope * s, process.shape * s, scale=1 / process.rate)

    under = cdf(start + slope * t, t)
    return under - slope * integrate.quad(returning, 0, t)[0], under


@pytest.mark.parametrize(("slope", "horizon"), [(2.0, 3.0), (0.5, math.inf)])
def test_seals_formula(slope, horizon):
    process, times = fp.Gamma(3, 2), np.array([0.1, 0.5, 1.0, 3.0])
    law = LatticeLaw(process, fp.Linear(1, slope), horizon, 1e-4)
    exact, without_returns = np.transpose([seal(process, 1, slope, t) for t in times])
    assert np.abs(1 - law.time_cdf(times) - exact).max() < law.error <= 1e-4
    assert np.abs(1 - law.time_cdf(times) - without_returns).max() > 0.01
    assert at(law.creep_cdf, 3) == at(law.creep_pdf, 1) == at(law.creep_level_cdf, 9) == 0
    assert (at(law.time_cdf, math.inf) == 1) == (horizon == math.inf)


def test_a_long_horizon_gives_the_probability_of_ruin():
    claims = fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.expon(scale=0.5))
    law = LatticeLaw(claims, fp.Linear(1, 1), 200.0, 1e-3)
    assert abs(at(law.time_cdf, 200) - 0.5 * math.exp(-1)) < law.error


def test_the_follow_ups_example():
    law = LatticeLaw(FOLLOW_UP, fp.Constant(5), math.inf, 1e-4)
    assert law.mean_time() == pytest.approx(FOLLOW_UP_MEAN, abs=2e-5)
    wrong = LatticeLaw(FOLLOW_UP.with_parameters(truncation=1.05), fp.Constant(5), math.inf, 1e-3)
    assert abs(wrong.mean_time() - FOLLOW_UP_MEAN) > 0.01


@pytest.mark.parametrize(
    ("process", "boundary"),
    [
        (fp.TemperedStable(0.05), fp.Constant(1)),
        (fp.TemperedStable(0.5, 1, 1), fp.Linear(1, -0.5)),
        (fp.TemperedStable(0.95), fp.Constant(1)),
    ],
    ids=["0.05", "0.5", "0.95"],
)
def test_the_released_formulas(process, boundary):
    law, exact = LatticeLaw(process, boundary, math.inf, 1e-3), fp.PassageLaw(process, boundary)
    assert exact.route == "formulas"
    times = law.time_quantile(np.array([0.01, 0.3, 0.6, 0.99]))
    x = np.array([1e-30, 1e-6, 0.003, 0.2, 0.9, 1 - 1e-9, 1e6])
    errors = [law.time_cdf(times) - exact.time_cdf(times)]
    errors.append(law.creep_cdf(times) - exact.creep_cdf(times))
    errors += [
        law.jump_cdf(field, np.log(x)) - exact.jump_cdf(field, np.log(x)) for field in FIELDS
    ]
    assert np.abs(np.concatenate(errors)).max() < law.error <= 1e-3
    densities = law.creep_pdf(times) + law.jump_pdf(times)
    np.testing.assert_allclose(densities, exact.time_pdf(times), rtol=5e-3)
    wrong = fp.PassageLaw(process.with_parameters(theta=1.02), boundary)
    assert np.abs(law.time_cdf(times) - wrong.time_cdf(times)).max() > 5e-3


def test_added_jumps_alone_have_their_atoms():
    process = fp.Subordinator(None, jump_rate=2.0, jump_sizes=stats.expon(scale=0.5))
    law, x = LatticeLaw(process, fp.Constant(1), math.inf, 1e-3), np.array([0.01, 0.5, 0.999999])
    errors = [
        law.jump_cdf("overshoot", np.log(x)) - (1 - np.exp(-2 * x)),
        law.jump_cdf("gap", np.log([*x, 1])) - [*(1 - np.exp(-2 * x)), 1],
        law.jump_cdf("undershoot", np.append(-np.inf, np.log(x))) - np.exp(2 * np.append(0, x) - 2),
    ]
    assert np.abs(np.concatenate(errors)).max() < law.error
    assert not law.time_atoms()[0].size

    falling = LatticeLaw(process, fp.Linear(1, -1), math.inf, 1e-3)
    (time,), (mass,) = falling.time_atoms()
    assert time == at(falling.time_quantile, 0.95) == 1
    assert [mass, at(falling.creep_level_cdf, 0)] == pytest.approx([math.exp(-2)] * 2, abs=1e-6)


def test_a_step_to_0_at_the_horizon_catches_every_path_where_it_stands():
    process, levels = fp.Gamma(0.1, 1), np.array([1e-100, 1e-9, 0.01, 0.7])
    law = LatticeLaw(process, fp.PiecewiseLinear([0, 1, 1], [1, 1, 0]), 1.0, 1e-4)
    (time,), (mass,) = law.time_atoms()
    assert (time, at(law.time_cdf, 1), at(law.position_cdf, 9)) == (1, 1, 0)
    assert abs(mass - process.cdf(1.0)) < law.error
    assert np.abs(law.creep_level_cdf(levels) - process.cdf(levels)).max() < law.error


def test_a_gap_of_nearly_the_whole_level_under_a_boundary_that_hardly_moves():
    # The first jump crosses at the rate 1, and leaves the gap b(τ).
    process = fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.uniform(2, 1))
    law, times = LatticeLaw(process, fp.Linear(1, 1e-5), 2.0, 1e-3), np.array([0.0, 0.3, 1.0, 2.0])
    found = law.jump_cdf("gap", np.log1p(1e-5 * times))
    assert np.abs(found + np.expm1(-times)).max() < law.error


def largest_score(law, events, until):
    """Compare every distribution function with the events, at their own quantiles."""
    jumped = events.jumped & (events.time <= until)
    pairs = [
        (law.time_cdf, events.time[~events.censored]),
        (law.creep_cdf, events.time[events.crept]),
        (law.creep_level_cdf, events.undershoot[events.crept]),
        (law.position_cdf, events.undershoot[events.censored]),
        *(
            (lambda x, f=f: law.jump_cdf(f, x, until), getattr(events, f"log_{f}")[jumped])
            for f in FIELDS
        ),
    ]
    scores = []
    for function, values in pairs:
        points = np.quantile(values, [0.02, 0.3, 0.7, 0.98]) + 1e-12
        for point, chance in zip(points, function(points), strict=True):
            flags = np.arange(events.time.size) < np.count_nonzero(values <= point)
            scores.append(frequency_score(flags, chance))
    return max(scores)


@pytest.mark.parametrize(
    ("process", "boundary", "until"),
    [
        (fp.Gamma(1, 1), SAWTOOTH, 1.2),
        (
            fp.Subordinator(fp.TemperedStable(0.6, 1, 1), 0.8, 0.6, 0.5, stats.pareto(3)),
            fp.Exponential(1, -0.5),
            2.0,
        ),
        (fp.TemperedStable(0.4, 1, 1), fp.PiecewiseLinear([0, 0.5, 1, 2], [1, 1e4, 0.01, 3]), 2.0),
        (
            fp.TemperedStable(0.3, 1, 1),
            fp.Curve(
                lambda t: 1 + 0.5 * np.sin(np.pi * np.minimum(t, 2.5)), breaks=[0.5, 1.5, 2.5]
            ),
            2.0,
        ),
    ],
    ids=["sawtooth", "drift", "spike and dip", "curve"],
)
def test_the_sampler(process, boundary, until):
    events = fp.first_passage(process, boundary, 100_000, rng=0, horizon=2.0)
    law = LatticeLaw(process, boundary, 2.0, 1e-3)
    assert largest_score(law, events, until) < LIMIT
    if boundary is SAWTOOTH:
        assert largest_score(LatticeLaw(fp.Gamma(1.05, 1), boundary, 2.0, 1e-3), events, 2) > LIMIT


def test_a_thousand_wiggles_are_nearly_their_lowest_level():
    process, times = fp.Gamma(2, 2), np.linspace(0, 2, 2001)
    law = LatticeLaw(process, fp.PiecewiseLinear(times, 1 + 0.2 * (np.arange(2001) % 2)), 2, 1e-3)
    # At a minimum, a path has passed if and only if it is above that level.
    minima = times[::250]
    assert np.abs(law.time_cdf(minima) - process.sf(1.0, minima)).max() < law.error
    assert np.abs(law.time_cdf(minima) - process.sf(1.002, minima)).max() > law.error
