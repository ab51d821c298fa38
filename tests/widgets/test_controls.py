"""The controls show what the plots use, and the page says what it shows in its own words."""

import re

import pytest
from scipy import stats

import firstpassage as fp
import firstpassage_widgets as widgets
from firstpassage_widgets.controls.process import ProcessControls
from firstpassage_widgets.controls.slider import Slider
from firstpassage_widgets.controls.standard import control
from firstpassage_widgets.figures.explore.creeping import why_none_creep
from firstpassage_widgets.figures.explore.law_plots import JointPlot
from firstpassage_widgets.figures.explore.pins import differences
from firstpassage_widgets.presets import PRESETS
from firstpassage_widgets.wording import in_page_words

TEMPERED, RISING = PRESETS["A rising line"]
PYTHON = re.compile(r"_|=|None|tolerance|got inf|\w\(\w+=")


def refuse(slider, text):
    slider.receive({"text": text, "typed": True})
    assert slider.shown["message"]
    return slider.shown["revision"]


def assert_shows(slider, text, since):
    assert (slider.shown["text"], slider.shown["message"]) == (text, "")
    assert slider.shown["revision"] > since  # Otherwise the browser keeps what was typed.


@pytest.mark.parametrize(
    ("change", "theta"),
    [
        (lambda scenario: scenario.update(horizon=10.0), 0.2),
        (lambda scenario: scenario.update(boundary=1.0), 0.2),
        (lambda scenario: scenario.update(seed=1), 1),
        (lambda scenario: scenario.update(shape=2.0, horizon=10.0), 1),
        (lambda scenario: scenario.load(scenario.settings), 1),
        (lambda scenario: scenario.load(scenario.tried(horizon=10.0)), 1),
        (lambda scenario: setattr(control(scenario, "preset"), "value", "Rise and fall"), 1),
    ],
    ids=["horizon", "boundary", "no help", "other base", "same file", "file", "preset"],
)
def test_a_refused_value_is_taken_or_dropped_at_the_next_change(change, theta):
    scenario = widgets.Scenario(process=TEMPERED, boundary=RISING)
    slider = control(scenario, "theta")
    since = refuse(slider, "0.2")
    change(scenario)
    assert_shows(slider, str(theta), since)
    scenario.horizon = 20.0
    assert scenario.theta == theta


def test_so_is_one_of_a_derived_slider_or_of_a_views_own():
    wear = fp.TemperedStable.inverse_gaussian(1.0, 3.0)
    view = widgets.BarrierOptions(process=wear, boundary=RISING, active=False)
    mean, draws = ProcessControls(view.scenario).layout.select(Slider)[0], view.control("draws")
    since = refuse(mean, "0.1"), refuse(draws, "5")
    view.scenario.horizon = 10.0
    assert view.scenario.process.mean_rate == pytest.approx(0.1)
    assert_shows(mean, "0.1", since[0])
    assert_shows(draws, str(view.draws), since[1])


def test_a_barred_method_is_refused():
    view = widgets.Check(shape=2.0, active=False)
    menu = view.control("method")
    assert menu.shown["barred"] == ["paper"]
    assert "tempered stable" in dict(menu.shown["options"])["paper"]
    menu.receive({"value": "paper"})
    assert menu.shown["value"] == view.scenario.method == "direct"
    assert menu.shown["message"].endswith("use the direct method")
    view.scenario.alpha = 0.5
    menu.receive({"value": "paper"})
    assert menu.shown["value"] == view.scenario.method == "paper"
    assert not any(menu.shown[name] for name in ("barred", "message"))


def test_a_process_that_is_inverse_gaussian_already_is_kept():
    scenario = widgets.Scenario(alpha=0.5, theta=3.0, q=7.0, drift=0.1)
    before, controls = scenario.process, ProcessControls(scenario)
    for family in ("inverse Gaussian", "tempered stable"):
        controls.choose(family)
        assert (controls.menu.shown["value"], scenario.process) == (family, before)


def test_a_preset_fits_the_axes_though_it_keeps_the_process():
    view = widgets.Explore(process=TEMPERED, boundary=RISING, size=500)
    view.control("preset").value = "Rise and fall"
    chosen = view.summary.bins
    view.fit_axes()
    assert view.summary.bins == chosen
    view.scenario.theta = 1.1
    assert view.summary.bins.time == chosen.time


@pytest.mark.parametrize(
    ("refused", "words"),
    [
        (lambda: fp.Settings(TEMPERED, fp.Linear(1.0, 5.0)), "never come. Set a finite Horizon"),
        (lambda: fp.Subordinator(None), "need a jump rate above 0"),
        (lambda: fp.Subordinator(TEMPERED, jump_rate=-1.0), "jump rate must be"),
        (lambda: fp.Subordinator(None, 0, 1, 1, stats.expon()), "take no truncation"),
        (lambda: fp.Settings(fp.Gamma(1.0, 1.0), 1.0, method="paper"), "use the direct method"),
        (
            lambda: fp.PassageLaw(
                fp.Subordinator(fp.Gamma(2.0, 4.0), truncation=1e-4), 1.0, tolerance=1e-3
            ).mean_time(),
            "too fine beside the boundary's height. Try an earlier horizon",
        ),
    ],
)
def test_the_librarys_refusals_are_put_in_the_pages_words(refused, words):
    with pytest.raises((ValueError, fp.AccuracyError)) as caught:
        refused()
    said = in_page_words(str(caught.value))
    assert PYTHON.search(str(caught.value))
    assert not PYTHON.search(said)
    assert words in said


def test_the_scatter_shows_jumps_from_zero_and_counts_what_it_leaves_out():
    process = fp.Subordinator(None, jump_rate=1.0, jump_sizes=stats.pareto(0.2))
    events = fp.first_passage(process, fp.PiecewiseLinear([0, 1, 2], [1, 2, 0.5]), 800, 0)
    plot, bins = JointPlot(), fp.Bins.fit(events)._replace(undershoot=fp.Axis(1.0, 2.0))
    plot.draw(fp.Summary.of(events, bins), readable=False)
    assert plot.figure.y_range.start == 0
    assert "off" not in plot.figure.above[0].text
    plot.draw(fp.Summary.of(events, bins._replace(time=fp.Axis(0.0, 1.0))), readable=False)
    assert plot.figure.above[0].text == f"{(events.time > 1).sum()} of 800 events off the plot"


def test_a_tempered_stable_pin_is_named_beside_another_kind():
    told = differences(fp.Settings(TEMPERED, 1.0), fp.Settings(fp.Gamma(1.0, 1.0), 1.0))
    assert told.startswith("tempered stable, α")


@pytest.mark.parametrize("drift", [0.0, 0.5, 1.0])
@pytest.mark.parametrize("rate", [-0.5, 0.5])
def test_none_are_said_to_creep_over_an_exponential_just_when_none_do(drift, rate):
    problem = TEMPERED.with_parameters(drift=drift), fp.Exponential(1.0, rate)
    crept = fp.first_passage(*problem, 300, 0, horizon=3.0).crept.any()
    assert bool(why_none_creep(*problem)) != crept
