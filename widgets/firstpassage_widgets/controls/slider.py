"""A number that can be slid or typed, with its explanation and its error beside it."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, ClassVar

import param

from ..scenario import RUN, Scenario
from ..settings import declared
from ..wording import in_page_words
from .native import Native

_DECADE = (1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8)


def to_text(value: float) -> str:
    """Short, but with every digit that matters."""
    if isinstance(value, int):
        return str(value)
    short = f"{value:g}"
    return (short if float(short) == value else repr(value)).replace("e+0", "e").replace("e+", "e")


def to_number(text: str) -> float:
    """Read what was typed, with either decimal mark."""
    plain = text.strip().replace("−", "-").replace(" ", "")
    whole, comma, fraction = plain.partition(",")
    if comma and len(fraction) == 3 and whole.strip("-+0"):
        raise ValueError(f"{text!r} could mean two things; type it without the comma")
    try:
        return int(plain) if plain.isdecimal() else float(plain.replace(",", "."))
    except ValueError:
        raise ValueError(f"{text[:30]!r} is not a number") from None


def to_count(text: str) -> float:
    """Read a whole number, which may be in groups of three digits, as the page prints it."""
    grouped = re.fullmatch(r"[1-9]\d{0,2}([,.']\d{3})+", text.strip())
    return int(re.sub(r"\D", "", text)) if grouped else to_number(text)


def decades(low: int, high: int, steps: Iterable[float] = _DECADE) -> list[float]:
    """Round numbers from 10^low to 10^high, about evenly spaced in their logarithms."""
    return [float(f"{step}e{power}") for power in range(low, high) for step in steps] + [10.0**high]


def evenly(low: float, high: float, step: float) -> list[float]:
    """Round numbers from low to high."""
    return [round(low + step * i, 10) for i in range(round((high - low) / step) + 1)]


class Slider(Native):
    """Follows one parameter of a `param.Parameterized`, and sets it.

    The slider moves over round ``stops``. Typing reaches any value that the owner accepts.
    A refused value stays, over the reason, until the ``scenario`` changes; that is the owner, if
    none is given. It is then tried once more, and gives way to the value in use if it still fails.
    """

    _template = """
    <div class="slider"><label id="label"></label><input id="box" type="text"
      autocomplete="off" enterkeyhint="done" onchange="${script('typed')}"></input>
    <input id="range" type="range" min="0" oninput="${script('slid')}"></input>
    <div id="hint" class="hint"></div><div id="alert" class="alert" role="alert"></div></div>
    """
    _scripts: ClassVar = {
        "render": """
          label.htmlFor = box.id; box.spellcheck = false
          hint.innerHTML = data.shown.hint; label.title = hint.textContent
          for (const input of [box, range]) input.setAttribute("aria-describedby", hint.id)
          // A finger sets the value as it lands, before it is known whether it means to scroll.
          range.onpointerdown = ({pointerType, clientX}) => {
            state.finger = pointerType == "touch" ? {clientX, value: range.value} : null
          }
          const commit = () => {
            const {value} = state.finger
            state.finger = null
            if (range.value != value) self.slid()
          }
          range.onpointermove = ({clientX}) => {
            if (state.finger && Math.abs(clientX - state.finger.clientX) > 12) commit()
          }
          range.onpointerup = () => state.finger && commit()
          range.onpointercancel = () => {
            if (state.finger) { state.finger.scrolls = true; self.slid() }
          }
          range.onkeydown = () => { state.finger = null }
          self.shown()""",
        "shown": """
          const {text, stops, message, revision} = data.shown
          if (state.label !== data.shown.label) label.innerHTML = state.label = data.shown.label
          range.setAttribute("aria-label", label.textContent)
          const news = message && message != alert.textContent
          alert.textContent = message; box.setAttribute("aria-invalid", message != "")
          if (news) alert.scrollIntoView({block: "nearest"})
          range.max = stops.length - 1
          if (state.stops !== (state.stops = String(stops))) self.place()
          if (state.revision === revision) return
          state.revision = revision; box.value = text; self.place()""",
        "place": """
          const read = (text) => text == "inf" ? Infinity : Number(text)
          const value = read(box.value), stops = data.shown.stops.map(read)
          const above = stops.findIndex((stop) => stop >= value)
          const low = above > 0 && value - stops[above - 1] < stops[above] - value
          if (!isNaN(value)) range.value = above < 0 ? stops.length : above - low
          range.setAttribute("aria-valuetext", box.value)""",
        "typed": "data.entry = {text: box.value, typed: true, at: Date.now()}",
        # The first move is sent at once, and later ones no faster than they can be drawn.
        "slid": """
          if (state.finger?.scrolls) range.value = state.finger.value
          if (state.finger) return
          box.value = data.shown.stops[range.value]
          range.setAttribute("aria-valuetext", box.value)
          const send = () => {
            state.timer = null; state.sent = Date.now()
            data.entry = {text: data.shown.stops[range.value], at: state.sent}
          }
          const wait = (state.sent ?? 0) + 120 - Date.now()
          if (wait <= 0 && !state.timer) send(); else state.timer ??= setTimeout(send, wait)""",
    }

    def __init__(
        self,
        owner: param.Parameterized,
        parameter: str,
        label: str,
        hint: str,
        stops: Iterable[float],
        read: Callable[[str], float] = to_number,
        write: Callable[[Any], str] = to_text,
        scenario: Scenario | None = None,
    ) -> None:
        texts = [write(stop) for stop in stops]
        shown = {"label": label, "hint": hint, "stops": texts, "message": "", "revision": 0}
        super().__init__(shown=shown | {"text": write(getattr(owner, parameter))})
        self._owner, self._parameter, self._read, self._write = owner, parameter, read, write
        self._sliding = False
        self._refused: str | None = None
        owner.param.watch(lambda _: self._follow(), parameter)
        if isinstance(context := scenario or owner, Scenario):
            # Last, so that all others have seen one change before this makes the next.
            context.param.watch(self._reconsider, [*RUN, "loads"], precedence=1)
        if others := [name for name in declared(owner) if name != parameter]:
            owner.param.watch(self._reconsider, others, precedence=1)

    def set_stops(self, stops: Iterable[float]) -> None:
        """Slide over other values from now on, unless that would move them under the pointer."""
        texts = [self._write(stop) for stop in stops]
        if texts != self.shown["stops"] and not self._sliding:
            self.show(stops=texts)

    def receive(self, entry: dict[str, Any]) -> None:
        self._sliding = not entry.get("typed")
        text, self._refused = str(entry.get("text")), None
        try:
            setattr(self._owner, self._parameter, self._read(text))
        except (ValueError, TypeError) as error:
            self._refused = text
            self.show(message=in_page_words(str(error)))
        else:
            if entry.get("typed") or self.shown["message"]:
                self._follow()
        finally:
            self._sliding = False

    def _reconsider(self, *events: param.parameterized.Event) -> None:
        text, self._refused = self._refused, None
        if text is None:
            return
        if not any(map(_starts_anew, events)):
            with suppress(ValueError, TypeError):
                setattr(self._owner, self._parameter, self._read(text))
        self._follow()

    def _follow(self) -> None:
        self._refused = None
        # Without a new revision the browser keeps its own value, which may be further on.
        text = self._write(getattr(self._owner, self._parameter))
        self.show(text=text, message="", revision=self.shown["revision"] + (not self._sliding))


def _starts_anew(event: param.parameterized.Event) -> bool:
    """Whether a change leaves behind what was typed: an old θ would bring its base back."""
    if event.name == "process":
        return type(event.old.parts.base) is not type(event.new.parts.base)
    return bool(event.name == "loads")
