"""Version 2 of links and scenario files, which also hold the tab, its settings and the pins."""

import dataclasses
import json
import math
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import firstpassage as fp
from firstpassage.files import Workspace, as_text, settings_from_link

STORED = Path(__file__).parent / "stored"
SETTINGS = fp.Settings(fp.TemperedStable(0.7, 2, 3), fp.Linear(1, -0.5), 500, 4, title="a&b=c.d")
PIN = fp.Settings(fp.TemperedStable(0.4), fp.PiecewiseLinear([0, 1, 1], [1, 1, 0.5]), horizon=2)
VIEWS = {"options": {"strike": 96.5, "martingale": True, "draws": 1000}, "learn": {"lesson": 3}}
WORKSPACE = Workspace(SETTINGS, "options", VIEWS, (PIN, SETTINGS))


def as_linked(workspace):
    views = {k: {n: as_text(x) for n, x in values.items()} for k, values in workspace.views.items()}
    return dataclasses.replace(workspace, views=views)


def test_what_each_version_stored_opens_whole():
    assert Workspace.from_json((STORED / "scenario-2.json").read_bytes()) == WORKSPACE
    assert fp.read_scenario(STORED / "scenario-2.json") == SETTINGS
    link = (STORED / "links-2.txt").read_text().strip()
    assert Workspace.from_link(link) == as_linked(WORKSPACE)
    assert settings_from_link(link) == SETTINGS
    old = STORED / "scenario-1.json"
    assert Workspace.from_json(old.read_bytes()) == Workspace(fp.read_scenario(old))
    for link in (STORED / "links-1.txt").read_text().split():
        assert Workspace.from_link(link, PIN).settings == settings_from_link(link)


@given(st.text(max_size=30), st.floats(allow_nan=False), st.integers(0, 3))
def test_links_and_files_keep_everything(text, number, pins):
    pin = dataclasses.replace(PIN, title=text)
    workspace = Workspace(SETTINGS, "fpde", {"fpde": {"a": text, "b": number}}, (pin,) * pins)
    linked = Workspace.from_link(workspace.to_link())
    assert linked == as_linked(workspace)
    assert float(linked.views["fpde"]["b"]) == number
    filed = Workspace.from_json(workspace.to_json())
    assert (filed.pins, float(filed.views["fpde"]["b"])) == (workspace.pins, number)


def test_a_partial_link_takes_defaults_and_a_whole_one_keeps_its_meaning():
    process = dataclasses.replace(SETTINGS.process, alpha=0.8)
    assert settings_from_link("?alpha=0.8", SETTINGS) == dataclasses.replace(
        SETTINGS, process=process
    )
    assert settings_from_link("?q=1", PIN).horizon == 2
    whole = settings_from_link("?alpha=0.8&boundary=1", SETTINGS)
    assert (whole.process, whole.horizon) == (fp.TemperedStable(0.8), math.inf)
    assert Workspace.from_link("?version=2&view=learn&utm_source=x", SETTINGS).settings is None


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"pins": [{}] * 4}, "at most 3"),
        ({"pins": "abc"}, "pins must be a list"),
        ({"pins": [{"version": 1, "alpha": 7, "boundary": 1}]}, "alpha must be"),
        ({"view": ["a"]}, "view must be a short name"),
        ({"views": []}, "views must hold"),
        ({"views": {"options": 1}}, "options must hold"),
        ({"views": {"options": {"strike": [1]}}}, "options.strike must be"),
        ({"version": 1}, "'view' is not a field"),
        ({"version": 4}, "later release"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(fields, words):
    with pytest.raises(ValueError, match=words):
        Workspace.from_json(json.dumps(json.loads(WORKSPACE.to_json()) | fields))


@pytest.mark.parametrize(
    ("link", "words"),
    [("?pin=", "hold a scenario"), ("?a.b=1&a.b=2", "twice"), ("?version=4&view=x", "later")],
)
def test_a_bad_link_is_refused_with_the_cause(link, words):
    with pytest.raises(ValueError, match=words):
        Workspace.from_link(link)
