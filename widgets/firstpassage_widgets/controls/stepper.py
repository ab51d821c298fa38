"""Step and play controls."""

from collections.abc import Callable
from typing import Any, ClassVar

from .native import Native


class Stepper(Native):
    """Counts from 0 to a last position, by hand or on a timer in the browser."""

    _template = """
    <div class="line" id="group" role="group">
      <button id="play" type="button" onclick="${script('toggle')}">Play</button>
      <button id="step" type="button" onclick="${script('once')}">Step</button>
      <button id="rewind" type="button" onclick="${script('restart')}">Rewind</button>
      <span id="count" class="hint"></span>
    </div>
    """
    _scripts: ClassVar = {
        "render": 'group.setAttribute("aria-label", data.shown.noun); self.shown()',
        "shown": """
          if (state.revision !== data.shown.revision) {
            state.revision = data.shown.revision; state.at = data.shown.position; self.pause()
          }
          count.textContent = `${state.at} of ${data.shown.last} ${data.shown.noun}`""",
        "send": "data.entry = {position: state.at, at: Date.now()}; self.shown()",
        "advance": """
          state.at = state.at < data.shown.last ? state.at + 1 : Math.min(1, data.shown.last)
          if (state.at == data.shown.last) self.pause()
          self.send()""",
        "once": "self.pause(); self.advance()",
        "restart": "self.pause(); state.at = 0; self.send()",
        "pause": 'clearInterval(state.timer); state.timer = null; play.textContent = "Play"',
        "toggle": """
          if (state.timer) { self.pause(); return }
          play.textContent = "Pause"; state.timer = setInterval(() => self.advance(), 140)
          self.advance()""",
        "remove": "clearInterval(state.timer)",
    }

    def __init__(self, noun: str, on_move: Callable[[], object]) -> None:
        super().__init__(shown={"noun": noun, "position": 0, "last": 0, "revision": 0})
        self._position, self._on_move = 0, on_move

    @property
    def position(self) -> int:
        return self._position

    def reset(self, position: int, last: int) -> None:
        """Start over, with new material."""
        self._position = position
        self.show(position=position, last=last, revision=self.shown["revision"] + 1)

    def receive(self, entry: dict[str, Any]) -> None:
        self._position = min(max(int(entry["position"]), 0), self.shown["last"])
        self.show(position=self._position)
        self._on_move()
