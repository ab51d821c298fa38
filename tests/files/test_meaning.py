"""A table is read as its author meant it, or refused with the cause and the way round."""

import datetime
import io
import pickle
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import firstpassage as fp
from firstpassage import files
from firstpassage.files import tables
from tests.files.test_boundary_table import workbook

TABLES = Path(__file__).parent / "tables"
LEVELS = [2, 1.5, 0.5]


@pytest.mark.parametrize(
    ("name", "times", "levels", "words"),
    [
        ("dates-indexed.csv", [0, 31, 152], LEVELS, "column 2 ('date'), in days since 2024-01-01"),
        ("cycle-level-sd.csv", [0, 1, 2], LEVELS, "Times from column 1 ('cycle')"),
        ("rows-labelled.csv", [0, 5], [2, 1], "levels from row 2 ('level')"),
        ("rows.txt", [0, 0.5, 1, 2], [2, 1.4, 0.6, 0.1], "Times from row 1;"),
        ("series.csv", [0, 0.5, 1], LEVELS, "3 knots"),
        ("fortran.dat", [0, 0.5, 1], [2, 1.4, 0.6], "3 knots"),
        ("extra-column.csv", [0, 1, 2], LEVELS, "levels from column 2 ('threshold')"),
        ("percent.csv", [0, 1, 2], [1, 0.8, 0.5], "100% is 1"),
        ("units.csv", [0, 100, 200], LEVELS, "in h; levels from column 2 ('level'), in mm."),
        ("steps.csv", [0, 1, 1, 2, 2], [2, 2, 1, 1, 0.5], "5 knots"),
        ("float-noise.csv", [0, 1, 2], [0.3, 0.3, 0.1], "rounding error from 1 knot"),
    ],
)
def test_the_tables_that_are_read(name, times, levels, words):
    table = files.read_boundary_table(TABLES / name)
    assert table.boundary == fp.PiecewiseLinear(times, levels)
    assert words in str(table)


@pytest.mark.parametrize(
    ("text", "times"),
    [
        ("Durchlauf;Niveau;sd\n0;2;0\n1;1,5;0,1\n2;0,5;0,2", [0, 1, 2]),
        ("cycle,wear,sd\n0,2,0\n1,1.5,.1\n2,.5,.2", [0, 1, 2]),
        (",level,sd\n0,2,0\n1,1.5,.1\n2,.5,.2", [0, 1, 2]),
        (",level,sd\n0,2,0\n.5,1.5,.1\n2,.5,.2", [0, 0.5, 2]),
        ("time,level_sd,level\n0,0,2\n1,0,1.5\n2,0,.5", [0, 1, 2]),
        ("Nr;χρόνος;όριο\n1;0;2\n2;3;1,5\n3;4;0,5", [0, 3, 4]),
        ("cycle,time,level\n0,0,2\n1,3,1.5\n2,4,.5", [0, 3, 4]),
        ("x,t\n2,0\n1.5,3\n.5,4", [0, 3, 4]),
        ("x,y,date\n0,2,2024-01-01\n3,1.5,2024-01-02\n4,.5,2024-01-03", [0, 3, 4]),
        ("# cycle level sd\n0 2 0\n1 1.5 .1\n2 .5 .2", [0, 1, 2]),
        ("#,level,time\n0,2,0\n1,1.5,3\n2,.5,4", [0, 3, 4]),
        ("level (mm) time (h) sd\n2 0 0\n1.5 3 1\n.5 4 1", [0, 3, 4]),
        ("Boundary values\n0 2\n3 1.5\n4 .5", [0, 3, 4]),
        ("| time | level |\n|---|---|\n| 0 | 2 |\n| 3 | 1.5 |\n| 4 | .5 |", [0, 3, 4]),
        ("offset,0\ngain,1,2\ntime,level\n0,2\n3,1.5\n4,.5", [0, 3, 4]),
        ("2024-01-31,12:00\n0,2\n3,1.5\n4,.5", [0, 3, 4]),
        ("# time and level\n0,0,2\n1,3,1.5\n2,4,.5", [0, 3, 4]),
        ("Threshold;5 mm\nA;0;2\nB;3;1.5\nC;4;.5", [0, 3, 4]),
        ("Level, by hand\n0,2\n3,1.5\n4,.5", [0, 3, 4]),
        ("level,Alter,sd\nmm,days,mm\n2,0,0\n1.5,3,1\n.5,4,1", [0, 3, 4]),
        ("Alter,level,date\n0,2,2024-01-01\n3,1.5,2024-01-02\n4,.5,2024-01-03", [0, 3, 4]),
        ("time,level\n-,-\n0,2\n3,１．５\n4,.5", [0, 3, 4]),
        ('sd,"Level\n(mm)","Time\n(h)"\n0,2,0\n1,1.5,3\n1,.5,4', [0, 3, 4]),
        ('0,2,"new,\nshiny"\n3,1.5,"\n4,.5,"', [0, 3, 4]),
        ("date,level\n45292,2\n45323,1.5\n45444,.5", [0, 31, 152]),
        ("date,level\n20240101,2\n20240201,1.5\n20240601,.5", [0, 31, 152]),
        ("time,0\n0,2\n3,1.5\n4,.5", [0, 3, 4]),
        ("0,1\n0,2\n3,1.5\n4,.5", [0, 3, 4]),
        ("A,0,2\nB,3,1.5\nC,4,.5", [0, 3, 4]),
        ("0,2,2024-01-01\n3,1.5,2024-02-01\n4,.5,2024-06-01", [0, 3, 4]),
        ("2024-01-01,0,2\n2024-02-01,3,1.5\n2024-06-01,4,.5", [0, 3, 4]),
        ("0,2024-01-01,2\n1,2024-02-01,1.5\n2,2024-06-01,.5", [0, 31, 152]),
        (",wann,level\n0,01.01.2024,2\n1,01.02.2024,1.5\n2,01.06.2024,.5", [0, 31, 152]),
        ("2,1/1/24\n1.5,1/31/24\n.5,2/1/24", [0, 30, 31]),
        ('1 Jan 2024,2\n"Feb 1, 2024",1.5\n01-Jun-24,.5', [0, 31, 152]),
        ("2024-01-01T00:00Z,2\n2024-01-01T14:00+02:00,1.5\n2024-01-02 6:00 PM,.5", [0, 0.5, 1.75]),
        ("2024-01-01 12:00,2\n2024-01-02 00:00,1.5\n2024-01-02 12:00,.5", [0, 0.5, 1]),
        ("2024-01-01 12:00 2\n2024-01-02 00:00 1.5\n2024-01-02 12:00 .5", [0, 0.5, 1]),
        ("date,time,b\n2024-01-01,6:00,2\n2024-01-02,6:00,1.5\n2024-01-03,0:00,.5", [0, 1, 1.75]),
        ("0:00,2\n1:30,1.5\n36:00,.5", [0, 1.5, 36]),
        ("0 days 00:00:00,2\n0 days 01:30:00,1.5\n1 days 12:00:00,.5", [0, 1.5, 36]),
        ("0;2 €\n1 day;1,5 €\n2 days;0,5 €", [0, 1, 2]),
        ("Run 7\nlevel;2;1,5;0,5\nsd;0;1;1\ntime (h);0;3;4", [0, 3, 4]),
        (",0,1,2\ntime,0,3,4\nlevel,2,1.5,.5", [0, 3, 4]),
        (",0,3,4\nlevel,2,1.5,.5", [0, 3, 4]),
        ("date,2024-01-01,2024-02-01,2024-06-01\nwear,2,1.5,.5", [0, 31, 152]),
        ("2 1.5 .5\n0 3 4", [0, 3, 4]),
        ("1e-17,2\n3,1.5\n4,.5", [0, 3, 4]),
    ],
)
def test_others_of_their_kinds(text, times):
    assert fp.parse_boundary(text) == fp.PiecewiseLinear(times, LEVELS)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (",date,level\n0,spring,2\n1,summer,1", "row 2: 'spring' is not a number"),
        (",when,level\n0,spring,2\n1,summer,1", r"'spring' in column 2 \('when'\) cannot be read"),
        ("0,Q1 2024,2\n1,Q2 2024,1\n2,Q3 2024,1", "'Q1 2024' in column 2 cannot be read"),
        ("time,wear,load\n0,~2,5\n1,~1,5", "'~2' in column 2"),
        ("time,wear,sd\n0,high,5\n1,low,5", "'high' in column 2"),
        ("time,level,load\n0,high,5\n1,low,5", "'high' is not a number"),
        ("time,level\nsoon,high\nlater,low", "row 3: 'later' is not"),
        ("time,wear\n2,0\n1,0.5\n0,2", "row 3: the time 1.0 comes before"),
        ("0,2,0\n1,1.5,.1\n2,.5,.2", "could be in column 1, column 2 or column 3; pass columns="),
        ("0,2,.1\n1,1.5,.1\n2,.5,.1", "could be in column 1, column 2 or column 3"),
        ("N,level,load\n0,2,0\n1,1.5,1\n2,.5,3", r"times could be in column 1 \('N'\) or"),
        ("date,level,Alter\n2024-01-01,2,0\n2024-01-02,1,5", "the times could be"),
        ("time,NaN,5\nlevel,2,1", "column 2: a cell is missing"),
        (",date\n0,2024-01-01\n1,2024-01-02", "must have two columns of numbers"),
        ("time,level 1,level 2\n0,2,3\n1,1,2", r"levels could be column 2 \('level 1'\) or"),
        ("time,level\n0,2,5\n1,1,5\n2,0,5", "if commas are decimal marks"),
        ("2,0.1\n1,0.5\n0.5,2", "no time is 0, so the times could be"),
        ("0 h,2\n30 min,1.5\n2 h,1", "row 2: '30 min' has another unit than the '0 h' of row 1"),
        ("0,100%\n1,0.5", "row 2: '0.5' has another unit"),
        ("01/02/2024,2\n01/03/2024,1", "could be 2024-02-01 or 2024-01-02; pass dates="),
        ("date,level\nsoon,3\n2024-01-01,2\n2024-02-01,1", "row 2: 'soon' is not a date"),
        ("soon,3\n2024-01-01,2\n2024-02-01,1", "row 1: 'soon' is not a date"),
        ("2024-01-01,2\n2024-02-30,1", "row 2: '2024-02-30' is not a date"),
        ("2024-02-01,2\n2024-01-01,3", "row 2: the time 0.0 comes before"),
        ("time,level\n0,2024-01-01\n1,2024-01-02", "the level '2024-01-01' is not a number"),
        ("time,0,1,2\nlevel,2,1", r"column 4: a cell is missing in row 2 \('level'\)"),
    ],
)
def test_what_is_in_doubt_is_refused(text, words):
    with pytest.raises(ValueError, match=words):
        fp.parse_boundary(text)


def test_the_user_s_columns_beat_the_header():
    text = "time,level,Wear (mm),age\n0,9,2,0\n1,9,1,5"
    for columns in [("age", "wear"), (4, 3), ["4", "Wear (mm)"]]:
        table = files.parse_boundary_table(text, columns=columns)
        assert (table.boundary, table.level_unit) == (fp.PiecewiseLinear([0, 5], [2, 1]), "mm")
    assert fp.parse_boundary("u,0,5\nv,2,1", columns=("u", "v")).times.tolist() == [0, 5]
    with pytest.raises(files.TableError, match=r"no 'load', only column 1 \('time'\)") as refusal:
        fp.parse_boundary(text, columns=("time", "load"))
    assert pickle.loads(pickle.dumps(refusal.value)).choices[4] == "column 4 ('age')"
    with pytest.raises(ValueError, match="cannot both be"):
        fp.parse_boundary(text, columns=(1, "time"))
    with pytest.raises(TypeError, match="two names or numbers"):
        fp.parse_boundary(text, columns="tb")


@pytest.mark.parametrize(
    ("content", "times", "levels", "words"),
    [
        ("from-one.csv", [0, 1, 2, 3], [2, *LEVELS], "back from time 1 to 0"),
        ("digitised-unsorted.csv", [0, 0.51, 1.02, 1.97], [2, 1.62, 0.98, 0.41], "sorted"),
        (
            "digitised-near-zero.csv",
            [0, 0.0031, 0.51, 1.02, 1.97],
            [2.004, 2.004, 1.62, 0.98, 0.41],
            "back from time 0.0031",
        ),
        (b"-0.01,2\n1,2.02\n2,-0.01", [0, 1, 2], [2.01, 2.01, 0], "3 levels by at most 0.01"),
        (b"0,2\n1.002,2\n0.998,1\n2,1", [0, 1, 1, 2], [2, 2, 1, 1], "2 times by at most 0.002"),
        (b"2,0\n0,2\n1,1.5", [0, 1, 2], [2, 1.5, 0], "sorted"),
    ],
)
def test_tidying_is_offered_and_says_what_it_changed(content, times, levels, words, caplog):
    content = content if isinstance(content, bytes) else (TABLES / content).read_bytes()
    with pytest.raises(files.TableError, match="pass tidy=True"):
        fp.parse_boundary(content)
    boundary = fp.parse_boundary(content, tidy=True)
    np.testing.assert_allclose([boundary.times, boundary.levels], [times, levels])
    assert words in caplog.text


@pytest.mark.parametrize("text", ["0,2\n1,1\n0,1.5\n1,3", "-1,2\n1,1", "0,2\n1,-1"])
def test_tidying_does_not_hide_a_real_fault(text):
    for tidy in (False, True):
        with pytest.raises(ValueError, match=r"row \d") as refusal:
            fp.parse_boundary(text, tidy=tidy)
        assert not isinstance(refusal.value, files.TableError)


@pytest.mark.parametrize("shown", ["[h]:mm", "h:mm", "[h]:mm:ss", "[mm]:ss"])
def test_a_workbook_s_durations_are_hours(shown):
    book = openpyxl.Workbook()
    for row in [("time", "level"), *zip([0, 0.0625, 1.5], LEVELS, strict=True)]:
        book.active.append(row)
    for cell in book.active["A"]:
        cell.number_format = shown
    book.save(file := io.BytesIO())
    table = files.parse_boundary_table(file.getvalue())
    assert (table.boundary, table.time_unit) == (fp.PiecewiseLinear([0, 1.5, 36], LEVELS), "hours")


def test_a_workbook_s_dates_and_long_rows():
    dates = pd.to_datetime(["2024-01-01", "2024-02-01", "2024-06-01"])
    pd.DataFrame({"when": dates, "wear": LEVELS}).to_excel(file := io.BytesIO())
    assert fp.parse_boundary(file.getvalue()) == fp.PiecewiseLinear([0, 31, 152], LEVELS)
    cover = [["Made", datetime.date(2024, 1, 1), 3]]
    rows = [["time", *range(300)], ["level", *range(300, 0, -1)]]
    assert fp.parse_boundary(workbook(cover, rows)).times.size == 300
    assert fp.parse_boundary(workbook([["#", "t", "b"], [0, 0, 2], [1, 5, 1]])).times[1] == 5


@given(st.lists(st.tuples(st.sampled_from([0, 0.1, 1 / 3]), st.floats(0, 1)), max_size=150))
def test_steps_come_back_from_tables_links_and_scenarios(moves):
    waits, falls = np.transpose([(0, 0), *moves])
    boundary = fp.PiecewiseLinear(waits.cumsum(), 200 - falls.cumsum())
    settings = fp.Settings(fp.TemperedStable(0.5), boundary)
    assert files.settings_from_link(files.settings_to_link(settings)) == settings
    assert fp.Settings.from_json(settings.to_json()) == settings
    frame = pd.DataFrame({"time": boundary.times, "level": boundary.levels})
    assert fp.parse_boundary(frame.to_csv()) == boundary == fp.parse_boundary(frame.T.to_csv())


def test_the_general_layer_keeps_text_gaps_and_row_numbers():
    text = "Pumps\nunit;date;wear [mm]\nA;31.01.2024;0,5\n\nB;01.02.2024;NA\nB;;1"
    table = tables.read_table(text, lambda name: name, tables.Limit(3, "at most 3 readings"))
    unit, date, wear = table.columns
    days, values = tables.read_values(table, [date, wear], decimal=None, dates=None)
    assert (list(table.cells(unit)), table.where(1), values.unit) == (list("ABB"), "row 5", "mm")
    np.testing.assert_equal([days.numbers, values.numbers], [[0, 1, np.nan], [0.5, np.nan, 1]])
    with pytest.raises(ValueError, match="row 6: at most 2 readings"):
        tables.read_table(text, lambda name: name, tables.Limit(2, "at most 2 readings"))
