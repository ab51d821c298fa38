"""Headings that may be times, as they are in a table with a row for each unit."""

import re

from ..._numerics.checkpoint import paced
from ..tables import Column, Kind
from ..tables.cells import quoted
from ..tables.kinds import kind_of, split_unit
from .names import is_time_word, name_of, time_unit
from .survey import Survey, count_up, look_like_times, numbers_in

_HEADING = re.compile(r"(\D*?)(-?\d(?:[\d.,]*\d)?(?:e[+-]?\d+)?)[ _]?(\D*)")


def _time_in(name: str) -> tuple[str, str]:
    """The words before the time in a heading, and that time as a cell, or else two blanks.

    "day 7" gives "day" and "7", and "wear at 250 h" gives "wear at" and "250 h".
    """
    kind = kind_of(name)
    if kind > Kind.QUANTITY or (kind is Kind.QUANTITY and time_unit(split_unit(name)[1])):
        return "", name
    if not (match := _HEADING.fullmatch(name)):
        return "", ""
    before, digits, after = match[1], match[2], match[3].strip(" ()[]")
    if digits[0] == "-" and before[-1:].isalpha():
        digits = digits[1:]
    if after and not (after.isalpha() and time_unit(after)):
        return "", ""
    return before.strip(" _=-:@(["), f"{digits} {after}".strip()


class Headings:
    """The largest set of columns whose names hold a time in one form, and the other columns."""

    def __init__(self, survey: Survey, unit: Column | None) -> None:
        self.survey, self.unit = survey, unit
        forms: dict[str, dict[Column, tuple[str, str]]] = {}
        for column in paced(survey.table.columns, lambda _: 40):
            before, time = _time_in(column.name)
            if time and column != unit and survey.role(column) != "index":
                forms.setdefault(before.casefold(), {})[column] = before, time
        #: For each column, the words before its time, and that time.
        self.times = max(forms.values(), key=len, default={})
        self.others = [c for c in paced(survey.table.columns) if c not in self.times and c.kind]
        self.numbers = numbers_in([time for _, time in self.times.values()])
        self.words, last = next(reversed(self.times.values()), ("", "0"))
        # T1 and S5 may as well be units.
        worded = len(self.words) > 1 or look_like_times(self.numbers)
        #: Whether they are times by their own form: dates, "250 h" or "day 7".
        self.say_so = kind_of(last) is not Kind.NUMBER or (
            self.words not in ("", "X") and worded and is_time_word(self.words)
        )

    def are_the_times(self) -> bool:
        """Whether the table has a row for each unit. One that reads either way is refused."""
        if len(self.times) < 2:
            return False
        survey = self.survey
        timed = [c for c in self.others if survey.role(c) == "time" and c != self.unit]
        found = self._beside_a_time(timed[0]) if timed else self._by_the_first_column()
        if found is None:
            start = "the times could be the headings, with a row for each unit, or else be in"
            raise survey.ask(start, (timed or self.others or survey.table.columns)[:1], "layout")
        return found

    def _beside_a_time(self, time: Column) -> bool | None:
        survey = self.survey
        in_corner = time == survey.table.columns[0]
        likely = self.say_so or (is_time_word(self.words) and look_like_times(self.numbers))
        if in_corner and survey.is_text(time):  # The corner names the headings.
            return True if likely or self.numbers[:1] == [0] else None if not self.words else False
        if self.say_so:  # A date beside them may be that of each unit's installation.
            return True if time.kind is Kind.DATE and not in_corner else None
        if likely and any(survey.role(column) == "unit" for column in self.others):
            return None
        down = survey.numbers(time)
        return None if likely and in_corner and down[:1] == [1] and count_up(down) else False

    def _by_the_first_column(self) -> bool | None:
        survey, across = self.survey, self.numbers
        said = name_of(survey.table.across).role
        if self.say_so or said == "time":
            return True
        if said == "unit" or not (is_time_word(self.words) or look_like_times(across)):
            return False
        if not self.others:
            return look_like_times(across) or None
        first = self.others[0]
        if self.unit or any(map(survey.is_text, self.others[:2])):
            return True
        if first.kind in (Kind.DATE, Kind.DURATION):
            return False
        down = survey.numbers(first)
        if any(survey.role(c) == "unit" or c.name.casefold() == "id" for c in self.others):
            # "Unit" may name the headings too.
            return None if look_like_times(down) and count_up(across) and across[0] else True
        if look_like_times(across) and count_up(down):
            return True
        return False if look_like_times(down) and not look_like_times(across) else None

    def leave_out_others(self, unit: Column | None) -> None:
        """Note the other columns, and refuse one that seems to have a damaged time."""
        survey, table = self.survey, self.survey.table
        first, last = min(self.times), max(self.times)
        others = [c for c in paced(self.others) if c != unit and not survey.is_index(c)]
        for column in paced(others, lambda _: 40):
            odd = kind_of(column.name) >= Kind.DAMAGED or first < column < last
            if odd and column.has_values and not survey.role(column):
                raise ValueError(
                    f"the heading {quoted(column.name)} of column {column.number} is not a time, "
                    f"as that of {table.label(first)} is"
                )
        survey.leave_out(others)
        if self.words and not self.say_so:
            survey.notes.append("The numbers in the headings were taken for the times.")
