"""Results in words, for screen readers."""

import html
import re
from typing import ClassVar

from .native import Native


class Announcer(Native):
    """A live region that is not seen. It stays on the page, as a replaced one is not read out."""

    _template = '<span id="words" class="unseen" role="status"></span>'
    _scripts: ClassVar = {"shown": "words.textContent = data.shown.words"}

    def __init__(self) -> None:
        super().__init__(width=0, height=0, sizing_mode="fixed", styles={"position": "absolute"})

    def say(self, markup: str) -> None:
        """Read out the text of some headline figures."""
        sentences = markup.replace("</b>", ", ").replace("</div>", ". ")
        self.show(words=html.unescape(re.sub("<[^>]*>", "", sentences)).strip())
