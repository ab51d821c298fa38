"""Scenarios of any process: their parts, menu, words, scripts and plots, without a browser."""

import math

import numpy as np
import pandas
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import firstpassage as fp
import firstpassage_widgets as widgets
from firstpassage_widgets.controls.process import ProcessControls
from firstpassage_widgets.controls.slider import Slider
from firstpassage_widgets.figures.explore import modes, pins
from firstpassage_widgets.figures.explore.creeping import why_none_creep
from firstpassage_widgets.wording import describe

TEMPERED = fp.TemperedStable(0.6, 1.0, 1.0)
CLAIMS = fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.expon(scale=0.5))
FAMILIES = "tempered stable", "inverse Gaussian", "gamma", "added jumps alone"


def sliders(controls):
    found = controls.layout.select(Slider)
    return {slider.shown["label"].partition(" <")[0]: slider for slider in found}


def type_into(controls, label, text):
    slider = sliders(controls)[label]
    slider.receive({"text": text, "typed": True})
    return slider.shown["message"]


def test_a_part_chooses_its_base_and_the_others_are_kept():
    scenario, seen = widgets.Scenario(alpha=0.8, q=3.0), []
    scenario.param.watch(lambda event: seen.append(event.new), "process")
    scenario.update(shape=2.0, drift=0.5)
    assert scenario.process == fp.Subordinator(fp.Gamma(2.0, 1.0), drift=0.5)
    scenario.alpha = scenario.alpha
    scenario.drift = 0
    assert scenario.process == fp.TemperedStable(0.8, 1.0, 3.0)
    scenario.jump_sizes = CLAIMS.jump_sizes
    assert len(seen) == 3
    scenario.jump_rate = 2.0
    assert scenario.process.parts.jump_sizes.mean() == 0.5


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"alpha": 0.5, "shape": 1.0}, "one base"),
        ({"process": 0.5}, "process must be"),
        ({"jump_rate": 1.0}, "jump_sizes"),
        ({"jump_sizes": "expon"}, "jump_sizes"),
        ({"shape": 1.0, "method": "paper"}, "tempered stable|TemperedStable"),
        ({"boundary": fp.Linear(1.0, 5.0)}, "horizon"),
    ],
)
def test_a_refusal_changes_nothing(changes, words):
    scenario = widgets.Scenario()
    before = scenario.param.values()
    with pytest.raises((ValueError, TypeError), match=words):
        scenario.update(**changes)
    assert scenario.param.values() == before


@settings(max_examples=10, deadline=None, derandomize=True, database=None)
@given(st.permutations(FAMILIES[1:]), st.integers(-3, 3), st.integers(-3, 3))
def test_the_menu_keeps_the_scale_and_comes_back(order, level, speed):
    level, first = 10.0**level, fp.TemperedStable(0.7, 10.0**speed)
    scenario = widgets.Scenario(process=first, boundary=level)
    controls, times = ProcessControls(scenario), []
    for family in (*order, FAMILIES[0]):
        controls.menu.receive({"value": family})
        assert controls.menu.shown["value"] == family
        times.append(fp.first_passage(scenario.process, level, 300, 0).time.mean())
    assert scenario.process == first
    assert max(times) < 2 * min(times)


def test_only_the_controls_that_are_needed_are_shown():
    scenario = widgets.Scenario()
    controls = ProcessControls(scenario)
    assert list(sliders(controls)) == ["Stability", "Intensity", "Tempering"]
    controls.choose("inverse Gaussian")
    assert list(sliders(controls)) == ["Mean", "Shape"]
    assert type_into(controls, "Mean", "1") == type_into(controls, "Shape", "2") == ""
    assert scenario.process == fp.TemperedStable.inverse_gaussian(1.0, 2.0)
    assert "mean must be" in type_into(controls, "Mean", "-1")
    controls.unfold(True)
    type_into(controls, "Jump rate", "2")
    assert list(sliders(controls))[2:] == ["Drift", "Truncation", "Jump rate", "Mean size"]
    assert "mean size must be" in type_into(controls, "Mean size", "0")
    type_into(controls, "Mean size", "0.25")
    controls.unfold(False)
    assert list(sliders(controls)) == ["Mean", "Shape"]
    assert controls.menu.shown["remark"] == "With jump rate = 2, jump sizes = expon(scale=0.25)."


def test_a_law_that_the_menu_lacks_is_named_and_kept():
    process = fp.Subordinator(TEMPERED, jump_rate=1.0, jump_sizes=stats.weibull_min(2.0))
    scenario = widgets.Scenario(process=process)
    controls = ProcessControls(scenario)
    menu = controls.layout[-1][0]
    assert dict(menu.shown["options"])[menu.shown["value"]].startswith("weibull_min(")
    for name in ("expon", "gamma", "lognorm", "pareto", "uniform"):
        menu.receive({"value": name})
        assert scenario.jump_sizes.dist.name == name
        assert scenario.jump_sizes.median() == pytest.approx(0.83, rel=0.1)
    menu.receive({"value": ""})
    assert scenario.process == process


def test_the_menu_changes_what_stands_in_its_way_and_says_so():
    stable = fp.TemperedStable(0.5)
    scenario = widgets.Scenario(process=stable, boundary=fp.Linear(1.0, 9.0), method="paper")
    controls = ProcessControls(scenario)
    controls.choose("gamma")
    assert scenario.method == "direct"
    assert scenario.horizon < math.inf
    assert "direct one. This passage may never come" in controls.menu.shown["remark"]
    scenario.seed = 1
    assert controls.menu.shown["remark"] == ""


def test_words():
    assert describe(fp.TemperedStable(0.5, 1.0, 1.0)) == "α = 0.5, θ = 1, q = 1"
    wear = fp.TemperedStable.inverse_gaussian(3.0, 1.0)
    assert describe(wear) == "inverse Gaussian, mean = 3, shape = 1"
    assert describe(CLAIMS) == "added jumps alone, jump rate = 1, jump sizes = expon(scale=0.5)"
    drifting = fp.Subordinator(TEMPERED, drift=0.5)
    for pin, now, words in [
        (TEMPERED, drifting, "drift = 0 (now 0.5)"),
        (drifting, TEMPERED, "drift = 0.5 (now 0)"),
        (fp.Gamma(1.0, 2.0), TEMPERED, "gamma, shape = 1, rate = 2"),
        (fp.TemperedStable.inverse_gaussian(1.0, 2.0), wear, "mean = 1, shape = 2"),
        (CLAIMS, CLAIMS.with_parameters(jump_rate=3.0), "jump rate = 1 (now 3)"),
    ]:
        told = pins.differences(fp.Settings(pin, 1.0), fp.Settings(now, 1.0))
        assert told.replace("\N{NO-BREAK SPACE}", " ") == words


@pytest.mark.parametrize("drift", [0.0, 0.2, 0.5])
@pytest.mark.parametrize("slope", [-0.3, 0.0, 0.3])
def test_none_are_said_to_creep_just_when_none_do(drift, slope):
    problem = TEMPERED.with_parameters(drift=drift), fp.Linear(1.0, slope)
    crept = fp.first_passage(*problem, 300, 0, horizon=5.0).crept.any()
    assert bool(why_none_creep(*problem)) != crept


def test_explore_draws_the_lattices_law_no_further_than_its_error():
    view = widgets.Explore(process=CLAIMS, boundary=fp.Linear(1.0, 0.6), horizon=10.0, size=8000)
    assert "lattice" in view.status.object
    table = view.numbers().query("exact_share > 0.005")
    noise = np.sqrt(table.exact_share / 8000)
    assert len(table) > 50
    assert (abs(table.share - table.exact_share) < 5 * noise).all()
    assert not (abs(table.share - 1.5 * table.exact_share) < 5 * noise).all()
    view.overshoot_mode = "tail"
    drawn = view.figures["overshoot"].select_one({"name": "overshoot curve"}).data_source.data
    assert 10 ** min(drawn["y"]) > modes.RESOLVED * view._exact.law.error > 0


def test_a_law_out_of_reach_leaves_the_sample_and_the_reason(monkeypatch):
    def refuse(*_, **__):
        raise fp.AccuracyError("too many wiggles")

    view = widgets.Explore(size=500)
    monkeypatch.setattr(fp, "PassageLaw", refuse)
    view.scenario.drift = 0.3
    gap = view.figures["gap"]
    assert "too many wiggles" in view.status.object
    assert len(gap.select_one({"name": "exact gap"}).data_source.data["x"]) == 0
    assert sum(gap.select_one({"name": "gap"}).data_source.data["all"]) > 0


def test_the_script_repeats_any_process_and_pin(capsys):
    view = widgets.Explore(shape=2.0, drift=0.3, size=500, active=False)
    view.scenario.pins = [fp.Settings(CLAIMS, 1.0)]
    view.active, names = True, {}
    exec(view.script(), names)
    pandas.testing.assert_frame_equal(names["numbers"], view.numbers())


def test_the_papers_views_say_what_is_outside_it():
    view = widgets.UndershootDensities(active=False)
    timing = widgets.RunningTime(view.scenario, active=False)
    assert view.caveat() == timing.caveat() == ""
    view.scenario.drift = 0.5
    assert "it has a drift. These plots are of one step" in view.status.object
    view.scenario.update(process=fp.Gamma(1.0, 1.0), boundary=fp.Linear(1.0, 0.1))
    assert "has no α" in view.status.object
    assert "a gamma base and a boundary that rises" in timing.caveat()
