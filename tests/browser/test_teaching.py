"""The static site, opened from its files, and what a lesson in the dashboard adds to a view."""

import re

import pytest
from playwright.sync_api import expect

from firstpassage_widgets.cli import main
from firstpassage_widgets.lessons import LESSONS
from tests.browser.driving import (
    SCREENS,
    column,
    drag,
    eventually,
    press,
    recomputing,
    says,
    serious_findings,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("teaching")
#: The stop that each lesson's task leads to, and the exact value that the page must then show.
_GOALS = [
    (2, "0.564"),
    (0.5, "6.4%"),
    (0, "0.0%"),
    (100, "20.05"),
    (0.05, "0.556"),
    (0.9999, "33,9"),
    (0.5, "0.0% creep while it climbs exactly 0"),
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course") / "my lessons"
    folder.mkdir()
    (folder / "syllabus.html").write_text("Mine")
    assert main(["site", str(folder)]) == 0
    assert (folder / "syllabus.html").read_text() == "Mine"
    assert sum(path.stat().st_size for path in folder.iterdir()) < 10**7
    return folder


def test_the_site_works_offline_by_keyboard(site, page):
    requests = []
    page.context.set_offline(True)
    page.on("request", lambda request: requests.append(request.url))
    page.goto((site / "index.html").as_uri())
    assert serious_findings(page) == []
    page.get_by_role("link", name=LESSONS[0].title).press("Enter")
    facts, keys = page.get_by_role("status"), page.keyboard
    for lesson, (goal, exact) in zip(LESSONS, _GOALS, strict=True):
        expect(page.get_by_role("heading", name=lesson.title)).to_be_visible()
        expect(facts).not_to_be_empty()
        expect(page.get_by_role("img")).to_have_count(len(lesson.opening))
        page.get_by_label(lesson.choices[lesson.answer], exact=True).press("Space")
        keys.press("Enter")
        for key in ["Tab", "Home"] + ["ArrowRight"] * lesson.dial.stops.index(goal):
            keys.press(key)
        expect(page.get_by_role("slider")).to_have_attribute("aria-valuetext", f"{goal:g}")
        expect(facts).to_contain_text(exact)
        expect(page.locator("#answer")).to_be_hidden()
        for key in ("Tab", "Enter"):
            keys.press(key)
        expect(page.locator("#answer")).to_contain_text("You were right.")
        if lesson is LESSONS[0]:
            drawn = "Bokeh.documents.at(-1).get_model_by_name('mean').data_source.data.x[0]"
            assert page.evaluate(drawn) == pytest.approx(0.564, abs=1e-3)
            assert serious_findings(page) == []
        for key in ("Tab", "Enter"):
            keys.press(key)
    expect(page).to_have_url((site / "index.html").as_uri())
    assert all(url.startswith(site.as_uri()) for url in requests)


@pytest.mark.phone
def test_a_page_on_a_phone_and_a_projector(site, page):
    page.goto((site / "lesson-5.html").as_uri())
    picture, question = page.locator("figure:visible").last, page.locator("#predict")
    expect(page.get_by_role("status")).to_contain_text("mesh")
    above, below = picture.bounding_box(), question.bounding_box()
    assert 0 < below["y"] - above["y"] - above["height"] < 20
    page.get_by_role("button", name="Try it").tap()
    expect(page.get_by_role("status")).to_contain_text("0.607")
    slider = page.get_by_role("slider")
    expect(slider).to_be_in_viewport(ratio=1)
    slider.tap(position={"x": 3, "y": 10})
    expect(slider).to_have_attribute("aria-valuetext", "0.005")
    assert page.evaluate("document.documentElement.scrollWidth") == SCREENS["phone"]["width"]
    page.set_viewport_size(SCREENS["projector"])
    eventually(page, lambda: sum(map(picture.bounding_box().get, ("y", "height"))) > 1050)
    press(page, "Start again")
    expect(question).to_be_visible()
    press(page, "Try it")
    expect(slider).to_have_attribute("aria-valuetext", "0.1")


def test_a_live_lesson_has_a_link_and_starts_again(page, server):
    visit(page, address := f"{server.url}/?view=learn&learn.lesson=3")
    press(page, "Copy link")
    says(page, "Copied.")
    eventually(page, lambda: page.evaluate("navigator.clipboard.readText()") == address)
    press(page, "Try it")
    expect(page.locator(".prompt").last).to_be_focused()
    says(page, "exact 42.8%")
    with recomputing(page):
        type_into(page, "Steepness", "0.5")
    eventually(page, lambda: column(page, "knots", "b") == [1, 0.5])
    drag(page, (1, 0.5), (1, 0.8))
    steepness = page.get_by_role("textbox", name="Steepness")
    eventually(page, lambda: abs(float(steepness.input_value()) - 0.2) < 0.05)
    press(page, "Start again")
    expect(page.get_by_label("I have not decided")).to_be_checked()
    press(page, "Try it")
    expect(steepness).to_have_value("1")
    says(page, "exact 42.8%")
    page.get_by_role("button", name="Share").click()
    script = page.locator("textarea").first
    expect(script).to_have_value(re.compile("alpha=0.5,"))
    type_into(page, "Stability", "0.7")
    expect(script).to_have_value(re.compile("alpha=0.7,"))
