"""Events that have been through a spreadsheet."""

import csv
import re

import numpy as np
import pandas as pd
import pytest

import firstpassage as fp

BOUNDARY = fp.PiecewiseLinear([0, 0.2, 0.5, 0.5], [2, 2, 0.8, 0.6])
EVENTS = fp.first_passage(fp.TemperedStable(0.6), BOUNDARY, 200, 1, horizon=0.7, work=True)


def resave(folder, cell=str, row=list, encoding="utf-8", **dialect):
    """Open the file as cells, change those, and save them as a rectangle."""
    fp.write_events(EVENTS, path := folder / "events.csv", title="a, b; c")
    record, *rows = csv.reader(path.read_text().splitlines())
    rows = [list(map(cell, record)), *(row(list(map(cell, cells))) for cells in rows)]
    width = max(map(len, rows))
    with path.open("w", newline="", encoding=encoding) as file:
        rows[50:50] = [[]]
        csv.writer(file, **dialect).writerows(r + [""] * (width - len(r)) for r in [*rows, []])
    return path


def numbers(change):
    return lambda cell: change(cell) if re.fullmatch(r" ?-?\d+\.[\de+-]+", cell) else cell


def flags(row):
    return [*row[:9], *({"0": "FALSE", "1": "TRUE"}.get(c, c) for c in row[9:11]), *row[11:]]


WAYS = {
    "as it was": {},
    "tabs in UTF-16": {"delimiter": "\t", "encoding": "utf-16"},
    "decimal commas": {"delimiter": ";", "cell": numbers(lambda c: c.replace(".", ","))},
    "quoted decimal commas": {"cell": numbers(lambda c: c.replace(".", ","))},
    "all quoted": {"quoting": csv.QUOTE_ALL},
    "header case": {"row": lambda r: [c.title() for c in r[:11]] + r[11:]},
    "an index": {"row": lambda r: ["n" if r[0] == "time" else "7", *r]},
    "a column of notes": {
        "row": lambda r: [*r, "geprüft, #1" if r[0] == "time" else "two\nlines, 1 #"],
        "encoding": "cp1252",
    },
    "TRUE and FALSE": {"row": flags},
    "#NAME?": {"cell": lambda c: c.replace("-inf", "#NAME?")},
    "a formula": {"cell": lambda c: c.replace("-inf", "=-inf"), "delimiter": ";"},
    "blank": {"cell": lambda c: c.replace("-inf", "")},
}


@pytest.mark.parametrize("way", WAYS)
def test_they_open_unchanged(way, tmp_path, caplog):
    back = fp.read_events(resave(tmp_path, **WAYS[way]))
    pd.testing.assert_frame_equal(back.to_dataframe(), EVENTS.to_dataframe(), check_exact=True)
    assert (back.process, back.boundary, back.horizon) == (EVENTS.process, BOUNDARY, 0.7)
    assert caplog.text == ""


def test_each_row_in_one_cell(tmp_path):
    fp.write_events(EVENTS, path := tmp_path / "events.csv")
    lines = path.read_text().splitlines()
    with path.open("w", newline="") as file:
        csv.writer(file, delimiter=";", quoting=csv.QUOTE_ALL).writerows(zip(lines))
    assert np.array_equal(fp.read_events(path).log_gap, EVENTS.log_gap)


def test_rounded_digits_open_with_a_warning(tmp_path, caplog):
    back = fp.read_events(resave(tmp_path, numbers(lambda c: f"{float(c):.9G}")))
    np.testing.assert_allclose(back.time, EVENTS.time, rtol=1e-8)
    assert "fewer digits" in caplog.text


@pytest.mark.parametrize(
    ("way", "words"),
    [
        ({"cell": numbers(lambda c: f"{float(c):.2f}")}, "cut or changed its numbers"),
        ({"cell": numbers(lambda c: "6.806.744"), "delimiter": ";"}, "row 3: .* for thousands"),
        ({"row": lambda r: r[1:]}, "lacks time"),
        ({"row": lambda r: [*r[:9], r[9].replace("1", "2"), *r[10:]]}, "'crept' holds a value"),
        ({"cell": lambda c: c.replace("]", "")}, "record of its scenario is damaged"),
        ({"cell": lambda c: c.replace("#", "")}, "first line must be"),
    ],
)
def test_damage_is_refused_with_its_cause(way, words, tmp_path):
    with pytest.raises(ValueError, match=words):
        fp.read_events(resave(tmp_path, **way))
