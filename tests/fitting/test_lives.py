"""Lifetimes: against closed forms, the library's sampler, and each other."""

import functools
import pickle

import numpy as np
import pytest
from scipy import integrate, stats

import firstpassage as fp
from firstpassage.fitting import fleet
from firstpassage.fitting.lives import draws, returns, tabulated
from tests.fitting.wear import TIMES, Truth, wear_of
from tests.law import LIMIT, frequency_score, ks_score, mean_score

LASERS = fp.example_wear().value.reshape(15, 17)
ZIGZAG = fp.PiecewiseLinear([0, 4, 4, 4.5, 5, 5.5, 5.5], [8, 8, 9, 10, 9.5, 11, 10])
SHARES = np.array([0.01, 0.1, 0.3, 0.5, 0.7, 0.9])


@functools.cache
def lasers(*model):
    return fp.fit(wear_of(TIMES, LASERS), *model)


def worst_score(life, sample):
    """How far a sample is from a law, at the law's quantiles."""
    ages = np.minimum(life.ppf(SHARES), life.horizon)
    return max(frequency_score(sample <= t, life.cdf(t)) for t in ages)


def test_a_gamma_life_is_its_closed_form_far_into_both_tails():
    fit = lasers("gamma")
    life, (shape, rate) = fit.lifetime(10), fit.process.parameters().values()
    t = np.array([0.5, 3, 5, 7, 12])

    def lasting(t):
        return stats.gamma.cdf(10, shape * t, scale=1 / rate)

    assert life.sf(t) == pytest.approx(lasting(t), rel=1e-9, abs=0)
    assert life.cdf(t) == pytest.approx(stats.gamma.sf(10, shape * t, scale=1 / rate), 1e-9, 0)
    assert life.pdf(t) == pytest.approx(fp.PassageLaw(fit.process, 10).time_pdf(t), 1e-5, 0)
    assert life.hazard(t) == pytest.approx(life.pdf(t) / lasting(t), rel=1e-9, abs=0)
    assert life.mean() == pytest.approx(integrate.quad(lasting, 0, 12)[0], rel=1e-7)
    assert life.cdf(life.ppf([1e-30, 0.3])) == pytest.approx([1e-30, 0.3], rel=1e-6, abs=0)
    assert life.sf(life.isf(1e-30)) == pytest.approx(1e-30, rel=1e-6, abs=0)
    assert life.ppf([0, 1]).tolist() == [0, np.inf]
    assert life.cdf([-1, 0, np.inf]).tolist() == [0, 0, 1]
    assert (life.rvs((2, 3), rng=0).shape, np.ndim(life.rvs(random_state=0))) == ((2, 3), 0)


@pytest.mark.parametrize("model", ["gamma", "inverse_gaussian", "tempered_stable"])
def test_speeds_and_a_power_only_change_the_clock(model):
    fit = fp.fit(Truth(0.7, 0.3, 1.4).wear(15, 0), model, True, True)
    life, truth = fit.lifetime(20), fit.process
    scores = np.linspace(-8, 8, 201)
    t = life.ppf([1e-6, 0.5])
    clocks = np.exp(fit.speed_sd * scores)[:, None] * t**fit.power
    by = integrate.trapezoid(truth.sf(20, clocks) * stats.norm.pdf(scores)[:, None], scores, axis=0)
    assert by == pytest.approx([1e-6, 0.5], rel=1e-4)
    assert life.pdf(t) == pytest.approx(
        (life.cdf(t * 1.0001) - life.cdf(t * 0.9999)) / (2e-4 * t), 1e-4
    )
    sample = life.rvs(20_000, rng=0)
    assert worst_score(life, sample) < LIMIT
    assert mean_score(sample, life.mean()) < LIMIT
    assert worst_score(life, sample**1.02) > LIMIT


@pytest.mark.parametrize(
    "threshold",
    [
        fp.Exponential(12, 0.1),
        fp.PiecewiseLinear([0, 4, 4], [12, 12, 9]),
        fp.Linear(9, 0.3),
        ZIGZAG,
    ],
    ids=["falling", "step", "rising", "zigzag"],
)
def test_any_threshold_has_the_law_of_the_library_s_passages(threshold):
    fit = lasers("inverse_gaussian")
    life, times = fit.lifetime(threshold), fp.first_passage(fit.process, threshold, 20_000, 0).time
    assert worst_score(life, times) < LIMIT
    assert mean_score(times, life.mean()) < LIMIT
    own = life.rvs(20_000, rng=1)
    assert ks_score(own.astype(np.float32), times.astype(np.float32)) < LIMIT
    t = life.ppf(0.6) + 0.01
    assert life.pdf(t) == pytest.approx((life.cdf(t + 1e-5) - life.cdf(t - 1e-5)) / 2e-5, 1e-3)


@pytest.mark.parametrize("truth", [Truth(0, cv=0.7), Truth(0.7, cv=0.5)], ids=str)
def test_paths_that_come_back_are_counted_as_the_lattice_counts_them(truth, monkeypatch):
    fit, line = truth.fit(truth.wear(15, 0)), fp.Linear(1, 2.2)
    t = np.linspace(0.2, 4, 9)
    lattice = fp.PassageLaw(fit.process, line, horizon=4, tolerance=1e-3)
    life = fit.lifetime(line, horizon=4)
    assert life.cdf(t) == pytest.approx(lattice.time_cdf(t), abs=life.error + lattice.error)
    assert (life.cdf(9), life.ppf(0.99)) == (life.cdf(4), np.inf)
    assert life.mean() == pytest.approx(lattice.mean_time(), rel=2e-3)

    def without_returns(rises, means, levels, busy):
        return returns.failed_by(rises, means, levels, busy & False)

    monkeypatch.setattr(tabulated, "failed_by", without_returns)
    assert fit.lifetime(line, horizon=4).cdf(4) < life.cdf(4) - 0.1


@pytest.mark.parametrize("threshold", [fp.Linear(10, -0.1), fp.Linear(3, 1.5), ZIGZAG], ids=repr)
def test_draws_at_many_speeds_have_the_law_of_the_mixture(threshold, monkeypatch):
    life = lasers("gamma", True, True).lifetime(threshold, horizon=8)
    assert worst_score(life, life.rvs(20_000, rng=0)) < LIMIT
    # A unit that lasts a stretch has worn in it.
    monkeypatch.setattr(draws.Draws, "_last", lambda *_: None)
    assert worst_score(life, life.rvs(20_000, rng=0)) > LIMIT


def test_a_falling_reading_is_the_mirror_of_a_rising_one():
    up = lasers("gamma", False, True)
    down = fp.fit(wear_of(TIMES, 100 - LASERS, falling=True), "gamma", False, True)
    for threshold in ZIGZAG, fp.PiecewiseLinear([0, 4, 4], [12, 11, 9]):
        mirror = fp.PiecewiseLinear(threshold.times, 100 - threshold.levels)
        life = down.lifetime(mirror)
        assert life.ppf(SHARES) == pytest.approx(up.lifetime(threshold).ppf(SHARES), rel=1e-4)
        assert worst_score(life, life.rvs(5000, rng=0)) < LIMIT
    with pytest.raises(
        ValueError, match="must be below 100, where a unit starts, as the readings fall"
    ):
        down.lifetime(110)


def test_a_unit_s_history_tells_its_speed():
    fit, scores = lasers("gamma", True, True), np.linspace(-7, 7, 701)
    speeds = np.exp(fit.speed_sd * scores)
    clocks = speeds[:, None] * np.diff(TIMES**fit.power)
    logs = fit.process.logpdf(np.diff(LASERS[3]), clocks).sum(axis=1) + stats.norm.logpdf(scores)
    weights = np.exp(logs - logs.max()) / np.exp(logs - logs.max()).sum()
    left, table = fit.remaining_life(4, 10), fit.remaining_lives(10).set_index("unit")
    t = left.ppf([0.1, 0.5, 0.9])
    ahead = speeds[:, None] * ((4 + t) ** fit.power - 4**fit.power)
    assert weights @ fit.process.sf(10 - LASERS[3, -1], ahead) == pytest.approx(
        [0.1, 0.5, 0.9], 1e-5
    )
    assert table.loc["4"].iloc[-3:].tolist() == pytest.approx(t, rel=1e-6)
    assert table.speed["4"] == pytest.approx(np.exp(weights @ np.log(speeds)), rel=1e-5)
    assert worst_score(left, left.rvs(10_000, rng=0)) < LIMIT
    # Taken for a new unit, this slow one would fail much sooner.
    assert worst_score(left, fit.lifetime(10 - LASERS[3, -1]).rvs(10_000, rng=0)) > LIMIT

    assert table.index[table.failed].tolist() == ["1", "6", "10"]
    assert not table.loc["1"].iloc[-3:].any()
    with pytest.raises(ValueError, match="unit '1' has reached the threshold"):
        fit.remaining_life("1", 10)
    with pytest.raises(ValueError, match=r"unit must be one of \['1', .* got 'Z'"):
        fit.remaining_life("Z", 10)


def test_a_moving_threshold_is_against_the_unit_s_age():
    fit = lasers("gamma")
    table = fit.remaining_lives(fp.Linear(14, -1), 0.5).set_index("unit")
    law = fp.PassageLaw(fit.process, fp.Linear(10 - LASERS[3, -1], -1))
    assert table["remaining_50%"]["4"] == pytest.approx(law.time_quantile(0.5), rel=1e-6)
    # A reading that was over the threshold then has failed, wherever the threshold is now.
    early = fp.PiecewiseLinear([0, 1, 1], [2.5, 2.5, 20])
    assert fit.remaining_lives(early, ()).failed.tolist() == (LASERS[:, 3] >= 2.5).tolist()


def test_late_first_readings_are_traced_back_to_a_new_unit():
    times = np.tile(TIMES[8:], (15, 1))
    times[9, 0] -= 0.001  # The fastest unit alone is read at the earliest age.
    late = fp.fit(wear_of(times, LASERS[:, 8:]), "inverse_gaussian", True)
    assert late.start[:2] == pytest.approx((0, 0), abs=0.2)
    assert late.lifetime(10).ppf([0.01, 0.5]) == pytest.approx([3.1342, 4.9993], rel=0.03)
    assert "traced back from the first ones" in late.lifetime(10).description


@pytest.mark.once
def test_the_limits_cover_when_the_start_is_traced_back(monkeypatch):
    truth = Truth(0)
    fits = [truth.fit(wear_of(TIMES[12:], truth.readings(10, s)[:, 12:])) for s in range(30)]
    life = truth.life(2, 0.1)

    def score():
        limits = [fit.lifetime(2).cdf_band(life) for fit in fits]
        return frequency_score([low < 0.1 < high for low, high in limits], 0.95)

    assert score() < LIMIT
    known = fleet.Fleet._at_limits
    monkeypatch.setattr(fleet.Fleet, "_at_limits", lambda *given: known(*given[:5], 0.0, given[6]))
    assert score() > LIMIT


def test_readings_at_age_0_beat_a_trace_and_may_belie_a_given_start():
    times = np.vstack([np.tile(TIMES[:5], (5, 1)), np.tile(TIMES[12:], (10, 1))])
    values = np.vstack([LASERS[:5, :5], LASERS[5:, 12:]])
    assert fp.fit(wear_of(times, values), "gamma").start[:2] == (0, 0)
    with pytest.warns(fp.FitWarning, match="at age 0, and not the start 0"):
        fp.fit(wear_of(TIMES[:13], LASERS[:, 4:], start=0.0), "gamma", time_power=True)


def test_uneven_starts_and_calendar_years_are_said():
    fit = fp.fit(wear_of(2000 + TIMES, LASERS + np.arange(15)[:, None] ** 2 / 100), "gamma")
    life, new = fit.lifetime(10.49), lasers("gamma").lifetime(10)
    assert (life.ppf(0.1), life.mean()) == pytest.approx((2000 + new.ppf(0.1), 2000 + new.mean()))
    assert "too long after 0" in life.description
    assert "from 0 to 1.96, and this is their median" in life.description
    given = fp.fit(wear_of(TIMES, LASERS, start=1.0), "gamma")
    assert given.lifetime(11).median() == pytest.approx(new.median())


def test_neither_a_horizon_nor_a_step_disturbs_the_band_at_another_time():
    fit = lasers("inverse_gaussian", True)
    whole, cut = fit.lifetime(10), fit.lifetime(10, horizon=4)
    assert cut.cdf_band(4) == pytest.approx(whole.cdf_band(4))
    assert cut.ppf_interval(0.2) == pytest.approx((whole.ppf_interval(0.2)[0], np.inf))
    stepped = fit.lifetime(fp.PiecewiseLinear([0, 4, 4], [12, 12, 9]))
    assert stepped.cdf_band(3.999) == pytest.approx(fit.lifetime(12).cdf_band(3.999))
    assert stepped.cdf_band(4) == pytest.approx(fit.lifetime(9).cdf_band(4))
    assert stepped.ppf_interval(0.1)[1] == pytest.approx(4)
    assert pickle.loads(pickle.dumps(cut)).cdf_band(3) == cut.cdf_band(3)


def test_a_boundary_that_stops_at_0_is_refused_where_readings_go_on():
    fit = fp.fit(wear_of(TIMES, 3 - LASERS, falling=True), "gamma")
    assert fit.lifetime(-7).median() == pytest.approx(4.9204, rel=1e-4)
    with pytest.raises(ValueError, match=r"threshold must stay above 0, .* at the age 0\.1"):
        fit.lifetime(fp.Curve(lambda t: 1 - 10 * t))


def test_the_band_and_the_interval_are_one_and_widen_with_the_level():
    life = lasers("inverse_gaussian", True).lifetime(10)
    (low, high), lives = life.ppf_interval(SHARES), life.ppf(SHARES)
    assert (
        life.ppf_interval(0.1, 0.99)[0]
        < low[1]
        < life.ppf_interval(0.1, 0.8)[0]
        < lives[1]
        < high[1]
    )
    assert life.cdf_band(low)[1] == pytest.approx(SHARES, rel=1e-4)
    assert life.cdf_band(high)[0] == pytest.approx(SHARES, rel=1e-4)
    assert life.cdf_band(0) == (0, 0)


def test_with_little_scatter_the_interval_is_near_a_normal_tolerance_limit():
    """Each unit's speed is then known, and the log-lives are a normal sample."""
    values = Truth(0.5, 0.3, cv=0.002).readings(15, 0)
    logs = np.log(10 * 4 / values[:, -1])
    limits = stats.nct.ppf([0.025, 0.975], 14, stats.norm.ppf(0.1) * 15**0.5)
    exact = logs.mean() + logs.std(ddof=1) * limits / 15**0.5
    found = fp.fit(wear_of(TIMES, values), "inverse_gaussian", True).lifetime(10).ppf_interval(0.1)
    assert np.log(found) == pytest.approx(exact, abs=0.05 * np.ptp(exact))


@pytest.mark.once
def test_intervals_for_the_ten_percent_life_of_15_units_cover():
    """``benchmarks/lives.py`` measures it closely. Ignoring the speeds must be caught here."""
    truth, held = Truth(0.5, 0.19), []
    life = truth.life(10, 0.1)
    for seed in range(25):
        data = truth.wear(15, seed)
        fits = truth.fit(data), fp.fit(data, "inverse_gaussian")
        limits = (fit.lifetime(10).ppf_interval(0.1) for fit in fits)
        held.append([low < life < high for low, high in limits])
    right, wrong = (frequency_score(flags, 0.95) for flags in np.transpose(held))
    assert right < LIMIT < wrong


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda fit: fit.lifetime(0), "threshold must be above 0, where a unit starts"),
        (lambda fit: fit.remaining_lives(-3), "threshold must be above 0, where a unit starts"),
        (lambda fit: fit.lifetime(np.nan), "threshold must be finite"),
        (lambda fit: fit.lifetime("10"), "threshold must be a number, Constant"),
        (lambda fit: fit.lifetime(fp.Linear(10, 3)).median(), "may never fail. Give a horizon"),
        (lambda fit: fit.lifetime(fp.Linear(9, 0.3)).ppf(1e-6), "estimate that life from rvs"),
        (lambda fit: fit.lifetime(fp.Curve(lambda t: 10 + np.sin(t))).median(), "breaks"),
        (lambda fit: fit.lifetime(fp.Curve(lambda t: 9 + np.cos(t))).cdf(5), "breaks"),
        (lambda fit: fit.lifetime(10).ppf(10), "p must be from 0 to 1"),
        (lambda fit: fit.lifetime(10).ppf_interval(0.1, 95), "level must be from 0.5 to 0.999"),
        (lambda fit: fit.lifetime(10).hazard(np.inf), "too few units last until t = inf"),
    ],
)
def test_refusals_name_the_cause(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(lasers("gamma"))
