"""What is done to the readings once they are found, and what reading them costs."""

import itertools
import pickle

import numpy as np
import pytest

from firstpassage.files import TableError, parse_wear, read_wear
from firstpassage.files.tables import Limit
from firstpassage.files.wear import gather, reading
from tests.files import awkward
from tests.files.test_cost import assert_linear_and_paced
from tests.files.test_wear_layouts import parse, readings

pytestmark = pytest.mark.once


def one(values, **options):
    return read_wear({"time": range(len(values)), "wear": values}, **options)


def refusal(option, words, read, *arguments, **options):
    with pytest.raises(TableError, match=words) as caught:
        read(*arguments, **options)
    assert caught.value.option == option
    assert "=" not in caught.value.cause
    return caught.value


def test_the_record_is_sorted_read_only_and_says_how_it_was_read():
    wear = parse("wear,unit,hours / 2,B,5 / -1,B,0 / 7,A,3", resolution=0.5)
    assert (wear.units, wear.unit.tolist()) == (("B", "A"), [0, 0, 1])
    assert (wear.time.tolist(), wear.value.tolist()) == ([0, 5, 3], [-1, 2, 7])
    assert str(wear) == (
        "3 readings of 2 units, rising, with a resolution of 0.5. Units from column 2 ('unit'), "
        "times from column 3 ('hours') and readings from column 1 ('wear')."
    )
    for array in (wear.unit, wear.time, wear.value):
        assert not array.flags.writeable
    assert readings(pickle.loads(pickle.dumps(wear))) == readings(wear)


def test_dates_count_from_each_units_first_reading():
    text = "unit,date,y / A,01/02/2024,0 / A,03/02/2024,1 / B,02/02/2024, / B,05/02/2024 08:00,0"
    refusal("dates", "row 2", parse, text)
    wear = parse(text + " / B,06/02/2024 14:00,2", dates="dmy")
    assert readings(wear) == {"A": {0: 0, 2: 1}, "B": {0: 0, 1.25: 2}}
    assert wear.time_unit == "days"
    assert "first dates differ" in str(wear)


def test_numbers_are_ages_unless_counted_from_the_first():
    text = "year,A,B / 2019,1, / 2020,2,1 / 2022,3,2"
    assert parse(text).time.tolist() == [2019, 2020, 2022, 2020, 2022]
    assert "look like calendar years" in str(parse(text))
    assert parse(text, from_first=True).time.tolist() == [0, 1, 3, 0, 2]
    assert "seconds since 1970" in str(parse("t,y / 1700000000,0 / 1700000060,1"))
    refusal("from_first", "row 2: the time -5", parse, "t,y / -5,0 / 0,1")
    assert parse("t,y / -5,0 / 0,1", from_first=True).time.tolist() == [0, 5]


def test_a_doubtful_decimal_mark_is_asked_for():
    text = "hours;wear;date / 0;0;2024-01-01 / 1,250;2;2024-03-01"
    refusal("decimal", "row 3: '1,250'", parse, text)
    assert parse(text, decimal=".").time.tolist() == [0, 1250]


def test_a_unit_read_twice_at_one_time():
    wear = parse("unit,t,y / A,0,0 / A,1,2 / A,1.0,2.0")
    assert (wear.value.tolist(), wear.notes) == ([0, 2], ("Dropped 1 exact duplicate: row 4.",))
    with pytest.raises(ValueError, match=r"row 4: unit 'A' reads 3, but 2 .* in row 2"):
        parse("unit,t,y / A,1,2 / A,0,0 / A,1,3")
    with pytest.raises(ValueError, match=r"row 4, column 3: unit 'B' reads 2, but 1"):
        parse("t,A,B / 0,0,0 / 1,1,1 / 1,1,2 / 2,2,3")


def test_the_direction_is_detected():
    assert one([9, 8, 8, 5]).falling
    assert not one([3, 3]).falling
    text = "t,A,B,C / 0,5,5,5 / 1,6,4,5"
    refusal("falling", "rise for 'A', and fall for 'B'", parse, text)
    assert readings(parse(text, falling=True, skip_backwards=True))["A"] == {0: 5}
    assert not one([1, 2, 3, 4, 0.5], skip_backwards=True).falling
    assert "falling" in refusal("skip_backwards", "row 2", one, [3, 2, 1], falling=False).options


def test_a_backward_reading_is_refused_with_what_skipping_would_cost():
    words = "row 4: unit '1' goes backwards, from 90 in row 3 to 3; 1 reading of 6 .* biases"
    refusal("skip_backwards", words, one, [0, 1, 90, 3, 4, 5])
    wear = one([0, 1, 90, 3, 4, 5], skip_backwards=True)
    assert wear.value.tolist() == [0, 1, 3, 4, 5]
    assert wear.notes == (
        "Skipped 1 reading so that none goes backwards: row 3. This biases the fit.",
    )


def test_the_fewest_are_skipped_and_of_equals_the_later():
    for values in np.random.default_rng(1).integers(0, 5, (40, 7)).tolist():
        sets = (c for size in range(7, 0, -1) for c in itertools.combinations(range(7), size))
        best = next(
            c for c in sets if all(values[a] <= values[b] for a, b in itertools.pairwise(c))
        )
        assert tuple(one(values, falling=False, skip_backwards=True).time) == best
        assert tuple(one([-v for v in values], falling=True, skip_backwards=True).time) == best


def test_a_start_is_added_where_there_is_none_and_is_never_skipped():
    wear = parse("t,A,B / 0,0.1, / 5,1,2", start=0)
    assert readings(wear) == {"A": {0: 0.1, 5: 1}, "B": {0: 0, 5: 2}}
    text = "t,y / 1,-2 / 2,-1 / 3,4 / 4,5"
    refusal("skip_backwards", "from 0 in the given start to -2", parse, text, start=0)
    assert parse(text, start=0, skip_backwards=True).value.tolist() == [0, 4, 5]


def test_thinning_comes_before_the_check_for_backward_readings():
    wear = one([0, 1.2, 0.9, 3, 2.8, 5, 6, 7], every=3)
    assert wear.time.tolist() == [0, 3, 6, 7]
    assert "does not bias" in wear.notes[0]


def test_ties_are_kept_and_float_noise_is_one():
    assert one([0, 1, 2]).first_tie == ""
    assert one([0, 1, 1, 2, 2]).first_tie == "row 3"
    for noisy in ([0, 0.3, 0.1 + 0.2, 1], [0, 0.1 + 0.2, 0.3, 1], [0, 0.3, 100.3 - 100, 1]):
        wear = one(noisy)
        assert (wear.value[1] == wear.value[2] == noisy[1], wear.first_tie) == (True, "row 3")
    assert one([1e-20, 2e-20, 2.000001e-20]).first_tie == ""


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ([0, 0.47, 0.94], 0.01),
        ([1, 1.5, 3], 0.5),
        ([0.025, 0.1, 0.175], 0.025),
        ([-300, 0, 700], 100),
        ([1e-9, 4e-9, 4.1e-9], 1e-10),
        (np.arange(20) * 0.0254, 0.0254),
        (np.float32([0.47, 0.93, 12.11]), 0.01),
        ([0, 1 / 3, 2**0.5], None),
        ([0, 0], None),
    ],
)
def test_the_apparent_resolution(values, step):
    assert one(values).apparent_resolution == step


@pytest.mark.parametrize(
    ("name", "value"),
    {
        "unit": 1.5, "time": True, "value": [], "layout": "wide", "resolution": 0, "start": np.inf,
        "every": 0, "falling": "yes", "skip_backwards": None, "decimal": ";", "dates": "ymd",
    }.items(),
)  # fmt: skip
def test_a_bad_option_is_named(name, value):
    with pytest.raises((TypeError, ValueError), match=f"^{name} must"):
        one([0, 1], **{name: value})


@pytest.mark.parametrize("layout", ["long", "columns", "rows"])
def test_the_limit_counts_readings_in_every_layout(layout, monkeypatch):
    for module in (gather, reading):
        monkeypatch.setattr(module, "LIMIT", Limit(60, "at most 60 readings"))
    assert parse_wear(awkward.wear(layout, 6, 10)).time.size == 60
    with pytest.raises(ValueError, match="at most 60 readings"):
        parse_wear(awkward.wear(layout, 7, 9))


def test_a_table_may_have_many_unit_rows_and_long_rows():
    assert len(parse_wear(awkward.wear("rows", 1200, 2)).units) == 1200
    assert parse_wear(f"unit,0,5{' ' * 60_000}\nA,0,1\nB,0,2").value.tolist() == [0, 1, 0, 2]


@pytest.mark.parametrize("name", awkward.WEAR)
def test_work_is_linear_and_passes_checkpoints(name):
    read, make = awkward.WEAR[name]
    assert_linear_and_paced(read, make(400), make(800))
