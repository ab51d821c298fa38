"""The base of the views that have processes of their own, and so a sampling method of their own."""

from collections.abc import Iterable
from functools import partial
from typing import Any, ClassVar

import firstpassage as fp

from .controls.accommodating import has_papers_base
from .controls.standard import METHODS, method_choice
from .settings import Option, declared
from .view import View


class Application(View):
    """A view that takes only the seed from the scenario, and at first the method.

    A subclass gives its `processes`, puts "method" in its ``sidebar``, and samples by `method`.
    The menu sets ``sampler``, and leaves the scenario alone, whose process may allow other methods.
    A subclass that has a `caveat` of its own adds it to this one's.
    """

    sampler = Option("Sampling method", ("scenario", *METHODS))

    follows: ClassVar[tuple[str, ...]] = ("seed", "method")

    def processes(self) -> Iterable[fp.Process]:
        """What is sampled at the present settings. It may raise a `ValueError`, if they are bad."""
        raise NotImplementedError

    @property
    def method(self) -> str:
        """The method in use: the one asked for if the `processes` allow it, or else the direct."""
        return self._asked if self._allows_paper else "direct"

    @property
    def _asked(self) -> str:
        return str(self.scenario.method if self.sampler == "scenario" else self.sampler)

    @property
    def _allows_paper(self) -> bool:
        try:
            return all(map(has_papers_base, self.processes()))
        except ValueError:
            # No method will run, and `compute` says why.
            return True

    def caveat(self) -> str:
        if self.method == self._asked:
            return ""
        return "The paper’s method needs tempered stable jumps, so this is the direct one."

    def control(self, name: str) -> Any:
        if name != "method":
            return super().control(name)
        menu, follow = method_choice(
            partial(setattr, self, "sampler"), lambda: (self.method, self._allows_paper)
        )
        self.param.watch(follow, list(declared(self)))
        self.scenario.param.watch(follow, "method")
        return menu
