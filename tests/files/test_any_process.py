"""Version 3 of scenarios, links and events: every process, and boundaries that rise."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp
from firstpassage import files
from firstpassage.files import Workspace
from tests.wider import CASES, scenario_of

STORED = Path(__file__).parent / "stored"
STABLE, GAMMA = fp.TemperedStable(0.6, 1.5, 2.0), fp.Gamma(3.0, 2.0)
CLAIMS = fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.expon(scale=0.5))
EVERYTHING = fp.Subordinator(GAMMA, 0.25, 0.5, 0.7, stats.pareto(4, scale=0.2))
WAVE = fp.PiecewiseLinear([0, 0.5, 1, 1], [0.6, 1.2, 0.9, 1.8])
SETTINGS = fp.Settings(EVERYTHING, WAVE, 5, 7, horizon=2.0, title="Höhe & <b>")
PINS = (fp.Settings(STABLE, 1.0), fp.Settings(CLAIMS, fp.Linear(2, 0.6), horizon=10))
WORKSPACE = Workspace(SETTINGS, "explore", pins=PINS)
LEVELS = [0.1, 0.2, 0.5, 1.0, 2.0]


def assert_same(one, other):
    pd.testing.assert_frame_equal(one.to_dataframe(), other.to_dataframe(), check_exact=True)
    assert (one.process, one.boundary, one.horizon) == (
        other.process,
        other.boundary,
        other.horizon,
    )


def test_what_version_3_stored_still_opens():
    assert Workspace.from_json((STORED / "scenario-3.json").read_bytes()) == WORKSPACE
    assert fp.read_scenario(STORED / "scenario-3.json") == SETTINGS
    assert Workspace.from_link((STORED / "links-3.txt").read_text()) == WORKSPACE
    text = fp.read_events(STORED / "events-3.csv")
    assert (text.process, text.boundary.levels.tolist()) == (CLAIMS, LEVELS)
    assert np.isneginf(text.log_undershoot).any()
    binary = fp.read_events(STORED / "events-3.npz")
    assert (binary.process, binary.boundary, len(binary)) == (EVERYTHING, WAVE, 5)


def test_older_versions_are_still_written_to_the_byte(tmp_path):
    one, two = ((STORED / f"scenario-{n}.json").read_text() for n in (1, 2))
    assert fp.Settings.from_json(one).to_json() == one
    assert Workspace.from_json(two).to_json() == two
    link = (STORED / "links-1.txt").read_text().split()[0]
    assert link.endswith(files.settings_to_link(files.settings_from_link(link)))
    link = (STORED / "links-2.txt").read_text().strip()
    assert link.endswith(Workspace.from_link(link).to_link())
    fp.write_events(fp.read_events(STORED / "events-2.csv"), tmp_path / "again.csv")
    old = (STORED / "events-2.csv").read_text()
    old = old.replace('"0.1.0"', f'"{fp.__version__}"').replace('"2.4.6"', f'"{np.__version__}"')
    assert (tmp_path / "again.csv").read_text() == old


@pytest.mark.parametrize(
    "settings",
    [
        fp.Settings(GAMMA, 1.0),
        fp.Settings(fp.Subordinator(STABLE), 1.0),
        fp.Settings(STABLE, fp.Linear(1, 0.1)),
        fp.Settings(STABLE, fp.Exponential(1, -0.3), horizon=1),
        fp.Settings(STABLE, fp.PiecewiseLinear([0, 0], [1, 2])),
    ],
)
def test_what_an_older_release_cannot_open_is_version_3(settings):
    workspace = Workspace(PINS[0], pins=(settings,))
    assert settings.to_dict()["version"] == json.loads(workspace.to_json())["version"] == 3
    assert workspace.to_link().startswith("?version=3&")
    assert Workspace.from_link(workspace.to_link()) == workspace
    assert Workspace.from_json(workspace.to_json()) == workspace


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_every_reference_case_goes_through_every_format(case, tmp_path):
    process, boundary, horizon = scenario_of(case)
    settings, names = fp.Settings(process, boundary, 40, 1, horizon=horizon), {}
    assert fp.Settings.from_json(settings.to_json()) == settings
    assert files.settings_from_link(files.settings_to_link(settings), SETTINGS) == settings
    exec(settings.to_python(), names)
    events = settings.draw()
    assert_same(names["events"], events)
    for name in ("events.csv", "events.npz"):
        fp.write_events(events, tmp_path / name)
        assert_same(fp.read_events(tmp_path / name), events)


@pytest.mark.parametrize("kind", ["csv", "npz"])
@pytest.mark.parametrize("process", [STABLE, EVERYTHING, CLAIMS])
def test_a_level_for_each_event_is_kept(process, kind, tmp_path):
    events = fp.first_passage(process, np.array(LEVELS), (8, 5), 0, horizon=1.5)
    for some in (events, events[events.level > 0.3], events[events.level > 9]):
        fp.write_events(some, path := tmp_path / f"events.{kind}")
        assert_same(fp.read_events(path), some.ravel())


@pytest.mark.parametrize("delimiter", ",;")
def test_a_law_and_an_undershoot_of_0_outlive_a_spreadsheet(delimiter, tmp_path):
    process = fp.Subordinator(None, jump_rate=1, jump_sizes=stats.beta(2, 0.5, 0, scale=3))
    events = fp.first_passage(process, 2.0, 40, 0)
    assert np.isneginf(events.log_undershoot).any()
    fp.write_events(events, path := tmp_path / "events.csv")
    rows = list(csv.reader(path.read_text().replace("-inf", "#NAME?").splitlines()))
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    assert_same(fp.read_events(path), events)


@pytest.mark.parametrize("law", [stats.rv_discrete(values=([1, 2], [0.5, 0.5])), stats.rice(1)])
def test_a_law_that_cannot_be_saved_says_so(law, tmp_path):
    settings = fp.Settings(fp.Subordinator(GAMMA, jump_rate=1, jump_sizes=law), 1.0, 5)
    with pytest.raises(ValueError, match=r"jump_sizes .* be saved"):
        settings.to_json()
    fp.write_events(events := settings.draw(), path := tmp_path / "events.csv")
    with pytest.raises(ValueError, match="pass process="):
        fp.read_events(path)
    assert_same(fp.read_events(path, process=settings.process), events)


@pytest.mark.parametrize(
    ("link", "process"),
    [
        ("?drift=0.3", fp.Subordinator(STABLE, 0.3)),
        ("?drift=0", STABLE),
        ("?shape=3&rate=2", GAMMA),
        ("?base=none&jump_rate=1&jump_sizes=expon(scale=0.5)", CLAIMS),
        ("?version=1&alpha=0.6&theta=1.5&q=2&boundary=1&drift=1", fp.Subordinator(STABLE, 1)),
    ],
)
def test_a_link_typed_by_hand(link, process):
    assert files.settings_from_link(link, PINS[0]).process == process


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": 2}, "base needs version 3"),
        ({"base": "beta"}, "base must be one of"),
        ({"base": ["gamma"]}, "base must be one of"),
        ({"alpha": 0.5}, "alpha belongs to the base tempered_stable"),
        ({"drift": "fast"}, "drift must be a number"),
        ({"jump_sizes": 3}, "jump_sizes must be a law"),
        ({"jump_sizes": None}, "needs jump_sizes"),
        ({"jump_sizes": "uniform(-1, 2)"}, "above 0"),
        ({"method": "paper"}, "needs a tempered stable"),
        ({"boundary": {"kind": "linear", "start": 1, "slope": 9}, "horizon": None}, "horizon must"),
    ],
)
def test_a_bad_file_names_its_field(changes, words):
    with pytest.raises(ValueError, match=words):
        fp.Settings.from_json(json.dumps(SETTINGS.to_dict() | changes))


@pytest.mark.parametrize(
    "text",
    [
        *("", "expon(", "expon(1/2)", "expon(nan)", "expon([1, 2])", "expon(scale=1, 2)"),
        *("expon(scale=1, scale=2)", "expon(0, loc=1)", "expon(rate=1)", "expon(0, 1, 2)"),
        *("pareto", "geom(0.5, scale=2)", "pareto(1e300)", "expon(scale=0)", "expon(scale=inf)"),
        *("nbinom(1e6, 1e-300, 1)", "pareto(1e-6)", "gamma(1e-6)", "pareto(-1)", "erlang(1.5)"),
        *("ttest_ind(1, 2)", "zipf(2)", "expon().rvs()", "print(1)", "expon(" + "1" * 999 + ")"),
    ],
    ids=lambda text: text[:25],
)
def test_text_that_is_no_quick_law_is_refused(text):
    with pytest.raises(ValueError, match="jump_sizes"):
        files.jump_sizes_from_text(text)


def test_every_law_on_offer_has_formulas_of_its_own():
    for family in (getattr(stats, name) for name in files.JUMP_LAWS):
        generic = stats.rv_discrete if hasattr(family, "pmf") else stats.rv_continuous
        assert type(family)._cdf is not generic._cdf, family.name
        assert type(family)._ppf is not generic._ppf, family.name


@given(st.floats(0.1, 1e6), st.floats(0, 1e9), st.floats(1e-18, 1e18))
def test_a_law_keeps_every_digit(shape, loc, scale):
    law = files.jump_sizes_from_text(files.jump_sizes_to_text(stats.gamma(shape, loc, scale=scale)))
    assert (law.dist.name, law.args, law.kwds) == ("gamma", (shape, loc), {"scale": scale})


def test_a_law_without_an_upper_end_goes_through_text_and_python():
    process = fp.Subordinator(None, jump_rate=1, jump_sizes=stats.truncnorm(0, math.inf))
    assert eval(files.process_to_python(process)) == process
    assert files.process_with(None, files.process_to_fields(process)) == process
