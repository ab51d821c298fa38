"""The boundary's knots as a table of exact values, which also serves the keyboard."""

from collections.abc import Callable
from typing import Any, ClassVar

from firstpassage._arrays import Floats

from .native import Native
from .slider import to_number, to_text


class KnotTable(Native):
    """Calls ``on_edit(times, levels)``, and shows the error if that raises one."""

    _template = """
    <div class="knots"><table><thead><tr><th>time <var>t</var></th>
      <th>level <var>b</var>(<var>t</var>)</th><th>knot</th></tr></thead><tbody id="rows"></tbody></table></div>
    <div id="alert" class="alert" role="alert"></div>
    """
    _scripts: ClassVar = {
        "render": "self.shown()",
        # Rows are reused, so that the focus stays where it is.
        "shown": """
          const {knots, message} = data.shown
          alert.textContent = message
          while (rows.children.length > knots.length) rows.lastChild.remove()
          for (let row = rows.children.length; row < knots.length; row++) {
            const send = (entry) => { data.entry = {row, ...entry, at: Date.now()} }
            const add = (cell, tag, label, properties) => {
              const node = cell.appendChild(Object.assign(document.createElement(tag), properties))
              node.setAttribute("aria-label", `${label} ${row + 1}`); node.title = `${label} ${row + 1}`
            }
            const line = rows.insertRow()
            for (const [column, name] of ["Time", "Level"].entries())
              add(line.insertCell(), "input", `${name} of knot`, {type: "text", disabled: !row && !column,
                onchange: (event) => send({column, text: event.target.value})})
            const cell = line.insertCell()
            add(cell, "button", "Add a knot after knot", {textContent: "+", onclick: () => send({add: true})})
            add(cell, "button", "Delete knot", {textContent: "×", disabled: !row, onclick: () => send({})})
          }
          knots.forEach((knot, row) => rows.children[row].querySelectorAll("input").forEach((input, column) => {
            const typing = input.matches(":focus") && input.dataset.known == knot[column]
            if (!typing) input.value = knot[column]
            input.dataset.known = knot[column]
          }))""",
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
            self.show(message=f"Knot {row + 1} was not changed: {error}")
