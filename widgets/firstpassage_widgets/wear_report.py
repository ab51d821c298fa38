"""What the page and the command both report of a fit to wear."""

import csv
import math
import re
from collections.abc import Callable

import pandas

import firstpassage as fp
from firstpassage.fitting import number

#: The shares that have failed at the lives which are named.
SHARES = (0.01, 0.1, 0.5)
_MOST_UNITS = 200
# A spreadsheet runs a cell that begins like this.
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")


def remaining_lives(fit: fp.Fit, threshold: float) -> pandas.DataFrame:
    """`Fit.remaining_lives`: first the units that will fail soonest, and last those that have."""
    table = fit.remaining_lives(threshold)
    return table.sort_values(["failed", "remaining_10%"], kind="stable", ignore_index=True)


def remaining_in_words(
    fit: fp.Fit, table: pandas.DataFrame, written: Callable[[float, int], str]
) -> tuple[list[str], list[list[str]], str]:
    """The headings and the first rows of `remaining_lives`, and what they mean."""
    rows = []
    for name, age, reading, speed, failed, *lives in table[:_MOST_UNITS].itertuples(index=False):
        left = ["failed", "", ""] if failed else [written(life, 3) for life in lives]
        rows.append(
            [name, written(age, 5), written(reading, 5), *[f"{speed:.2f}"] * fit.unit_speeds, *left]
        )
    words = f"The {fit.data.time_unit or 'time'} from a unit’s last reading by which it fails, "
    words += "with each of these chances."
    if len(table) > _MOST_UNITS:
        words += f" These are the first {_MOST_UNITS} of {len(table):,} units; the CSV has all."
        words += f" {table['failed'].sum():,} have failed."
    return (
        ["unit", "age", "reading", *["speed"] * fit.unit_speeds, "10%", "50%", "90%"],
        rows,
        words,
    )


def as_cell(name: str) -> str:
    """A name that a spreadsheet will show, and not run.

    >>> as_cell("=1+1"), as_cell("A-1")
    ("'=1+1", 'A-1')
    """
    return f"'{name}" if _FORMULA.match(name) else name


def for_spreadsheets(table: pandas.DataFrame) -> pandas.DataFrame:
    """A table whose units' names will stay text."""
    return table.assign(unit=table["unit"].map(as_cell))


def to_csv(table: pandas.DataFrame) -> bytes:
    """A table of remaining lives as a file. Its mark lets a spreadsheet read any alphabet."""
    form = {"index": False, "lineterminator": "\n", "quoting": csv.QUOTE_NONNUMERIC}
    return for_spreadsheets(table).to_csv(**form).encode("utf-8-sig")


def cautions(fit: fp.Fit, threshold: float) -> list[str]:
    """What limits the trust in a life at this threshold, a sentence or two each."""
    data, start = fit.data, fit.start
    worn = abs(data.value[data.lasts] - data.value[data.firsts]).max()
    words = [str(fit.goodness)] * bool(fit.goodness.faults) + list(fit.notes)
    if start.remark:
        words.append(start.description)
    # That of the unit which starts nearest the threshold, among those not yet beyond it.
    sign = -1 if data.falling else 1
    nearest = sign * max(
        sign * start.levels[sign * (threshold - start.levels) > 0], default=math.nan
    )
    if abs(nearest - start.level) > 0 and not start.age:
        life = float(fit.lifetime(threshold, start=nearest).ppf(0.1))
        words.append(f"From {nearest:g} the 10% life is {number(life)}.")
    if (times := abs(threshold - start.level) / worn) > 3:
        words.append(
            f"The threshold is {times:,.0f} times the most wear that was measured, so these lives "
            "rest on the model holding far beyond the data."
        )
    return words
