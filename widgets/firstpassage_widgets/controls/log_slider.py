"""The slider for the value of s, which may be beyond a float and is held by its logarithm."""

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np
import param

from .slider import Slider


class SValue(param.Parameterized):
    """Its stops depend on α. ``choose`` is given each new log s, and may refuse it."""

    value = param.Number(0.0)

    def __init__(self, choose: Callable[[float], object]) -> None:
        self._choose: Callable[[float], object] = lambda _: None
        super().__init__()
        hint = "The same, by value."
        self.slider = Slider(self, "value", "Value of <var>s</var>", hint, [0.0], _read_s, write_s)
        self._choose = choose

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "value":
            self._choose(value)
        super().__setattr__(name, value)

    def follow(self, log_s: float, low: float, high: float) -> None:
        """Show this log s, on a slider from one logarithm to another."""
        self.slider.show(stops=[write_s(stop) for stop in np.linspace(low, high, 121)])
        if write_s(log_s) != write_s(self.value):
            super().__setattr__("value", float(log_s))


def write_s(log_s: float) -> str:
    """s as it can be typed."""
    return f"{Decimal(log_s).exp():.4g}".replace("e+", "e")


def _read_s(text: str) -> float:
    try:
        return float(Decimal(text.strip().replace(",", ".")).ln())
    except InvalidOperation:
        raise ValueError(f"s must be a positive number, got {text[:30]!r}") from None
