"""The rows of an .xlsx workbook.

openpyxl builds an object for every style, name and string before it gives a cell, with no bound
and no checkpoint. So the few parts that hold values are streamed here, and it only reads dates.
"""

import io
import posixpath
import reprlib
from collections.abc import Iterator
from itertools import islice

from .archive import DAMAGE, Archive
from .cells import MOST_ROWS, TOO_MANY_KNOTS, Row, has_two_numbers, scan, too_many_rows
from .sheet import Values, date_styles, shared_strings, sheet_rows
from .xml_stream import Element, elements

MOST_UNPACKED = 60_000_000
# The most XML elements in the sheets and strings together, in the styles, and in a list of parts.
# Real cells take over 12 bytes an element, and Excel stops at 65,490 styles.
_MOST_FOR_CELLS, _MOST_FOR_STYLES, _MOST_FOR_LISTS = 5_000_000, 500_000, 200_000


class _Refusal(ValueError):
    """Of a workbook that is not damaged."""


def workbook_rows(data: bytes) -> list[Row]:
    """The rows of the one visible sheet that holds a table, or else of the first."""
    try:
        rows = _Workbook(data).table()
    except _Refusal as error:
        raise ValueError(str(error)) from None
    except (ValueError, *DAMAGE) as error:
        raise ValueError(f"the file is not a readable .xlsx workbook: {error!s:.200}") from None
    if len(rows) > MOST_ROWS:
        raise too_many_rows(rows[-1].number)
    return rows


class _Workbook:
    def __init__(self, data: bytes) -> None:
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

    def table(self) -> list[Row]:
        self._weigh([self._styles], _MOST_FOR_STYLES, "cell styles")
        self._weigh([self._strings, *self._titles], _MOST_FOR_CELLS, "cells")
        values = Values(
            shared_strings(self._elements(self._strings)),
            date_styles(self._elements(self._styles)),
            self._from_1904,
        )
        chosen: list[Row] = []
        numeric: list[str] = []
        for part, title in self._titles.items():
            rows = list(islice(sheet_rows(self._elements(part), values), MOST_ROWS + 1))
            if any(map(has_two_numbers, scan(rows))):
                chosen = rows
                numeric.append(title)
            if len(numeric) > 1:
                raise _Refusal(
                    f"several sheets hold a table ({reprlib.repr(numeric)}); keep only the "
                    "boundary's"
                )
            chosen = chosen or rows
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
                if min(rows, cells // 2) > MOST_ROWS:
                    raise _Refusal(f"{TOO_MANY_KNOTS}, and a sheet has more rows")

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


def _first(links: dict[str, tuple[str, str]], kind: str, usual: str) -> str:
    return next((part for its_kind, part in links.values() if its_kind == kind), usual)
