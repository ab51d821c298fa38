"""Loading a boundary from an uploaded or pasted table."""

from collections.abc import Callable
from typing import Any, ClassVar

import firstpassage as fp
from firstpassage import files

from .. import style
from ..controls.table_import import TableImport, column_menu


class BoundaryImport(TableImport):
    """Calls ``on_boundary`` with a table that is valid, and says what is wrong with any other.

    A table may not rise while ``is_held`` says so.
    """

    answers: ClassVar = TableImport.answers | {
        "tidy": {"Tidy the table": True},
        "from_first": {"Count time from the first row": True},
    }
    unchanged = "The boundary is unchanged."

    def __init__(
        self,
        on_boundary: Callable[[fp.Boundary], object],
        is_held: Callable[[], bool] = lambda: False,
    ) -> None:
        super().__init__("Or paste times and levels", "0\t1\n0.5\t0.8\n2\t0.2", rows=4)
        self._on_boundary, self._is_held = on_boundary, is_held
        self.layout = style.box(*self.controls, self.result, self.ways_round, kind="stack")

    def parse(self, name: str, content: bytes | str, options: dict[str, Any]) -> Callable[[], str]:
        table = files.parse_boundary_table(content, non_increasing=self._is_held(), **options)

        def use() -> str:
            self._on_boundary(table.boundary)
            return str(table)

        return use

    def questions(self, error: files.TableError, again: Callable[..., None]) -> list[Any]:
        if error.option != "columns" or len(error.choices) < 2:
            return super().questions(error, again)
        time, level = (
            column_menu(label, error.choices, value)
            for label, value in zip(("Times from", "Levels from"), error.choices, strict=False)
        )
        use = style.button("Use these", lambda: again(columns=(time.value, level.value)))
        return [style.box(time, level, use, kind="stack")]
