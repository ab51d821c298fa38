"""What reading costs, counted in calls, checkpoints and bytes. Times are in the benchmark."""

import sys
import tracemalloc
from itertools import pairwise

import numpy as np
import pytest

import firstpassage as fp
from tests.files import awkward

fp.parse_boundary(awkward.workbook())  # so that no test counts the imports


def calls_at_checkpoints(read, content):
    """The number of function calls made by the start, by each checkpoint, and by the end."""
    calls, marks = 0, [0]

    def count(frame, event, argument):
        nonlocal calls
        calls += event in ("call", "c_call")

    with fp.at_checkpoints(lambda: marks.append(calls)):
        sys.setprofile(count)
        try:
            read(content)
        finally:
            sys.setprofile(None)
    return [*marks, calls]


def assert_linear_and_paced(read, small, double):
    small, double = calls_at_checkpoints(read, small), calls_at_checkpoints(read, double)
    assert double[-1] < 2.2 * small[-1]
    assert max(b - a for a, b in pairwise(double)) < 120_000


@pytest.mark.long
@pytest.mark.parametrize("name", awkward.READ)
@pytest.mark.once
def test_work_is_linear_and_passes_checkpoints(name):
    read, make = awkward.READ[name]
    assert_linear_and_paced(read, make(2500), make(5000))


@pytest.mark.parametrize("kind", ["csv", "npz"])
def test_events_are_read_a_block_at_a_time(kind, tmp_path):
    paths = [tmp_path / f"{size}.{kind}" for size in (10_000, 20_000)]
    for path in paths:
        fp.write_events(fp.first_passage(fp.TemperedStable(0.5), 1.0, int(path.stem), 0), path)
    assert_linear_and_paced(fp.read_events, *paths)
    assert len(calls_at_checkpoints(fp.read_events, paths[1])) > paths[1].stat().st_size / 2**18


def peak_of_refusal(read, content, words):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=words) as refusal:
            read(content)
        assert len(str(refusal.value)) < 400
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.long
@pytest.mark.parametrize("name", awkward.REFUSED)
@pytest.mark.once
def test_what_is_past_a_limit_is_refused_in_little_memory(name):
    read, make, words = awkward.REFUSED[name]
    assert peak_of_refusal(read, make(), words) < 60e6


def npy(shape, dtype="<f8"):
    header = repr({"descr": dtype, "fortran_order": False, "shape": shape}).encode() + b"\n"
    return b"\x93NUMPY\1\0" + len(header).to_bytes(2, "little") + header


@pytest.mark.parametrize(
    ("kind", "make", "words"),
    [
        ("npz", lambda: awkward.zipped({"time.npy": npy((10**12,))}), "shorter than its header"),
        ("npz", lambda: awkward.zipped({"time.npy": npy((10**12,), "<U0")}), "shorter than its"),
        (
            "npz",
            lambda: awkward.zipped({"time.npy": npy((10**7,)) + bytes(8 * 10**7)}),
            "100 times",
        ),
        ("csv", lambda: b"# {" + b"1" * 30_000_000, "its first line"),
        ("csv", lambda: b"# {}\n" + b"time," * 10**7, "row 2: .* 50,000 characters"),
    ],
)
def test_events_that_would_fill_the_memory_are_refused(kind, make, words, tmp_path):
    (path := tmp_path / f"events.{kind}").write_bytes(make())
    assert peak_of_refusal(fp.read_events, path, words) < 60e6


def test_a_bad_row_of_events_is_named_however_far_down(tmp_path):
    events = fp.first_passage(fp.TemperedStable(0.5), 1.0, 1000, 0)
    fp.write_events(events, path := tmp_path / "events.csv")
    lines = path.read_text().splitlines()
    path.write_text("\r\n".join([*lines, "# a note", "\x1a"]), encoding="utf-16", newline="")
    assert np.array_equal(fp.read_events(path).time, events.time)
    path.write_text("\n".join([*lines[:900], "1,2", *lines[900:]]))
    with pytest.raises(ValueError, match=r"row 901 is not .*'1,2'"):
        fp.read_events(path)


@pytest.mark.parametrize(
    "name", ["a plain table", "a plain workbook", "a packed link", "a scenario"]
)
def test_whatever_a_hook_raises_ends_the_reading(name):
    class TabClosed(Exception):
        pass

    read, make = awkward.READ[name]
    content = make(300)

    def close_the_tab():
        if next(countdown) == 0:
            raise TabClosed

    checkpoints = len(calls_at_checkpoints(read, content)) - 2
    assert checkpoints > 1
    for left in range(checkpoints):
        countdown = iter(range(left, -1, -1))
        with pytest.raises(TabClosed), fp.at_checkpoints(close_the_tab):
            read(content)


def test_lines_are_counted_across_blocks():
    # Rows of five bytes put the edge of a block between \r and \n, and within a letter.
    with pytest.raises(ValueError, match="row 20002: the level rises"):
        fp.parse_boundary(("#é\r\n" * 20_000 + "0,1\r\n1,2").encode(), non_increasing=True)
    with pytest.raises(ValueError, match="byte 40000 is not"):
        fp.Settings.from_json(b" " * 40_000 + b"\xff")
