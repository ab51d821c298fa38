"""The law of the events given ruin."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import firstpassage as fp
from firstpassage.applications.ruin import events as sampler
from tests.applications.ruin_references import GAMMA, TABLE, brute_force, compound, seal
from tests.law import LIMIT, assert_scores, frequency_score, ks_score, mean_score


@pytest.fixture
def judge(monkeypatch):
    """Require good ``scores()``, and bad ones if every ruined path of the tilt is accepted."""

    def run(scores):
        assert_scores(scores())
        monkeypatch.setattr(sampler, "_cost", lambda tilt, horizon, time, deficit: 0 * time)
        assert max(scores().values()) > LIMIT

    return run


def surplus_sf(claims, capital, premium, level):
    """The chance of a surplus above ``level`` ≥ capital just before ruin, by Dickson's formula."""
    ruin = fp.exact_ruin_probability(claims, capital, premium)
    area = integrate.quad(claims.levy_tail, level, math.inf)[0]
    return area * (1 - ruin) / (premium - claims.mean_rate) / ruin


def test_exponential_claims(judge):
    capital, premium, discount = 10, 1.5, 0.05
    # E exp(−δτ) = (1 − r)·exp(−r·u), where r > 0 solves 1/(1 − r) − 1 − c·r = δ.
    root = np.roots([premium, 1 + discount - premium, -discount]).max()
    transform = (1 - root) * premium * math.exp((1 - 1 / premium - root) * capital)

    def scores():
        events = fp.ruin_events(compound(stats.expon()), capital, premium, size=3000, rng=1)
        return {
            "time": mean_score(np.exp(-discount * events.time), transform),
            "deficit": ks_score(events.deficit, stats.expon.cdf),
        }

    judge(scores)


@pytest.mark.parametrize("premium", [0.55, 1.2], ids=["root", "no root"])
def test_the_time_the_surplus_and_the_deficit_have_their_exact_laws(premium, judge):
    claims, capital, times, deficits = TABLE[0][0], 0.5, [0.3, 1, 5], [0.01, 0.1, 0.5]
    early = fp.exact_ruin_probability(claims, capital, premium, [*times, math.inf])
    deep = fp.exact_deficit_sf(claims, capital, premium, deficits)
    high = {x: surplus_sf(claims, capital, premium, x) for x in (0.5, 1.0)}

    def scores():
        events, found = fp.ruin_events(claims, capital, premium, size=4000, rng=2), {}
        for time, chance in zip(times, early[:-1] / early[-1], strict=True):
            found["time", time] = frequency_score(events.time <= time, chance)
        for deficit, chance in zip(deficits, deep, strict=True):
            found["deficit", deficit] = frequency_score(events.deficit > deficit, chance)
        for level, chance in high.items():
            found["surplus", level] = frequency_score(events.surplus > level, chance)
        return found

    judge(scores)


def test_without_capital_zero_cuts_a_size_biased_claim_anywhere(judge):
    def scores():
        events = fp.ruin_events(GAMMA, 0, 2, size=3000, rng=3)
        claim = events.surplus + events.deficit
        return {
            "claim": ks_score(claim, stats.expon(scale=0.5).cdf),
            "cut": ks_score(events.deficit / claim, stats.uniform.cdf),
        }

    judge(scores)


def test_rare_early_ruin_has_the_times_of_seal_s_formula(judge):
    chances = {t: seal(20, 1.3, t) / seal(20, 1.3, 4) for t in (2.5, 3.3, 3.8)}

    def scores():
        times = fp.ruin_events(GAMMA, 20, 1.3, horizon=4, size=1000, rng=4).time
        return {t: frequency_score(times <= t, chance) for t, chance in chances.items()}

    judge(scores)


@pytest.mark.parametrize(
    ("sizes", "premium"),
    [(stats.gamma(2, scale=0.5), 1.4), (stats.uniform(0, 2), 0.6), (stats.lomax(1.5), 2.5)],
    ids=["tilted", "certain in the end", "heavy"],
)
def test_the_joint_law_is_that_of_brute_force(sizes, premium):
    def scores(capital):
        events = fp.ruin_events(compound(sizes), capital, premium, horizon=3, size=3000, rng=5)
        pairs = zip(views(events.time, events.surplus, events.deficit), expected, strict=True)
        return dict(enumerate(ks_score(*pair) for pair in pairs))

    def views(time, surplus, deficit):
        return time, surplus, deficit, surplus + deficit, surplus / time

    expected = views(*brute_force(sizes, 2, premium, 3, 20_000, np.random.default_rng(6)))
    assert_scores(scores(2))
    assert max(scores(1.5).values()) > LIMIT


def test_a_drift_above_the_premium_can_creep_into_ruin():
    claims = compound(stats.expon(), drift=1.5)
    events = fp.ruin_events(claims, 1, 0.5, size=4000, rng=7)
    crept = events.deficit == 0
    # The loss is a subordinator with drift 1, whose renewal density at u is (1 + e^(−2u))/2.
    chance = (1 + math.exp(-2)) / 2
    assert frequency_score(crept, chance) < LIMIT < frequency_score(crept, math.exp(-1))
    assert not events.surplus[crept].any()
    assert fp.exact_deficit_sf(claims, 1, 0.5, 0) == pytest.approx(1 - chance, abs=1e-7)


@settings(max_examples=15)
@given(st.floats(0.1, 0.9), st.floats(0, 3), st.floats(0, 3), st.floats(0.5, 5), st.integers(0, 30))
def test_every_event_is_possible(alpha, capital, premium, horizon, size):
    claims = fp.TemperedStable(alpha, 1, 1)
    events = fp.ruin_events(claims, capital, premium, horizon, size, rng=size)
    assert len(events) == events.surplus.size == events.deficit.size == size
    assert ((events.time >= 0) & (events.time <= horizon)).all()
    assert ((events.deficit >= 0) & (events.deficit < math.inf)).all()
    most = (capital + premium * events.time) * (1 + 1e-12) + 1e-299
    assert ((events.surplus >= 0) & (events.surplus <= most)).all()


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((GAMMA, [1, 2], 1.3), TypeError, "capital must be a number"),
        ((GAMMA, 1, 1.3, 0), ValueError, "horizon must be above 0"),
        ((GAMMA, 1, 1.0), ValueError, "horizon must be finite.*no mean time"),
        ((compound(stats.lomax(2.5)), 1, 1), ValueError, "no closed-form tilt. Give a horizon"),
        ((compound(stats.weibull_min(2)), 60, 1.3, 1), ValueError, "too rare to draw"),
    ],
)
def test_refusals(arguments, error, message):
    with pytest.raises(error, match=message):
        fp.ruin_events(*arguments, rng=0)
