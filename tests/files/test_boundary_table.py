import io
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import firstpassage as fp

CLEAN = fp.PiecewiseLinear([0, 0.25, 2], [1.5, 1.5, 0.2])
FRAME = pd.DataFrame({"time": CLEAN.times, "level": CLEAN.levels})
FOREIGN = FRAME.set_axis(["χρόνος", "όριο"], axis=1)

TEXTS = {
    "no header": "0,1.5\n0.25,1.5\n2,0.2",
    "spaces after commas": "0, 1.5\n0.25, 1.5\n2, 0.2\n",
    "semicolons": "Zeit;Höhe\r\n0;1,5\r\n0,25;1,5\r\n2;0,2\r\n",
    "tabs and old line ends": "TIME\tLEVEL\r0\t1,5\r0,25\t1,5\r2\t0,2\r",
    "aligned": "  time (s)   level (m)\n  0      1.5\n  0.25   1.5\n  2      .2\n",
    "spaces and decimal commas": "0 1,5\n0,25 1,5\n2 0,2\n",
    "quoted decimal commas": '"t","b"\n"0","1,5"\n"0,25","1,5"\n"2","0,2"\n',
    "swapped": "Level,Time\n1.5,0\n1.5,0.25\n0.2,2\n",
    "swapped, no header": "1.5,0\n1.5,0.25\n0.2,2\n",
    "swapped, unknown language": FOREIGN.iloc[:, ::-1].to_csv(index=False),
    "title and comments": "Run 3, 2024\n\n# by hand\nt,b\n0,1.5\n,\n# a kink\n"
    "0.25,1.5 # here\n2,0.2\nEnd\n",
    "sep line": "sep=;\n0;1.5\n0.25;1.5\n2;0.2\n",
    "units": "level,time,weight\nm,s,kg\n1.5,0,7\n1.5,0.25,8\n0.2,2,9\n",
    "notes": "0,1.5,start\n0.25,1.5,\n2,0.2,end\n",
    "pandas": FRAME.to_csv(),
    "pandas, filtered": FOREIGN.set_axis([3, 5, 9]).to_csv(),
    "pandas, unnamed": pd.DataFrame(FRAME.to_numpy()).to_csv(),
    "pandas, no header": FRAME.to_csv(header=False),
    "pandas, time as index": FRAME.set_index("time")["level"].rename_axis(None).to_csv(),
    "R write.csv2": '"";"x";"y"\n"1";0;1,5\n"2";0,25;1,5\n"3";2;0,2\n',
    "R write.table": '"level" "time"\n"1" 1.5 0\n"2" 1.5 0.25\n"3" 0.2 2\n',
    "savetxt": "0.000e+00 1.500e+00\n2.500e-01 1.500e+00\n2.000e+00 2.000e-01\n",
    "markdown": "```\n0|1.5\n0.25|1.5\n2|0.2\n```",
}


@pytest.mark.parametrize("name", TEXTS)
def test_each_layout_gives_the_clean_boundary(name):
    assert fp.parse_boundary(TEXTS[name]) == CLEAN


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp932"]
)
def test_each_encoding(encoding, tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes("Уровень;Время\n1,5;0\n1,5;0,25\n0,2;2\n".encode(encoding))
    assert fp.read_boundary(path) == CLEAN


def workbook(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def test_workbooks():
    rows = [["Title"], [], [None, "b", "t"], [None, 1.5, 0], [None, "1,5", 0.25], [None, 0.2, 2]]
    assert fp.parse_boundary(workbook([["Notes"]], rows)) == CLEAN
    FRAME.to_excel(file := io.BytesIO())
    assert fp.parse_boundary(file.getvalue()) == CLEAN
    with pytest.raises(ValueError, match="several sheets"):
        fp.parse_boundary(workbook(rows, rows))


def test_thousands_and_doubtful_marks():
    assert fp.parse_boundary("0;1.200,5\n2;800").levels.tolist() == [1200.5, 800]
    assert fp.parse_boundary("0\t1,200.5\n2\t800").levels.tolist() == [1200.5, 800]
    assert fp.parse_boundary("0;1,500\n2;1", decimal=",").start == 1.5
    assert fp.parse_boundary("0;1,500\n2;1", decimal=".").start == 1500


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("0,3\n2,2\n1,1", "row 3: the time 1.0 comes before"),
        ("0,3\n1,\n2,1", "row 2: a cell is missing"),
        ("0,3\n1,2\n2", "row 3: a cell is missing"),
        ("t,b\n0,\n1,2\n2,1", "row 2: a cell is missing"),
        ("t,b\n,3\n1,2\n2,1", "row 2: a cell is missing"),
        ("0,3\nNA,NA", "row 2: a cell is missing"),
        ("0,3\n#N/A,2\n2,1", "row 2: a cell is missing"),
        ("0,3\n#DIV/0!,2\n2,1", "row 2: '#DIV/0!' is not a number"),
        ("0,3\n1,two\n2,1", "row 2: 'two' is not a number"),
        ("0,3\n1,-2", "row 2: .* at least 0"),
        ("0,3\n1e999,2", "row 2: .* finite"),
        ("1,3\n2,2", "row 1: the first time must be 0"),
        ("time,level\n1,0\n0.5,1", "row 2: the first time must be 0"),
        ("0,1e12\n1,2", "row 1: the first level must be"),
        ("0;1,500\n2;1", "row 1: '1,500' could be 1500 or 1.5"),
        ("0;1,5\n2;0.5", "row 2: '0.5' mixes decimal marks"),
        ("0,3\n0,5,2,5", "row 2: it has 4 cells"),
        ("0,3,5\n2,2,4\n3,1,1", "could be in column 1, column 2 or column 3"),
        ("0,3,5\n2,2,4", "may be two knots"),
        ("", "no row holds"),
        (b"PK\x03\x04broken", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", "old .xls"),
        (b"\x89PNG\0\1" + bytes(range(1, 200)), "text table"),
    ],
)
def test_a_bad_table_gets_its_row_and_cause(content, words):
    with pytest.raises(ValueError, match=words):
        fp.parse_boundary(content)


def test_the_limits(tmp_path):
    table = "".join(f"{i},1\n" for i in range(100_000))
    assert fp.parse_boundary(table).times.size == 100_000
    with pytest.raises(ValueError, match="row 100001: a boundary has at most 100,000 knots"):
        fp.parse_boundary(table + "1e6,1")
    (tmp_path / "big").write_bytes(b"#" * 10_000_001)
    with pytest.raises(ValueError, match="at most 10 MB"):
        fp.read_boundary(tmp_path / "big")


def test_the_examples_are_read():
    folder = Path(__file__).parents[2] / "assets" / "boundaries"
    starts = {path.stem: fp.read_boundary(path).start for path in folder.iterdir()}
    assert starts == {
        "cliff": 1.2,
        "plateau": 2,
        "quarter-circle": 1,
        "seasons": 0.6,
        "staircase-semicolons": 1.5,
    }


@given(st.lists(st.floats(1e-6, 1e6), min_size=1, max_size=8, unique=True), st.sampled_from(",\t "))
def test_no_digit_is_lost(values, delimiter):
    times, levels = [0.0, *sorted(values)[1:]], sorted(values, reverse=True)
    text = "\n".join(f"{t!r}{delimiter}{b!r}" for t, b in zip(times, levels, strict=True))
    assert fp.parse_boundary(text) == fp.PiecewiseLinear(times, levels)


@given(st.one_of(st.binary(), st.text('0123.,;e- \t\n"#ab')))
def test_any_content_is_read_or_refused(content):
    try:
        assert fp.parse_boundary(content).start > 0
    except ValueError as error:
        assert str(error)  # noqa: PT017
