import datetime
import io

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.chart import BarChart
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

import firstpassage as fp
from firstpassage.files.boundary_table import LIMIT
from firstpassage.files.tables.workbook import workbook_rows
from tests.files import awkward

FLAT = fp.PiecewiseLinear([0, 1, 2], [1, 1, 1])


def saved(book):
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_every_kind_of_cell_is_what_openpyxl_reads(epoch):
    book = openpyxl.Workbook()
    book.epoch = epoch
    book.active.append([0, 0.1, -1e-300, 10**15, "a < b & é", True, "#DIV/0!", "=1+1", 0.25])
    book.active.append([datetime.date(2024, 2, 29), datetime.time(6), datetime.timedelta(1.5)])
    book.active["AX7"] = CellRichText("ti", TextBlock(InlineFont(b=True), "me"))
    book.active["I1"].number_format = '0.0" days"'
    data = saved(book)
    expected = {
        (cell.row, cell.column): str(cell.value)
        for row in openpyxl.load_workbook(io.BytesIO(data), data_only=True).active
        for cell in row
        if cell.value is not None
    }
    rows = workbook_rows(data, LIMIT)
    assert len(expected) == 12
    expected[1, 8] = "formula with no saved result"  # openpyxl takes it for a blank.
    assert {(n, c): v for n, cells in rows for c, v in enumerate(cells, 1) if v} == expected


def test_hidden_sheets_and_charts_are_passed_over():
    book = openpyxl.Workbook()
    book.create_chartsheet(index=0).add_chart(BarChart())
    hidden = book.create_sheet(index=0)
    hidden.sheet_state = "hidden"
    hidden.append([0, 9])
    for time in range(3):
        book["Sheet"].append([time, 1])
    book.active = book["Sheet"]
    assert fp.parse_boundary(saved(book)) == FLAT


def test_other_programs_prefixes_encodings_and_cells_without_addresses():
    rows = "<x:row><x:c t='s'><x:v>0</x:v></x:c><x:c t='s'><x:v>1</x:v></x:c></x:row>\n"
    rows += awkward.numbered(
        "<x:row>\n <x:c><x:f>1</x:f><x:v>1</x:v></x:c> <x:c><x:v>{}.0</x:v></x:c></x:row>", 3
    )
    sheet = f"<x:worksheet xmlns:x='urn:x'><x:sheetData>{rows}</x:sheetData></x:worksheet>"
    strings = (
        "<si><t>level</t><rPh><t> time</t></rPh></si><si><r><t>ti</t></r><r><t>me</t></r></si>"
    )
    data = awkward.zipped(awkward.parts(strings=strings) | {awkward.SHEET: sheet.encode("utf-16")})
    assert workbook_rows(data, LIMIT)[0].cells == ("level", "time")
    assert fp.parse_boundary(data) == FLAT


@pytest.mark.parametrize(
    ("contents", "words"),
    [
        ({"word/document.xml": "<a/>"}, "zip archive of something else"),
        (awkward.parts() | {awkward.SHEET: "<a><sheetData>" + awkward.KNOTS}, "XML is damaged"),
        (awkward.parts(rows="<row><c t='s'><v>-1</v></c></row>"), "text that is missing"),
    ],
)
def test_a_damaged_workbook_is_never_read_in_part(contents, words):
    with pytest.raises(ValueError, match=f"not a readable .xlsx workbook: .*{words}"):
        fp.parse_boundary(awkward.zipped(contents))


def test_a_formula_with_no_saved_result_is_not_taken_for_a_blank():
    book = openpyxl.Workbook()
    for row in (("time", "level", "twice"), (0, 2, "=2*B2"), (1, 1, "=2*B3")):
        book.active.append(row)
    assert fp.parse_boundary(saved(book)) == fp.PiecewiseLinear([0, 1], [2, 1])
    book.active.append(("=A3+1", "=B3/2"))
    with pytest.raises(ValueError, match=r"row 4.*formula with no saved result"):
        fp.parse_boundary(saved(book))
