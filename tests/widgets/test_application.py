"""What views share: conditional controls, presets, and a method for processes of their own."""

from typing import ClassVar

import pytest

import firstpassage as fp
from firstpassage_widgets import Scenario
from firstpassage_widgets.application import Application
from firstpassage_widgets.settings import Amount, Flag, Option


class Toy(Application):
    family = Option("Family", ("stable", "gamma"))
    fancy = Flag("Fancy")
    index = Amount(0.5, "Index", (0, 1), [0.5], only_with={"family": ("stable",), "fancy": (True,)})
    draws = Amount(10, "Paths", (1, 100), [10])

    presets: ClassVar = {"Plain": {}, "Gamma": {"family": "gamma", "fancy": True}}

    def processes(self):
        return [fp.Gamma(1, 1) if self.family == "gamma" else fp.TemperedStable(self.index)]

    def build(self):
        self.runs = []

    def compute(self):
        self.runs.append(self.method)


def test_a_control_shows_only_while_all_its_conditions_hold():
    view = Toy()
    control, seen = view.control("index"), []
    for change in {}, {"fancy": True}, {"family": "gamma"}, {"family": "stable"}:
        view.param.update(change)
        seen.append(control.visible)
    assert seen == [False, True, False, True]


def test_a_preset_is_one_update_and_its_menu_follows_what_is_on_show():
    view = Toy(index=0.3, draws=5)
    menu = view.control("example")
    assert menu.shown["value"] == "Plain", "the index is hidden, and the paths are only effort"
    view.fancy = True
    assert dict(menu.shown["options"])[menu.shown["value"]] == "Custom"
    view.fancy, view.runs = False, []
    menu.receive({"value": "Gamma"})
    assert (view.family, view.fancy, view.index, view.draws) == ("gamma", True, 0.5, 5)
    assert (menu.shown["value"], len(menu.shown["options"]), len(view.runs)) == ("Gamma", 2, 1)
    with pytest.raises(ValueError, match="label must be one of 'Plain', 'Gamma'; got 'x'"):
        view.load("x")


def test_the_papers_method_is_offered_whatever_the_scenarios_process():
    view = Toy(Scenario(shape=2.0))
    menu = view.control("method")
    assert menu.shown["barred"] == []
    menu.receive({"value": "paper"})
    assert (view.runs[-1], menu.shown["value"]) == ("paper", "paper")
    assert view.scenario.method == "direct"
    assert Toy(Scenario(shape=2.0), **view.changed()).method == "paper"


@pytest.mark.parametrize("asked", [{"method": "paper"}, {"sampler": "paper"}])
def test_a_method_that_the_views_process_forbids_gives_way_with_a_sentence(asked):
    view = Toy(**asked)
    menu = view.control("method")
    view.family = "gamma"
    assert (menu.shown["value"], menu.shown["barred"]) == ("direct", ["paper"])
    assert "so this is the direct one" in view.caveat()
    view.family = "stable"
    assert view.runs == ["paper", "direct", "paper"]
    assert (view.caveat(), menu.shown["barred"]) == ("", [])
