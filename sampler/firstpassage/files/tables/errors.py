"""The refusal of a table that an option would let through."""

from collections.abc import Sequence

_WAYS_ROUND = {
    "columns": "pass columns=, with names or numbers",
    "decimal": "pass decimal='.' or decimal=','",
    "dates": "pass dates='dmy' or dates='mdy'",
    "tidy": "pass tidy=True to mend that",
    "from_first": "pass from_first=True to count time from the first row",
    "unit": "pass unit=, with a column's name or number",
    "time": "pass time=, with a column's name or number",
    "value": "pass value=, with a name or number, or a list of them for the units of a wide table",
    "layout": "pass layout='long', 'columns', 'rows' or 'single'",
    "falling": "pass falling=True or falling=False",
    "skip_backwards": "pass skip_backwards=True to skip them",
    "every": "pass a larger every=, such as 4, to thin out noisy readings",
}


class TableError(ValueError):
    """A table is ambiguous or untidy, and one option of its reader is the way round.

    Attributes
    ----------
    cause
        The message without the way round, for a program that offers its own.
    option
        The name of the reader's keyword, such as "columns", "decimal" or "layout".
    options
        That option, and any other that is a way round too, such as "from_first".
    choices
        Where a column is to be named, a label for each, by its number.
    """

    def __init__(
        self,
        cause: str,
        option: str,
        choices: Sequence[tuple[int, str]] = (),
        others: Sequence[str] = (),
    ) -> None:
        super().__init__(cause, option)
        self.cause, self.option, self.choices = cause, option, dict(choices)
        self.options = (option, *others)

    def __str__(self) -> str:
        return f"{self.cause}; {', or '.join(_WAYS_ROUND[o] for o in self.options)}"
