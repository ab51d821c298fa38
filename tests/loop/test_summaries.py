"""Summaries and sweeps of the wider scenarios, against their exact laws."""

import math

import numpy as np
import pytest
from scipy import special, stats

import firstpassage as fp
from tests import wider
from tests.law import LIMIT, frequency_score


@pytest.mark.parametrize("case", [wider.CASES[i] for i in (2, 4, 7, 9)], ids=wider.case_name)
def test_histograms_hold_what_the_law_expects(case):
    process, boundary, horizon = wider.scenario_of(case)
    summary = fp.summarize(process, boundary, 40_000, 0, horizon=horizon)
    law = fp.PassageLaw(process, boundary, tolerance=1e-3, horizon=horizon)
    for name, axis in summary.bins._asdict().items():
        tallies = summary.histograms[name].tallies
        seen, expected = tallies.cumsum() / 40_000, fp.expected_tallies(law, name, axis).cumsum()
        allowed = LIMIT * np.sqrt(expected * (1 - expected) / 40_000) + law.error
        assert (np.abs(seen - expected) <= allowed).all(), name
        assert (np.abs(seen[:-4] - expected[4:]) > allowed[4:]).any(), name
        assert tallies[-1] < 0.03 * summary.size, "the axis reaches the highest levels"


def test_a_path_that_never_jumped_is_an_atom():
    process = fp.Subordinator(None, drift=0.5, jump_rate=1, jump_sizes=stats.expon())
    atoms = fp.summarize(process, 1.0, 20_000, 0).atoms
    assert atoms.times.tolist() == [2]
    assert frequency_score(np.arange(20_000) < atoms.counts[0], math.exp(-2)) < LIMIT


def test_a_sweep_takes_the_parameters_of_its_process():
    stable, drifts = fp.TemperedStable(0.5), np.array([0.5, 2.0])
    table = fp.sweep(stable, 3.0, drift=drifts, quantities=["creep_probability"])
    assert table.creep_probability.tolist() == pytest.approx(special.erfcx(3**0.5 / drifts), 1e-3)
    assert "lattice_error" not in table
    table = fp.sweep(fp.Gamma(1, 2), 1.0, shape=[1, 4], quantities=["mean_time"])
    assert table.mean_time[0] == pytest.approx(4 * table.mean_time[1], 1e-3)
    with pytest.raises(
        TypeError, match="alpha cannot be swept here; use one or two of shape, rate"
    ):
        fp.sweep(fp.Gamma(1, 2), 1.0, alpha=[0.5])


def test_a_sweep_over_a_rising_line():
    case = wider.CASES[1]
    process, _, horizon = wider.scenario_of(case)
    line, asked = fp.Linear(0.5, 0.55), {"quantities": ["mean_time"], "steepness": [0, 1]}
    flat, rising = fp.sweep(process, line, horizon=horizon, **asked).itertuples()
    assert rising.mean_time == pytest.approx(case["mean_time"], abs=horizon * rising.lattice_error)
    assert flat.mean_time < rising.mean_time - 1
    with pytest.warns(fp.SweepWarning, match="steepness = 1: horizon must be finite"):
        assert fp.sweep(process, line, **asked).mean_time.isna().tolist() == [False, True]
