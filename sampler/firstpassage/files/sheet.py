"""The cells of a worksheet as text, from the elements of its XML."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from .._checkpoint import paced
from .cells import COMMENT, LONGEST_CELL, Exact, Row, clean, plain_signs
from .xml_stream import Element

# Cells further right are ignored, so that one far-off cell cannot widen every row.
_COLUMNS = {
    letters: column
    for column, letters in enumerate(
        [first + chr(last) for first in ("", "A") for last in range(ord("A"), ord("Z") + 1)][:50]
    )
}
_WHOLE = re.compile(r"\s*[+-]?\d+\s*")
_LONGEST_FORMAT = 255


class Values(NamedTuple):
    """What a workbook's cells refer to."""

    strings: list[str]
    #: For each style that shows a number as a time, whether that is a duration.
    dates: dict[str, bool]
    from_1904: bool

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
        duration = self.dates.get(cell.get("s", "0"))
        if duration is None:
            return Exact(repr(number))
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


def date_styles(elements: Iterable[Element]) -> dict[str, bool]:
    """The `Values.dates` of a workbook's styles."""
    formats = {str(key): _time_kind(code) for key, code in BUILTIN_FORMATS.items()}
    styles = []
    for name, parent, attributes, _ in elements:
        key = attributes.get("numFmtId", "0")
        if (parent, name) == ("numFmts", "numFmt"):
            formats[key] = _time_kind(attributes.get("formatCode", "")[:_LONGEST_FORMAT])
        elif (parent, name) == ("cellXfs", "xf"):
            styles.append(key)
    kinds = enumerate(map(formats.get, paced(styles)))
    return {str(style): duration for style, duration in kinds if duration is not None}


def _time_kind(code: str) -> bool | None:
    return bool(is_timedelta_format(code)) if is_date_format(code) else None


def sheet_rows(elements: Iterable[Element], values: Values) -> Iterator[Row]:
    """The rows that are neither empty nor comments."""
    cells: list[str] = []
    number, column, formula = 0, -1, False
    for name, _, attributes, stored in _with_texts(elements, "c"):
        if name == "f":
            formula = True
        elif name == "c":
            # A formula that was never computed must not pass as blank. One that gave "" may.
            if formula and not stored and attributes.get("t") != "str":
                attributes, stored = {**attributes, "t": "str"}, "formula with no saved result"
            formula = False
            letters = attributes.get("r", "").rstrip("0123456789").upper()
            column = _COLUMNS.get(letters, len(_COLUMNS)) if letters else column + 1
            if stored and column < len(_COLUMNS) and (text := values.text(attributes, stored)):
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        elif name == "row":
            number = int(float(attributes.get("r", number + 1)))
            if cells and not COMMENT.match(next(filter(None, cells))):
                yield Row(number, tuple(cells))
            cells, column = [], -1
        elif name == "sheetData":
            return  # Merged ranges, links and the like follow.
