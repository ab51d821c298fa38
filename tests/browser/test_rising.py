"""Dragging a knot up, and the switch that holds the boundary non-increasing."""

import pytest
from playwright.sync_api import expect

import firstpassage as fp
from tests.browser.driving import (
    drag,
    eventually,
    expect_boundary,
    knots,
    pixel,
    press,
    visit,
)


def test_a_knot_goes_up_unless_the_boundary_is_held(page, server):
    visit(page, f"{server.url}/?size=100")
    drag(page, (1.2, 0.45), (1.2, 1.1))
    hill = knots(page)
    assert hill.levels == pytest.approx([1, 0.9, 1.1, 0.3], abs=0.02)
    expect_boundary(page, hill)

    switch = page.get_by_role("checkbox", name="Never rises")
    undo = page.get_by_role("button", name="Undo").bounding_box()
    assert undo["y"] < switch.bounding_box()["y"] < undo["y"] + undo["height"], "on one line"
    switch.check()
    expect_boundary(page, fp.PiecewiseLinear(hill.times, [1, 0.9, 0.9, 0.3]))
    press(page, "Undo")
    expect_boundary(page, hill)
    expect(switch).not_to_be_checked()


@pytest.mark.phone
def test_a_finger_makes_a_step_up(page, server):
    visit(page, f"{server.url}/?size=100")
    (x, y), end = pixel(page, 1.2, 0.45), pixel(page, 0.52, 1.15)
    finger = page.context.new_cdp_session(page)
    for kind, places in [("touchStart", [(x, y)]), ("touchMove", [end]), ("touchEnd", [])]:
        touches = [{"x": x, "y": y} for x, y in places]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})
    eventually(page, lambda: knots(page).times.tolist() == [0, 0.5, 0.5, 2])
    assert knots(page).levels == pytest.approx([1, 0.9, 1.15, 0.3], abs=0.02)
    expect_boundary(page, knots(page))
