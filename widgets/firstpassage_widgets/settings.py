"""How a view declares a setting. Its control, link, scenario file and script follow from that."""

import math
import numbers
import reprlib
from collections.abc import Collection, Iterable, Mapping
from typing import Any

import param

#: For each of some other settings, the values with which one applies.
Conditions = Mapping[str, Collection[Any]] | None


class Setting(param.Parameter):
    """A parameter that refuses a bad value in plain words, and can be stored as text.

    Its ``label`` and its ``doc``, the hint under the control, are HTML. With
    ``only_with={"other": (values, ...)}`` its control shows only while each such other setting
    holds one of those values.
    """

    __slots__ = ("only_with",)

    def __init__(self, default: Any = None, *, only_with: Conditions = None, **more: Any) -> None:
        super().__init__(default, **more)
        self.only_with = dict(only_with or {})

    def applies(self, owner: Any) -> bool:
        """Whether the owner's other settings are those that this one goes with."""
        return all(getattr(owner, name) in values for name, values in self.only_with.items())

    def checked(self, value: Any) -> Any:
        """The value to hold, or a `ValueError`."""
        raise NotImplementedError

    def from_text(self, text: str) -> Any:
        """The value that a link means."""
        return self.checked(text)

    def refusal(self, allowed: str, value: Any) -> ValueError:
        return ValueError(f"{self.name} must be {allowed}, got {reprlib.repr(value)}")

    def __set__(self, owner: Any, value: Any) -> None:
        super().__set__(owner, self.checked(value))


class Amount(Setting):
    """A number within closed ``limits``, with a slider over ``stops``.

    It is a whole number if its default is an ``int``.
    """

    __slots__ = ("limits", "stops")

    def __init__(
        self,
        default: float,
        label: str,
        limits: tuple[float, float],
        stops: Iterable[float],
        hint: str = "",
        *,
        only_with: Conditions = None,
    ) -> None:
        super().__init__(default, label=label, doc=hint, only_with=only_with)
        self.limits, self.stops = limits, list(stops)

    @property
    def is_whole(self) -> bool:
        return isinstance(self.default, int)

    def checked(self, value: Any) -> float:
        low, high = self.limits
        is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
        if not (is_number and low <= value <= high):
            form = ",.0f" if self.is_whole else "g"
            raise self.refusal(f"a number from {low:{form}} to {high:{form}}", value)
        if self.is_whole and value != math.floor(value):
            raise self.refusal("a whole number", value)
        return int(value) if self.is_whole else float(value)

    def from_text(self, text: str) -> float:
        try:
            value = float(text)
        except ValueError:
            raise self.refusal("a number", text) from None
        return self.checked(value)


class Option(Setting):
    """One of some values, at first the first, with a menu. A mapping gives each a label."""

    __slots__ = ("options",)

    def __init__(
        self,
        label: str,
        options: Mapping[str, Any] | Iterable[str],
        *,
        only_with: Conditions = None,
    ) -> None:
        labelled = dict(options) if isinstance(options, Mapping) else {x: x for x in options}
        super().__init__(next(iter(labelled.values())), label=label, only_with=only_with)
        self.options = labelled

    def checked(self, value: Any) -> Any:
        values = list(self.options.values())
        if not isinstance(value, str | numbers.Real) or value not in values:
            raise self.refusal(f"one of {', '.join(map(str, values))}", value)
        return values[values.index(value)]

    def from_text(self, text: str) -> Any:
        return self.checked({str(value): value for value in self.options.values()}.get(text, text))


class Flag(Setting):
    """On or off, with a check box."""

    __slots__ = ()

    def __init__(self, label: str, default: bool = False, *, only_with: Conditions = None) -> None:
        super().__init__(default, label=label, only_with=only_with)

    def checked(self, value: Any) -> bool:
        if not isinstance(value, bool):
            raise self.refusal("true or false", value)
        return value

    def from_text(self, text: str) -> bool:
        return self.checked({"true": True, "false": False}.get(text.lower(), text))


def declared(owner: Any) -> dict[str, Setting]:
    """The settings of a view, or of its class, in the order of their declaration."""
    return {
        name: each for name, each in owner.param.objects(False).items() if isinstance(each, Setting)
    }


def defaults(owner: Any) -> dict[str, Any]:
    """The default of each of those settings."""
    return {name: setting.default for name, setting in declared(owner).items()}
