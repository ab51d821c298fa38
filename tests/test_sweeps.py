import math

import numpy as np
import pytest
from scipy import special, stats

import firstpassage as fp
from firstpassage._summary.sweeps import intervals
from tests.law import CASES, LEVEL, case_name, scenario_of

PROCESS, LINE = fp.TemperedStable(0.6, 1.0, 1.0), fp.Linear(2.0, -1.0)
STAIRS = fp.PiecewiseLinear([0, 1, 1, 3], [2, 1.5, 0.7, 0])


@pytest.mark.parametrize("case", CASES, ids=case_name)
def test_exact_values_match_the_references(case):
    process, boundary = scenario_of(case)
    levels = [float(p) for p in case["time_quantiles"]]
    start = fp.TemperedStable(0.3, process.theta, 7.0)
    (row,) = fp.sweep(
        start, boundary, alpha=[process.alpha], q=[process.q], quantiles=levels
    ).itertuples()
    assert row.creep_probability == pytest.approx(case["creep_probability"], rel=1e-4)
    assert row.mean_time == pytest.approx(case["mean_time"], rel=1e-4)
    found = [getattr(row, f"time_q{100 * p:g}") for p in levels]
    assert found == pytest.approx(list(case["time_quantiles"].values()), rel=1e-4)
    law = fp.PassageLaw(process, boundary, tolerance=1e-6)
    for field in ("gap", "overshoot"):
        below = law.jump_cdf(field, getattr(row, f"log_median_{field}"))
        assert below / law.jump_probability() == pytest.approx(0.5, abs=1e-4)


def test_medians_follow_the_arcsine_laws_beyond_the_range_of_a_float():
    alpha = np.array([0.001, 0.05, 0.5, 0.9, 0.999])
    table = fp.sweep(fp.TemperedStable(0.5), 1e-9, alpha=alpha)
    # gap/b and overshoot/(b + overshoot) are both Beta(1 − α, α).
    small, large = (
        special.betaincinv(1 - alpha, alpha, 0.5),
        special.betaincinv(alpha, 1 - alpha, 0.5),
    )
    gap, overshoot = np.log(1e-9 * small), np.log(1e-9 * small / large)
    assert table.log_median_gap.tolist() == pytest.approx(gap, rel=1e-4)
    assert table.log_median_overshoot.tolist() == pytest.approx(overshoot, rel=1e-4)
    assert table.median_gap.iloc[-1] < np.finfo(float).tiny
    assert table.mean_time.tolist() == pytest.approx(1e-9**alpha / special.gamma(1 + alpha), 1e-4)


def test_height_and_steepness_set_the_start_and_slope_of_a_line():
    table = fp.sweep(fp.TemperedStable(0.5), LINE, height=[0.5, 3], steepness=[0, 1, 4])
    assert table.steepness.tolist() == [0, 1, 4] * 2
    slope = table.height / 2 * table.steepness
    exact = [
        fp.PassageLaw(fp.TemperedStable(0.5), fp.Linear(b, -c)).creep_probability()
        for b, c in zip(table.height, slope, strict=True)
    ]
    assert table.creep_probability.tolist() == pytest.approx(exact, rel=1e-4)
    (point,) = fp.sweep_points(fp.TemperedStable(0.5), LINE, height=[1], steepness=[2])
    assert point.values["creep_probability"] == pytest.approx(math.e * math.erfc(1), rel=1e-5)


@pytest.mark.parametrize(
    "boundary",
    [
        LINE,
        STAIRS,
        fp.Exponential(2.0, 0.7),
        fp.Curve(lambda t: 2 / (1 + t), lambda t: -2 / (1 + t) ** 2),
        fp.Curve(lambda t: 2 if t < 1 else 1, breaks=[1]),
    ],
    ids=repr,
)
def test_every_kind_of_boundary_is_scaled_alike(boundary):
    asked = {"quantities": ["creep_probability", "mean_time"]}
    (point,) = fp.sweep_points(PROCESS, boundary, height=[3], steepness=[4], **asked)
    t, scaled = np.array([0, 0.1, 0.25, 0.3, 5]), point.scenario[1]
    assert type(scaled) is type(boundary)
    assert scaled(t) == pytest.approx(1.5 * boundary(4 * t))
    # The same picture on other axes.
    same = fp.PassageLaw(fp.TemperedStable(0.6, 1.5**-0.6 / 4, 1.5), boundary)
    assert point.values["creep_probability"] == pytest.approx(same.creep_probability(), rel=1e-4)
    assert point.values["mean_time"] == pytest.approx(same.mean_time() / 4, rel=1e-4)


def covered(table, column, exact):
    return (table[f"{column}_low"] <= exact) & (exact <= table[f"{column}_high"])


@pytest.mark.parametrize("horizon", [math.inf, 1.2])
def test_samples_agree_with_the_exact_values_and_not_with_wrong_ones(horizon):
    table = fp.sweep(
        PROCESS, STAIRS, alpha=[0.002, 0.6, 0.998], theta=[2], size=50_000, rng=1, horizon=horizon
    )
    assert ("censored_probability" in table) == (horizon < math.inf)
    for name in (c.removesuffix("_sampled") for c in table if c.endswith("_sampled")):
        if not name.startswith("median"):
            reach = 1.15 * (table[f"{name}_high"] - table[f"{name}_low"])  # 4.5 standard errors
            assert (abs(table[f"{name}_sampled"] - table[name]) <= reach + 1e-12).all(), name
    # The median of all events, creeping ones too, is another number.
    events = fp.first_passage(fp.TemperedStable(0.6, 2, 1), STAIRS, 50_000, 2, horizon=horizon)
    assert not covered(table, "median_gap", np.median(events.gap))[1]


def test_intervals_cover_95_times_in_100():
    runs, (point,) = 2000, fp.sweep_points(PROCESS, LINE, q=[1])
    events = fp.first_passage(PROCESS, LINE, (runs, 400), rng=3)
    exact = point.values
    gaps = [np.sort(row[row > -np.inf]) for row in events.log_gap]
    found = {
        "creep_probability": [intervals.of_share(row) for row in events.crept],
        "mean_time": [intervals.of_mean(row) for row in np.sort(events.time)],
        "time_q10": [intervals.of_quantile(row, 0.1, 0.0) for row in np.sort(events.time)],
        "log_median_gap": [intervals.of_quantile(row, 0.5, -math.inf) for row in gaps],
    }
    least = stats.binom.ppf(LEVEL, runs, 0.95)
    for name, each in found.items():
        middle, low, high = np.transpose(each)
        hits = np.sum((low <= exact[name]) & (exact[name] <= high))
        assert least <= hits <= 0.985 * runs, name
        # One standard error, in place of two, must fail.
        assert np.sum(np.abs(middle - exact[name]) <= (high - low) / 4) < least


@pytest.mark.parametrize("size", [1, 5, 6, 37, 100, 1001])
@pytest.mark.parametrize("p", [0.01, 0.5, 0.9])
def test_order_statistics_leave_at_most_their_share_in_each_tail(size, p):
    _, low, high = intervals.of_quantile(np.arange(size, dtype=float), p, -1.0)
    count = stats.binom(size, p)
    assert count.cdf(low) <= 0.025 < count.cdf(low + 1)
    assert count.sf(high) <= 0.025 < count.sf(min(high, size) - 1)


def test_a_mean_is_not_certain_because_every_event_was_censored():
    table = fp.sweep(PROCESS, 5.0, q=[1], horizon=0.5, size=100, rng=0, quantities="mean_time")
    assert table.mean_time_low[0] < table.mean_time[0] < 0.5


def test_a_seed_repeats_and_points_are_independent():
    def sampled(rng):
        points = fp.sweep_points(PROCESS, LINE, q=[1, 1], size=100, rng=rng, quantities="mean_time")
        return [point.values["mean_time_sampled"] for point in points]

    assert sampled(4) == sampled(4)
    assert len({*sampled(4), *sampled(5)}) == 4


def test_what_is_out_of_reach_is_reported_and_the_rest_is_kept():
    cliff = fp.PiecewiseLinear([0, 1e-7, 1e-7], [1, 1, 0])
    with pytest.warns(fp.SweepWarning, match="2 of 2 points"):
        table = fp.sweep(PROCESS, cliff, q=[1, 1e12], size=100, rng=0)
    assert "none of the 100 events jumped" in table.problem[0]
    assert table.median_gap[0] > 0
    assert table.creep_probability_sampled[0] == 1
    assert "q·b(0) must be at most" in table.problem[1]
    assert table.drop(columns=["q", "problem"]).iloc[1].isna().all()


@pytest.mark.parametrize(
    ("boundary", "options", "words"),
    [
        (LINE, {}, "one or two of"),
        (LINE, {"alpha": [0.5], "q": [1], "theta": [1]}, "got alpha, q, theta"),
        (LINE, {"slope": [1]}, "slope cannot be swept"),
        (LINE, {"alpha": 0.5}, "alpha must be a list"),
        (LINE, {"alpha": []}, "alpha must be a list"),
        (LINE, {"alpha": [0.5, 1]}, "alpha must be from"),
        (LINE, {"height": ["1"]}, "height must be real"),
        (1.0, {"steepness": [1]}, "flat. Sweep its height"),
        (fp.Curve(lambda t: 1), {"steepness": [1]}, "flat"),
        (LINE, {"q": [1], "size": 3}, "size must be"),
        (LINE, {"q": [1], "rng": 3}, "need a size"),
        (LINE, {"q": [1], "quantiles": [50]}, "quantiles must be"),
        (LINE, {"q": [1], "quantities": ["gap"]}, "quantities must be among"),
        (LINE, {"q": [1], "horizon": 0}, "horizon must be"),
        (LINE, {"q": [1], "method": "grid"}, "method must be"),
    ],
)
def test_bad_input_is_refused_before_any_work(boundary, options, words):
    with pytest.raises((ValueError, TypeError), match=words):
        fp.sweep_points(PROCESS, boundary, **options)


@pytest.mark.parametrize("field", ["undershoot", "gap", "overshoot"])
def test_a_quantile_of_the_jumps_inverts_their_law(field):
    law, p = fp.PassageLaw(PROCESS, STAIRS, tolerance=1e-6), np.array([0.001, 0.3, 0.99])
    below = law.jump_cdf(field, law.jump_quantile(field, p, 1.2, log=True), 1.2)
    assert below / (law.time_cdf(1.2) - law.creep_cdf(1.2)) == pytest.approx(p, abs=1e-5)


def test_a_median_too_large_for_a_float_keeps_its_logarithm():
    (point,) = fp.sweep_points(fp.TemperedStable(0.001), 1.0, height=[1e9])
    assert point.values["median_overshoot"] == math.inf
    assert point.values["log_median_overshoot"] == pytest.approx(math.log(10**9 * 2**1000), 1e-4)
