"""Loading a boundary from an uploaded or pasted table."""

import html
from collections.abc import Callable, Iterator
from functools import partial

import panel as pn

import firstpassage as fp

from .. import style
from ..controls.upload import Upload
from ..runtime.jobs import Errands, Step

_MARKS = {"Detect the decimal mark": "", "Decimal point: 1.5": ".", "Decimal comma: 1,5": ","}


class BoundaryImport:
    """Calls ``on_boundary`` with a table that is valid, and says what is wrong with any other."""

    def __init__(self, on_boundary: Callable[[fp.Boundary], object]) -> None:
        self._on_boundary = on_boundary
        self._reading = Errands()
        self._last: tuple[str, bytes | str] | None = None
        self._result = style.text()
        wide = {"sizing_mode": "stretch_width"}
        paste = style.widget(
            pn.widgets.TextAreaInput,
            label="Or paste times and levels",
            placeholder="0\t1\n0.5\t0.8\n2\t0.2",
            rows=4,
            max_length=10**7,
            **wide,
        )
        self._mark = style.widget(pn.widgets.Select, options=_MARKS, width=None)
        self._mark.param.watch(lambda _: self._last and self.load(*self._last), "value")
        use = style.button("Use pasted table", lambda: self.load("Pasted table", paste.value_input))
        self.layout = style.box(
            Upload("Load a CSV, text or xlsx table", self.load),
            paste,
            style.box(use, self._mark, kind="bar"),
            self._result,
            kind="stack",
        )

    def load(self, name: str, content: bytes | str) -> None:
        """Read a table in a thread, as a large one takes seconds."""
        self._last = name, content
        work = self._read(name, content, self._mark.value or None)
        self._reading.start(work, partial(self._refuse, name))

    def _read(self, name: str, content: bytes | str, mark: str | None) -> Iterator[Step]:
        yield partial(self._use, name, fp.parse_boundary(content, decimal=mark))

    def _use(self, name: str, boundary: fp.PiecewiseLinear) -> None:
        try:
            self._on_boundary(boundary)
        except ValueError as error:
            self._refuse(name, str(error))
        else:
            self._last = None
            self._result.object = f"<p>{html.escape(name)}: {boundary.times.size:,} knots.</p>"

    def _refuse(self, name: str, message: str) -> None:
        self._result.object = style.alert(f"{name}: {message}. The boundary is unchanged.")
