"""Taking a table that is uploaded or pasted, and asking about it where it is in doubt."""

import html
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, ClassVar

import panel as pn

from firstpassage.files import TableError

from .. import style
from ..runtime.jobs import Errands, Step
from .upload import Upload

PASTED = "Pasted table"


class TableImport:
    """The controls that take a table, and the ``result`` with its ``ways_round``."""

    #: The buttons that answer each kind of refusal, and the value that each gives its option.
    answers: ClassVar[dict[str, dict[str, object]]] = {
        "decimal": {"Decimal point: 1.5": ".", "Decimal comma: 1,5": ","},
        "dates": {"Day first": "dmy", "Month first": "mdy"},
    }
    #: What a refusal ends with.
    unchanged: str

    def __init__(self, paste_label: str, example: str, rows: int) -> None:
        self._reading = Errands()
        self.result, self.ways_round = style.text(), style.box(kind="bar", visible=False)
        paste = style.widget(
            pn.widgets.TextAreaInput,
            label=paste_label,
            placeholder=example,
            rows=rows,
            max_length=10**7,
            sizing_mode="stretch_width",
        )
        use = style.button("Use pasted table", lambda: self.load(PASTED, paste.value_input))
        upload = Upload("Load a CSV, text or xlsx table", self.load)
        self.controls = [upload, paste, style.box(use, kind="bar")]

    def parse(self, name: str, content: bytes | str, options: dict[str, Any]) -> Callable[[], str]:
        """Read a table, in a thread. Returns what puts it to use, and says what was read."""
        raise NotImplementedError

    def questions(self, error: TableError, again: Callable[..., None]) -> list[Any]:
        """The controls that answer a refusal, by calling ``again`` with more options."""
        return [
            style.button(label, partial(again, **{option: value}))
            for option in error.options
            for label, value in self.answers.get(option, {}).items()
        ]

    def load(self, name: str, content: bytes | str, **options: Any) -> None:
        """Read a table in a thread, as a large one takes seconds."""
        self._reading.start(self._read(name, content, options), partial(self.refuse, name))

    def refuse(self, name: str, message: str, *controls: Any) -> None:
        """Say why a table was not taken."""
        self.show(style.alert(f"{name}: {message.rstrip('.')}. {self.unchanged}"), *controls)

    def show(self, markup: str, *controls: Any) -> None:
        """Replace the result."""
        self.result.object = markup
        self.ways_round.param.update(objects=list(controls), visible=bool(controls))

    def _read(self, name: str, content: bytes | str, options: dict[str, Any]) -> Iterator[Step]:
        try:
            step = partial(self._use, name, self.parse(name, content, options))
        except TableError as error:
            # An answer holds for this table alone, along with those given before it.
            again = partial(self.load, name, content, **options)
            step = partial(self._ask, name, error.with_traceback(None), again)
        yield step

    def _use(self, name: str, use: Callable[[], str]) -> None:
        try:
            words = use()
        except ValueError as error:
            self.refuse(name, str(error))
        else:
            self.show(f'<p role="status">{html.escape(f"{name}: {words}")}</p>')

    def _ask(self, name: str, error: TableError, again: Callable[..., None]) -> None:
        self.refuse(name, error.cause, *self.questions(error, again))


def column_menu(label: str, choices: dict[int, str], value: int) -> pn.widgets.Select:
    """A menu of a table's columns, whose value is a column's number."""
    options = {words: number for number, words in choices.items()}
    return style.widget(
        pn.widgets.Select, label=label, options=options, value=value, sizing_mode="stretch_width"
    )
