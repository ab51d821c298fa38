"""A view's own settings as a whole: what a link holds of them, and their presets."""

import reprlib
from collections.abc import Mapping
from typing import Any, ClassVar

from .notebook import Embeddable
from .settings import declared, defaults


class Configurable(Embeddable):
    """Something whose settings are declared as in `settings`."""

    #: Own settings by a label. The name "example" in a view's ``sidebar`` gives their menu.
    presets: ClassVar[dict[str, dict[str, Any]]] = {}
    #: These say how to work, and not on what, so a preset changes only those that it names.
    effort: ClassVar[tuple[str, ...]] = ("draws", "sampler")

    def own_settings(self) -> dict[str, Any]:
        """The settings that are not the scenario's."""
        return {name: getattr(self, name) for name in declared(self)}

    def changed(self) -> dict[str, Any]:
        """Those of them that a link must hold, for `completed` to give them all."""
        own, usual = self.own_settings(), defaults(self)
        changed = {name: value for name, value in own.items() if value != usual[name]}
        guessed = self.completed(changed)
        changed |= {name: value for name, value in own.items() if value != guessed[name]}
        return changed if self.completed(changed) == own else own

    @classmethod
    def completed(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """All of the view's own settings, given some."""
        return defaults(cls) | dict(settings)

    def load(self, label: str) -> None:
        """Take one of the `presets`, in one update. What it leaves out goes to its default."""
        if not isinstance(label, str) or label not in self.presets:
            labels = ", ".join(map(repr, self.presets)) or "this view's presets, and it has none"
            raise ValueError(f"label must be one of {labels}; got {reprlib.repr(label)}")
        self.param.update(self._preset(label))

    def matching_preset(self) -> str | None:
        """The label of the preset on show, if any. Hidden settings do not count."""
        own, settings = self.own_settings(), declared(self)
        shown = {name for name in own if settings[name].applies(self)} - set(self.effort)
        presets = ((label, self._preset(label)) for label in self.presets)
        return next((label for label, its in presets if all(own[x] == its[x] for x in shown)), None)

    def _preset(self, label: str) -> dict[str, Any]:
        given = self.presets[label]
        whole = self.completed(given)
        return {name: x for name, x in whole.items() if name in given or name not in self.effort}
