"""Tables whose levels rise: what is read, what is noted, and what is asked."""

import contextlib

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import firstpassage as fp
from firstpassage import files


@pytest.mark.parametrize(
    ("text", "options", "times", "levels", "noted"),
    [
        ("time,level\n0,1\n1,2", {}, [0, 1], [1, 2], False),
        ("level,time\n1,0\n2,1", {}, [0, 1], [1, 2], False),
        ("0,1\n1,1.000001", {}, [0, 1], [1, 1.000001], True),
        ("y,x\n1,0\n2,1", {}, [0, 1], [1, 2], True),
        ("0,1\n1,3\n2,2", {}, [0, 1, 2], [1, 3, 2], False),
        ("1,0\n3,1\n2,2", {}, [0, 1, 2], [1, 3, 2], False),
        ("t,b\n0,1\n1,1\n1,2", {}, [0, 1, 1], [1, 1, 2], False),
        ("t,b\n0,1e-6\n1,2e-6\n2,1e9", {}, [0, 1, 2], [1e-6, 2e-6, 1e9], False),
        ("1,2024-01-01\n2,2024-01-03", {}, [0, 2], [1, 2], False),
        ("0,1,2,3,4\n1,2,3,2,1", {}, [0, 1, 2, 3, 4], [1, 2, 3, 2, 1], False),
        ("0,3,5\n2,2,4", {"columns": (1, 2)}, [0, 3, 5], [2, 2, 4], False),
        ("2020,1\n2022,2", {"from_first": True}, [0, 2], [1, 2], True),
        ("t,b\n1,1\n2,3", {"tidy": True}, [0, 1, 2], [1, 1, 3], False),
        ("t,b\n0,1\n2,2\n1,3", {"tidy": True}, [0, 1, 2], [1, 3, 2], False),
        # A step up, in a table that is upside down, and as an unsteady hand draws it.
        ("t,b\n2,3\n1,3\n1,1\n0,1", {"tidy": True}, [0, 1, 1, 2], [1, 1, 3, 3], False),
        ("t,b\n0,1\n1.002,1\n.998,2\n2,2", {"tidy": True}, [0, 1, 1, 2], [1, 1, 2, 2], False),
        # Beside a real rise, a small one is kept. Alone, it is noise to whoever tidies.
        ("t,b\n0,1\n1,1.01\n2,1\n3,2", {"tidy": True}, [0, 1, 2, 3], [1, 1.01, 1, 2], False),
        ("t,b\n0,2\n1,2.02\n2,1", {"tidy": True}, [0, 1, 2], [2.01, 2.01, 1], True),
    ],
)
def test_what_is_read(text, options, times, levels, noted, caplog):
    boundary = fp.parse_boundary(text, **options)
    np.testing.assert_allclose([boundary.times, boundary.levels], [times, levels], rtol=1e-12)
    assert ("Note: " in caplog.text) == noted


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1,0\n2,1\n3,2", {}),
        ("2020,0\n2021,1\n2022,2", {"from_first": True}),
        ("1,0\n2,5\n3,2", {"tidy": True}),
        ("1,1\n3,2\n2,3", {"tidy": True}),
        ("1,1\n2,2\n0,3", {"tidy": True}),
        ("0,1,5\n2,0,75", {}),
        ("time,depth,load\n0,1,5\n1,2,7\n2,3,6", {}),
        ("time,cycles\n0,10\n1,20", {}),
    ],
)
def test_what_a_rise_leaves_in_doubt_is_asked(text, options):
    with pytest.raises(files.TableError) as refusal:
        fp.parse_boundary(text, **options)
    assert refusal.value.option == "columns"
    assert {1, 2} <= set(refusal.value.choices)


def test_two_series_in_one_table_are_not_merged():
    with pytest.raises(ValueError, match="row 2 and row 5 give two levels at the time 0"):
        fp.parse_boundary("t,b\n0,1\n1,2\n2,3\n0,5\n1,6\n2,7", tidy=True)


@pytest.mark.parametrize("tidy", [False, True])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("t,b\n0,1\n\n1,2", "row 4: the level rises, from 1.0 in row 2"),
        ("0,3,5\n2,2,4", "column 3: the level rises"),
    ],
)
def test_a_rise_can_be_refused(text, words, tidy, tmp_path):
    (path := tmp_path / "table.csv").write_text(text)
    with pytest.raises(ValueError, match=words):
        fp.read_boundary(path, tidy=tidy, non_increasing=True)


@given(
    st.lists(st.integers(1, 30), min_size=2, max_size=8),
    st.sampled_from(["", "time,level", "u,v"]),
    st.booleans(),
    st.booleans(),
)
def test_any_levels_are_read_as_meant_or_asked_about(levels, header, swapped, upside_down):
    times = [1.5 * i for i in range(len(levels))]
    rows = [f"{t},{b}" for t, b in zip(times, levels, strict=True)][:: -1 if upside_down else 1]
    text = "\n".join(",".join(row.split(",")[:: -1 if swapped else 1]) for row in [header, *rows])
    if swapped and header != "time,level":
        # Read in their order, the columns may make a boundary that falls, or none.
        with contextlib.suppress(ValueError):
            boundary = fp.parse_boundary(text, tidy=upside_down)
            assert boundary.times.tolist() == times or (upside_down and not boundary.rises)
        return
    boundary = fp.parse_boundary(text, tidy=upside_down)
    assert boundary.times.tolist() == times
    np.testing.assert_allclose(boundary.levels, levels, atol=0.02 * max(levels) * upside_down)
