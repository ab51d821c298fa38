import csv
import dataclasses
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import firstpassage as fp
from firstpassage import files
from tests.scenarios import random_scenario

STORED = Path(__file__).parent / "stored"
PLATEAU = fp.PiecewiseLinear([0, 0.2, 0.5, 1], [2, 2, 0.8, 0.6])
SETTINGS = fp.Settings(fp.TemperedStable(0.6, 1.5, 2.0), PLATEAU, 5, 7, "paper", 0.7, "Höhe & <b>")


def test_what_version_1_stored_still_opens():
    assert fp.read_scenario(STORED / "scenario-1.json") == SETTINGS
    plain, packed = (STORED / "links-1.txt").read_text().split()
    assert files.settings_from_link(plain) == SETTINGS
    assert files.settings_from_link(packed).boundary == fp.PiecewiseLinear(
        range(101), range(101, 0, -1)
    )
    text, binary = (fp.read_events(STORED / f"events-1.{kind}") for kind in ("csv", "npz"))
    assert (
        text.process,
        text.boundary,
        len(text),
        text.seed,
        text.method,
        text.horizon,
    ) == SETTINGS.arguments
    pd.testing.assert_frame_equal(text.to_dataframe(), binary.to_dataframe(), check_exact=True)


def test_conditioned_events_keep_their_condition(tmp_path):
    stored = fp.read_events(STORED / "events-2.csv")
    assert (stored.before, stored.boundary(0.25), len(stored)) == (0.5, 0.5, 5)
    fp.write_events(stored, tmp_path / "again.npz")
    assert fp.read_events(tmp_path / "again.npz").before == 0.5


@given(st.integers(0, 10**6), st.integers(0, 2**53 - 1), st.text(max_size=20))
def test_files_and_links_keep_everything(number, seed, title):
    process, boundary, horizon = random_scenario(number)
    boundary = PLATEAU if isinstance(boundary, fp.Curve) else boundary
    process = dataclasses.replace(process, q=min(process.q, 1e9 / boundary.start))
    settings = fp.Settings(process, boundary, 1 + number, seed, "direct", horizon, title)
    assert fp.Settings.from_json(settings.to_json().encode("utf-16")) == settings
    assert (
        files.settings_from_link("http://localhost/" + files.settings_to_link(settings)) == settings
    )


def test_a_long_link_goes_in_the_fragment():
    t = np.linspace(0, 1, 5000)
    settings = dataclasses.replace(SETTINGS, boundary=fp.PiecewiseLinear(t, np.cos(t)))
    link = files.settings_to_link(settings)
    assert link.startswith("#")
    assert files.settings_from_link(link) == settings
    with pytest.raises(ValueError, match="boundary must be"):
        files.settings_from_link(link[:-500])
    assert files.settings_from_link("?view=learn&utm_source=mail") is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"version": 4}, "upgrade"),
        ({"version": None}, "version must be"),
        ({"format": "other"}, "not a scenario"),
        ({"alpha": "half"}, "alpha must be a number"),
        ({"q": 1e12}, r"q·b\(0\)"),
        ({"seed": -1}, "seed"),
        ({"size": 0.5}, "size"),
        ({"method": ["paper"]}, "method"),
        ({"horizon": "soon"}, "horizon"),
        ({"title": 3}, "title"),
        ({"alhpa": 0.5}, "'alhpa' is not a field"),
        ({"boundary": {"kind": "linear", "start": 1}}, "start and slope"),
        (
            {"boundary": {"kind": "piecewise", "times": [0, 1], "levels": [1, -2]}},
            "boundary: levels",
        ),
        ({"boundary": "__import__('os')"}, "boundary must have a kind"),
    ],
)
def test_a_bad_file_names_its_field(changes, words):
    with pytest.raises(ValueError, match=words):
        fp.Settings.from_json(json.dumps(SETTINGS.to_dict() | changes))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"version": 1,', "line 1, column 15"),
        ("[" * 100_000, "JSON"),
        ("[]", "not a scenario"),
        ('{"version": 1, "q": 1, "q": 2}', "'q' is given twice"),
        ("?alpha=x&boundary=1", "alpha must be a number"),
        ("?alpha=0.5", "boundary is missing"),
        ("?alpha=0.5&boundary=piecewise:0,1,1", "boundary"),
        ("?alpha=0.5&boundary=packed:!!", "boundary"),
        ("?alpha=0.5&boundary=1&size=" + "9" * 5000, "size"),
    ],
    ids=range(9),
)
def test_broken_text(text, words):
    with pytest.raises(ValueError, match=words):
        files.settings_from_link(text) if text[0] == "?" else fp.Settings.from_json(text)


@pytest.mark.parametrize("kind", ["csv", "npz"])
@pytest.mark.parametrize("alpha", [0.001, 0.999])
def test_events_keep_every_digit(kind, alpha, tmp_path):
    events = fp.first_passage(fp.TemperedStable(alpha), PLATEAU, 3000, 1, horizon=0.9, work=True)
    fp.write_events(events, path := tmp_path / f"events.{kind}")
    back = fp.read_events(path)
    pd.testing.assert_frame_equal(back.to_dataframe(), events.to_dataframe(), check_exact=True)
    assert (back.process, back.boundary, back.horizon, back.seed) == (
        events.process,
        PLATEAU,
        0.9,
        1,
    )
    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(ValueError, match="cannot be read as events"):
        fp.read_events(path)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [("\n0.7,", "\nnan,", "'time' holds"), ("time,", "time;", "lacks time, level")],
)
def test_an_edited_events_file_is_refused(old, new, words, tmp_path):
    (path := tmp_path / "e.csv").write_text((STORED / "events-1.csv").read_text().replace(old, new))
    with pytest.raises(ValueError, match=words):
        fp.read_events(path)


def test_a_title_cannot_become_a_formula(tmp_path):
    title = '=1+1,=SUM(A1);@x\t+2\n-3","=4 ü😀'
    fp.write_events(SETTINGS.draw(), path := tmp_path / "events.csv", title=title)
    first = path.read_text().splitlines()[0]
    assert json.loads(first[1:])["title"] == title
    for delimiter in ",;\t":
        cells = next(csv.reader([first], delimiter=delimiter))
        assert not any(cell.lstrip(' "').startswith(tuple("=+-@")) for cell in cells)
    assert len(pd.read_csv(path, comment="#")) == 5


def test_events_over_a_curve_need_it_back(tmp_path):
    curve = fp.Curve(lambda t: 1 / (1 + t))
    fp.write_events(fp.first_passage(SETTINGS.process, curve, 3, 0), path := tmp_path / "e.npz")
    assert fp.read_events(path, boundary=curve).boundary is curve
    with pytest.raises(ValueError, match="pass that as boundary="):
        fp.read_events(path)


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path):
    (path := tmp_path / "events.csv").write_text("precious")
    events = SETTINGS.draw()

    def interrupt():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), fp.at_checkpoints(interrupt):
        fp.write_events(events, path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "precious"


@pytest.mark.parametrize("boundary", [PLATEAU, fp.Linear(1, -0.1), fp.Exponential(1, 1 / 3), 0.1])
def test_the_script_draws_the_same_events(boundary):
    settings, names = dataclasses.replace(SETTINGS, boundary=boundary), {}
    exec(settings.to_python(), names)
    assert (names["events"].log_undershoot == settings.draw().log_undershoot).all()
