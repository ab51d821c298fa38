"""What is taken for the units, the times and the readings."""

import io
import itertools
import subprocess
import sys
from datetime import date

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from firstpassage.files import TableError, example_wear, parse_wear, read_wear

pytestmark = pytest.mark.once

ODD_NAMES = ["01", "1", "1.0", "NA", "=1+1", "#3", "<b>", "%a", "Rig 1 #2"]


def parse(text, **options):
    return parse_wear(text.replace(" / ", "\n"), **options)


def readings(wear):
    found = {name: {} for name in wear.units}
    for unit, time, value in zip(wear.unit, wear.time.tolist(), wear.value.tolist(), strict=True):
        found[wear.units[unit]][time] = value
    return found


def two(first="A", second="B", time=250):
    return {first: {0: 0, time: 0.4}, second: {0: 0, time: 0.5}}


def workbook(rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, code in (formats or {}).items():
        book.active[cell].number_format = code
    book.save(file := io.BytesIO())
    return file.getvalue()


ONE = {"1": {0: 0, 250: 0.4}}
LONG = "A,0,0 / A,250,.4 / B,0,0 / B,250,.5"
READ = {
    f"unit,hours,wear / {LONG}": two(),
    LONG: two(),
    f"# unit,hours,wear / {LONG}": two(),
    f"Test,7,Oven,2 / unit,hours,wear / ,h,mm / {LONG} / Checked by Ann": two(),
    f"a,1,2 / b,3,4 / c,5,6 / d,7,8 / unit,hours,wear / {LONG}": two(),
    f"Rohr,Laufleistung,Abtrag / {LONG}": two(),
    f"unit,hours,wear / {LONG} / Total,500,.9": two(),
    f"unit,hours,wear / {LONG} / Mean,0,0 / Mean,250,.45 / SD,0,0 / SD,250,.1": two(),
    "unit,hours,wear / A,0,0 / A,250,.4 / unit,hours,wear / B,0,0 / B,250,.5": two(),
    "unit,hours,wear / A,0,0 / ,250,.4 / B,0,0 / ,250,.5": two(),
    "1,0,0 / 1,250,.4 / 2,0,0 / 2,250,.5": two("1", "2"),
    "wear;temp;hours;id / 0,4;80;250;7 / 0;80;0;9 / 0;81;0;7 / 0,5;80;250;9": two("7", "9"),
    ",id,hours,value,unit / 0,A,0,0,mm / 1,A,250,.4,mm / 2,B,0,0,mm / 3,B,250,.5,mm": two(),
    "unit hours wear / 1 A 0 0 / 2 A 250 .4 / 3 B 0 0 / 4 B 250 .5": two(),
    "unit,A,A,B,B / hours,0,250,0,250 / wear,0,.4,0,.5": two(),
    "hours,1,2 / 0,0,0 / 250,.4,.5": two("1", "2"),
    "hours,0,1 / 0,0,0 / 250,.4,.5": two("0", "1"),
    "hours,101,102 / 0,0,0 / 250,.4,.5": two("101", "102"),
    "hours,S01,S05 / 0,0,0 / 250,.4,.5": two("S01", "S05"),
    "hours,unit_a,unit_b / 0,0,0 / 250,.4,.5": two("unit_a", "unit_b"),
    "hours,wear 1,wear 2 / 0,0,0 / 250,.4,.5": two("wear 1", "wear 2"),
    "hours,current 1,current 2 / 0,0,0 / 250,.4,.5": two("current 1", "current 2"),
    "hours\t#1\t#2 / 0\t0\t0 / 250\t.4\t.5": two("#1", "#2"),
    "hours\tRig 1\tRig 2 / 0\t0\t0 / 250\t.4\t.5": two("Rig 1", "Rig 2"),
    ",1,2 / 0,0,0 / 250,.4,.5": two("1", "2"),
    ",wear,wear / unit,1,2 / hours,, / 0,0,0 / 250,.4,.5": two("1", "2"),
    "Time,Wear,, / ,A,B / 0,0,0 / 250,.4,.5": two(),
    "Laser wear test / hours A B / 0 0 0 / 250 .4 .5": two(),
    ",hours,A,B / 0,0,0,0 / 1,250,.4,.5": two(),
    "Unnamed: 0,hours,A,B / 0,0,0,0 / 1,250,.4,.5": two(),
    "visit,hours,A,B / 1,0,0,0 / 2,250,.4,.5": two(),
    "hours,A,B,Mean,Std. dev.,Limit,temp / 0,0,0,0,0,9,20 / 250,.4,.5,.45,.1,9,21": two(),
    "hours,A,B,C / 0,0,0, / 250,.4,.5, / Average,.2,.25,": two(),
    "date,time,A,B / 2024-01-01,06:00,0,0 / 2024-01-01,18:00,.4,.5": two(time=0.5),
    "hours,1,2,Avg.,+1 SD,Limit 1,25% / 0,0,0,0,0,9,0 / 250,.4,.5,1,1,9,1": two("1", "2"),
    "crack,cycles,length / A,0,0 / A,250,.4 / B,0,0 / B,250,.5": two(),
    "unit,0,250 / A,0,.4 / B,0,.5 / Failure level,9,9 / n,2,2 / 95th percentile,0,1": two(),
    "unit,0,250 / A,0,.4 / B,0,.5": two(),
    "unit,0,250 / 1,0,.4 / 2,0,.5 / Mean,0,.45 / SD,0,.1": two("1", "2"),
    ",0,250 / 1,0,.4 / 2,0,.5": two("1", "2"),
    "Widget,0,250 / A,0,.4 / B,0,.5": two(),
    "hours,0,250 / A,0,.4 / B,0,.5": two(),
    "Unit,Hours, / ,0,250 / A,0,.4 / B,0,.5": two(),
    "unit,lot,0,250 h,Max / A,7,0,.4,.4 / B,7,0,.5,.5": two(),
    "unit,t0,t250 / A,0,.4 / B,0,.5": two(),
    "unit,X0,X250 / A,0,.4 / B,0,.5": two(),
    "unit,day 0,day 250 / A,0,.4 / B,0,.5": two(),
    "unit,wear at 0 h,wear at 250 h / A,0,.4 / B,0,.5": two(),
    "unit,2024-01-01,2024-02-01 / A,0,.4 / B,0,.5": two(time=31),
    "0 250 / A 0 .4 / B 0 .5": two(),
    "unit,0,250 / #1,0,.4 / #2,0,.5": two("#1", "#2"),
    "0,0 / 250,.4": ONE,
    "wear,hours / 0,0 / .4,250": ONE,
    "hours,0,250 / wear,0,.4": ONE,
    "time,wear,temperature / 0,0,20 / 250,.4,21": ONE,
    "sample,time,wear / 1,0,0 / 2,250,.4": ONE,
    "hours,wear / 0,0 / #100,7 / 250,.4 # odd, this": ONE,
    "hours,wear,date / 0,0,45306 / 250,.4,45317": ONE,
}


@pytest.mark.parametrize("text", READ)
def test_a_layout_is_detected(text):
    assert readings(parse(text)) == READ[text]


@pytest.mark.parametrize(
    ("text", "option", "mend", "expected"),
    [
        (
            "time,left,right / 0,0,0 / 250,.4,.5",
            "value",
            {"layout": "columns"},
            two("left", "right"),
        ),
        ("time,wear,depth / 0,0,0 / 250,.4,.5", "value", {"value": "wear"}, ONE),
        ("t,V,I / 0,0,0 / 250,.4,.5", "value", {"value": [2, 3]}, two("V", "I")),
        ("h,A (mm),B (µm) / 0,0,0 / 250,.4,5", "value", {"value": "A"}, {"A (mm)": ONE["1"]}),
        ("hours,cycles,wear / 0,0,0 / 250,9,.4", "time", {"time": 1}, ONE),
        ("A,B / 0,0 / 250,.4", "time", {"time": "A"}, {"B": ONE["1"]}),
        (
            "tag,date,y / A,2024-01-01,0 / A,2024-01-09,.4 / B,2024-01-03,0 / B,2024-01-11,.5",
            "unit",
            {"unit": 1},
            two(time=8),
        ),
        ("0,0 / .4,250", "time", {"time": 2}, ONE),
        ("0,0,0 / 250,.4,.5", "time", {"layout": "columns"}, two("column 2", "column 3")),
        (
            ",1,2 / 1,0,.4 / 2,0,.5",
            "layout",
            {"layout": "rows", "from_first": True},
            two("1", "2", 1),
        ),
        ("hours,0,250 / 1,0,.4 / 2,0,.5", "layout", {"layout": "rows"}, two("1", "2")),
        ("unit,1,2 / 0,0,0 / 250,.4,.5", "layout", {"time": "unit"}, two("1", "2")),
        ("time,wear,who / 0,0,Al / 250,.4,Al / 300,,Bo", "unit", {"layout": "single"}, ONE),
        ("t,V1,V2 / 0,1,0 / 250,1,.4 / 0,2,0 / 250,2,.5", "unit", {"unit": "V1"}, two("1", "2")),
    ],
)
def test_an_ambiguous_table_is_refused_with_the_choices(text, option, mend, expected):
    with pytest.raises(TableError) as refusal:
        parse(text)
    error = refusal.value
    assert error.option == option
    assert list(error.choices)[:2] == [1, 2]
    assert "=" not in error.cause
    assert f"{option}=" in str(error)
    assert readings(parse(text, **mend)) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("unit,hours,wear / A,0,0 / A,1,1 / ,2,2", "row 4: the unit is missing"),
        ("unit,0,250 / A,0,1 / ,0,2", "row 3: the unit is missing"),
        ("hours,unit,wear / 0,A,0 / ,B,0 / 9,A,1 / ,B,1", "row 3: the time is missing"),
        ("unit,hours,wear / A,0,0 / A,1,worn / A,2,2", "row 3: 'worn' is not a number"),
        ("hours,A,B / 0,0,0 / 1,1,#DIV/0!", "row 3, column 3: '#DIV/0!' is not a number"),
        ("hours,A,B / 0,1 mm,1 mm / 1,2 mm,3 cm", "row 3, column 3: '3 cm' has another unit"),
        ("unit,0,25O,500 / A,0,1,2 / B,0,1,2", "the heading '25O' of column 3 is not a time"),
        ("unit,hours,wear / 1,0,0,00 / 1,250,0,47", "row 2: it has 4 cells .* semicolons"),
        ("hours A B / 0 0 0 / 1 2 / 2 3 4", "row 3: it has 2 cells .* NA"),
        ("hours,wear / 0,0 / 1,1e999", "row 3: the reading is too large"),
        ("unit,hours,wear", "no row holds two values"),
    ],
)
def test_a_broken_table_is_refused_with_its_row(text, words):
    with pytest.raises(ValueError, match=words) as refusal:
        parse(text)
    assert not isinstance(refusal.value, TableError)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("hours,A,B,Mean / 0,0,0,0 / 1,1,3,2", "Left out: column 4 ('Mean')"),
        ("unit,0,5 / A,0,1 / B,0,3 / Limit,9,9", "row 4 ('Limit')"),
        ("unit,0,5 / A,0,1 / B,, / D,0,2 / C,,", "with no readings: 'B'"),
        ("unit,0,5 / A,0,1 / B,0,3 / C,,", "row 4 ('C')"),
        ("unit,0,5 / A,0,NA / B,,3", "Skipped 2 missing readings"),
        ("unit,t,y / A,0,0 / ,1,1", "The unit is blank in 1 row, from row 3"),
        ("unit,t,y / A,0,0 / A,1,1 / #3,0,0", "not as comments: row 4 ('#3')"),
        ("unit,t,y / A,0,0 / # A,1,7 / A,2,1", "row 3 ('# A')"),
        ("unit,t,y / A,0,0 / A,1,1 / A,,2", "1 reading with no time: row 4"),
        ("unit,t,y / SE,0,0 / SE,1,1 / NW,0,0", "though named like summaries: 'SE'"),
    ],
)
def test_what_is_left_out_or_assumed_is_said(text, words):
    assert words in str(parse(text))


def test_among_lettered_units_none_is_a_time():
    letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
    assert parse(f"hours,{','.join(letters)} / 0{',0' * 26} / 5{',1' * 26}").units == tuple(letters)


def test_units_are_chosen_by_name_or_number():
    columns = "hours,1,2,101,Mean / 0,0,0,0,0 / 5,1,2,3,2"
    assert parse(columns, value=["2", 101, "mean"]).units == ("2", "101", "Mean")
    assert "place and not for its name, which gives column 2 ('1')" in str(parse(columns, value=2))
    rows = "unit,0,5 / A,0,1 / B,0,2 / C,0,3"
    assert parse(rows, value=["A", 4]).units == ("A", "C")
    with pytest.raises(TableError, match="no unit 'D'") as refusal:
        parse(rows, value="D")
    assert refusal.value.choices[2] == "row 2 ('A')"
    with pytest.raises(TableError, match="has no 'age'") as refusal:
        parse(columns, time="age")
    assert refusal.value.options == ("time",)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("unit,time (h),depth [mm] / A,0,0 / A,1,1", ("time (h)", "hours", "depth (mm)")),
        ("cycles,capacity / 0,100% / 50,80%", ("cycles", "cycles", "capacity (%)")),
        ("unit,day 0,day 7 / A,0,1 / B,0,1", ("day", "days", "wear")),
        ("unit,0 h,7 h / A,0,1 mm / B,0,1 mm", ("time (h)", "hours", "wear (mm)")),
        ("time,A (mm),B (mm) / 0,0,0 / 5,1,1", ("time", "", "wear (mm)")),
    ],
)
def test_the_axes_are_named(text, names):
    wear = parse(text)
    assert (wear.time_name, wear.time_unit, wear.value_name) == names


def test_percentages_are_kept_as_they_are_shown():
    assert parse("t,soh / 0,100% / 1,80%").value.tolist() == [100, 80]
    book = workbook([["t", "soh"], [0, 1], [1, 0.807]], {"B2": "0%", "B3": "0.0%"})
    wear = parse_wear(book, decimal=",")
    assert (wear.value.tolist(), wear.value_name) == ([100, 80.7], "soh (%)")


def test_a_workbook_keeps_marked_units_dated_headings_and_far_cells():
    book = workbook([["unit", date(2024, 1, 1), date(2024, 1, 3)], ["#3", 0, 0.4], [7, 0, 0.5]])
    assert readings(parse_wear(book)) == two("#3", "7", 2)
    sparse = [["hours", *range(1, 81)], [0, *[0] * 80], [5, *[None] * 79, 1.5]]
    assert readings(parse_wear(workbook(sparse)))["80"] == {0: 0, 5: 1.5}


def frames():
    long = pd.DataFrame({"unit": list("AABB"), "hours": [0, 250] * 2, "wear": [0, 0.4, 0, 0.5]})
    columns = long.pivot(index="hours", columns="unit", values="wear")
    yield from (long, long.iloc[::-1], long.to_dict("list"), dict(long), columns, columns.T)
    yield from (long.set_index("hours"), long.set_index(["unit", "hours"])["wear"])
    yield from (long.pivot(index="hours", columns="unit"), columns.rename_axis(None))
    yield long.astype({"unit": "category", "hours": "Int64", "wear": "Float64"})
    yield long.assign(hours=pd.to_timedelta(long.hours, unit="h"))
    days = long.rename(columns={"hours": "when"})
    when = pd.Timestamp("2024-01-01") + pd.to_timedelta(long.hours, unit="D")
    yield from (days.assign(when=w) for w in (when, when.dt.tz_localize("UTC"), when.dt.date))
    yield days.assign(when=when.dt.to_period("D"))
    yield {"A": np.array([0, 0.4]), "B": (0, 0.5), "date": when.to_numpy()[:2]}


@pytest.mark.parametrize("frame", list(frames()))
def test_columns_in_memory_read_alike(frame):
    assert readings(read_wear(frame)) == two()


def test_a_frame_keeps_every_bit_and_skips_what_is_missing():
    rng = np.random.default_rng(0)
    times, values = rng.random((2, 50)).cumsum(axis=1)
    wear = read_wear(pd.Series(values, times), decimal=",")
    assert (wear.time == times).all()
    assert (wear.value == values).all()
    frame = pd.DataFrame(
        {"t": [0, 1, 2], "A": pd.array([1, None, 3]), "B": np.float32([0.1, 1, 2])}
    )
    found = readings(read_wear(frame))
    assert found == {"A": {0: 1, 2: 3}, "B": {0: float(np.float32(0.1)), 1: 1, 2: 2}}


@pytest.mark.parametrize(
    ("source", "error", "words"),
    [
        ([[0, 1]], TypeError, "source must be a path"),
        (b"0,1", TypeError, "parse_wear"),
        ("t,y\n0,1", ValueError, "parse_wear"),
        ({"t": [0, 1], "y": [0]}, ValueError, "equally long"),
        ({"t": [0, 1], "y": 3}, TypeError, "'y' must be a list"),
        (pd.DataFrame(), ValueError, "empty"),
        (pd.Series([0.0, 0.5]), ValueError, "a column of times"),
    ],
)
def test_other_sources_are_refused(source, error, words):
    with pytest.raises(error, match=words):
        read_wear(source)


def test_the_example_is_read_without_pandas():
    code = (
        "from firstpassage.files import *; example_wear(); read_wear({'t': [0], 'y': [1]})\n"
        "import sys; assert 'pandas' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    wear = example_wear()
    assert wear.units == tuple(map(str, range(1, 16)))
    assert (wear.time_unit, wear.apparent_resolution, wear.notes) == ("hours", 0.01, ())
    assert wear.value[wear.lasts[:3]].tolist() == [10.94, 9.28, 6.88]
    assert wear.time[:17].tolist() == list(range(0, 4001, 250))


@st.composite
def fleets(draw):
    names = draw(st.lists(st.sampled_from(ODD_NAMES), min_size=2, max_size=5, unique=True))
    times = [0, *sorted(draw(st.sets(st.integers(2, 999), min_size=2, max_size=4)))]
    steps = st.lists(st.integers(0, 300), min_size=len(times), max_size=len(times))
    way, fleet = draw(st.sampled_from([1, -1])), {}
    for name in names:
        values = (way * total / 100 for total in itertools.accumulate(draw(steps)))
        gap = draw(st.sampled_from([None, *times]))
        fleet[name] = {t: v for t, v in zip(times, values, strict=True) if t != gap}
    return fleet, times


@settings(max_examples=40, derandomize=True, deadline=None, phases=[Phase.generate])
@given(fleets(), st.sampled_from(",;\t"), st.randoms(use_true_random=False))
def test_the_same_readings_read_the_same_in_any_layout_and_order(drawn, delimiter, random):
    fleet, times = drawn
    random.shuffle(times)
    order = random.sample(range(3), 3)
    cells = [[name, time, value] for name in fleet for time, value in fleet[name].items()]
    random.shuffle(cells)
    tables = {
        "long": [[row[i] for i in order] for row in [["unit", "hours", "wear"], *cells]],
        "columns": [["hours", *fleet]]
        + [[t, *(u.get(t, "") for u in fleet.values())] for t in times],
        "rows": [["unit", *times]]
        + [[n, *(u.get(t, "") for t in times)] for n, u in fleet.items()],
    }
    for layout, rows in tables.items():
        text = "\n".join(delimiter.join(map(str, row)) for row in rows)
        assert readings(parse_wear(text, layout=layout)) == fleet
        try:
            assert readings(parse_wear(text)) == fleet
        except TableError as error:  # Two odd names need not look like units.
            assert (layout, "layout" in error.options) == ("columns", True)  # noqa: PT017


def test_two_measurements_are_refused_with_both():
    with pytest.raises(TableError, match=r"could be column 3 \('width'\) or column 4 \('depth'\)"):
        parse_wear("unit,hours,width,depth\nA,0,0,0\nA,1,2,3\nB,0,0,0\nB,1,1,4")
