"""The settings of the Barrier options view, its presets, and how one setting suits the others."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, ClassVar

import param

from firstpassage.applications import KINDS

from ...configurable import Configurable
from ...controls.slider import decades, evenly
from ...settings import Amount, Flag, Option, defaults
from . import barrier_models as models
from .barrier_models import MODELS, model_setting, side_setting
from .barrier_terms import AMOUNTS, WIDTH, Terms, is_double, rounded, sides_of, stops_around
from .estimates import paths

_LEVELS = stops_around(100.0, WIDTH)
_DAYS = (1, 2, 3, 5, 7, 10, 14, 21, 30, 45, 60, 90, 120, 180, 270, 365, 545, 730, 1095, 1825)
_DATES = (0, 1, 2, 3, 4, 6, 12, 13, 26, 52, 63, 126, 252, 365, 504, 1000)
_MARKET = {"rate": 0.05, "dividend": 0.02, "martingale": True}
_NEUTRAL = _MARKET | {"strike": 100.0, "days": 365.0, "draws": 100_000}
_CGMY = _NEUTRAL | {"model": "cgmy", "barrier": 120.0}


class OptionSettings(Configurable):
    """An option, a market and a model of the asset."""

    kind = Option("Option", KINDS)
    spot = Amount(100.0, "Spot <var>R</var><sub>0</sub>", AMOUNTS, _LEVELS, "The asset today.")
    strike = Amount(98.0, "Strike <var>K</var>", (0, 1e9), _LEVELS)
    barrier = Amount(102.0, "Barrier", AMOUNTS, _LEVELS)
    lower_barrier = Amount(
        96.0, "Lower barrier", AMOUNTS, _LEVELS, only_with={"kind": [*filter(is_double, KINDS)]}
    )
    rebate = Amount(
        0.0,
        "Rebate",
        (0, 1e9),
        [0.0, *decades(-2, 1, (1, 2, 3, 5)), 20.0],
        "Paid at the knock-out, or at the maturity if never knocked in.",
    )
    days = Amount(90.0, "Maturity, days", (0.01, 3650), _DAYS, "There are 365 in a year.")
    monitoring = Amount(
        0, "Watch dates", (0, 10_000), _DATES, "Also price it watched on so many dates; 0 for none."
    )
    rate = Amount(
        0.0, "Rate <var>δ</var>", (-1, 1), evenly(-0.05, 0.2, 0.005), "The interest rate, a year."
    )
    martingale = Flag("Use the martingale drift")
    drift = Amount(
        0.0,
        "Drift of <var>Z</var>",
        (-10, 10),
        evenly(-0.4, 0.4, 0.01),
        "A year, besides the jumps.",
        only_with={"martingale": (False,)},
    )
    dividend = Amount(
        0.0,
        "Dividend",
        (-1, 1),
        evenly(0, 0.15, 0.005),
        "The yield, a year. It lowers the martingale drift.",
        only_with={"martingale": (True,)},
    )
    model = Option("Model", {model.label: name for name, model in MODELS.items()})
    up_alpha = side_setting("up", "alpha", 0.66)
    up_theta = side_setting("up", "theta", 0.1305)
    up_q = side_setting("up", "q", 6.5022)
    down_alpha = side_setting("down", "alpha", 0.66)
    down_theta = side_setting("down", "theta", 0.0615)
    down_q = side_setting("down", "q", 3.3088)
    cgmy_c = model_setting("C", 4.0)
    cgmy_g = model_setting("G", 50.0)
    cgmy_m = model_setting("M", 60.0)
    cgmy_y = model_setting("Y", 0.7)
    vg_sigma = model_setting("σ", 0.12)
    vg_nu = model_setting("ν", 0.2)
    vg_theta = model_setting("θ", -0.14)
    draws = paths()

    presets: ClassVar = {
        "The paper’s figure": {"draws": 10_000},
        "CGMY: up-and-out call": _CGMY,
        "CGMY: double knock-out": _CGMY | {"kind": "double-knock-out call", "lower_barrier": 80.0},
        "Variance gamma: put": _NEUTRAL
        | {"model": "variance_gamma", "kind": "down-and-out put", "barrier": 85.0}
        | {"rebate": 1.0, "monitoring": 12},
    }

    #: The strike that was last set by hand, which a choice in a menu should not lose.
    _typed_strike: float | None = None

    @param.depends("strike", watch=True)
    def _note_strike(self) -> None:
        self._typed_strike = self.strike

    def load(self, label: str) -> None:
        super().load(label)
        self._typed_strike = None

    @classmethod
    def completed(cls, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The terms that are not given are made to suit those that are."""
        whole = super().completed(settings)
        for name in defaults(cls).keys() & settings.keys():
            whole[name] = cls.param[name].checked(whole[name])
        named = [name for name, model in MODELS.items() if settings.keys() & set(model.names)]
        if "model" not in settings and named:
            whole["model"] = named[0]
        terms = Terms.of(whole)
        elsewhere = abs(terms.spot / 100 - 1) > 8 * WIDTH
        if whole["model"] != "sides" or is_double(terms.kind) or elsewhere:
            terms = Terms.of(whole | terms.opening(_width(whole))._asdict() | dict(settings))
        # With the paper's model, a link leaves out whatever is as in the paper.
        elif "kind" in settings and not {"strike", "barrier"} & settings.keys():
            terms = terms.mended(KINDS[0])
        elif "spot" not in settings and terms.has_touched:
            (side,) = sides_of(terms.kind)
            terms = terms._replace(spot=rounded(terms.barrier * (1 - side * WIDTH)))
        return whole | terms._asdict()

    @property
    def terms(self) -> Terms:
        """The kind, the spot, the strike and the barriers."""
        return Terms.of(self.own_settings())

    @property
    def move(self) -> float:
        """How far the asset is apt to go by the maturity, as a round share of the spot."""
        return _width(self.own_settings())

    def choose(self, kind: str) -> None:
        """Set the kind as the menu does, moving a strike or barrier that does not suit it."""
        if self.param.kind.checked(kind) != self.kind:
            self._suit(kind, self.model)

    def choose_model(self, model: str) -> bool:
        """Set the model as the menu does, and say whether the asset's law could stay the same.

        If not, the model's own last parameters apply, and terms far off their scale move.
        """
        if self.param.model.checked(model) == self.model:
            return True
        own = self.own_settings()
        if same := models.carried_over(own, model):
            with suppress(ValueError):
                checked = {name: self.param[name].checked(x) for name, x in same.items()}
                self.param.update(model=model, **checked)
                return True
        self._suit(self.kind, model)
        return False

    def _suit(self, kind: str, model: str) -> None:
        terms = self.terms.suited(kind, _width(self.own_settings() | {"model": model}))
        typed = self._typed_strike
        if typed is not None and not terms._replace(strike=typed).cannot_pay:
            terms = terms._replace(strike=typed)
        self.param.update(model=model, **terms._asdict())
        self._typed_strike = typed


def _width(settings: Mapping[str, Any]) -> float:
    try:
        return models.width_of(models.processes_of(settings), settings["days"])
    except ValueError:
        # The pricing says what is wrong with the model.
        return WIDTH
