"""Headers of several rows: a logger's names, units and notes, or the levels that pandas writes."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from ..._numerics.checkpoint import paced
from .cells import Row, scan
from .kinds import Kind, count_values, kind_of

Cells = tuple[str, ...]

UNIT = re.compile(
    r"|[(\[].*|[-%]|[mµunk]?[smgNVA]|cm|in|min|h|hrs?|d|(second|hour|day|year)s|.?Pa"
    r"|secs?|microns?|°[CF]|K|TS|RN"
)
_MOST_ROWS = 5


def stacked_header(
    rows: list[Row], start: int, role: Callable[[str], str], spaced: bool
) -> tuple[Cells, Cells] | None:
    """The names and the units, if several rows above the first record give them together."""
    width = len(rows[start].cells)
    above: list[Cells] = []
    for row in scan(reversed(rows[max(start - _MOST_ROWS, 0) : start])):
        if count_values(row, 1) or not any(cell.strip("-=: ") for cell in paced(row.cells)):
            break
        above.insert(0, row.cells)
    if len(above) < 2:
        return None

    def known(cells: Sequence[str]) -> int:
        return len({role(c) for c in paced(cells, len) if not UNIT.fullmatch(c) or c == "t"} - {""})

    index = _index_names(above, width, known, spaced)
    if index:
        above.pop()
        above = [("",) * len(index) + c if len(c) == width - len(index) else c for c in above]
    block: list[Cells] = []
    while above and len(above[-1]) == width:
        block.insert(0, above.pop())
    # A title that a spreadsheet has padded fills one cell.
    while len(block) > 1 and block[0][0] and not any(block[0][1:]):
        del block[0]
    if not block or not (index or len(block) > 2 or (len(block) == 2 and not spaced)):
        return None
    filled = [sum(not UNIT.fullmatch(c) for c in paced(cells, len)) for cells in block]
    best = max(range(len(block)), key=lambda i: (known(block[i]), filled[i], i))
    if not index and any(cells[0] for cells in block) and known(block[best]) < 2:
        # A title may have one known word too, so only units under a row make it the names.
        over_units = (i for i in range(len(block) - 1) if _are_units(block[i + 1]))
        if (best := next(over_units, -1)) < 0:
            return None
    names, units = block[best], block[best + 1] if best + 1 < len(block) else ()
    other = units or (block[best - 1] if best else ())
    if other:
        seen = Counter(paced(names))
        # Above a pandas index, a second row is a second level of names, and not of units.
        names = tuple(
            f"{name} {more}".strip()
            if (seen[name] > 1 and name) or (not name and place and not UNIT.fullmatch(more))
            else name
            for place, (name, more) in enumerate(paced(zip(names, other, strict=True)))
        )
    if index:
        units = tuple(unit if UNIT.fullmatch(unit) else "" for unit in paced(units, len))
        units = ("",) * len(index) + units[len(index) :]
    return index + names[len(index) :], units


def _are_units(cells: Cells) -> bool:
    given = list(filter(None, cells))
    units = sum(bool(UNIT.fullmatch(cell)) for cell in paced(given, len))
    return cells[0] == "TS" or 2 * units > len(given)


def _index_names(
    above: list[Cells], width: int, known: Callable[[Sequence[str]], int], spaced: bool
) -> Cells:
    """pandas puts the names of an index in a row of their own, under those of the columns."""
    upper, lower = above[-2:]
    names = tuple(filter(None, lower))
    size = len(names)
    if size >= width or lower[:size] != names or known(names) > 1:
        return ()
    if spaced and len(upper) + size == width:
        return names if size == 1 or (known(upper) and known(names)) else ()
    if len(upper) != width:
        return ()
    blank = not any(upper[:size])
    return names if blank or (known(names) and not known(upper[:size])) else ()


def past_preamble(rows: list[Row], start: int) -> int:
    """The first record, if the values at ``start`` are only a logger's line about itself."""
    if kind_of(rows[start].cells[0]) is not Kind.TEXT:
        return start
    below = list(scan(rows[start + 1 : start + 2 + _MOST_ROWS]))
    for i, row in enumerate(scan(below)):
        if count_values(row, 1):
            names = below[0].cells
            fits = i and sum(map(bool, names)) >= sum(map(bool, row.cells)) > 1
            return start + 1 + i if fits and kind_of(row.cells[0]) >= Kind.QUANTITY else start
    return start
