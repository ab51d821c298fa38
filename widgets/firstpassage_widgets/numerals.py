"""Numbers as people write them: no exponent with an e, and no digits beyond the error's."""

import math

from . import style


def plain(value: float, digits: int = 3) -> str:
    """A number to some significant digits, though a whole part is never rounded."""
    if not math.isfinite(value):
        return "unknown" if math.isnan(value) else "−" * int(value < 0) + "∞"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    power = int(exponent)
    if -5 < power < 7:
        return _trimmed(f"{value + 0.0:,.{max(digits - 1 - power, 0)}f}")
    return f"{_trimmed(mantissa)}·{style.power_of_ten(power)}"


def plus_minus(value: float, error: float) -> str:
    """A value and its positive, finite error, both to the error's second digit."""
    power = _power(max(abs(value), error))
    if not -5 < power < 7:
        unit = 10.0**power
        return f"({plus_minus(value / unit, error / unit)})·{style.power_of_ten(power)}"
    places = 1 - _power(error)
    both = (f"{round(x, places) + 0.0:,.{max(places, 0)}f}" for x in (value, error))
    return " ± ".join(both).replace("-", "−")


def counted(count: int, noun: str) -> str:
    """Such as "1 event" and "2,000 events"."""
    return f"{count:,} {noun}{'s' * int(count != 1)}"


def _power(value: float) -> int:
    """The exponent of ten, after rounding to two digits."""
    return int(f"{value:.1e}".split("e")[1])


def _trimmed(text: str) -> str:
    return (text.rstrip("0").rstrip(".") if "." in text else text).replace("-", "−")
