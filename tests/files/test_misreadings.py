"""Tables with a plausible wrong reading: stacked headers, split dates, factors, loose names."""

import pickle

import pandas as pd
import pytest

import firstpassage as fp
from firstpassage import files

LOGGER = '"TOA5","Weir","CR1000","1234","CR1000.Std.32","CPU:weir.CR1","5678","Daily"\n'
TOA5 = (
    '"TIMESTAMP","RECORD","Level"\n"TS","RN","m"\n"","","Smp"\n"2024-01-01 00:00:00",0,5\n'
    '"2024-01-02 00:00:00",1,4\n"2024-01-11 00:00:00",2,3\n'
)
DATES, SPLIT = "2024-01-01 2024-01-02 2024-01-05", [0, 1.25, 4.5]
FRAME = pd.DataFrame({"sd": [0.0, 1, 2], "level": [5, 4, 3]}, pd.Index([0, 1, 10], name="time"))


def table(header, *columns):
    rows = map(",".join, zip(*map(str.split, columns), strict=True))
    return "\n".join([header, *rows])


def two_levels(*names):
    return FRAME.set_axis(pd.MultiIndex.from_tuples(names), axis=1).to_csv()


@pytest.mark.parametrize("first", ["", LOGGER])
@pytest.mark.parametrize("name", ["Level", "Wear"])
@pytest.mark.parametrize("named", [False, True])
def test_a_logger_s_file(first, name, named):
    text = first + TOA5.replace("Level", name)
    read = files.parse_boundary_table(text, columns=("TIMESTAMP", name) if named else None)
    assert (read.boundary, read.level_unit) == (fp.PiecewiseLinear([0, 1, 10], [5, 4, 3]), "m")


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_string(),
        FRAME[["level"]].to_string(),
        FRAME.rename_axis(columns="what").to_string(),
        two_levels(("a", "sd"), ("a", "level")),
        two_levels(("level", "sd"), ("level", "mean")),
        two_levels(("sd", "mm"), ("level", "mm")),
    ],
)
def test_the_names_that_pandas_stacks(text):
    read = files.parse_boundary_table(text)
    assert read.boundary == fp.PiecewiseLinear([0, 1, 10], [5, 4, 3])
    assert "'time'" in read.time_column
    assert "'level" in read.level_column


@pytest.mark.parametrize(
    ("header", "columns", "times"),
    [
        ("sampled,record,wear", [DATES, "0 1 2"], [0, 1, 4]),
        ("", [DATES, "0 1 2"], [0, 1, 4]),
        ("Date,Weekday,Time,Level", [DATES, "Mon Tue Fri", "00:00 06:00 12:00"], SPLIT),
        ("Time,Date,Level", ["00:00 06:00 12:00", DATES], SPLIT),
        ("Date,Hour,Level", [DATES, "0 6 12"], SPLIT),
        ("Date,Hour,Level", ["20240101 20240102 20240105", "0 6 12"], SPLIT),
        ("Date,Hour,Minute,Level", [DATES, "0 1 12", "0 30 0"], [0, 1.0625, 4.5]),
        ("Date,Time,Level", [DATES, "0000 0600 1200"], SPLIT),
        ("", [DATES, "0000 0600 1200"], SPLIT),
        ("day,time,level", ["0 1 4", "00:00 06:00 12:00"], SPLIT),
        ("day,hour,level", ["0 1 4", "0 6 12"], SPLIT),
        ("date,time,level", [DATES, "0 1 4"], [0, 1, 4]),
        ("date,hours,level", [DATES, "0 30 100"], [0, 30, 100]),
        ("hours,T (°C),level", ["0 1 4", "0 20 30"], [0, 1, 4]),
        ("hours,T,level\nh,K,m", ["0 1 4", "0 20 30"], [0, 1, 4]),
        ("elapsed time,load,water level", ["0 1 4", "9 8 7"], [0, 1, 4]),
        ("time_s,load,level_mm", ["0 1 4", "9 8 7"], [0, 1, 4]),
        ("Level,by hand\nAlter,Dicke", ["0 1 4"], [0, 1, 4]),
        ("Date,today,\nAlter,sd,Dicke", ["0 1 4", "9 8 7"], [0, 1, 4]),
        ("exposure time,noise level", ["0 1 4"], [0, 1, 4]),
    ],
)
def test_the_times_that_were_meant(header, columns, times):
    text = table(header, *columns, "5 4 3")
    assert fp.parse_boundary(text) == fp.PiecewiseLinear(times, [5, 4, 3])


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("sampled,Messung,wear", [DATES, "0 1 2"]),
        ("Date,Time,Level", [DATES, "0 600 1200"]),
        ("Date,Time,Level", [DATES, "0:00 6:00 24:00"]),
        ("Date,Time,Level", ["2024-01-01 2024-01-02 2024-01-02", "0 6 12"]),
        ("Date,Hours,Level", [DATES, "0 6 12"]),
        ("day,time,level", ["Mon Tue Fri", "00:00 06:00 12:00"]),
        ("time,thickness (mm),battery level (%)", ["0 1 4", "9 8 7"]),
        ("time,threshold,noise level", ["0 1 4", "9 8 7"]),
        ("time,wear,log_level", ["0 1 4", "9 8 7"]),
        ("time_index,seconds,level", ["0 1 2", "0 5 7"]),
        ("time step,elapsed,level", ["0 1 2", "0 5 7"]),
        ("hours,T,level", ["0 1 4", "0 20 30"]),
    ],
)
def test_a_doubt_is_refused_with_the_choices(header, columns):
    with pytest.raises(files.TableError, match="pass columns=") as refusal:
        fp.parse_boundary(table(header, *columns, "5 4 3"))
    assert list(refusal.value.choices) == [1, 2, 3]


@pytest.mark.parametrize(
    ("line", "factor"),
    [
        ("1.0e+03 *", 1000),
        ("1.0e-03 *", 0.001),
        ("Common scale factor is 1000", 1000),
        ("Common scale factor is\n1.0000e+03", 1000),
    ],
)
@pytest.mark.parametrize("matrix", ["  0  2.0000\n1.5000 1.0000\n3 0.5000", "0 1.5 3\n2 1 0.5"])
def test_a_common_factor(line, factor, matrix):
    read = files.parse_boundary_table(f"ans =\n\n   {line}\n\n{matrix}\n")
    assert read.boundary.times / factor == pytest.approx([0, 1.5, 3])
    assert read.boundary.levels / factor == pytest.approx([2, 1, 0.5])
    assert "common factor" in str(read)


@pytest.mark.parametrize("text", ["t =\n1e3 *\n0 1 2\nb =\n3 2 1", "0 1 2\nb =\n1e3 *\n3 2 1"])
def test_a_factor_for_a_part_is_refused(text):
    with pytest.raises(ValueError, match="only a part"):
        fp.parse_boundary(text)


@pytest.mark.parametrize("origin", [2020, 1_700_000_000])
def test_time_from_the_first_row(origin):
    text = f"time,level\n{origin},2\n{origin + 3},1"
    with pytest.raises(files.TableError, match="or pass from_first=True") as refusal:
        fp.parse_boundary(text)
    assert pickle.loads(pickle.dumps(refusal.value)).options == ("tidy", "from_first")
    read = files.parse_boundary_table(text, from_first=True)
    assert read.boundary == fp.PiecewiseLinear([0, 3], [2, 1])
    assert read.changes == (f"counted time from {origin}",)


def test_a_day_of_the_month_is_no_count_of_days():
    with pytest.raises(files.TableError, match="may be the hour of the day"):
        fp.parse_boundary("Month,Day,Time,Level\n1,1,00:00,5\n2,2,06:00,4")
