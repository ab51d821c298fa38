"""Finding a table among a file's rows: its header, its records, and which way they run."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import islice, takewhile, zip_longest
from operator import not_

from ..._numerics.checkpoint import checkpoint, paced
from ..disk import within_limit
from ..text import decode
from .cells import SPARE_ROWS, Grid, Limit, Row, is_marked, scan
from .columns import Column, Table, column_kinds, split_name
from .delimited import labelled_grid, text_grid
from .header import Header, Role, find_header, fit_header, lists_names, roles_in
from .kinds import MISSING, Kind, count_values, is_zero, kind_of
from .scale import without_scale


def read_table(content: bytes | str, role: Role, limit: Limit) -> Table:
    """The table in a text or a workbook.

    ``role`` gives what the caller takes a name for, such as "time", or "" if it does not know the
    name. Such names tell a header from a title, and labelled rows from labelled records.
    """
    grid, role = read_grid(content, limit), for_names(role)
    rows, scale = without_scale(grid.rows)
    return replace(_laid_out(grid, without_notes(rows), role, limit), scale=scale)


def _laid_out(grid: Grid, rows: list[Row], role: Role, limit: Limit) -> Table:
    header, start = find_header(rows, role, grid.delimiter == " ")
    delimiter = grid.delimiter
    if len(roles_in(header.names, role)) < 2 or count_values(Row(0, header.names), 1):
        if series := _labelled_rows(rows, role):
            return transposed(series, grid.delimiter)
        if not header.names and lists_names(grid.comment, role):
            header, delimiter = Header(grid.comment), "#"
    body = rows[start:]
    if not body:
        raise ValueError("no row holds two values; the table needs two columns of numbers")
    if len(body) > limit.rows:
        raise limit.passed_at(body[limit.rows].number)
    if not header.names and _is_two_series(body):
        return transposed(body, grid.delimiter)
    kinds = column_kinds(body)
    header = fit_header(header, body, kinds, delimiter, role)
    _check_widths(body, kinds, len(header.names), grid.delimiter)
    return Table(named_columns(header, kinds, lambda place: place + 1), body, False, grid.delimiter)


def for_names(role: Role) -> Role:
    """The roles of all but values, since "3 days" names nothing."""
    return lru_cache(2**12)(lambda cell: role(cell) if kind_of(cell) < Kind.QUANTITY else "")


def read_grid(content: bytes | str, limit: Limit, labelled: bool = False) -> Grid:
    """The cells of a text or a workbook. In a ``labelled`` table a row may begin as a comment."""
    if not isinstance(content, bytes | str):
        raise TypeError(f"content must be text or bytes, got {type(content).__name__}")
    of_text = labelled_grid if labelled else text_grid
    if isinstance(content, str):
        return of_text(within_limit(content).removeprefix("\ufeff"), limit)
    if within_limit(content).startswith(b"PK\x03\x04"):
        from .workbook import workbook_rows  # only workbooks need openpyxl and defusedxml

        rows = workbook_rows(content, limit, labelled)
        if not labelled:
            return Grid(rows)
        marked = [row for row in paced(rows) if is_marked(row)]
        return Grid([row for row in paced(rows) if not is_marked(row)], marked=marked)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old .xls or a protected workbook; save it as .xlsx or CSV")
    return of_text(decode(content), limit)


def without_notes(rows: list[Row]) -> list[Row]:
    """The rows but for the lines of text at their end."""

    def is_note(row: Row) -> bool:
        first, *others = islice(filter(None, row.cells), 2)
        if others or not first[0].isalpha() or first.lower() in MISSING:
            return False
        return len(row.cells) == 1 or not count_values(row, 1)

    return rows[: len(rows) - sum(1 for _ in takewhile(is_note, scan(reversed(rows))))]


def _labelled_rows(rows: list[Row], role: Role) -> list[Row]:
    """The rows of a table whose names stand in its first column, if that is what this is."""
    if len(rows) > SPARE_ROWS:
        return []
    series = [row for row in scan(rows) if count_values(row, 1)]
    end = _end(series[-1]) if series else 0
    while series and count_values(series[0], 2) < 2 and _end(series[0]) < end:
        checkpoint()
        del series[0]  # a title with a number in it
    place = _first_place(series)
    labels = [row.cell(place) for row in series]
    known = [role(row.cell(place)) for row in scan(series) if _is_series(row, place, role)]
    if len(series) < 2 or not known or any(kind_of(label) > Kind.TEXT for label in labels):
        return []
    # Records have labels too: A, B and C, or "start time" and "end time".
    lone = [split_name(label)[0] for label in labels if role(label)]
    if len(set(known)) < 2 and (len(lone) > 1 or len(lone[0]) == 1 or " " in lone[0]):
        return []
    return series


def _is_series(row: Row, place: int, role: Role) -> bool:
    """Whether a known name leads a row that is mostly values, as a title is not."""
    if not role(row.cell(place)):
        return False
    kinds = [kind_of(cell) for cell in row.cells[place + 1 : place + 9] if cell]
    return 2 * kinds.count(Kind.TEXT) <= len(kinds)


def _label(row: Row) -> str:
    return next(filter(None, row.cells))


def _end(row: Row) -> int:
    return len(row.cells) - sum(1 for _ in takewhile(not_, reversed(row.cells)))


def _first_place(rows: Sequence[Row]) -> int:
    return min((row.cells.index(_label(row)) for row in rows), default=0)


def _is_two_series(body: list[Row]) -> bool:
    """Two long rows are two series, unless they are two records after an index."""
    if len(body) != 2 or any(count_values(row, 3) < 3 for row in body):
        return False
    first, second = ([cell for cell in row.cells if cell] for row in body)
    kinds = {kind_of(cell) for cell in first[1:3]} | {kind_of(first[0])}
    if len(kinds - {Kind.TEXT, Kind.QUANTITY}) > 1:
        return False
    indexed = (first[0], second[0]) in (("0", "1"), ("1", "2"))
    return not (indexed and count_values(body[0], 4) == 3 and any(map(is_zero, first[1:3])))


def transposed(series: list[Row], delimiter: str) -> Table:
    """The table whose columns are these rows."""
    lengths = [len(row.cells) for row in series]
    if len(series) * max(lengths) > 4 * sum(lengths) + SPARE_ROWS:
        raise ValueError("the table lies along its rows, so they must be about equally long")
    across = enumerate(zip_longest(*(row.cells for row in series), fillvalue=""), 1)
    body = [row for row in scan(Row(*pair) for pair in across) if any(row.cells)]
    # Names, and perhaps units, come before the values.
    above = [row.cells for row in takewhile(lambda row: not count_values(row, 1), scan(body))]
    header, body = Header(*above[:2]), body[len(above) :]
    columns = named_columns(header, column_kinds(body), lambda place: series[place].number)
    return Table(columns, body, True, delimiter)


def _check_widths(body: list[Row], kinds: dict[int, Kind], named: int, delimiter: str) -> None:
    """Numbers past the end of the first row are most likely halves of numbers."""
    width = len(body[0].cells) if delimiter in (",", " ") else max(len(body[0].cells), named)
    if body[0].cells[-1] and any(k is Kind.NUMBER and c >= width for c, k in kinds.items()):
        row = next(r for r in scan(body) if count_values(Row(0, r.cells[width:]), 1, plain=True))
        raise ValueError(
            f"row {row.number}: it has {len(row.cells)} cells where row {body[0].number} has "
            f"{len(body[0].cells)}; if commas are decimal marks, separate the columns with "
            "semicolons"
        )


def named_columns(
    header: Header, kinds: dict[int, Kind], number: Callable[[int], int]
) -> list[Column]:
    """The columns that have a name or any cell. ``number`` gives theirs from their place."""
    names, units = Row(0, header.names), Row(0, header.units)
    columns = []
    places = sorted({*kinds, *(place for place, name in enumerate(header.names) if name)})
    for place in paced(places, lambda place: 16 + len(names.cell(place))):
        name = names.cell(place)
        unit = units.cell(place).strip("()[]-:= ") or split_name(name)[1]
        columns.append(Column(place, number(place), name, unit, kinds.get(place, Kind.EMPTY)))
    return columns
