"""The library's refusals, with the way round as it is typed on the command line."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

import firstpassage as fp

_WAYS_ROUND = {
    "columns": "choose with --columns TIME,LEVEL",
    "decimal": "choose with --decimal . or --decimal ,",
    "dates": "choose with --dates dmy or --dates mdy",
    "tidy": "--tidy mends that",
    "from_first": "--from-first counts time from the first row",
    "unit": "choose with --unit COLUMN",
    "time": "choose with --time COLUMN",
    "value": "choose with --value COLUMN, once for each unit of a wide table",
    "layout": "choose with --layout long, columns, rows or single",
    "falling": "choose with --rising or --falling",
    "skip_backwards": "--skip-backwards skips them",
    "every": "a larger --every thins out noisy readings",
}
# The library's advice, as it is typed here.
_AS_FLAGS = {
    r"\bhorizon=(\d+)": r"--horizon \1",
    r"([Gg]ive an?(?: earlier| finite)?) horizon(?!, such)": r"\1 --horizon",
    r"\bmethod ?= ?'(direct|paper)'": r"--method \1",
    r"\bjump_(rate|sizes)\b": r"--jump-\1",
    r"use summarize\(\)": "leave out --output",
    r"pass resolution=": "give --resolution ",
}


@contextmanager
def in_flags() -> Iterator[None]:
    """Turn the keywords in a refusal into flags."""
    try:
        yield
    except ValueError as error:
        cause = str(error)
        for keyword, flag in _AS_FLAGS.items():
            cause = re.sub(keyword, flag, cause)
        raise ValueError(cause) from None


@contextmanager
def naming(path: str) -> Iterator[None]:
    """Put a file's name before a refusal of it."""
    try:
        yield
    except ValueError as error:
        cause = str(error)
        if isinstance(error, fp.TableError):
            cause = f"{error.cause}; {', or '.join(_WAYS_ROUND[name] for name in error.options)}"
        raise ValueError(f"{path!r}: {cause}") from None
