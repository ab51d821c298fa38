"""Which parameters a sweep goes through, and between which values."""

from collections.abc import Callable

import panel as pn
import param

import firstpassage as fp

from ... import style
from ...controls.families import ALPHAS
from ...controls.slider import decades
from ...settings import Amount, Option
from .axes import WORDS

NOTHING = "none"
_PARAMETERS = {words[0].upper() + words[1:]: name for name, (words, _) in WORDS.items()}
#: The two settings of each parameter.
ENDS = {name: (f"{name}_from", f"{name}_to") for name in WORDS}


def _ends(
    label: str,
    ends: tuple[float, float],
    limits: tuple[float, float],
    stops: list[float],
    hint: str = "",
) -> tuple[Amount, Amount]:
    first = Amount(ends[0], f"{label} from", limits, stops)
    return first, Amount(ends[1], f"{label} to", limits, stops, hint)


class Ranges(param.Parameterized):
    """These settings of the Sweep view."""

    across = Option("Sweep", _PARAMETERS)
    against = Option("Against", {"Nothing (curves)": NOTHING} | _PARAMETERS)
    alpha_from, alpha_to = _ends("<var>α</var>", (0.05, 0.95), (0.001, 0.999), ALPHAS)
    theta_from, theta_to = _ends("<var>θ</var>", (0.1, 10.0), (1e-9, 1e9), decades(-3, 4))
    q_from, q_to = _ends(
        "<var>q</var>", (0.01, 100.0), (0, 1e18), [0.0, *decades(-3, 9, (1, 2, 5))]
    )
    shape_from, shape_to = _ends("Shape", (0.1, 10.0), (1e-9, 1e9), decades(-3, 4))
    rate_from, rate_to = _ends("Rate", (0.1, 10.0), (1e-18, 1e18), decades(-3, 4))
    drift_from, drift_to = _ends("Drift", (0.0, 1.2), (0, 1e9), [0.0, *decades(-2, 2)])
    truncation_from, truncation_to = _ends("Truncation", (0.05, 5.0), (1e-18, 1e18), decades(-2, 2))
    jump_rate_from, jump_rate_to = _ends("Jump rate", (0.2, 5.0), (0, 1e9), [0.0, *decades(-2, 2)])
    height_from, height_to = _ends(
        "Height",
        (0.1, 10.0),
        (1e-9, 1e9),
        decades(-3, 3),
        "The whole boundary, scaled to start here.",
    )
    steepness_from, steepness_to = _ends(
        "Steepness",
        (0.0, 3.0),
        (0, 1e9),
        [0.0, *decades(-2, 3)],
        "How many times faster it moves; 0 is flat.",
    )


def swept(process: fp.Process, across: str, against: str) -> list[str]:
    """The one or two parameters to sweep. Another stands in for one that the process lacks."""
    chosen, offered = [across] + [against] * (against != NOTHING), fp.sweepable(process)
    # A process that has added jumps is mostly about those.
    spare = sorted((x for x in offered if x not in chosen), key=lambda name: name != "jump_rate")
    return [name if name in offered else spare.pop(0) for name in chosen]


class ParameterMenu:
    """The menu of one of the two `Option`s, with only the parameters that the process has."""

    def __init__(self, setting: Option, choose: Callable[[str], object]) -> None:
        self._options, self._following = setting.options, False
        look = {"sizing_mode": "stretch_width", "css_classes": ["inline"]}
        self.select = style.widget(pn.widgets.Select, label=setting.label, **look)
        self.select.param.watch(lambda event: self._following or choose(event.new), "value")

    def show(self, process: fp.Process, value: str) -> None:
        """Show a value without choosing it, so that the choice is back when its process is."""
        offered = *fp.sweepable(process), NOTHING
        options = {label: name for label, name in self._options.items() if name in offered}
        self._following = True
        try:
            self.select.param.update(options=options, value=value)
        finally:
            self._following = False
