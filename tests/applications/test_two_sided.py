import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp
from firstpassage import direct
from firstpassage.applications.two_sided import TwoSided, side, walker
from tests.law import LIMIT, assert_scores, frequency_score, ks_score, mean_score

TS, INF = fp.TemperedStable, math.inf


def jumps(rate, sizes, base=None, **more):
    return fp.Subordinator(base, jump_rate=rate, jump_sizes=sizes, **more)


def constant(size):
    return stats.rv_discrete(values=([size], [1.0]))()


NOTHING = jumps(1e-12, stats.expon())
MODELS = {
    "tempered, drifting up": (TS(0.6, 1.0, 3.0), TS(0.5, 0.6, 2.0), 0.4),
    "tempered, drifting down": (TS(0.3, 1.0, 3.0), TS(0.8, 0.3, 2.0), -0.6),
    "many marks": (TS(0.7, 4.0, 60.0), TS(0.7, 4.0, 50.0), 0.1),
    "gamma": (fp.Gamma(5.0, 12.0), fp.Gamma(5.0, 9.0), 0.3),
    "truncated, with jumps": (
        fp.Subordinator(TS(0.5), truncation=0.2, drift=0.1),
        jumps(2.0, stats.uniform(0, 0.3), fp.Gamma(1.0, 4.0), truncation=0.15),
        0.2,
    ),
    "jumps against a base": (jumps(3.0, stats.expon(scale=0.1)), TS(0.4, 1.0, 3.0), 0.3),
}


def martingale_scores(up, down, drift, method="direct", size=80_000):
    low, high, horizon = -0.25, 0.3, 1.0
    paths = fp.two_sided_passage(up, down, (low, high), size, 1, method, horizon, drift=drift)
    assert ((low <= paths.before) & (paths.before <= high)).all()
    assert (((paths.after <= low) | (paths.after >= high)) == paths.crossed).all()
    assert ((paths.time < horizon) == paths.crossed).all()
    onto = high if drift + up.parts.drift > 0 else low
    assert (paths.after[paths.crept] == onto).all()
    assert (paths.before[paths.crept] == onto).all()

    def score(z):
        growth = drift * z - up.laplace_exponent(-z) - down.laplace_exponent(z)
        return mean_score(np.exp(z * paths.after - paths.time * growth), 1)

    return {z: score(z) for z in (-0.9, -0.2, 0.4, 1.2)}


@pytest.mark.parametrize("name", MODELS)
def test_martingales_at_the_exit(name):
    assert_scores(martingale_scores(*MODELS[name]))


def test_martingales_with_the_papers_steps():
    assert_scores(martingale_scores(*MODELS["tempered, drifting up"], "paper", 600))


def test_a_rise_that_ignores_its_condition_is_caught(monkeypatch):
    def clipped(self, ceilings, elapsed, rng):
        if self.base is None:
            return right(self, ceilings, elapsed, rng)
        return np.minimum(self.base.log_rise(elapsed, rng), ceilings.logs - 1e-9)

    right = side.Side.log_rise
    monkeypatch.setattr(side.Side, "log_rise", clipped)
    assert max(martingale_scores(*MODELS["jumps against a base"]).values()) > LIMIT


def spitzer_scores(up, down, drift, size=6000):
    """E sup Z = ∫ E max(Z_t, 0) dt/t, which needs no barrier. A missed touch would lower it."""
    rng = np.random.default_rng(2)
    t = rng.random(30 * size) ** 2
    z = up.sample(t, rng=rng) - down.sample(t, rng=rng) + drift * t
    scores = {}
    for sign in (1, -1):
        # The midpoint rule, on levels 0.025 apart.
        means = []
        for phase in (np.arange(4) + 0.5) / 4:
            levels, none = 0.1 * (phase + np.arange(60)), np.full(60, INF)
            ends = (-none, levels) if sign > 0 else (-levels, none)
            walk = TwoSided(up, down, drift, "direct").walk(*ends, np.ones(1), size // 4, rng)
            means.append(0.1 * walk.touched(0, slice(None)).sum(axis=1))
        mine, theirs = np.concatenate(means), 2 * np.maximum(sign * z, 0) / np.sqrt(t)
        error = math.hypot(stats.sem(mine), stats.sem(theirs))
        scores[sign] = abs(mine.mean() - theirs.mean()) / error
    return scores


@pytest.mark.parametrize("name", ["tempered, drifting up", "gamma"])
def test_the_supremum_has_spitzers_mean(name):
    assert_scores(spitzer_scores(*MODELS[name]))


def test_a_walk_that_only_looks_at_the_end_is_caught(monkeypatch):
    def blind(self, log_room, spans, tidy):
        return side.Ceilings(np.full(spans.size, INF), np.zeros(spans.size, bool))

    def spare(sides, moves, number, log_room, elapsed):
        net = np.exp(moves[number].rise) - np.exp(moves[1 - number].rise)
        net += (sides[number].drift - sides[1 - number].drift) * elapsed
        moves[number].excess[:] = np.log(np.maximum(net, 1e-300))
        return log_room.copy()

    monkeypatch.setattr(side.Side, "plan", blind)
    monkeypatch.setattr(walker, "log_spare", spare)
    assert min(spitzer_scores(*MODELS["gamma"]).values()) > LIMIT


@pytest.mark.parametrize("down", [TS(0.5, 0.5, 2.0), TS(0.9, 0.2, 1.0), fp.Gamma(2.0, 4.0)])
def test_without_upward_jumps_it_creeps_at_kendalls_time(down):
    paths = fp.two_sided_passage(NOTHING, down, 0.4, 5000, rng=3, drift=1.0)
    assert paths.crept.all()
    rates = {u: u - down.laplace_exponent(u) for u in (0.5, 3.0)}
    assert_scores(
        {u: mean_score(np.exp(-p * paths.time), math.exp(-0.4 * u)) for u, p in rates.items()}
    )


@pytest.mark.parametrize("base", [TS(0.5, 1.0, 2.0), TS(0.6, 0.2, 80.0), fp.Gamma(2.0, 3.0)])
def test_without_a_fall_it_creeps_as_a_subordinator_with_a_drift(base):
    paths = fp.two_sided_passage(base, NOTHING, 0.5, 10_000, rng=4, drift=0.3)
    law = fp.PassageLaw(fp.Subordinator(base, drift=0.3), 0.5)
    early = paths.time <= law.time_quantile(0.3)
    assert frequency_score(paths.crept, law.creep_probability()) < LIMIT
    assert frequency_score(early, 0.3) < LIMIT
    assert frequency_score(paths.crept, 0.9 * law.creep_probability()) > LIMIT


def brute_force(rates, means, drift, low, high, horizon, size):
    """Each jump of a compound Poisson process in turn, and the straight line between them."""
    rng = np.random.default_rng(5)
    time, z, crept = np.zeros(size), np.zeros(size), np.zeros(size, bool)
    lanes, end = np.arange(size), high if drift > 0 else low
    while lanes.size:
        wait = rng.exponential(1 / sum(rates), lanes.size)
        creeping, left = (end - z[lanes]) / drift, horizon - time[lanes]
        elapsed = np.minimum(wait, np.minimum(creeping, left))
        upward = rng.random(lanes.size) < rates[0] / sum(rates)
        jump = np.where(upward, means[0], -means[1]) * rng.standard_exponential(lanes.size)
        time[lanes] += elapsed
        crept[lanes] = elapsed == creeping
        z[lanes] = np.where(
            crept[lanes], end, z[lanes] + drift * elapsed + jump * (elapsed == wait)
        )
        lanes = lanes[(elapsed == wait) & (low < z[lanes]) & (z[lanes] < high)]
    return time, z, crept


@pytest.mark.parametrize("drift", [0.5, -0.4])
def test_finite_activity_against_brute_force(drift):
    up, down = jumps(3.0, stats.expon(scale=0.1)), jumps(5.0, stats.expon(scale=0.08))
    paths = fp.two_sided_passage(up, down, (-0.3, 0.25), 20_000, 6, horizon=1.0, drift=drift)
    time, after, crept = brute_force((3, 5), (0.1, 0.08), drift, -0.3, 0.25, 1.0, 20_000)
    assert ks_score(paths.time.round(9), time.round(9)) < LIMIT
    assert ks_score(paths.after, after) < LIMIT
    assert mean_score(1.0 * paths.crept - crept, 0) < LIMIT
    one_barrier = (-INF, 0.25) if drift > 0 else (-0.3, INF)
    wrong = brute_force((3, 5), (0.1, 0.08), drift, *one_barrier, 1.0, 20_000)
    assert ks_score(paths.after, wrong[1]) > LIMIT


@pytest.mark.parametrize("base", [TS(0.7, 17.0, 60.0), fp.Gamma(30.0, 40.0)])
def test_unlikely_passages_come_by_the_tilt_with_their_own_law(base):
    size, level, span = 400_000, 0.13, 0.02 if base.index else 0.06
    ceilings = side.Ceilings(np.full(size, math.log(level)), np.zeros(size, bool))
    one, rng = side.Side(base, 0.0, direct, 1.0), np.random.default_rng(7)
    assert one._growth * span < one._tilt * level
    ((lanes, over),) = one.passages(ceilings, np.full(size, span), rng)
    assert frequency_score(np.arange(size) < lanes.size, base.sf(level, span)) < LIMIT
    early = base.sf(level, 0.8 * span) / base.sf(level, span)
    assert frequency_score(over.time < 0.8 * span, early) < LIMIT
    one._growth *= 0.9
    ((lanes, _),) = one.passages(ceilings, np.full(size, span), rng)
    assert frequency_score(np.arange(size) < lanes.size, base.sf(level, span)) > LIMIT


def test_jumps_that_sum_to_the_level_have_not_passed_it():
    up, down = jumps(2.0, constant(0.1)), jumps(1.0, constant(0.1))
    paths = fp.two_sided_passage(up, down, (-0.2, 0.3), 4000, rng=8)
    assert set(paths.after.round(9)) == {-0.3, 0.4}
    assert frequency_score(paths.after > 0, (1 - 2**-3) / (1 - 2**-7)) < LIMIT
    ends = np.array([[-0.2], [0.3], [50.0]])
    walk = TwoSided(up, down, 0.0, "direct").walk(*ends, 4000, np.random.default_rng(8))
    assert frequency_score(walk.after > 0, (1 - 2**-2) / (1 - 2**-5)) < LIMIT


def test_bases_lost_to_rounding_decide_a_tie():
    up, down = jumps(1.0, constant(0.5), fp.Gamma(3e-4, 1.0)), fp.Gamma(1e-4, 1.0)
    paths = fp.two_sided_passage(up, down, 0.5, 4000, rng=9)
    # At the first added jump, the base of three times the shape leads three times in four.
    assert frequency_score((paths.before < 0.25) & (paths.after < 0.75), 0.75) < LIMIT


ENDS = st.sampled_from([-INF, -0.4, -0.1, -0.02, 0.0, 0.05, 0.1, 0.3, INF])


@given(st.sampled_from(sorted(MODELS)), st.lists(st.tuples(ENDS, ENDS), min_size=1, max_size=4))
def test_exit_times_agree_with_touches_and_positions(name, pairs):
    (lows, highs), horizons = np.sort(pairs).T, np.array([0.02, 0.1])
    walk = TwoSided(*MODELS[name], "direct").walk(
        lows, highs, horizons, 30, np.random.default_rng(0)
    )
    exits = walk.exit_times(slice(None))
    assert (exits[:, (lows >= 0) | (highs <= 0)] == 0).all()
    for row, horizon in enumerate(horizons):
        touched, z = walk.touched(row, slice(None)), walk.position[row, :, None]
        assert (touched == (exits <= horizon)).all()
        assert (touched | ((lows < z) & (z < highs))).all()
    inside = (lows[:, None] >= lows) & (highs[:, None] <= highs)
    assert (exits[:, :, None] <= exits[:, None, :])[:, inside].all()


def test_events_that_were_pickled_without_creeping_open():
    paths = fp.two_sided_passage(TS(0.5, q=1.0), TS(0.5, q=2.0), 0.1, 5, rng=0)
    del vars(paths)["crept"]
    assert "of which 5 crossed" in repr(pickle.loads(pickle.dumps(paths)))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"level": (0.1, 0.3)}, "low < 0 < high"),
        ({"level": (-INF, INF)}, "or one is infinite"),
        ({"level": (-1, 0.5, 2)}, "a pair"),
        ({"level": (-1, math.nan)}, "level"),
        ({"level": (-1, INF), "drift": 1.0}, "drifts to ∞"),
        ({"drift": -1.0}, "drifts to −∞"),
        ({"up": jumps(1e7, stats.expon()), "horizon": 1.0}, "each added jump is a step"),
        ({"up": fp.Gamma(1, 1), "method": "paper"}, "needs a tempered stable"),
    ],
)
def test_refusals(changes, words):
    both = TS(0.5, q=1.0)
    with pytest.raises(ValueError, match=words):
        fp.two_sided_passage(**{"up": both, "down": both, "level": 1.0} | changes)
