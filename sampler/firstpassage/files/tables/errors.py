"""The refusal of a table that an option would let through."""

from collections.abc import Sequence

_WAYS_ROUND = {
    "columns": "pass columns=, with names or numbers",
    "decimal": "pass decimal='.' or decimal=','",
    "dates": "pass dates='dmy' or dates='mdy'",
    "tidy": "pass tidy=True to mend that",
}


class TableError(ValueError):
    """A table is ambiguous or untidy, and one option of its reader is the way round.

    Attributes
    ----------
    cause
        The message without the way round, for a program that offers its own.
    option
        "columns", "decimal", "dates" or "tidy".
    choices
        For "columns", a label for each column, by its number.
    """

    def __init__(self, cause: str, option: str, choices: Sequence[tuple[int, str]] = ()) -> None:
        super().__init__(cause, option)
        self.cause, self.option, self.choices = cause, option, dict(choices)

    def __str__(self) -> str:
        return f"{self.cause}; {_WAYS_ROUND[self.option]}"
