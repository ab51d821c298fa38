"""Loading a boundary from an uploaded or pasted table."""

import html
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import panel as pn

import firstpassage as fp
from firstpassage import files

from .. import style
from ..controls.upload import Upload
from ..runtime.jobs import Errands, Step

# The buttons that answer each kind of refusal, and the value that each gives its option.
_ANSWERS: dict[str, dict[str, object]] = {
    "decimal": {"Decimal point: 1.5": ".", "Decimal comma: 1,5": ","},
    "dates": {"Day first": "dmy", "Month first": "mdy"},
    "tidy": {"Tidy the table": True},
    "from_first": {"Count time from the first row": True},
}


class BoundaryImport:
    """Calls ``on_boundary`` with a table that is valid, and says what is wrong with any other.

    A table may not rise while ``is_held`` says so.
    """

    def __init__(
        self,
        on_boundary: Callable[[fp.Boundary], object],
        is_held: Callable[[], bool] = lambda: False,
    ) -> None:
        self._on_boundary, self._is_held = on_boundary, is_held
        self._reading = Errands()
        self._result = style.text()
        self._ways_round = style.box(kind="bar", visible=False)
        paste = style.widget(
            pn.widgets.TextAreaInput,
            label="Or paste times and levels",
            placeholder="0\t1\n0.5\t0.8\n2\t0.2",
            rows=4,
            max_length=10**7,
            sizing_mode="stretch_width",
        )
        use = style.button("Use pasted table", lambda: self.load("Pasted table", paste.value_input))
        self.layout = style.box(
            Upload("Load a CSV, text or xlsx table", self.load),
            paste,
            style.box(use, kind="bar"),
            self._result,
            self._ways_round,
            kind="stack",
        )

    def load(self, name: str, content: bytes | str, **options: Any) -> None:
        """Read a table in a thread, as a large one takes seconds."""
        self._reading.start(self._read(name, content, options), partial(self._refuse, name))

    def _read(self, name: str, content: bytes | str, options: dict[str, Any]) -> Iterator[Step]:
        try:
            table = files.parse_boundary_table(content, non_increasing=self._is_held(), **options)
            step = partial(self._use, name, table)
        except files.TableError as error:
            # An answer holds for this table alone, along with those given before it.
            again = partial(self.load, name, content, **options)
            step = partial(self._ask, name, error.with_traceback(None), again)
        yield step

    def _use(self, name: str, table: files.BoundaryTable) -> None:
        try:
            self._on_boundary(table.boundary)
        except ValueError as error:
            self._refuse(name, str(error))
        else:
            self._show(f'<p role="status">{html.escape(f"{name}: {table}")}</p>')

    def _ask(self, name: str, error: files.TableError, again: Callable[..., None]) -> None:
        if error.option == "columns":
            controls = _column_menus(error.choices, again)
        else:
            controls = [
                style.button(label, partial(again, **{option: value}))
                for option in error.options
                for label, value in _ANSWERS[option].items()
            ]
        self._refuse(name, error.cause, *controls)

    def _refuse(self, name: str, message: str, *controls: Any) -> None:
        self._show(style.alert(f"{name}: {message}. The boundary is unchanged."), *controls)

    def _show(self, markup: str, *controls: Any) -> None:
        self._result.object = markup
        self._ways_round.param.update(objects=list(controls), visible=bool(controls))


def _column_menus(choices: dict[int, str], again: Callable[..., None]) -> list[Any]:
    if len(choices) < 2:
        return []
    menu = {
        "options": {label: number for number, label in choices.items()},
        "sizing_mode": "stretch_width",
    }
    time, level = (
        style.widget(pn.widgets.Select, label=label, value=value, **menu)
        for label, value in zip(("Times from", "Levels from"), choices, strict=False)
    )
    use = style.button("Use these", lambda: again(columns=(time.value, level.value)))
    return [style.box(time, level, use, kind="stack")]
