"""Loading readings of wear from an uploaded or pasted table."""

import html
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar

import panel as pn

import firstpassage as fp

from ... import style
from ...controls.slider import to_count, to_number
from ...controls.table_import import PASTED, TableImport, column_menu
from .source import Source

_COLUMNS = {"unit": "Units from", "time": "Times from", "value": "Readings from"}
_LAYOUTS = {
    "A row for each reading": "long",
    "A column for each unit": "columns",
    "A row for each unit": "rows",
    "A single unit": "single",
}
_DIRECTIONS = {"Wear raises the readings": False, "Wear lowers them": True}
# The options that are typed: the label of each, what stands in it at first, and how it is read.
_TYPED: dict[str, tuple[str, str, Callable[[str], object]]] = {
    **{name: (label, "a name or number", str) for name, label in _COLUMNS.items()},
    "start": ("A new unit’s reading", "if the table has none", to_number),
    "every": ("Keep one reading in", "1", to_count),
}
_ANSWERS: dict[str, dict[str, object]] = TableImport.answers | {
    "layout": dict(_LAYOUTS),
    "falling": dict(_DIRECTIONS),
    "from_first": {"Count from each unit’s first reading": True},
    "skip_backwards": {"Skip those readings": True},
    "every": {f"Keep one reading in {every}": every for every in (2, 4)},
}
# The options that are chosen: the label of each, and of leaving it unset.
_CHOSEN = {
    "layout": ("Layout", "Detect"),
    "falling": ("Direction", "Detect"),
    "from_first": ("Ages", "As in the table"),
    "dates": ("Dates", "Detect"),
    "decimal": ("Decimal mark", "Detect"),
    "skip_backwards": ("Readings that go backwards", "Ask"),
}


class WearImport(TableImport):
    """Calls ``on_source`` with a table that is valid. Its ``card`` says how that was read."""

    answers: ClassVar = _ANSWERS

    def __init__(self, on_source: Callable[[Source], object]) -> None:
        super().__init__("Or paste readings", "unit\thours\twear\nA\t0\t0\nA\t250\t0.47", rows=3)
        self._on_source, self.unchanged = on_source, "It was not loaded."
        self._again: Callable[..., None] = lambda: None
        self._options: dict[str, Any] = {}
        self._fields: dict[str, Any] = {}
        self._form = style.box(kind="stack", visible=False)
        self._unfold = style.button("Read it differently", self._toggle)
        self.card = style.box(self.result, self.ways_round, self._form, kind="card", visible=False)

    def load(self, name: str, content: bytes | str, **options: Any) -> None:
        self._again, self._options = partial(self.load, name, content), options
        self._form.visible = False
        self.show('<p role="status">Reading the table…</p>')
        super().load(name, content, **options)

    def parse(self, name: str, content: bytes | str, options: dict[str, Any]) -> Callable[[], str]:
        pasted = content if isinstance(content, str) else None
        data = fp.parse_wear(content, **options)
        source = Source(data, name or PASTED, pasted, options, hash(content))

        def use() -> str:
            self._on_source(source)
            return str(source.data)

        return use

    def questions(self, error: fp.TableError, again: Callable[..., None]) -> list[Any]:
        controls = super().questions(error, again)
        if error.option in _COLUMNS and error.choices:
            menu = column_menu(_COLUMNS[error.option], {0: "Choose a column"} | error.choices, 0)
            menu.param.watch(lambda event: again(**{error.option: event.new}), "value")
            menu.param.update(sizing_mode=None, css_classes=["beside"], max_width=340)
            controls.insert(0, menu)
        return controls

    def show(self, markup: str, *controls: Any) -> None:
        super().show(markup, *controls, self._unfold)
        self.card.visible = True

    def tell(self, data: fp.Wear) -> None:
        """Say how readings were read that came from elsewhere."""
        super().show(f"<p>{html.escape(str(data))}</p>")
        self._form.visible = False

    def _toggle(self) -> None:
        if not self._fields:
            self._build_form()
        for name, field in self._fields.items():
            given = self._options.get(name)
            field.value = "" if given is None else given if name in _CHOSEN else str(given)
        self._form.visible = not self._form.visible

    def _build_form(self) -> None:
        wide = {"sizing_mode": "stretch_width"}
        for name, (label, unset) in _CHOSEN.items():
            options = {unset: "", **_ANSWERS[name]}
            self._fields[name] = style.widget(
                pn.widgets.Select, label=label, options=options, **wide
            )
        for name, (label, hint, _) in _TYPED.items():
            self._fields[name] = style.widget(
                pn.widgets.TextInput, label=label, placeholder=hint, max_length=400, **wide
            )
        button = style.box(style.button("Read again", self._read_again), kind="bar")
        self._form.objects = [style.box(*self._fields.values(), kind="columns narrow"), button]

    def _read_again(self) -> None:
        given = {name: self._fields[name].value for name in _CHOSEN}
        for name, (label, _, read) in _TYPED.items():
            try:
                given[name] = read(text) if (text := self._fields[name].value.strip()) else ""
            except ValueError as error:
                self.refuse(label, str(error))
                return
        options = self._options | given
        self._again(**{name: value for name, value in options.items() if value != ""})
