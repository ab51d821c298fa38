"""The card that tells a newcomer what the picture means."""

from typing import ClassVar

from ..orientation import SENTENCES, drawing
from .native import Native


class Greeting(Native):
    """Shown until it is dismissed, which the browser remembers."""

    _template = """
    <section id="card" class="greeting" aria-label="What the picture means"><div id="words"></div>
      <button id="dismiss" type="button" onclick="${script('dismissed')}">Got it</button></section>
    """
    _scripts: ClassVar = {
        "render": """
          words.innerHTML = data.shown.markup
          // A browser may refuse to store anything.
          try { state.greeted ||= localStorage.getItem("firstpassage greeted") } catch {}
          view.el.toggleAttribute("data-greeting", !state.greeted)""",
        "dismissed": """
          view.el.removeAttribute("data-greeting")
          try { localStorage.setItem("firstpassage greeted", (state.greeted = "yes")) } catch {}""",
    }

    def __init__(self) -> None:
        markup = drawing() + SENTENCES
        super().__init__(shown={"markup": markup}, css_classes=["greeting"])
