"""A script that gives a view's numbers again. It follows from the view's settings."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import firstpassage as fp
from firstpassage.files import boundary_to_python, process_to_python

_STATS = "from scipy import stats"


def write_script(
    view: str,
    settings: Mapping[str, Any],
    pins: Sequence[fp.Settings] = (),
    events: fp.Settings | None = None,
) -> str:
    """Python that builds the class ``view``, and prints its numbers. It first draws ``events``."""
    texts = {name: _literal(value) for name, value in settings.items()}
    lines = ["import firstpassage as fp"] * any(text.startswith("fp.") for text in texts.values())
    if events is not None:
        lines, texts["boundary"] = [events.to_python()], "boundary"
        texts |= {"process": "process"} if "process" in texts else {}
    lines += [f"from firstpassage_widgets import {view}", "", f"view = {view}("]
    lines += [f"    {name}={_indented(text)}," for name, text in texts.items()] + [")"]
    for pin in pins:
        arguments = ", ".join(map(_literal, pin.arguments))
        lines.append(f"view.scenario.pins += (fp.Settings({arguments}),)")
    script = "\n".join([*lines, "numbers = view.numbers()", "print(numbers)", ""])
    return f"{_STATS}\n{script}" if "=stats." in script and _STATS not in script else script


def _literal(value: Any) -> str:
    if isinstance(value, fp.Boundary):
        return boundary_to_python(value)
    if isinstance(value, fp.Process):
        return process_to_python(value)
    return f'float("{value}")' if value in (math.inf, -math.inf) else repr(value)


def _indented(text: str) -> str:
    return text.replace("\n", "\n    ")
