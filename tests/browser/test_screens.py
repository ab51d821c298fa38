"""Every view on every screen, and by touch."""

import re
from contextlib import suppress

import pytest
from playwright.sync_api import expect

import firstpassage as fp
from firstpassage.files import settings_from_link
from firstpassage_widgets.presets import OPENING
from firstpassage_widgets.tabs import VIEWS
from tests.browser.driving import (
    SCREENS,
    Finger,
    at_rest,
    eventually,
    expect_boundary,
    expect_numbers,
    knots,
    number,
    pixel,
    press,
    says,
    serious_findings,
    settle,
    visit,
)

pytestmark = pytest.mark.xdist_group("screens")


def expect_legible(page):
    """On each screen no text is cut or overprinted, and nothing scrolls sideways."""
    for name, screen in SCREENS.items():
        page.set_viewport_size(screen)
        page.wait_for_function(f"innerHeight == {screen['height']}")
        page.wait_for_timeout(200)  # The tiles place their buttons a little after a change of size.
        at_rest(page)
        # A plot may be in the middle of a repaint.
        with suppress(AssertionError):
            eventually(page, lambda name=name: not illegible(page, name))
            continue
        assert illegible(page, name) == [], name


def illegible(page, name):
    text, width = page.evaluate("[inspectText(), document.documentElement.scrollWidth]")
    plots = page.locator(".bk-Figure:visible")
    narrowest = min(plots.evaluate_all("(all) => all.map((plot) => plot.offsetWidth)"), default=0)
    rules = {
        f"only {text['count']} pieces of text": text["count"] > 30,
        f"type of {text['median']} px": text["median"] >= (16 if name == "projector" else 12),
        f"a page {width} px wide": width == SCREENS[name]["width"],
        f"a plot {narrowest} px wide": narrowest > 220,
    }
    return text["faults"] + [fault for fault, kept in rules.items() if not kept]


def boxes(page, selector):
    return [each.bounding_box() for each in page.locator(selector).all()]


def plots_in_sight(page):
    """The plots that are wholly on the screen, and clear of the docked controls."""
    (dock,) = boxes(page, ".dock")
    return [p for p in boxes(page, ".bk-Figure:visible") if 0 <= p["y"] <= dock["y"] - p["height"]]


@pytest.mark.parametrize("view", [name for name in VIEWS if name != "learn"])
@pytest.mark.phone
def test_a_view_on_every_screen(view, page, server):
    scenario = "alpha=0.6&q=1&boundary=linear:1,-0.4&size=5000&ruin.draws=500"
    visit(page, f"{server.url}/?{scenario}&view={view}")
    if view == "running-time":
        # The second study, or any later one.
        expect(page.locator(".facts")).to_contain_text(re.compile("1 − α =|Chi’s step|q ="))
        press(page, "Stop")
        says(page, "Stopped.")
    else:
        settle(page)
    expect(page.locator(".facts")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("slider").first).to_be_in_viewport(ratio=1)
    eventually(page, lambda: plots_in_sight(page))
    expect_legible(page)
    assert serious_findings(page) == []


def test_lessons_and_drawers_on_every_screen(page, server):
    visit(page, f"{server.url}/?view=learn&size=2000")
    settle(page)
    expect_legible(page)
    assert serious_findings(page) == []
    press(page, "Try it")
    press(page, "Show the answer")
    expect(page.locator(".verdict")).to_contain_text("The answer")
    expect_legible(page)
    press(page, "Explore")
    press(page, "Table and import")
    says(page, "Or paste")
    press(page, "Share and files")
    says(page, "Save scenario")
    settle(page)
    expect_legible(page)
    press(page, "About")
    says(page, "The model")
    expect(page.get_by_text("Save scenario")).to_be_hidden()
    expect_legible(page)


def test_the_inspection_finds_cut_and_overprinted_text(page, server):
    visit(page, f"{server.url}/?size=500")
    settle(page)
    page.evaluate(
        """() => {
          const plot = Bokeh.documents[0].get_model_by_name("Gap"), quietly = {sync: false}
          plot.title.setv({text: "A title far too long for so narrow a plot"}, quietly)
          plot.below[0].formatter.setv({code: "return 'crowded'"}, quietly)
          plot.below[0].ticker.setv({ticks: [-2.01, -2.02]}, quietly)
        }"""
    )
    kinds = "inspectText().faults.map((fault) => fault.split(':')[0])"
    eventually(page, lambda: set(page.evaluate(kinds)) == {"cut", "overprinted"})


@pytest.mark.phone
def test_knots_by_touch(page, server):
    visit(page, f"{server.url}/?size=2000")
    settle(page)
    finger = Finger(page)
    finger.swipe(pixel(page, 1.2, 0.45), pixel(page, 1.4, 0.8), pause=500)
    moved = knots(page)
    assert moved.times == pytest.approx([0, 0.5, 1.4, 2], abs=0.03)
    assert moved.levels == pytest.approx([1, 0.9, 0.8, 0.3], abs=0.03)
    assert page.evaluate("scrollY") == 0
    expect_boundary(page, moved)
    expect_numbers(page, OPENING.process, moved, 2000)

    mean = number(page, "mean")
    finger.swipe(pixel(page, 0.5, 0.9), pixel(page, 0.2, 0.1), ending=None)
    eventually(page, lambda: settings_from_link(page.url).boundary != moved)
    eventually(page, lambda: number(page, "mean") != mean)
    finger.send("touchCancel")
    expect_boundary(page, moved)
    expect_numbers(page, OPENING.process, moved, 2000)
    finger.tap(pixel(page, 0.95, 0.85))
    eventually(page, lambda: knots(page).times.size == 5)
    expect_boundary(page, knots(page))
    finger.tap(pixel(page, 0.95, 0.85), times=2)
    expect_boundary(page, moved)

    x, y = pixel(page, 0.8, 0.15)
    finger.swipe((x, y), (x, y - 200))
    eventually(page, lambda: page.evaluate("scrollY") > 100)
    assert knots(page) == moved


@pytest.mark.phone
def test_a_slider_moves_by_touch_beside_any_plot(page, server):
    visit(page, f"{server.url}/?size=2000")
    settle(page)
    page.locator(".bk-Figure").nth(5).evaluate("(plot) => plot.parentNode.host.scrollIntoView()")
    at_rest(page)
    slider = page.get_by_role("slider", name="Stability").bounding_box()
    x, y = slider["x"] + 0.6 * slider["width"], slider["y"] + slider["height"] / 2
    Finger(page).swipe((x, y), (x - 40, y))
    track = page.get_by_role("slider", name="Tempering")
    before, box = track.input_value(), track.bounding_box()
    x, y = box["x"] + 0.9 * box["width"], box["y"] + box["height"] / 2
    Finger(page).swipe((x, y), (x, y - 70))
    eventually(page, lambda: page.locator(".dock").evaluate("(dock) => dock.scrollTop") > 20)
    expect(track, "scrolling the dock sets nothing").to_have_value(before)
    alpha = float(page.get_by_role("textbox", name="Stability").input_value())
    assert alpha < 0.5
    expect_numbers(page, fp.TemperedStable(alpha, 1, 1), OPENING.boundary, 2000)
    assert plots_in_sight(page)
    page.get_by_label("View", exact=True).select_option("Learn")
    says(page, "is a random path")
