"""The cells of a worksheet as text, from the elements of its XML."""

import re
from collections.abc import Iterable, Iterator
from decimal import Context, Decimal
from functools import lru_cache
from typing import NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from ..._limits import MAX_FILE_BYTES
from ..._numerics.checkpoint import paced
from .cells import COMMENT, LONGEST_CELL, Exact, Row, clean, plain_signs
from .kinds import count_values
from .xml_stream import Element

# A row may have so many columns, and two more for each of its cells. Cells further right are
# ignored, so that one far-off cell cannot widen every row.
_FREE_COLUMNS, _LAST_COLUMN = 50, 2**14
_LITERALS = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')
_WHOLE = re.compile(r"\s*[+-]?\d+\s*")
_LONGEST_FORMAT = 255


class Lookup(NamedTuple):
    """What a workbook's cells refer to."""

    strings: list[str]
    #: For each style that shows no plain number: "date", "clock", "duration" or "percent".
    styles: dict[str, str]
    from_1904: bool
    #: Whether to keep what a table with labels needs: 80% as such, wide rows, and a label like #3.
    labelled: bool = False

    def text(self, cell: dict[str, str], stored: str) -> str:
        """What a cell with these attributes shows, but a number with every digit."""
        kind = cell.get("t", "n")
        if not stored or kind not in ("n", "s", "b"):
            return clean(plain_signs(stored))
        if kind == "b":
            return str(bool(int(stored)))
        if kind == "s":
            if not 0 <= (index := int(stored)) < len(self.strings):
                raise ValueError("a cell refers to a text that is missing")
            return self.strings[index]
        number = int(stored) if _WHOLE.fullmatch(stored) else float(stored)
        shown = self.styles.get(cell.get("s", "0"))
        if shown == "percent" and self.labelled and abs(number) < 1e300:
            return Exact(f"{float(Decimal(repr(number)).scaleb(2, Context()))!r}%")
        if shown in (None, "percent"):
            return Exact(repr(number))
        # A clock hides whole days. Few of them are hours run on, and many are a date.
        duration = shown == "duration" or (shown == "clock" and 1 <= number < 10_000)
        try:
            return str(from_excel(number, MAC_EPOCH if self.from_1904 else WINDOWS_EPOCH, duration))
        except (OverflowError, ValueError):
            return "#VALUE!"


def _with_texts(elements: Iterable[Element], holder: str) -> Iterator[Element]:
    """The elements, with each ``holder`` given the value or the runs of text inside it."""
    text = ""
    for element in elements:
        name, parent, attributes, own = element
        if name == holder:
            yield name, parent, attributes, text
            text = ""
        elif name == "v" or (name == "t" and parent != "rPh"):  # rPh is a guide to pronunciation.
            text += own
            if len(text) > LONGEST_CELL:
                text = text[:LONGEST_CELL] + "…"
        else:
            yield element


def shared_strings(elements: Iterable[Element]) -> list[str]:
    """The texts that cells refer to by number."""
    items = _with_texts(elements, "si")
    return [clean(plain_signs(text)) for name, _, _, text in items if name == "si"]


def number_styles(elements: Iterable[Element]) -> dict[str, str]:
    """The `Lookup.styles` of a workbook's styles."""
    formats = {str(key): _shown_as(code) for key, code in BUILTIN_FORMATS.items()}
    styles = []
    for name, parent, attributes, _ in elements:
        key = attributes.get("numFmtId", "0")
        if (parent, name) == ("numFmts", "numFmt"):
            formats[key] = _shown_as(attributes.get("formatCode", "")[:_LONGEST_FORMAT])
        elif (parent, name) == ("cellXfs", "xf"):
            styles.append(key)
    kinds = enumerate(map(formats.get, paced(styles)))
    return {str(style): kind for style, kind in kinds if kind}


def _shown_as(code: str) -> str:
    if not is_date_format(code):
        return "percent" if "%" in _LITERALS.sub("", code) else ""
    if is_timedelta_format(code):
        return "duration"
    letters = set(_LITERALS.sub("", code).lower())
    return "clock" if letters & set("hs") and not letters & set("dy") else "date"


@lru_cache(256)
def _column(letters: str) -> int:
    try:
        return int(column_index_from_string(letters)) - 1
    except ValueError:
        return _LAST_COLUMN


def _is_comment(cells: list[str]) -> bool:
    """A lone # above a table's first column is that column's name."""
    first, *others = filter(None, cells)
    if first == "#" and len(others) > 1:
        return count_values(Row(0, tuple(others)), 1) > 0
    return COMMENT.match(first) is not None


def sheet_rows(elements: Iterable[Element], values: Lookup) -> Iterator[Row]:
    """The rows that are neither empty nor, unless they may have labels, comments."""
    cells: list[str] = []
    free, spanned = _FREE_COLUMNS, 0
    number, column, reach, formula = 0, -1, _FREE_COLUMNS, False
    for name, _, attributes, stored in _with_texts(elements, "c"):
        if name == "f":
            formula = True
        elif name == "c":
            # A formula that was never computed must not pass as blank. One that gave "" may.
            if formula and not stored and attributes.get("t") != "str":
                attributes, stored = {**attributes, "t": "str"}, "formula with no saved result"
            formula = False
            letters = attributes.get("r", "").rstrip("0123456789").upper()
            column = _column(letters[:4]) if letters else column + 1
            if stored and column < reach and (text := values.text(attributes, stored)):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
                reach = min(reach + 2, _LAST_COLUMN)
        elif name == "row":
            number = int(float(attributes.get("r", number + 1)))
            if values.labelled:  # A lone cell under a wide header is a reading.
                free, spanned = max(free, len(cells)), spanned + len(cells)
                if spanned > MAX_FILE_BYTES:
                    raise ValueError(f"its rows span over {MAX_FILE_BYTES:,} cells")
            if cells and (values.labelled or not _is_comment(cells)):
                yield Row(number, tuple(cells))
            cells, column, reach = [], -1, free
        elif name == "sheetData":
            return  # Merged ranges, links and the like follow.
