"""Whatever a reader is given, it returns a result or raises `ValueError`."""

import json
import re
import struct
import zipfile
from functools import partial
from pathlib import Path
from urllib.parse import quote_plus

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import firstpassage as fp
from firstpassage import files
from tests.files import awkward

STORED = Path(__file__).parent / "stored"
SCENARIO = (STORED / "scenario-1.json").read_text(encoding="utf-8")
LINKS = (STORED / "links-1.txt").read_text().split()
thorough = settings(max_examples=200)

ODD = ["0", "1", "-0", "0.5", "1,5", "1e999", "1e-320", "nan", "-inf", "9" * 5000, "٣", "²", "1_0"]
numbers = st.sampled_from(ODD) | st.floats().map(repr) | st.integers().map(str)
words = st.sampled_from(
    ["", "time", "level", "#N/A", "# c", '"', "−1", "\ud800", "\0", "%", "\x0c"]
)
words |= st.sampled_from(["date", "x", "y", "sd", "no", "#", "2 h", "5%", "$1", "1D3", "(mm)", "-"])
words |= st.sampled_from(["2024-01-31", "01/02/03", "9999-12-31 23:59-12", "Jan 0000", "23:59"])
cells = numbers | words | st.text(max_size=3)
values = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.just(10**350) | cells,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(words, inner, max_size=2),
    max_leaves=5,
)


def assert_read_or_refused(read, content, kind):
    try:
        result = read(content)
    except ValueError as error:
        result = error
    assert isinstance(result, kind) or (isinstance(result, ValueError) and str(result))


@st.composite
def damaged(draw, original):
    """Bytes with a few of them overwritten, inserted or dropped."""
    data = bytearray(original)
    for _ in range(draw(st.integers(1, 3))):
        at, new = draw(st.integers(0, len(data))), draw(st.binary(max_size=3))
        data[at : at + draw(st.sampled_from([len(new), len(new), 0, 5]))] = new
    return bytes(data)


@thorough
@given(
    st.lists(st.lists(cells, max_size=4), max_size=5),
    st.sampled_from(",;\t |"),
    st.sampled_from(["\n", "\r", "\r\n"]),
    st.sampled_from([None, "utf-8", "utf-16", "utf-16-be", "cp1252"]),
)
def test_text_tables(rows, delimiter, end, encoding):
    text = end.join(map(delimiter.join, rows))
    content = text.encode(encoding, "replace") if encoding else text
    assert_read_or_refused(fp.parse_boundary, content, fp.PiecewiseLinear)


@thorough
@given(
    st.lists(st.lists(numbers | words, min_size=1, max_size=4), max_size=5),
    st.none() | st.tuples(*[st.integers(0, 3) | words] * 2),
)
def test_tables_with_any_options(rows, columns):
    read = partial(fp.parse_boundary, columns=columns, tidy=True)
    assert_read_or_refused(read, "\n".join(map(";".join, rows)), fp.PiecewiseLinear)


@thorough
@given(damaged(awkward.workbook()))
def test_damaged_archives(data):
    assert_read_or_refused(fp.parse_boundary, data, fp.PiecewiseLinear)


@thorough
@given(st.data())
def test_workbooks_with_any_value_anywhere(data):
    rows = '<row r="1"><c t="s"><v>0</v></c><c s="1" t="n"><v>5</v></c><c t="b"><v>1</v></c></row>'
    parts = awkward.parts(
        rows + awkward.KNOTS, strings="<si><t>t</t></si>", styles='<xf numFmtId="14"/>'
    )
    name = data.draw(st.sampled_from([awkward.SHEET] * 5 + list(parts)))
    xml = '<?xml version="1.0" encoding="UTF-8"?>' + parts[name]
    spot = data.draw(
        st.sampled_from([m.span() for m in re.finditer(r'(?<==")[^"]*|(?<=>)\w+', xml)])
    )
    parts[name] = (xml[: spot[0]] + data.draw(cells) + xml[spot[1] :]).encode(errors="replace")
    assert_read_or_refused(fp.parse_boundary, awkward.zipped(parts), fp.PiecewiseLinear)


kinds = st.sampled_from(["", "constant:", "linear:", "exponential:", "piecewise:", "packed:"])
boundaries = st.builds(lambda kind, n: kind + ",".join(n), kinds, st.lists(numbers, max_size=4))
boundaries |= st.binary(max_size=48).map(awkward.packed)
boundaries |= st.lists(st.floats(), min_size=3, max_size=3).map(
    lambda n: awkward.packed(struct.pack("<4d", 0, *n))
)


@thorough
@given(boundaries | st.text())
def test_boundary_texts(text):
    assert_read_or_refused(files.boundary_from_text, text, fp.Boundary)


@thorough
@given(
    st.dictionaries(st.sampled_from(list(json.loads(SCENARIO))), cells | boundaries, max_size=2),
    st.sampled_from(["?", "#", "http://[::1/?", "//é℀/#"]),
)
def test_links_with_any_fields(changes, start):
    fields = {"alpha": "0.5", "boundary": "1"} | changes
    link = start + "&".join(f"{name}={value}" for name, value in fields.items())
    assert_read_or_refused(files.settings_from_link, link, fp.Settings | None)


@given(st.one_of([damaged(link.encode()) for link in LINKS]))
def test_damaged_links(link):
    assert_read_or_refused(files.settings_from_link, link.decode("latin-1"), fp.Settings | None)


@given(st.text(st.characters(codec="utf-8"), max_size=20), st.integers(0, 9))
def test_a_long_escaped_link_loses_nothing(title, shift):
    level = "+" * shift + "%20" * 6000 + "%32%2E%35"
    link = f"?alpha=0.5&%62oundary=constant:{level}\r\n&title={quote_plus(title)}"
    expected = fp.Settings(fp.TemperedStable(0.5), 2.5, title=title)
    assert files.settings_from_link(link) == expected


@thorough
@given(st.data())
def test_scenarios_with_any_value_anywhere(data):
    fields = json.loads(SCENARIO)
    holder = data.draw(st.sampled_from([fields, fields["boundary"], fields["boundary"]["times"]]))
    keys = list(holder) if isinstance(holder, dict) else range(len(holder))
    holder[data.draw(st.sampled_from(keys))] = data.draw(values)
    assert_read_or_refused(fp.Settings.from_json, json.dumps(fields), fp.Settings)


@thorough
@given(damaged(SCENARIO.encode()) | st.binary() | values.map(json.dumps))
def test_damaged_scenarios(content):
    assert_read_or_refused(fp.Settings.from_json, content, fp.Settings)


@pytest.mark.parametrize("kind", ["csv", "npz", "npy"])
@thorough
@given(data=st.data())
def test_damaged_events(kind, tmp_path_factory, data):
    stored = STORED / ("events-1.csv" if kind == "csv" else "events-1.npz")
    if kind == "npy":  # within a sound archive, or its checksum would catch everything
        with zipfile.ZipFile(stored) as archive:
            parts = {name: archive.read(name) for name in archive.namelist()}
        name = data.draw(st.sampled_from(list(parts)))
        content = awkward.zipped(parts | {name: data.draw(damaged(parts[name]))})
    else:
        content = data.draw(damaged(stored.read_bytes()))
    (path := tmp_path_factory.getbasetemp() / stored.name).write_bytes(content)
    assert_read_or_refused(fp.read_events, path, fp.Events)
