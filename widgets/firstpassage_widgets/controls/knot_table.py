"""The boundary's knots as a table of exact values, which also serves the keyboard."""

from collections.abc import Callable
from typing import Any, ClassVar

from firstpassage.typing import Floats

from ..style import static
from ..wording import in_page_words
from .native import Native
from .slider import to_number, to_text


class KnotTable(Native):
    """Calls ``on_edit(times, levels)``, and shows the error if that raises one."""

    _template = """
    <div id="whole" class="knots"><table>
      <thead><tr><th>time <var>t</var></th><th>level <var>b</var></th><th>knot</th></tr></thead>
      <tbody id="rows"></tbody>
    </table></div>
    <div id="alert" class="alert" role="alert"></div>
    """
    _scripts: ClassVar = {
        # On a phone it opens below the screen, or behind the docked controls.
        "render": """
          new ResizeObserver(([{contentRect: {width}}]) => {
            if (width && !state.width) whole.scrollIntoView({block: "nearest"})
            state.width = width
          }).observe(whole)
          self.shown()""",
        "shown": static("knot_table.js"),
    }

    def __init__(self, on_edit: Callable[[list[float], list[float]], object]) -> None:
        super().__init__(shown={"knots": [], "message": ""})
        self._on_edit = on_edit

    def fill(self, times: Floats, levels: Floats, message: str = "") -> None:
        """Show these knots."""
        knots = [
            [to_text(t), to_text(b)] for t, b in zip(times.tolist(), levels.tolist(), strict=True)
        ]
        self.show(knots=knots, message=message)

    def receive(self, entry: dict[str, Any]) -> None:
        knots, row = [[float(text) for text in knot] for knot in self.shown["knots"]], entry["row"]
        if not 0 <= row < len(knots):
            return
        try:
            if "text" in entry:
                knots[row][entry["column"]] = to_number(entry["text"])
            elif entry.get("add"):
                time, level = knots[row]
                after = knots[row + 1] if row + 1 < len(knots) else [2 * time or 2.0, level]
                knots.insert(row + 1, [(time + after[0]) / 2, (level + after[1]) / 2])
            else:
                del knots[row]
            self._on_edit([time for time, _ in knots], [level for _, level in knots])
        except (ValueError, TypeError) as error:
            self.show(message=f"Knot {row + 1} was not changed: {in_page_words(str(error))}")
