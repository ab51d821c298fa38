"""The controls that only a lesson has."""

from typing import ClassVar

import param

from ..controls.native import Native
from ..controls.slider import Slider
from ..settings import Amount
from ..style import static
from . import Dial


class Prompt(Native):
    """The text of one step. It takes the keyboard when the button that led to it goes."""

    _template = '<div id="words" class="prompt" tabindex="-1"></div>'
    _stylesheets: ClassVar = [static("text.css"), static("lesson.css")]
    _scripts: ClassVar = {
        "render": """
          words.innerHTML = data.shown.html
          if (data.shown.focus) setTimeout(() => words.focus(), 50)"""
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


def dial_slider(dial: Dial) -> tuple[param.Parameterized, Slider]:
    """Something that holds the dial's value under its name, and a slider for that."""
    amount = Amount(float(dial.start), dial.label, (dial.stops[0], dial.stops[-1]), dial.stops)
    holder = param.parameterized_class("Dial", {dial.name: amount})()
    return holder, Slider(holder, dial.name, dial.label, "", dial.stops)
