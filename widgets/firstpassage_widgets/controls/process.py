"""The process menu, and the sliders that the process needs, each built when it is first shown."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param

import firstpassage as fp

from ..scenario import BASES, Scenario, assembled
from ..wording import additions, family_of, inverse_gaussian_of, name_of_law
from . import families
from .accommodating import accommodate, pace
from .families import ALONE, DIALS, GAMMA, INVERSE_GAUSSIAN, SIZE_LAWS, STABLE, Dial
from .menu import Menu
from .slider import Slider

_FAMILIES = {name: name[0].upper() + name[1:] for name in (STABLE, INVERSE_GAUSSIAN, GAMMA, ALONE)}
# A base that was in use before comes back as it was, unless it is this many times off the pace.
_NEAR = 10.0


class Derived(param.Parameterized):
    """A number for a `Slider` that is no parameter of the scenario's, and is set by a function."""

    value = param.Parameter(None)

    def __init__(self, read: Callable[[], float | None], write: Callable[[float], object]) -> None:
        super().__init__()
        self._read, self._write = read, write
        self.follow()

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "value":
            self._write(value)
        else:
            super().__setattr__(name, value)

    def follow(self) -> None:
        if (value := self._read()) is not None:
            super().__setattr__("value", value)


class ProcessControls:
    """Follows a scenario's process, and sets it. ``layout`` holds what is revealed."""

    def __init__(self, scenario: Scenario) -> None:
        self._scenario = scenario
        self._family, self._is_open = STABLE, False
        self._seen: fp.Process | None = None
        #: The last process of each family, and the last that had a base.
        self._last: dict[str, fp.Process] = {}
        self._based: fp.Process | None = None
        #: The last law of sizes that the menu does not have. It stays there, to go back to.
        self._other_sizes: Any = None
        self._built: dict[object, Any] = {}
        self._derived: list[Derived] = []
        fold = "Drift, truncation and added jumps"
        self.menu = Menu("Process", self.choose, fold, self.unfold)
        self.layout = _group()
        self._follow()
        scenario.param.watch(lambda *_: self._follow(), ["process", "remark"])

    # What the user does

    def choose(self, family: str) -> None:
        """Change to another family at about the same pace, and keep what was added."""
        if family == self._family:
            return
        base, drift, truncation, jump_rate, sizes = self._scenario.process.parts
        level = self._scenario.boundary.start
        jumps = fp.Subordinator(None, jump_rate=jump_rate, jump_sizes=sizes) if jump_rate else None
        wanted = pace(base or jumps or self._scenario.process, level)
        if family == ALONE:
            if not jump_rate:
                sizes = self._sizes()
                unit = fp.Subordinator(None, jump_rate=1.0, jump_sizes=sizes)
                jump_rate = families.rounded(wanted / pace(unit, level))
            process = assembled(None, drift, math.inf, jump_rate, sizes)
        else:
            if base is None:
                # The jumps stood in for a base, unless they had been added to one.
                before = self._based.parts if self._based else None
                truncation = before.truncation if before else math.inf
                jump_rate *= bool(before and before.jump_rate)
            process = assembled(
                self._base(family, level, wanted), drift, truncation, jump_rate, sizes
            )
        accommodate(self._scenario, process=process)
        self._family = family
        self._follow()

    def unfold(self, is_open: bool) -> None:
        """Show or hide the controls of what can be added."""
        self._is_open = is_open
        self._follow()

    def _base(self, family: str, level: float, wanted: float) -> Any:
        base = self._scenario.process.parts.base
        if family == INVERSE_GAUSSIAN and inverse_gaussian_of(base):
            return base
        last = self._last[family].parts.base if family in self._last else None
        if last is not None and 1 / _NEAR < pace(last, level) / wanted < _NEAR:
            return last
        starter = partial(families.STARTERS[family], level)
        return starter(wanted / pace(starter(1.0), level))

    def _sizes(self) -> Any:
        """The law of the added jumps, or one to begin with."""
        scale = families.rounded(self._scenario.boundary.start / 3)
        return self._scenario.jump_sizes or families.size_law("expon", scale=scale)

    def _set_jump_rate(self, rate: float) -> None:
        self._scenario.update(jump_rate=rate, jump_sizes=self._sizes())

    def _set_inverse_gaussian(self, name: str, value: float) -> None:
        base, *added = self._scenario.process.parts
        base = fp.TemperedStable.inverse_gaussian(**inverse_gaussian_of(base) | {name: value})
        self._scenario.process = assembled(base, *added)

    def _choose_sizes(self, name: str) -> None:
        if name:
            sizes = families.size_law_around(name, float(self._sizes().median()))
        else:
            sizes = self._other_sizes
        accommodate(self._scenario, process=self._scenario.process_with(jump_sizes=sizes))

    def _set_size(self, name: str, argument: str, value: float) -> None:
        now, values = families.read_size_law(self._sizes())
        if now == name:
            self._scenario.jump_sizes = families.size_law(name, **values | {argument: value})

    # What is on show

    def _follow(self) -> None:
        process = self._scenario.process
        if process != self._seen:
            self._notice(process)
        self._last[self._family] = process
        for derived in self._derived:
            derived.follow()
        hidden = "" if self._is_open else additions(process, self._family != ALONE)
        remark = self._scenario.remark or (hidden and f"With {hidden}.")
        self.menu.follow(_FAMILIES, self._family, open=self._is_open, remark=remark)
        _fill(self.layout, [self.menu, *self._base_controls(), *self._added_controls()])

    def _notice(self, process: fp.Process) -> None:
        """Take the family of a new process, and unfold what it brings."""
        base, seen, self._seen = process.parts.base, self._seen, process
        stays = self._family == INVERSE_GAUSSIAN and inverse_gaussian_of(base)
        if not stays and (seen is None or base != seen.parts.base):
            self._family = ALONE if base is None else family_of(process)
        had = seen is not None and additions(seen, seen.parts.base is not None)
        self._is_open |= bool(additions(process, base is not None)) and not had
        self._based = self._based if base is None else process

    def _base_controls(self) -> list[Any]:
        if self._family == ALONE:
            return self._jump_controls()
        if self._family != INVERSE_GAUSSIAN:
            return [self._slider(name) for name in BASES[type(self._scenario.process.parts.base)]]

        def read(name: str) -> float | None:
            return inverse_gaussian_of(self._scenario.process.parts.base).get(name)

        return [
            self._dial(dial, partial(read, name), partial(self._set_inverse_gaussian, name))
            for name, dial in families.INVERSE_GAUSSIAN_DIALS.items()
        ]

    def _added_controls(self) -> list[Any]:
        if not self._is_open:
            return []
        if self._family == ALONE:
            return [self._slider("drift")]
        return [self._slider("drift"), self._slider("truncation"), *self._jump_controls()]

    def _jump_controls(self) -> list[Any]:
        scenario = self._scenario
        rate = self._dial(DIALS["jump_rate"], lambda: scenario.jump_rate, self._set_jump_rate)
        # In a box of their own, so that they come and go without disturbing a drag of the rate.
        sizes = self._once("sizes", _group)
        _fill(sizes, self._size_controls() if scenario.jump_rate else [])
        return [rate, sizes]

    def _size_controls(self) -> list[Any]:
        name, _ = families.read_size_law(self._sizes())
        options = {key: law.label for key, law in SIZE_LAWS.items()}
        self._other_sizes = self._other_sizes if name else self._sizes()
        if self._other_sizes is not None:
            options[""] = name_of_law(self._other_sizes)
        menu = self._once("law", lambda: Menu("Jump sizes", self._choose_sizes))
        menu.follow(options, name)

        def read(argument: str) -> float | None:
            now, values = families.read_size_law(self._sizes())
            return values[argument] if now == name else None

        dials = SIZE_LAWS[name].dials if name else {}
        return [menu] + [
            self._dial(dial, partial(read, argument), partial(self._set_size, name, argument))
            for argument, dial in dials.items()
        ]

    def _slider(self, name: str) -> Any:
        return self._once(name, lambda: Slider(self._scenario, name, *DIALS[name]))

    def _dial(
        self, dial: Dial, read: Callable[[], float | None], write: Callable[[float], object]
    ) -> Any:
        def build() -> Slider:
            self._derived.append(Derived(read, write))
            return Slider(self._derived[-1], "value", *dial, scenario=self._scenario)

        return self._once(id(dial), build)

    def _once(self, key: object, build: Callable[[], Any]) -> Any:
        if key not in self._built:
            self._built[key] = build()
        return self._built[key]


def _group() -> pn.Column:
    """Controls that are spaced like those around them. It needs none of the large stylesheet."""
    css = ":host { gap: inherit; font-size: inherit; } .scroll-button { display: none !important; }"
    return pn.Column(margin=0, sizing_mode="stretch_width", stylesheets=[css])


def _fill(box: Any, parts: list[Any]) -> None:
    if box.objects != parts:
        box.objects = parts
