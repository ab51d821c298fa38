"""Grids and duplicates fail, and the piles that the law or rounding makes do not."""

from dataclasses import replace

import numpy as np
import pytest

import firstpassage as fp
from tests.checks.test_corruption import MIXED, NUMBERS, failures
from tests.hard_cases import HARD
from tests.scenarios import stepped_scenario

PROCESS = fp.TemperedStable(0.7, 1.3, 0.8)
FLAT = fp.first_passage(PROCESS, 1.0, 20_000, rng=5)


def with_decimals(events, decimals):
    return replace(events, **{x: np.round(getattr(events, x), decimals) for x in NUMBERS})


@pytest.mark.parametrize("mesh", [1e-2, 1e-6])
@pytest.mark.parametrize("name", ["time", "log_overshoot"])
def test_values_on_a_grid(name, mesh):
    gridded = (np.floor(getattr(FLAT, name) / mesh) + 0.5) * mesh
    assert "ties" in failures(replace(FLAT, **{name: gridded}))


@pytest.mark.parametrize("kind", [MIXED.censored, MIXED.crept & (MIXED.time != 1), MIXED.time == 1])
def test_a_few_duplicates_that_are_not_jumps(kind):
    lanes, order = np.flatnonzero(kind), np.arange(len(MIXED))
    order[lanes[:5]] = lanes[5:10]
    assert failures(MIXED[order]) == ["ties"]


@pytest.mark.parametrize("name", ["zero, small alpha", "cliff, heavy", "stairs, small alpha"])
def test_the_piles_of_the_law_are_no_ties(name):
    assert "ties" not in failures(fp.first_passage(*HARD[name], 3000, 0))


@pytest.mark.parametrize("decimals", [6, 9, 12])
def test_a_file_with_fixed_decimals_passes(decimals, tmp_path):
    path = tmp_path / "events.csv"
    fp.write_events(MIXED, path)
    lines = path.read_text().splitlines()
    for row, line in enumerate(lines[2:], 2):
        *numbers, crept, censored = line.split(",")
        lines[row] = ",".join([*(f"{float(x):.{decimals}f}" for x in numbers), crept, censored])
    path.write_text("\n".join(lines) + "\n")
    assert failures(fp.read_events(path)) == []


def test_tiny_times_that_fixed_decimals_merge_are_no_ties():
    process, boundary, horizon = stepped_scenario(303)
    events = fp.first_passage(process, boundary, 3000, 3, horizon=horizon)
    assert "ties" not in failures(with_decimals(events, 9))


def test_too_few_decimals_are_named_as_the_cause():
    assert "rounded to 2 decimals" in fp.check(with_decimals(FLAT, 2)).findings[0].detail


def test_fixed_decimals_do_not_hide_a_breach():
    events = with_decimals(replace(FLAT, undershoot=0.999 * FLAT.undershoot), 9)
    assert failures(events) == ["invariants"]
