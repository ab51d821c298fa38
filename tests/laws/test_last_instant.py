"""Just before b(t) − drift·t reaches 0, where paths that have hardly moved are met."""

import math

import numpy as np
import pytest
from scipy import special, stats

import firstpassage as fp

LINE = fp.Linear(1, -1)
CIRCLE = fp.Curve(lambda t: np.sqrt(np.maximum(1 - t * t, 0)))
LATE = 1 - np.array([1e-10, 1e-12, 1e-14, 2**-53])


def tiny_jumps(drift=0.0):
    return fp.Subordinator(None, drift=drift, jump_rate=1, jump_sizes=stats.gamma(0.1))


@pytest.mark.parametrize(("drift", "boundary"), [(1, 1), (0, LINE), (0, CIRCLE)])
def test_the_atom_holds_only_the_paths_that_never_jumped(drift, boundary):
    law = fp.PassageLaw(tiny_jumps(drift), boundary, tolerance=1e-3)
    (time,), (mass,) = law.time_atoms()
    assert (time, mass) == pytest.approx((1, math.exp(-1)), rel=1e-12)
    assert law.time_quantile(1 - mass / 2) == time

    t, count = LATE[: 2 if boundary is CIRCLE else 4], np.arange(1, 30)[:, None]
    room = CIRCLE(t) if boundary is CIRCLE else 1 - t
    exact = np.exp(-t) + (stats.poisson.pmf(count, t) * special.gammainc(count / 10, room)).sum(0)
    assert np.abs(law.time_sf(t) - exact).max() < law.error


def test_a_base_that_stays_near_0_is_followed_to_the_last_float():
    process = fp.Subordinator(fp.Gamma(0.05, 1), 1, jump_rate=0.5, jump_sizes=stats.lognorm(1))
    law = fp.PassageLaw(process, 1, tolerance=1e-3)
    exact = np.exp(-LATE / 2) * special.gammainc(0.05 * LATE, 1 - LATE)
    assert np.abs(law.time_sf(LATE) - exact).max() < law.error
    assert law.creep_probability() - law.creep_cdf(LATE) == pytest.approx(exact, abs=law.error)
    assert not law.time_atoms()[0].size


@pytest.mark.parametrize("field", ["gap", "overshoot"])
def test_tiny_jumps_beside_the_atom_of_creeping(field):
    law, log_y = fp.PassageLaw(fp.Gamma(0.1, 1), LINE), np.array([-20, -27, -34.5, -50, -1000])
    found = [getattr(law, f"{field}_cdf")(x, log=True) - law.creep_probability() for x in log_y]
    # Under a slope of −1, each is about P(creep)·∫ν̄ over (0, y).
    exact = law.creep_probability() * 0.1 * np.exp(log_y) * (1 - np.euler_gamma - log_y)
    assert found == pytest.approx(exact, rel=0.03, abs=1e-12)


def test_check_counts_an_atom_with_what_rounds_onto_it():
    def steps(events):
        report = fp.check(events)
        return report.outcome, next(f.p_value for f in report.findings if f.name == "steps")

    events = fp.first_passage(tiny_jumps(1), 1, 100_000, rng=0)
    assert steps(events)[0] == "passed"
    atom = np.flatnonzero(events.time == 1)
    lanes = np.arange(len(events))
    for wrong in (np.delete(lanes, atom), np.delete(lanes, atom[:2500]), [*lanes, *atom[:2500]]):
        assert steps(events[np.asarray(wrong)])[1] < 1e-6
