import re
from contextlib import nullcontext

import pytest
from playwright.sync_api import expect

from firstpassage_widgets.lessons import LESSONS
from tests.browser.driving import (
    column,
    drag,
    eventually,
    expect_boundary,
    knots,
    number,
    press,
    recomputing,
    says,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("views")


@pytest.mark.core
def test_tabs_share_the_scenario_and_come_back_alive(page, server):
    visit(page, f"{server.url}/?size=2000")
    settle(page)
    before = number(page, "mean")
    press(page, "Undershoot densities")
    press(page, "α = 0.9")
    says(page, "s = 14.85")
    type_into(page, "Value of s", "2")
    says(page, "s = 2.000")
    assert 0.8 < float(page.get_by_role("textbox", name="Quantile").input_value()) < 0.95
    press(page, "Rewind")
    press(page, "Step")
    says(page, "1 of 200 proposals")
    press(page, "Play")
    says(page, re.compile(r"\d\d of 200 proposals"))
    press(page, "Explore")
    expect(page.get_by_role("textbox", name="Stability")).to_have_value("0.9")
    eventually(page, lambda: number(page, "mean") < before - 0.1)
    expect(page.get_by_role("button", name="New sample")).to_be_visible()
    settle(page)
    drag(page, (2.0, 0.3), (2.0, 0.1))
    assert knots(page).levels[-1] == pytest.approx(0.1, abs=0.03)
    expect_boundary(page, knots(page))


def test_running_time_streams_and_stops(page, server):
    visit(page, f"{server.url}/?view=running-time")
    says(page, "events a second")
    says(page, "Measuring")
    press(page, "Stop")
    says(page, "Stopped.")


def test_barrier_options_follow_their_controls(page, server):
    visit(page, f"{server.url}/?view=options")
    says(page, "Not a martingale")
    says(page, "10,000 paths")
    page.get_by_text("Use the martingale drift").click()
    says(page, "martingale drift −0.0210")
    page.get_by_label("Option", exact=True).select_option("down-and-in put")
    expect(page.get_by_role("textbox", name="Barrier")).to_have_value("98")


def test_every_lesson_from_prediction_to_answer(page, server):
    visit(page, f"{server.url}/?view=learn")
    eventually(page, lambda: len(column(page, "ends", "t")) == 7)
    press(page, "Rewind")
    eventually(page, lambda: column(page, "ends", "t") == [0])
    press(page, "Step")
    eventually(page, lambda: column(page, "ends", "t")[0] > 0)
    for lesson in LESSONS:
        expect(page.get_by_role("heading", name=lesson.title)).to_be_visible()
        page.get_by_text(lesson.choices[lesson.answer], exact=True).click()
        # A lesson with a live story keeps the plots that it opens with.
        with nullcontext() if lesson.live_story else recomputing(page):
            press(page, "Try it")
        settle(page)
        press(page, "Show the answer")
        says(page, "You were right.")
        if lesson is not LESSONS[-1]:
            press(page, "Next lesson")
