"""Estimates: against the reference table, against SciPy, and against known parameters."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, optimize, stats

import firstpassage as fp
from firstpassage.fitting import likelihood
from tests.fitting.wear import TIMES, Truth, process_of, wear_of
from tests.law import LIMIT

LASERS = fp.example_wear()
RISES = np.diff(LASERS.value.reshape(15, 17))
#: The log-likelihood, the AIC, the spread of the speeds, and the 1%, 10% and 50% lives at 10.
TABLE = {
    ("gamma", False, False): (69.6094, -135.22, 0, [3991.3, 4400.6, 4920.4]),
    ("inverse_gaussian", False, False): (75.0339, -146.07, 0, [3934.1, 4380.1, 4927.4]),
    ("gamma", True, False): (93.4323, -180.86, 0.1895, [3119.0, 3857.3, 5002.1]),
    ("inverse_gaussian", True, False): (98.1463, -190.29, 0.1859, [3134.2, 3867.6, 4999.3]),
}


@pytest.mark.parametrize("model", TABLE, ids=str)
def test_the_lasers_give_the_reference_table(model):
    log_likelihood, aic, spread, lives = TABLE[model]
    fit = fp.fit(LASERS, *model)
    assert fit.log_likelihood == pytest.approx(log_likelihood, abs=1e-4)
    assert fit.aic == pytest.approx(aic, abs=0.005)
    assert fit.speed_sd == pytest.approx(spread, abs=1e-4)
    assert fit.lifetime(10).ppf([0.01, 0.1, 0.5]) == pytest.approx(lives, rel=1e-4)


def test_the_lasers_power_of_time():
    fit = fp.fit(LASERS, "inverse_gaussian", unit_speeds=True, time_power=True)
    assert (fit.log_likelihood, fit.power) == pytest.approx((98.2931, 1.0103), abs=1e-4)
    assert fit.aic == pytest.approx(-188.59, abs=0.005)


def test_a_free_alpha_has_the_likelihood_of_its_process_and_holds_the_other_two():
    fit = fp.fit(LASERS)
    assert fit.alpha == pytest.approx(0.62, abs=0.005)
    assert fit.process.logpdf(RISES, 250).sum() == pytest.approx(fit.log_likelihood, abs=1e-5)
    _, profile = fit.alpha_profile([0, 0.5, fit.alpha, *fit.intervals()["alpha"]])
    top = fit.log_likelihood
    assert profile[:3] == pytest.approx([69.6094, 75.0339, top], abs=1e-4)
    assert top - profile[3:] == pytest.approx([stats.chi2.ppf(0.95, 1) / 2] * 2, abs=0.05)
    assert fit.notes == ()


def test_the_inverse_gaussian_s_limits_are_its_exact_ones():
    """n·λ/λ̂ is χ² with n − 1 degrees, and the mean has Student's t."""
    rises = RISES[0]
    n, mean = rises.size, rises.mean()
    shape = 1 / np.mean(1 / rises - 1 / mean)
    fit = fp.fit(wear_of(TIMES, LASERS.value[None, :17]), "inverse_gaussian")
    assert fit.estimates == pytest.approx(
        {"mean_rate": 4 * mean, "cv": (mean / shape) ** 0.5}, 1e-5
    )
    reach = stats.t.ppf(0.975, n - 1) * math.sqrt(mean / shape / (n - 1))
    exact = 4 * mean / (1 + reach), 4 * mean / (1 - reach)
    assert fit.intervals()["mean_rate"] == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize("alpha", [0, 0.8])
def test_speeds_a_power_and_zeros_have_the_likelihood_that_quadrature_gives(alpha):
    rng = np.random.default_rng(1)
    times = np.cumsum(rng.uniform(0.3, 1, (5, 6)), axis=1)
    speeds = np.exp(0.6 * rng.standard_normal((5, 1)))
    rises = process_of(alpha, 1, 0.7).sample(speeds * np.diff(times**1.3), rng=rng)
    rises[rises < 0.5] = 0
    data = wear_of(times, 7 - np.cumsum(np.insert(rises, 0, 0, 1), 1), falling=True)
    fit = fp.fit(data, "tempered_stable" if alpha else "gamma", True, True, resolution=0.5)
    assert 2 < (rises == 0).sum() < 15
    assert fit.speed_sd > 0.2

    scores = np.linspace(-7, 7, 141)
    clocks = np.exp(fit.speed_sd * scores)[:, None, None] * np.diff(times**fit.power)
    logs = fit.process.logpdf(np.where(rises > 0, rises, 1), clocks)
    logs[:, rises == 0] = np.log(fit.process.cdf(0.5, clocks[:, rises == 0]) + 1e-300)
    joint = np.exp(logs.sum(axis=2)) * stats.norm.pdf(scores)[:, None]
    expected = np.log(integrate.trapezoid(joint, scores, axis=0)).sum()
    assert fit.log_likelihood == pytest.approx(expected, abs=1e-3)


def test_zeros_need_a_resolution_and_then_count_as_under_it():
    text = "unit,t,wear\n" + "".join(
        f"A,{t},{x}\n" for t, x in enumerate([0, 0.5, 0.5, 1.7, 1.8, 3])
    )
    with pytest.raises(fp.NeedsResolution, match=r"^row 4: .*pass resolution=0\.1, if") as caught:
        fp.fit(fp.parse_wear(text), "gamma")
    assert pickle.loads(pickle.dumps(caught.value)).suggestion == 0.1

    def minus(logs):
        law = stats.gamma(math.exp(logs[0]), scale=math.exp(logs[1]))
        return -law.logpdf([0.5, 1.2, 0.1, 1.2]).sum() - law.logcdf(0.1)

    best = optimize.minimize(minus, [0, 0])
    fit = fp.fit(fp.parse_wear(text, resolution=0.1), "gamma")
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert [fit.process.shape, 1 / fit.process.rate] == pytest.approx(np.exp(best.x), rel=1e-3)


@pytest.mark.parametrize(
    "truth",
    [Truth(0, cv=0.6), Truth(0.5, 0.4, 0.7), Truth(0.25, power=1.5, cv=0.3), Truth(0.8, 0.2)],
    ids=str,
)
def test_known_parameters_are_recovered(truth):
    fit = truth.fit(truth.wear(80, 0))
    clock = 4**truth.power / 16
    known = {"mean_rate": truth.mean * clock * 4, "cv": truth.cv / math.sqrt(clock)}
    known |= {"alpha": truth.alpha, "speed_sd": truth.speed_sd, "power": truth.power}
    # One standard error either way.
    for name, (low, high) in fit.intervals(0.6827).items():
        error = (high - low) / 2
        assert abs(fit.estimates[name] - known[name]) < LIMIT * error, name
        assert error < (0.1 if name == "alpha" else 0.15 * known[name]), name
    assert not fit.goodness.p_value < 1e-4
    if truth.power != 1:
        wrong = truth._replace(power=1).fit(fit.data)
        assert abs(wrong.estimates["cv"] / known["cv"] - 1) > 0.1
        assert "the rate of wear changes with age" in wrong.goodness.faults


@settings(max_examples=8)
@given(
    st.floats(-30, 30),
    st.floats(-30, 30),
    st.sampled_from(["gamma", "inverse_gaussian", "tempered_stable"]),
    st.booleans(),
    st.booleans(),
)
def test_nothing_depends_on_the_units_or_the_direction(log_time, log_wear, model, both, falls):
    values, (time, wear) = (
        Truth(0.6, 0.2, 1.2).readings(5, 0),
        10.0 ** np.array([log_time, log_wear]),
    )
    sign = -1 if falls else 1
    plain = fp.fit(wear_of(TIMES, values), model, both, both)
    data = wear_of(TIMES * time, (3 + sign * values) * wear, falling=falls)
    scaled = fp.fit(data, model, both, both)
    assert scaled.log_likelihood + 80 * math.log(wear) == pytest.approx(
        plain.log_likelihood, abs=1e-5
    )
    expected = plain.estimates | {"mean_rate": plain.estimates["mean_rate"] * wear / time}
    assert scaled.estimates == pytest.approx(expected, rel=1e-4)
    life, other = plain.lifetime(12), scaled.lifetime((3 + sign * 12) * wear)
    assert other.ppf(0.1) / time == pytest.approx(life.ppf(0.1), rel=1e-5)
    assert other.rvs(3, rng=0) / time == pytest.approx(life.rvs(3, rng=0), rel=1e-3)
    assert scaled.residuals.score == pytest.approx(plain.residuals.score, abs=1e-3)


def test_a_process_out_of_range_names_the_way_round():
    fit = fp.fit(wear_of(TIMES * 1e20, LASERS.value.reshape(15, 17)), "gamma")
    with pytest.raises(ValueError, match="use scaled_process"):
        fit.process  # noqa: B018
    assert fit.scaled_process(10).mean_rate == pytest.approx(1)
    assert fit.scaled_process(10).rate == pytest.approx(10 * fp.fit(LASERS, "gamma").process.rate)


def test_it_says_what_the_data_leave_open():
    def notes(values, *model, **more):
        values = np.cumsum(np.insert(np.atleast_2d(values), 0, 0, axis=1), axis=1)
        return " ".join(fp.fit(wear_of(range(values.shape[1]), values), *model, **more).notes)

    # Increments that lean to the left want an α below the gamma process's.
    leaning = stats.beta(4, 1.5).ppf(np.linspace(0.01, 0.99, 60))
    assert "α is at its lower end, 0" in notes(leaning)
    assert "do not determine α: any from 0 to" in notes(RISES[0, :8])
    assert "speeds is at its end, 0" in notes([RISES[0], RISES[0, ::-1], RISES[0]], "gamma", True)
    stable = fp.TemperedStable(0.6).sample(1.0, 40, rng=0)
    assert "no limit to the size of rare jumps" in notes(stable)
    coarse = np.diff(np.round(Truth(0, cv=0.4).readings(15, 0) / 0.5) * 0.5)
    with pytest.warns(fp.FitWarning, match="29% of the increments are under the resolution"):
        assert "one reading in 3" in notes(coarse, "gamma", resolution=0.5)


def test_a_fit_to_the_rounding_fails_and_cannot_win():
    values = np.round(Truth(0, cv=0.04, mean=2.25).readings(6, 0) / 0.25) * 0.25
    ranking = fp.rank_models(wear_of(TIMES, values, resolution=0.25))
    with pytest.warns(fp.FitWarning, match="follows the rounding of the readings to 0.25"):
        spike = fp.fit(ranking.best.data)
    assert ranking.verdict(spike) == "failed"
    assert "Of those that failed" in str(ranking)


def test_rounding_is_seen_in_any_unit():
    values = np.round(LASERS.value.reshape(15, 17) * 2) / 2 * math.pi
    with pytest.raises(ValueError, match=r"rounded to 1\.5708 are too coarse"):
        fp.fit(wear_of(TIMES, values, resolution=math.pi / 2))


def test_an_optimiser_that_fails_says_so(monkeypatch):
    real = likelihood.maximise
    monkeypatch.setattr(likelihood, "maximise", lambda *given: real(*given[:-1], 1))
    with pytest.warns(fp.FitWarning, match="found no maximum"):
        fit = fp.fit(LASERS, "gamma", True)
    assert not fit.converged
    assert "not to be trusted" in str(fit)
    with pytest.raises(ValueError, match="'gamma, unit speeds' failed, so it gives no lives"):
        fit.lifetime(10)


@pytest.mark.parametrize(
    ("values", "model", "message"),
    [
        ([[0, 1, 2.5]], ("gamma",), "give 2 increments above 0; the simplest model needs 3"),
        ([[0, 1, 2, 3, 4]], ("gamma",), "no scatter to fit"),
        (RISES.cumsum(1)[:2], ("gamma", True), "at least 3 units with two readings"),
        (RISES.cumsum(1)[:, :2], ("gamma", True), "three or more readings"),
        (RISES.cumsum(1)[:, :2], ("gamma", False, True), "three or more ages"),
        (RISES.cumsum(1), ("weibull",), "model must be one of 'gamma', .* got 'weibull'"),
        (RISES.cumsum(1), ("gamma", "yes"), "unit_speeds must be True or False"),
    ],
)
def test_refusals_name_the_cause(values, model, message):
    with pytest.raises((ValueError, TypeError), match=message):
        fp.fit(wear_of(range(np.shape(values)[1]), values), *model)


def test_the_ranking_streams_resumes_and_speaks():
    stream = fp.rankings(LASERS)
    begun = [next(stream) for _ in range(3)]
    assert [len(ranking) for ranking in begun] == [1, 2, 3]
    *rest, whole = fp.rankings(LASERS, resume=begun[-1])
    assert (len(rest), len(whole), whole.progress) == (8, 12, 1)
    table = whole.to_dataframe().set_index("model")
    assert table.aic.is_monotonic_increasing
    assert table.aic["inverse Gaussian, unit speeds"] == pytest.approx(-190.29, abs=0.005)
    assert table.verdict[["inverse Gaussian, unit speeds", "gamma"]].tolist() == [
        "as good",
        "ruled out",
    ]
    assert whole.findings == [
        "The units clearly wear at different speeds.",
        "A steady rate of wear serves at all ages.",
        "The inverse Gaussian process serves: a free α adds little.",
    ]
    single = fp.rank_models(Truth(0, power=2).wear(1, 0))
    assert (len(single), len(single.refused)) == (6, 6)
    assert "Wear clearly speeds up with age." in single.findings


def test_the_residuals_are_normal_scores_and_each_test_finds_its_fault():
    fit = fp.fit(LASERS, "gamma")
    chances = stats.gamma.cdf(RISES, 250 * fit.process.shape, scale=1 / fit.process.rate)
    assert fit.residuals.score == pytest.approx(stats.norm.ppf(chances).ravel(), abs=1e-8)
    assert fit.goodness.faults[0] == "some units wear faster than others"
    assert fp.fit(LASERS, "inverse_gaussian", True).goodness.faults == []
    assert "another shape" in str(fp.fit(Truth(0.85).wear(30, 0), "gamma").goodness)
    noisy = Truth(0, cv=0.05).readings(15, 0) + np.random.default_rng(0).normal(0, 0.05, (15, 17))
    assert "noise in the readings" in str(fp.fit(wear_of(TIMES, noisy), "gamma").goodness)


@pytest.mark.parametrize(("cv", "step"), [(0.09, 0.05), (0.25, 0.15), (0.5, 0.05)])
def test_rounding_alone_is_no_misfit(cv, step):
    values = np.round(Truth(0, cv=cv).readings(25, 0) / step) * step
    data = wear_of(TIMES, values, resolution=step)
    assert fp.fit(data, "gamma", warn=False).goodness.p_value > 1e-3


def test_coarse_readings_give_lives_with_a_warning_and_no_free_alpha():
    values = np.round(LASERS.value.reshape(15, 17) * 2) / 2
    with pytest.warns(fp.FitWarning, match="Keep only one reading in 3"):
        ranking = fp.rank_models(wear_of(TIMES, values), resolution=0.5)
    assert ranking.best.converged
    assert "too coarse against their increments to tell α" in ranking.refused["free α, unit speeds"]
    fewer = fp.fit(wear_of(TIMES[::4], values[:, ::4]), "inverse_gaussian", True)
    low, high = fewer.lifetime(10).ppf_interval(0.01)
    assert (low < 3.1342 < high, fewer.warning) == (True, "")


def test_the_reader_s_notes_are_not_lost_when_fit_does_the_reading(caplog):
    fp.fit({"year": 2000 + np.arange(17), "wear": LASERS.value[:17]}, "gamma")
    assert "look like calendar years" in caplog.text


def test_the_advice_on_rounding_suits_what_was_asked():
    values = np.round(LASERS.value.reshape(15, 17) * 2) / 2
    for options, words in (
        ({"resolution": 1e-6}, "the resolution is far finer"),
        ({"resolution": 0.5, "every": 2}, "one reading in 6"),
    ):
        assert words in fp.fit(wear_of(TIMES, values, **options), "gamma", warn=False).warning
    short = fp.fit(wear_of(TIMES[:4], values[:, :4], resolution=0.5), "gamma", warn=False)
    assert "too few readings to thin out" in short.notes[0]


def test_a_start_is_refused_where_it_cannot_be_meant():
    with pytest.raises(fp.TableError, match=r"look like calendar years, so the start.*from_first"):
        fp.parse_wear("year,wear\n2015,1\n2016,2", start=0)
    with pytest.raises(fp.TableError, match="backwards, from 20 in the given start"):
        fp.parse_wear("hours,wear\n1,1\n2,2.2\n3,3", start=20)


def test_a_maximum_beside_the_end_of_the_speeds_range_is_found():
    truth = Truth(0.5, 0.03)
    fit = truth.fit(truth.wear(15, 61))
    assert (fit.converged, fit.speed_sd < 0.005) == (True, True)
    assert fit.intervals()["speed_sd"][0] == 0
