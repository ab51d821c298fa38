"""What follows from a view's declared settings: its link, its file and its script."""

import pandas as pd
import pytest

import firstpassage as fp
from firstpassage.files import Workspace
from firstpassage_widgets import BarrierOptions, Dashboard, Explore, Scenario
from firstpassage_widgets.controls.slider import to_count
from firstpassage_widgets.figures.paper import measuring
from firstpassage_widgets.settings import Amount, Flag, Option, declared
from firstpassage_widgets.tabs import VIEWS
from firstpassage_widgets.view import View

STEP = fp.PiecewiseLinear([0, 0.5, 0.5, 2], [1, 0.9, 0.6, 0.3])


def other_value(setting):
    if isinstance(setting, Flag):
        return not setting.default
    if isinstance(setting, Option):
        return list(setting.options.values())[-1]
    if isinstance(setting, Amount):
        return setting.checked(setting.stops[len(setting.stops) // 2])
    return setting.default


@pytest.mark.parametrize("name", VIEWS)
def test_every_setting_is_declared_and_comes_back(name):
    kind = VIEWS[name].load()
    own = {key for key in kind.param if key not in View.param and not kind.param[key].constant}
    assert own == declared(kind).keys()
    values = {key: other_value(setting) for key, setting in declared(kind).items()}
    sent = Workspace(Scenario(size=100).settings, "learn", {name: values})
    for arrived in Workspace.from_link(sent.to_link()), Workspace.from_json(sent.to_json()):
        dashboard = Dashboard(view="learn")
        dashboard.load(arrived)
        assert dashboard.workspace.views.get(name, {}).items() <= values.items()
        assert dashboard.workspace.views.get(name, {}).keys() >= {
            key for key, value in values.items() if value != kind.param[key].default
        }


def test_a_link_restores_built_views_and_pins_or_changes_nothing():
    dashboard = Dashboard(Scenario(size=100), view="options")
    first = dashboard.workspace
    dashboard.scenario.pin()
    dashboard.current.param.update(strike=96.5, draws=100)
    second = dashboard.workspace
    assert second.views == {"options": {"strike": 96.5, "draws": 100}}
    for bad in "options.strike=-1", "options.strik=1", "view=nowhere", "options.draws=150.5":
        dashboard.open_link(f"?alpha=0.2&{bad}")
        assert dashboard.workspace == second
    dashboard.open_link(first.to_link())
    assert dashboard.workspace == first
    dashboard.open_link(second.to_link() + "&WT.mc_id=1&ep.from=mail")
    assert dashboard.workspace == second
    assert dashboard.current.price.size == 100


def test_a_partial_link_gets_terms_that_suit_it_and_odd_terms_come_back():
    dashboard = Dashboard(view="learn")
    dashboard.open_link("?view=options&options.kind=down-and-out+put&options.draws=100")
    view = dashboard.current
    assert (view.barrier, view.strike) == (98, 102)
    view.param.update(barrier=102, strike=98)
    odd = view.own_settings()
    dashboard.open_link(dashboard.workspace.to_link())
    assert view.own_settings() == odd


@pytest.mark.long
@pytest.mark.parametrize("name", [name for name in VIEWS if name not in ("learn", "running-time")])
def test_a_view_s_script_gives_its_numbers(name, monkeypatch):
    # The PDE's timings of the random walk are not among its numbers.
    monkeypatch.setattr(measuring, "compare_with_walk", lambda *_: iter(()))
    kind = VIEWS[name].load()
    small = {"draws": 200} if "draws" in kind.param else {}
    view = kind(Scenario(alpha=0.7, boundary=STEP, size=1000, seed=3), **small)
    view.scenario.pins = [fp.Settings(fp.TemperedStable(0.5), 1.0, 500)]
    view.scenario.theta = 1.5
    assert view.explanations.keys() >= view.figures.keys()
    numbers, names = view.numbers(), {}
    exec(view.script(), names)
    assert len(numbers) > 3
    timings = [column for column in numbers if "second" in column]
    pd.testing.assert_frame_equal(*(x.drop(columns=timings) for x in (numbers, names["numbers"])))


def test_refusals_are_in_plain_words():
    with pytest.raises(ValueError, match=r"^draws must be a number from 100 to 100,000, got 5$"):
        BarrierOptions(draws=5, active=False)
    scenario = Explore(active=False).scenario
    with pytest.raises(ValueError, match="at most 3 scenarios can be pinned"):
        scenario.pins = [scenario.settings] * 4


def test_a_count_can_be_typed_as_it_is_printed():
    assert [*map(to_count, ("100,000", "1.000.000", "2 000", "1e3"))] == [1e5, 1e6, 2000, 1000]
