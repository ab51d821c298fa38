"""The controls of a scenario and of a view, by the name of their parameter."""

from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import param

from .. import style
from ..configurable import Configurable
from ..presets import PRESETS, REASONS, preset_horizon
from ..scenario import Scenario
from ..settings import Amount, Option, declared
from .accommodating import accommodate, has_papers_base
from .families import ALPHAS as ALPHAS
from .families import DIALS
from .menu import Menu
from .process import ProcessControls
from .slider import Slider, decades, to_count, to_number

_SLIDERS: dict[str, tuple[str, str, list[float]]] = {
    **DIALS,
    "size": (
        "Sample size",
        "How many independent passages to draw.",
        [int(size) for size in decades(2, 6, (1, 2, 5))],
    ),
    "seed": ("Seed", "The same seed gives the same events.", list(range(101))),
}
METHODS = {"direct": "Direct (fast)", "paper": "The paper’s (TSFFP-Alg)"}


def declared_control(
    owner: param.Parameterized, name: str, scenario: Scenario | None = None
) -> Any:
    """The control of one of a view's own settings. It is hidden while that does not apply."""
    setting, made = owner.param[name], _bare_control(owner, name, scenario)

    def follow(*_: object) -> None:
        made.visible = setting.applies(owner)

    if setting.only_with:
        follow()
        owner.param.watch(follow, list(setting.only_with))
    return made


def _bare_control(owner: param.Parameterized, name: str, scenario: Scenario | None) -> Any:
    setting = owner.param[name]
    if isinstance(setting, Amount):
        read = to_count if setting.is_whole else to_number
        return Slider(
            owner, name, setting.label, setting.doc, setting.stops, read, scenario=scenario
        )
    if isinstance(setting, Option):
        return choice(owner, name, setting.label, setting.options)
    return switch(owner, name, setting.label)


def control(scenario: Scenario, name: str) -> Any:
    """The control of one parameter of the scenario, those of its process, or the presets."""
    if name == "preset":
        return _presets(scenario)
    if name == "method":
        return method_menu(scenario)
    if name == "process":
        return ProcessControls(scenario).layout
    if name == "horizon":
        stops = [*decades(-2, 2), float("inf")]
        return Slider(
            scenario, name, "Horizon", "Later passages are censored; inf for none.", stops
        )
    return Slider(
        scenario, name, *_SLIDERS[name], to_count if name in ("size", "seed") else to_number
    )


def choice(owner: param.Parameterized, name: str, label: str, options: Any) -> pn.widgets.Select:
    """A drop-down list that follows a parameter, and sets it."""
    select = _menu(label, options, getattr(owner, name))
    select.param.watch(lambda event: setattr(owner, name, event.new), "value")
    owner.param.watch(lambda event: setattr(select, "value", event.new), name)
    return select


def switch(owner: param.Parameterized, name: str, label: str) -> pn.widgets.CheckBoxGroup:
    """A check box that follows a parameter, and sets it."""
    # A group of one, since a lone Checkbox is not tied to its label.
    box = style.widget(
        pn.widgets.CheckBoxGroup, options=[label], value=[label] * getattr(owner, name)
    )
    box.param.watch(lambda event: setattr(owner, name, bool(event.new)), "value")
    owner.param.watch(lambda event: setattr(box, "value", [label] * event.new), name)
    return box


def _menu(label: str, options: Any, value: Any) -> pn.widgets.Select:
    look = {"sizing_mode": "stretch_width", "css_classes": ["inline"]}
    return style.widget(pn.widgets.Select, label=label, options=options, value=value, **look)


def method_choice(
    choose: Callable[[str], object], state: Callable[[], tuple[str, bool]]
) -> tuple[Menu, Callable[..., None]]:
    """A menu of the methods, and what brings it up to date.

    ``state`` gives the method in use, and whether the paper's is allowed.
    """
    menu = _stacked(Menu("Sampling method", choose))
    greyed = METHODS | {"paper": "The paper’s (needs a tempered stable process)"}

    def follow(*_: object) -> None:
        method, allowed = state()
        menu.follow(METHODS if allowed else greyed, method, barred=[] if allowed else ["paper"])

    follow()
    return menu, follow


def method_menu(scenario: Scenario) -> Menu:
    """The methods for the scenario's own process."""
    menu, follow = method_choice(
        partial(setattr, scenario, "method"),
        lambda: (scenario.method, has_papers_base(scenario.process)),
    )
    scenario.param.watch(follow, ["method", "process"])
    return menu


def example_menu(view: Configurable) -> Menu:
    """A view's own presets. It shows "Custom" while none of them matches."""
    menu = _stacked(Menu("Example", view.load))
    labels = {label: label for label in view.presets}

    def follow(*_: object) -> None:
        label = view.matching_preset()
        menu.follow(labels if label else labels | {"": "Custom"}, label or "", barred=[""])

    follow()
    view.param.watch(follow, list(declared(view)))
    return menu


def _stacked(menu: Menu) -> Menu:
    menu.stylesheets = [*menu.stylesheets, style.static("stacked_menu.css")]
    return menu


def _presets(scenario: Scenario) -> pn.widgets.Select:
    def current() -> str:
        now = scenario.process, scenario.boundary
        return next((name for name, preset in PRESETS.items() if preset == now), "Your own")

    def pick(event: Any) -> None:
        if event.new in PRESETS and event.new != current():
            process, boundary = PRESETS[event.new]
            horizon = preset_horizon(event.new, scenario.horizon, current())
            scenario.fits += 1
            accommodate(scenario, process=process, boundary=boundary, horizon=horizon)
            scenario.remark = f"{REASONS.get(event.new, '')} {scenario.remark}".strip()

    select = _menu("Preset", [*PRESETS, "Your own"], current())
    select.param.watch(pick, "value")
    scenario.param.watch(lambda *_: setattr(select, "value", current()), ["process", "boundary"])
    return select
