"""A menu on one line with its label, with room for a message and for a button that unfolds more."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from ..style import static
from ..wording import in_page_words
from .native import Native


class Menu(Native):
    """Shows ``value`` among ``options``, which are labels by value. A refusal appears under it.

    The values in ``shown["barred"]`` are greyed out.
    """

    _template = """
    <div class="menu"><label id="label"></label><select id="list" onchange="${script('chosen')}">
    </select><button id="more" type="button" onclick="${script('unfold')}"></button>
    <div id="remark" class="hint" role="status"></div>
    <div id="alert" class="alert" role="alert"></div></div>
    """
    _scripts: ClassVar = {
        "render": "label.textContent = data.shown.label; label.htmlFor = list.id; self.shown()",
        "shown": """
          const {options, value, fold, open, message, barred} = data.shown
          list.replaceChildren(...options.map(([key, words]) => new Option(words, key)))
          for (const option of list.options) option.disabled = barred.includes(option.value)
          list.value = value; list.title = list.selectedOptions[0]?.text ?? ""
          more.hidden = !fold; more.textContent = open ? "−" : "+"; more.title = fold
          more.setAttribute("aria-label", fold); more.setAttribute("aria-expanded", open)
          remark.textContent = data.shown.remark; alert.textContent = message""",
        "chosen": "data.entry = {value: list.value, at: Date.now()}",
        "unfold": "data.entry = {open: !data.shown.open, at: Date.now()}",
    }
    _stylesheets: ClassVar = [static("controls.css"), static("menu.css")]

    def __init__(
        self,
        label: str,
        on_choice: Callable[[str], object],
        fold: str = "",
        on_fold: Callable[[bool], object] = lambda is_open: None,
    ) -> None:
        shown = {"label": label, "options": [], "value": "", "fold": fold, "open": False}
        super().__init__(shown=shown | {"remark": "", "message": "", "refusals": 0, "barred": []})
        self._on_choice, self._on_fold = on_choice, on_fold

    def follow(self, options: Mapping[str, str], value: str, **more: Any) -> None:
        """Show the present state. Nothing is sent if that is as it was."""
        pairs = [list(pair) for pair in options.items()]
        shown = self.shown | {"options": pairs, "value": value, "message": ""} | more
        if shown != self.shown:
            self.shown = shown

    def receive(self, entry: dict[str, Any]) -> None:
        if "open" in entry:
            self._on_fold(bool(entry["open"]))
        elif any(entry.get("value") == value for value, _ in self.shown["options"]):
            try:
                self._on_choice(entry["value"])
            except (ValueError, TypeError) as error:
                # The count makes a repeated refusal a change, which puts the menu back again.
                self.show(message=in_page_words(str(error)), refusals=self.shown["refusals"] + 1)
