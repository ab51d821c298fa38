"""Dates and durations in cells. dateutil would guess each date's order by itself, and slowly."""

import re
from datetime import datetime, timedelta

_MONTH_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTHS = _MONTH_NAMES.split()
_NAME = (
    r"jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?"
)
_YEAR = r"(?P<year>\d{4}|\d\d)"
_CLOCK = (
    r"(?:(?:T|,? +)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:[.,]\d+)?))?"
    r" ?(?P<half>[ap]m)? ?(?:Z|UTC|GMT)?(?:(?P<east>[+-]\d\d):?(?P<east_minute>\d\d)?)?)?"
)
_DATES = [
    re.compile(form + _CLOCK, re.IGNORECASE)
    for form in (
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<year>\d{4})-(?P<month>\d\d)",
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
        rf"(?P<first>\d\d?)[-/](?P<next>\d\d?)[-/]{_YEAR}",
        rf"(?P<day>\d\d?)\.?[- /]?(?P<month>{_NAME})\.?,?[- /]?{_YEAR}",
        rf"(?P<month>{_NAME})\.?[- ](?:(?P<day>\d\d?),? )?(?P<year>\d{{4}})",
    )
]
#: As spreadsheets, Python and pandas write them: 36:00, "1 day, 12:00:00", "1 days 12:00:00".
DURATION = re.compile(r"(?:(\d{1,9}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?")
#: Any of the forms, without their groups, whose names would clash.
DATE = "(?i:" + "|".join(re.sub(r"\?P<\w+>", "?:", form.pattern) for form in _DATES) + ")"


def to_date(cell: str, order: str) -> datetime | None:
    """A date, in UTC if it has a zone. The ``order`` "dmy" or "mdy" is for 01/02/2024."""
    match = next(filter(None, (form.fullmatch(cell) for form in _DATES)), None)
    if match is None:
        return None
    parts = match.groupdict("")
    day, month = parts.get("day") or "1", parts.get("month", "")
    if "first" in parts:
        day, month = (parts["first"], parts["next"])[:: 1 if order == "dmy" else -1]
    year, hour = int(parts["year"]), int(parts["hour"] or 0)
    if len(parts["year"]) == 2:
        year += 1900 if year >= 69 else 2000  # as POSIX has it
    if parts["half"]:
        hour = hour % 12 + 12 * (parts["half"].lower() == "pm")
    east = 60 * int(parts["east"] or 0) + int(parts["east"][:1] + (parts["east_minute"] or "0"))
    try:
        number = int(month) if month.isdecimal() else _MONTHS.index(month[:3].lower()) + 1
        start = datetime(year, number, int(day), hour, int(parts["minute"] or 0))
        seconds = float(parts["second"].replace(",", ".") or 0)
        return start + timedelta(minutes=-east, seconds=seconds)
    except (ValueError, OverflowError):
        return None


def from_digits(cell: str) -> datetime | None:
    """A date that is written as a number: 20240131, or a spreadsheet's count of days."""
    if re.fullmatch(r"(19|20)\d{6}", cell):
        return to_date(f"{cell[:4]}-{cell[4:6]}-{cell[6:]}", "dmy")
    if re.fullmatch(r"[2-6]\d{4}([.,]\d+)?", cell):
        return datetime(1899, 12, 30) + timedelta(float(cell.replace(",", ".")))
    return None


def to_hours(cell: str) -> float | None:
    """A duration in hours; or in minutes, if its two fields are really minutes and seconds."""
    if not (match := DURATION.fullmatch(cell)):
        return None
    days, hours, minutes, seconds = (int(part or 0) for part in match.groups()[:4])
    fraction = float("0." + match[5][1:]) * (1 if match[4] else 60) if match[5] else 0
    return (3600 * (24 * days + hours) + 60 * minutes + seconds + fraction) / 3600
