"""Steps and the horizon in Explore."""

import pytest
from playwright.sync_api import expect

import firstpassage as fp
from tests.browser.driving import (
    Finger,
    at_rest,
    column,
    eventually,
    expect_boundary,
    expect_no_faults,
    expect_numbers,
    knots,
    pixel,
    press,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("explore")


def drag_by_mouse(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=8)
    page.mouse.up()


def drag_by_touch(page, start, end):
    Finger(page).swipe(start, end)


@pytest.mark.parametrize(
    "drag", [drag_by_mouse, pytest.param(drag_by_touch, marks=pytest.mark.phone)]
)
def test_a_knot_snaps_to_its_neighbour_s_time(drag, page, server):
    link = "?alpha=0.6&q=1&size=2000&boundary=piecewise:0,1,0.777,0.9,1.5,0.45,2,0.3"
    visit(page, f"{server.url}/{link}")
    for beside, steps in ((20, False), (4, True), (-30, True)):
        expect_numbers(page, fp.TemperedStable(0.6, 1, 1), knots(page), 2000)
        line, (x, y) = knots(page), pixel(page, 0.777, 0.45 - beside / 300)
        drag(page, pixel(page, line.times[2], line.levels[2]), (x + beside, y))
        assert knots(page) != line
        assert (knots(page).times[2] == 0.777) == steps
        expect_boundary(page, knots(page))
    eventually(page, lambda: column(page, "atoms", "x") == [0.777])


def test_a_step_from_the_table_survives_edits_and_a_reload(page, server):
    visit(page, f"{server.url}/?size=2000")
    press(page, "Table and import")
    type_into(page, "Time of knot 3", "0.5")
    expect_boundary(page, fp.PiecewiseLinear([0, 0.5, 0.5, 2], [1, 0.9, 0.45, 0.3]))
    press(page, "Add a knot after knot 1")
    eventually(page, lambda: knots(page).times.size == 5)
    press(page, "Delete knot 5")
    stepped = fp.PiecewiseLinear([0, 0.25, 0.5, 0.5], [1, 0.95, 0.9, 0.45])
    expect_boundary(page, stepped)
    type_into(page, "Horizon", "0.5")
    eventually(page, lambda: "horizon=0.5" in page.url)
    visit(page, page.url)
    expect_boundary(page, stepped)
    expect(page.locator(".facts")).to_contain_text("mean min(τ, 0.5)")
    settle(page)
    line = zip(column(page, "boundary", "t"), column(page, "boundary", "b"), strict=True)
    upright = [level for time, level in line if time == 0.5]
    assert (upright[0], upright[-1]) == (0.9, 0.45)
    eventually(page, lambda: column(page, "atoms", "x") == column(page, "horizon", "x") == [0.5])
    at_rest(page)
    expect_no_faults(page)
