"""Every number that a lesson states, computed; its pictures; and its steps."""

import re

import numpy as np
import pytest

import firstpassage as fp
from firstpassage import paper
from firstpassage_widgets import Learn
from firstpassage_widgets.lessons import LESSONS
from firstpassage_widgets.lessons.gallery import PICTURES
from firstpassage_widgets.lessons.picture import Position


def spread(law):
    """The standard deviation of τ over its mean."""
    t = np.linspace(0, law.time_quantile(1 - 1e-9), 2001)
    return np.sqrt(np.trapezoid(2 * t * law.time_sf(t), t) / law.mean_time() ** 2 - 1)


def peak(quantile):
    mixture = paper.Mixture.at(0.9, fp.TemperedStable(0.9).ppf(quantile, log=True))
    return float(f"{np.exp(mixture.log_marginal(2, mixture.z))[0]:.2g}")


def claims(number, scenario):
    """The numbers of a lesson's task and explanation, in order."""
    law = fp.PassageLaw(scenario.process, scenario.boundary)
    if number == 1:
        faster = fp.PassageLaw(fp.TemperedStable(0.5, 2.0), scenario.boundary)
        return [scenario.theta, faster.process.theta, law.mean_time(), faster.mean_time()]
    if number == 2:
        assert law.undershoot_cdf(0.1) == pytest.approx(law.undershoot_sf(0.9))
        middle = law.undershoot_cdf(0.55) - law.undershoot_cdf(0.45)
        return [scenario.alpha, law.undershoot_cdf(0.1), middle, law.overshoot_sf(10), 10]
    if number == 3:
        return [law.creep_probability(), law.creep_probability_given_time(0.5), 0.5]
    if number == 4:
        heavy = fp.PassageLaw(fp.TemperedStable(0.5, q=100), scenario.boundary)
        return [scenario.q, 100, law.mean_time(), heavy.mean_time(), spread(law), spread(heavy)]
    if number == 5:
        rounded_up = 0.1 * law.time_sf(0.1 * np.arange(11)).sum()
        return [0.1, 0.1, rounded_up, law.mean_time(), law.creep_probability()]
    if number == 7:
        slope = float(scenario.boundary.derivative(0.0))
        assert scenario.drift == slope / 2
        return [scenario.drift, 0, slope, slope]
    assert scenario.alpha == 0.9
    return [peak(0.99), 0.9999, peak(0.9999)]


@pytest.mark.parametrize("number", range(1, len(LESSONS) + 1))
def test_the_numbers_of_a_lesson(number):
    lesson = LESSONS[number - 1]
    stated = re.findall("<data>(.*?)</data>", lesson.task + lesson.explanation)
    computed = claims(number, lesson.set_up())
    for text, value in zip(stated, computed, strict=True):
        digits = len(text.rstrip("%").partition(".")[2])
        assert text == (f"{value:.{digits}%}" if "%" in text else f"{value:,.{digits}f}")
    words = " ".join([lesson.story, lesson.question, lesson.task, lesson.explanation])
    words += lesson.live_story + lesson.live_task
    assert not re.search(r"\d(?!<var>)", re.sub("<data>.*?</data>", "", words))


def frame(number, name, value):
    lesson = LESSONS[number - 1]
    first = lesson.set_up().settings
    return PICTURES[name].frame(Position(value, lesson.dial.turned(first, value), first))


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.dial.name)
def test_a_slider_starts_at_the_scenario_and_the_opening_hides_the_answer(lesson):
    first, dial = lesson.set_up().settings, lesson.dial
    assert dial.start in dial.stops
    assert dial.turned(first, dial.start) == first
    frames = [PICTURES[name].frame(Position(dial.start, first, first)) for name in lesson.opening]
    shown = str([(each.note, each.facts) for each in frames])
    telling = {"theta": "0.564", "alpha": "20.5", "steepness": "42.", "q": "20.0", "mesh": "0.60"}
    assert telling.get(dial.name, "314") not in shown


@pytest.mark.parametrize(
    ("number", "name", "value"), [(1, "time", 2), (2, "undershoot", 0.8), (2, "overshoot", 0.3)]
)
def test_a_histogram_follows_its_exact_law(number, name, value):
    marks = frame(number, name, value).marks
    sample, exact = marks["sample"]["y"] * 1000, marks["exact"]["y"][::2] * 1000
    assert np.abs((sample - exact) / np.sqrt(exact + 1)).max() < 4.5


def test_doubling_theta_leaves_the_axis_still():
    slow, fast = frame(1, "time", 1), frame(1, "time", 2)
    assert slow.x == fast.x
    assert slow.marks["mean"]["x"] == pytest.approx(2 * fast.marks["mean"]["x"])


@pytest.mark.parametrize("mesh", [0.02, 0.1, 0.25])
def test_the_grid_stops_at_its_first_reading_over_the_boundary(mesh):
    marks = frame(5, "grid to the end", mesh).marks
    times, levels = marks["readings"]["x"], marks["readings"]["y"]
    assert times == pytest.approx(mesh * np.arange(1, times.size + 1))
    assert (levels > 1 - times).tolist() == [False] * (times.size - 1) + [True]
    assert times[-1] - mesh < marks["passage"]["x"][0] < times[-1] == marks["stop"]["x"][0]


@pytest.mark.parametrize("quantile", [0.5, 0.99, 0.9999])
def test_the_roof_touches_a_density(quantile):
    marks = frame(6, "roof", quantile).marks
    density, roof = marks["density"], marks["roof"]["y"][0]
    assert np.trapezoid(density["y"], density["x"]) == pytest.approx(1, abs=0.01)
    assert density["y"].max() == pytest.approx(roof)
    assert abs(np.isfinite(marks["kept"]["x"]).sum() - 1000 / roof) < 4 * np.sqrt(1000 / roof) + 1


@pytest.mark.parametrize(("drift", "creeps"), [(0, [0, 0]), (0.25, [0, 1]), (0.75, [1, 1])])
def test_a_drift_creeps_just_where_the_boundary_less_the_drift_falls(drift, creeps):
    facts = frame(7, "where", drift).facts
    sampled, exact = np.array(
        [[float(re.search(r"[\d.]+", x)[0]) for x in fact] for fact in facts]
    ).T
    assert (sampled > 0).tolist() == (exact > 0).tolist() == creeps
    # In percent: four standard errors, the lattice's tolerance and the rounding.
    assert (np.abs(sampled - exact) < 4 * np.sqrt(exact / 1000) + 0.2).all()
    falling = frame(7, "less drift", drift).marks["falls"]["x"]
    assert [(falling < 1).any(), (falling > 1).any()] == creeps


def test_only_the_lesson_on_drift_lets_its_boundary_rise():
    view = Learn(lesson=1)
    assert view._parts[0]._editors[0].non_increasing
    view.lesson = 7
    view.adjust(drift=0.0, boundary=1.0, size=100)
    assert not view._parts[0]._editors[0].non_increasing
    assert "drift=0.0," in view.script()
    view.adjust(drift=1.0)
    assert scripted(view).equals(view.numbers())


def scripted(view):
    """The table that the view's script gives."""
    names = {}
    exec(view.script(), names)
    return names["numbers"]


def test_numbers_script_and_figures_follow_the_step():
    view = Learn(lesson=3)
    opening = view.numbers()
    assert set(opening["series"]) == {"boundary", "paths", "paused"}
    assert scripted(view).equals(opening)
    assert [plot.name for plot in view.contents()[0]] == ["A falling boundary"]

    view.predict(2)
    view.adjust(alpha=0.7, boundary=fp.PiecewiseLinear([0, 0.2], [1, 0]))
    view.reveal()
    view.wait()
    figures, notes = view.contents()
    assert [plot.x_range.end for plot in figures] == pytest.approx([1.2, 1], abs=1e-3)
    assert "You were right." in "".join(notes)
    assert not view.numbers().equals(opening)
    assert scripted(view).equals(view.numbers())

    view.reset()
    assert view.numbers().equals(opening)
    assert "You were right." not in "".join(view.contents()[1])


def test_a_live_undershoot_keeps_its_linear_axis():
    view = Learn(lesson=2)
    view.adjust(alpha=0.1)
    view.wait()
    (undershoot, _), notes = view.contents()
    assert (undershoot.x_range.start, undershoot.x_range.end) == (0, 1)
    assert "in the lowest tenth</b><small>exact\N{NBSP}78.2%" in "".join(notes)


def test_refusals():
    with pytest.raises(ValueError, match="lesson must be one of 1, 2, 3, 4, 5, 6, 7, got 8"):
        Learn(lesson=8)
    with pytest.raises(ValueError, match="guess must be from 0 to 3, got -1"):
        Learn(lesson=2).predict(-1)
