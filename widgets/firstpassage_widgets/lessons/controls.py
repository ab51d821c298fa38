"""The controls that only a lesson has."""

from collections.abc import Callable
from typing import ClassVar

import param

from ..controls.native import Native
from ..controls.slider import Slider
from ..scenario import Scenario
from ..settings import Amount
from ..style import static
from . import Dial

_STEEPEST = 1e6


class Prompt(Native):
    """The text of one step. It takes the keyboard when the button that led to it goes."""

    _template = '<div id="words" class="prompt" tabindex="-1"></div>'
    _stylesheets: ClassVar = [static("text.css"), static("lesson.css")]
    _scripts: ClassVar = {
        "render": """
          words.innerHTML = data.shown.html
          if (data.shown.focus) setTimeout(() => {
            words.focus()
            // On a phone the plots come after the text, so they need all the room under it.
            if (matchMedia("(max-width: 599px)").matches) words.scrollIntoView()
          }, 50)"""
    }

    def __init__(self, html: str, focus: bool) -> None:
        super().__init__(shown={"html": html, "focus": focus}, css_classes=["prose"])


class LessonLink(Native):
    """Copies the address of one lesson."""

    _template = """
    <span id="link" class="link"><button id="copy" type="button" onclick="${script('copy')}"
      >Copy link</button> <span id="said" class="hint" role="status"></span></span>
    """
    _stylesheets: ClassVar = [static("controls.css"), static("lesson.css")]
    _scripts: ClassVar = {
        # Over plain HTTP a browser offers no clipboard.
        "copy": """
          const address = new URL(`?view=learn&learn.lesson=${data.shown.number}`, location).href
          const copied = navigator.clipboard?.writeText(address) ?? Promise.reject()
          copied.then(() => "Copied.", () => address).then((text) => { said.textContent = text })"""
    }

    def __init__(self, number: int) -> None:
        super().__init__(shown={"number": number})


def dial_slider(dial: Dial, on_turn: Callable[[float], object]) -> Slider:
    """A slider for what is no part of a scenario: a mesh or a quantile."""
    holder = _holder(dial, dial.stops[-1])
    holder.param.watch(lambda event: on_turn(event.new), dial.name)
    return Slider(holder, dial.name, dial.label, "", dial.stops)


def scenario_slider(dial: Dial, scenario: Scenario) -> Slider:
    """A slider that turns the scenario, and follows it if the knots are moved instead."""
    if dial.name != "steepness":
        return Slider(scenario, dial.name, dial.label, "", dial.stops)
    holder = _holder(dial, _STEEPEST)

    def steepness() -> float:
        slope = float(scenario.boundary.derivative(0.0))
        return min(float(f"{abs(slope):.4g}"), _STEEPEST)

    def turn(event: param.parameterized.Event) -> None:
        if event.new != steepness():
            scenario.load(dial.turned(scenario.settings, event.new))

    holder.param.watch(turn, dial.name)
    scenario.param.watch(lambda _: setattr(holder, dial.name, steepness()), "boundary")
    return Slider(
        holder, dial.name, dial.label, "How fast the boundary falls at first.", dial.stops
    )


def _holder(dial: Dial, highest: float) -> param.Parameterized:
    amount = Amount(float(dial.start), dial.label, (dial.stops[0], highest), dial.stops)
    return param.parameterized_class("Dial", {dial.name: amount})()
