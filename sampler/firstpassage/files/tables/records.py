"""Tables with labels: a header that may hold numbers or dates, over records that may hold text."""

import re
from collections import Counter
from dataclasses import dataclass, replace

from ..._numerics.checkpoint import paced
from .cells import SPARE_ROWS, Grid, Limit, Row, scan
from .columns import Table, column_kinds
from .header import Header, Role, has_row_names, join_units, roles_in
from .headings import are_units, find_headings
from .kinds import Kind, count_values, has_two_values, kind_of
from .layout import for_names, named_columns, read_grid, without_notes
from .scale import without_scale

# As in "# a remark", where "#3" may be a label.
_LOOSE_MARK = re.compile(r"[#%]++\s++|//\s*+|```")
_MOST_CAPTIONS = 3


@dataclass(frozen=True)
class Records(Table):
    """A table, with what stood around it."""

    #: The header's row, or 0.
    header_row: int = 0
    #: What the headings themselves are, such as "hours", and what the cells under them are.
    across: str = ""
    within: str = ""
    #: The rows that could have been records, and were taken for titles, comments or notes.
    left_out: tuple[Row, ...] = ()
    #: Whether a record that begins with # may have been meant as a comment.
    may_have_comments: bool = False


def read_records(content: bytes | str, role: Role, limit: Limit, headed: bool = False) -> Records:
    """`read_table` for a table with labels. It is never turned, and may be known ``headed``."""
    grid, role = read_grid(content, limit, labelled=True), for_names(role)
    rows, comments = _with_labels(grid)
    rows, scale = without_scale(rows)
    place = find_headings(rows, role, grid.delimiter == " ", headed)
    if place is None:
        start = next(i for i, r in enumerate(scan(rows)) if len(r.cells) > 1 and count_values(r, 1))
        table = _under_comment(grid, comments, rows[start:], role)
        above = rows[:start]
    else:
        table = _under_header(rows, place, grid.delimiter, role)
        above = rows[:place]
    top = table.header_row or table.rows[0].number
    left_out = [row for row in scan(above) if has_two_values(row) and grid.delimiter != " "]
    width = len(table.rows[0].cells)
    below = (row for row in scan(comments) if row.number > top)
    left_out += [row for row in below if _has_values(row) or len(row.cells) == width]
    left_out = sorted([*left_out, *table.left_out])
    return replace(
        table, scale=scale, left_out=tuple(left_out), may_have_comments=bool(grid.marked)
    )


def _has_values(row: Row) -> bool:
    """Whether the cells after a row's label are a record's."""
    rest = Row(row.number, tuple(filter(None, row.cells))[1:])
    count = count_values(rest, 2)
    return count == 2 or 2 * count >= len(rest.cells) > 0


def _with_labels(grid: Grid) -> tuple[list[Row], list[Row]]:
    """The rows, with those that only begin as comments do; and the real comments."""
    if not grid.marked:
        return grid.rows, []
    # With no other records, even "# 3" is a label.
    alone = grid.delimiter != " " and not any(map(has_two_values, scan(grid.rows[1:])))
    rows = list(grid.rows)
    comments: list[Row] = []
    for row in scan(grid.marked):
        label = next(filter(None, row.cells))
        loose = _LOOSE_MARK.match(label) or (grid.delimiter == " " and not label.strip("#%"))
        (rows if (alone or not loose) and _has_values(row) else comments).append(row)
    return sorted(rows), comments


def _under_comment(grid: Grid, comments: list[Row], body: list[Row], role: Role) -> Records:
    """A table whose header, if it has any, is the last comment above it."""
    width = max(len(row.cells) for row in paced(body))
    for row in [row for row in paced(comments) if row.number < body[0].number][-1:]:
        first, *others = row.cells
        if grid.delimiter == " " and not first.strip("#%/"):
            own = join_units(others)
        else:
            own = (first[mark.end() :] if (mark := _LOOSE_MARK.match(first)) else first, *others)
        for names in (own, join_units(grid.comment)):
            if len(names) == width and (roles_in(names, role) or grid.delimiter != " "):
                return replace(_records(Header(names), body, grid.delimiter), header_row=row.number)
    return _records(Header(), body, grid.delimiter)


def _under_header(rows: list[Row], place: int, delimiter: str, role: Role) -> Records:
    head, body = rows[place], rows[place + 1 :]
    names = list(join_units(head.cells) if delimiter == " " else head.cells)
    units: tuple[str, ...] = ()
    across, skipped = "", []
    for _ in range(_MOST_CAPTIONS):
        if len(body) < 2 or count_values(body[0], 1):
            break
        row = body.pop(0)
        given = tuple(filter(None, row.cells))
        if not "".join(given).strip("-=: "):
            continue
        if len(given) == 1 and row.cells[0] and role(given[0]) and role(names[0]) != role(given[0]):
            across, names[0] = names[0], given[0]  # as pandas names its index
        elif not units and (are_units(given) or Kind.TEXT in map(kind_of, paced(row.cells[1:]))):
            units = row.cells
        else:
            skipped.append(row)
    if place and delimiter != " " and sum(map(bool, (upper := rows[place - 1]).cells)) > 1:
        # Cells that are merged over two rows have their text in the upper one.
        for i, name in enumerate(upper.cells[: len(names)]):
            if names[i]:
                break
            names[i] = name if role(name) else ""
    if units and not are_units(units):
        seen, under = Counter(paced(names)), Row(0, units)
        if max(seen.values()) > 1 and len(set(units)) == len(units):
            pairs = paced(enumerate(names))
            names, units = (
                [f"{n} {under.cell(i)}".strip() if seen[n] > 1 else n for i, n in pairs],
                (),
            )
    # Files that were joined repeat their header.
    if not count_values(head, 1) or role(head.cells[0]):
        body = [row for row in paced(body) if row.cells != head.cells] or body
    table = _records(Header(tuple(names), units), body, delimiter)
    left_out = (*skipped, *table.left_out)
    return replace(table, header_row=head.number, across=across, left_out=left_out)


def _records(header: Header, rows: list[Row], delimiter: str) -> Records:
    body = without_notes(rows) or rows
    if delimiter == " ":
        while (
            len(body) > 1
            and not has_two_values(body[-1])
            and len(body[-1].cells) != len(body[0].cells)
        ):
            body.pop()
    kinds = column_kinds(body)
    names, units = header
    if names and delimiter and all(len(row.cells) == len(names) + 1 for row in paced(body)):
        firsts = {row.cells[0] for row in paced(body)}
        if len(firsts) == len(body) and (
            has_row_names(body, kinds) or (delimiter == " " and all(map(str.isdecimal, firsts)))
        ):
            names, units = ("", *names), ("", *units)
    _check_widths(body, len(names), delimiter)
    columns = named_columns(Header(names, units), kinds, lambda place: place + 1)
    return Records(columns, body, False, delimiter, left_out=tuple(rows[len(body) :][:SPARE_ROWS]))


def _check_widths(body: list[Row], named: int, delimiter: str) -> None:
    """Refuse a row whose cells may have slid into other columns."""
    if delimiter not in (",", " "):
        return
    width = named or len(body[0].cells)
    other = "the header" if named else f"row {body[0].number}"
    for row in paced(body):
        size = len(row.cells)
        if size > width and count_values(Row(0, row.cells[width:]), 1):
            advice = "if commas are decimal marks, separate the columns with semicolons"
        elif size < width and delimiter == " " and count_values(row, 1):
            advice = ""
        else:
            continue
        if delimiter == " ":
            advice = "between spaces, write NA for a missing cell and quote a name that has spaces"
        raise ValueError(
            f"row {row.number}: it has {size} cells where {other} has {width}; {advice}"
        )
