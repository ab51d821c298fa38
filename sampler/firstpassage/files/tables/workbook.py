"""The rows of an .xlsx workbook.

openpyxl builds an object for every style, name and string before it gives a cell, with no bound
and no checkpoint. So the few parts that hold values are streamed here, and it only reads dates.
"""

import io
import posixpath
import reprlib
from collections.abc import Iterator
from itertools import islice

from ..archive import DAMAGE, Archive
from .cells import Limit, Row, scan
from .kinds import count_values
from .sheet import Lookup, number_styles, shared_strings, sheet_rows
from .xml_stream import Element, elements

MOST_UNPACKED = 60_000_000
# The most XML elements in the sheets and strings together, in the styles, and in a list of parts.
# Real cells take over 12 bytes an element, and Excel stops at 65,490 styles.
_MOST_FOR_CELLS, _MOST_FOR_STYLES, _MOST_FOR_LISTS = 5_000_000, 500_000, 200_000
_TABLE = 2


class _Refusal(ValueError):
    """Of a workbook that is not damaged."""


def workbook_rows(data: bytes, limit: Limit, labelled: bool = False) -> list[Row]:
    """The rows of the one visible sheet that holds a table, or else of the first."""
    try:
        rows = _Workbook(data, limit).table(labelled)
    except _Refusal as error:
        raise ValueError(str(error)) from None
    except (ValueError, *DAMAGE) as error:
        raise ValueError(f"the file is not a readable .xlsx workbook: {error!s:.200}") from None
    if len(rows) > limit.with_spare:
        raise limit.passed_at(rows[-1].number)
    return rows


class _Workbook:
    def __init__(self, data: bytes, limit: Limit) -> None:
        self._limit = limit
        self._archive = Archive(io.BytesIO(data))
        if sum(self._archive.sizes.values()) > MOST_UNPACKED:
            raise _Refusal(f"the workbook must unpack to at most {MOST_UNPACKED // 10**6} MB")
        main = _first(self._links(""), "officeDocument", "xl/workbook.xml")
        if main not in self._archive.sizes:
            raise ValueError("it is a zip archive of something else")
        links = self._links(main)
        self._strings = _first(links, "sharedStrings", "xl/sharedStrings.xml")
        self._styles = _first(links, "styles", "xl/styles.xml")
        self._from_1904 = False
        # By part, so that one that is listed many times is read once.
        self._titles: dict[str, str] = {}
        self._weigh([main], _MOST_FOR_LISTS, "sheets and names")
        for name, _, attributes, _ in self._elements(main):
            if name == "workbookPr":
                self._from_1904 = attributes.get("date1904") in ("1", "true")
            elif name == "sheet" and attributes.get("state", "visible") == "visible":
                key = next((value for k, value in attributes.items() if k.endswith(":id")), "")
                kind, part = links.get(key, ("", ""))
                if kind == "worksheet":
                    self._titles[part] = attributes.get("name", "")

    def table(self, labelled: bool) -> list[Row]:
        self._weigh([self._styles], _MOST_FOR_STYLES, "cell styles")
        self._weigh([self._strings, *self._titles], _MOST_FOR_CELLS, "cells")
        values = Lookup(
            shared_strings(self._elements(self._strings)),
            number_styles(self._elements(self._styles)),
            self._from_1904,
            labelled,
        )
        chosen: list[Row] = []
        best, titles = -1, []
        for part, title in self._titles.items():
            rows = sheet_rows(self._elements(part), values)
            sheet = list(islice(rows, self._limit.with_spare + 1))
            if (rank := _rank(sheet)) > best:
                chosen, best, titles = sheet, rank, [title]
            elif rank == best > 0:
                titles.append(title)
            if len(titles) > 1 and best == _TABLE:
                break
        if len(titles) > 1:
            raise _Refusal(f"several sheets hold a table ({reprlib.repr(titles)}); keep only one")
        return chosen

    def _blocks(self, part: str) -> Iterator[bytes]:
        return self._archive.blocks(part) if part in self._archive.sizes else iter(())

    def _elements(self, part: str) -> Iterator[Element]:
        return elements(self._blocks(part))

    def _weigh(self, parts: list[str], most: int, what: str) -> None:
        """Refuse parts that are over a limit, without the seconds that parsing them takes."""
        count = 0
        for part in parts:
            rows = cells = 0
            for block in self._blocks(part):
                count += block.count(b"<") - block.count(b"</")
                rows, cells = rows + block.count(b"row>"), cells + block.count(b"v>") // 2
                if count > most:
                    raise _Refusal(
                        f"the workbook has too many {what} (over {most:,} XML elements); copy "
                        "the table to a new workbook, or save it as CSV"
                    )
                if min(rows, cells // 2) > self._limit.with_spare:
                    raise _Refusal(f"{self._limit.rule}, and a sheet has more rows")

    def _links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that this one refers to, by key."""
        folder, file = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        self._weigh([listing], _MOST_FOR_LISTS, "parts")
        links = {}
        for _, _, link, _ in self._elements(listing):
            target = posixpath.normpath(posixpath.join("/", folder, link.get("Target", "")))
            if (name := target.lstrip("/")) in self._archive.sizes:
                links[link.get("Id", "")] = link.get("Type", "").rpartition("/")[2], name
        return links


def _rank(rows: list[Row]) -> int:
    """How much a sheet looks like a table. One row with a date may be a cover's."""
    found = 0
    for row in scan(rows):
        if count_values(row, 2) == 2:
            found += _TABLE if count_values(row, 2, plain=True) == 2 else 1
            if found >= _TABLE:
                return _TABLE
    return found


def _first(links: dict[str, tuple[str, str]], kind: str, usual: str) -> str:
    return next((part for its_kind, part in links.values() if its_kind == kind), usual)
