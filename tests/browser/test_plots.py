"""What every plot offers: a readout, an explanation, a large view; and the editor's axes."""

import math

import pytest
from playwright.sync_api import expect

import firstpassage as fp
from firstpassage_widgets.presets import OPENING
from firstpassage_widgets.style import static
from tests.browser.driving import (
    at_rest,
    column,
    drag,
    eventually,
    expect_boundary,
    expect_no_faults,
    expect_numbers,
    knots,
    pixel,
    press,
    recomputing,
    serious_findings,
    settle,
    type_into,
    visit,
)

pytestmark = pytest.mark.xdist_group("plots")
EDITOR = "Boundary and exact paths"


def on_view(page, plot, expression):
    model = f"Bokeh.documents[0].get_model_by_name({plot!r})"
    return page.evaluate(f"((view) => {expression})(Bokeh.index.find_one({model}))")


def spans(page, plot):
    return on_view(page, plot, "[view.frame.x_range, view.frame.y_range].map((r) => r.interval)")


def place(page, plot, x, y):
    at_rest(page)
    point = f"[view.frame.x_scale.compute({x}), view.frame.y_scale.compute({y})]"
    corner = page.get_by_role("img", name=f"{plot}.").first.bounding_box()
    across, down = on_view(page, plot, point)
    return corner["x"] + across, corner["y"] + down


def labels(page, plot, side):
    texts = "axis.model.formatter.doFormat(axis.tick_coords.major[axis.dimension])"
    return on_view(page, plot, f"((axis) => {texts})(view.axis_views[{side}])")


def open_large(page, plot):
    press(page, f"Open large: {plot}")
    height = page.viewport_size["height"]
    eventually(page, lambda: on_view(page, plot, "view.frame.bbox.height") > 0.55 * height)


def test_reading_and_looking_closer(page, server):
    visit(page, server.url)
    settle(page)
    tip, gap = page.get_by_role("tooltip"), page.get_by_role("img", name="Gap. share per bin")
    left, right, tall = (column(page, "gap", name)[30] for name in ("left", "right", "all"))
    expect(gap).to_be_visible()
    page.mouse.move(*place(page, "Gap", (left + right) / 2, tall / 2))
    expect(tip).to_have_text(column(page, "gap", "readout")[30], use_inner_text=True)
    page.mouse.move(*pixel(page, 1.2, 0.45))
    expect(tip).to_have_text("knot time t: 1.2 level: 0.45")
    press(page, "What is this? Gap")
    expect(page.get_by_role("note").filter(has_text="below the boundary")).to_be_visible()

    at_rest(page)
    before = gap.bounding_box(), spans(page, "Gap"), labels(page, "Gap", 0)
    open_large(page, "Gap")
    assert page.get_by_role("dialog").bounding_box() == {"x": 0, "y": 0} | page.viewport_size
    expect(page.get_by_role("dialog").get_by_label("Show as")).to_be_visible()
    press(page, "Log y")
    at_rest(page)
    low, high = spans(page, "Gap")[1]
    assert 0 < low < min(share for share in column(page, "gap", "all") if share)
    middle = on_view(page, "Gap", "view.frame.y_scale.invert(view.frame.bbox.vcenter)")
    assert middle == pytest.approx(math.sqrt(low * high))
    assert on_view(page, "Gap", "view.frame.y_scale.compute(0) > view.frame.bbox.bottom")
    assert serious_findings(page) == []

    page.mouse.move(*place(page, "Gap", -2, middle))
    for _ in range(6):  # One by one, as a busy browser would join them.
        wider = spans(page, "Gap")
        page.mouse.wheel(0, -200)
        eventually(page, lambda wider=wider: spans(page, "Gap") != wider)
    at_rest(page)
    assert -2.5 < spans(page, "Gap")[0][0] < -2 < spans(page, "Gap")[0][1]
    assert "0.01" in labels(page, "Gap", 0), "the places are logarithms"
    zoomed = spans(page, "Gap")
    page.keyboard.press("ArrowRight")
    eventually(page, lambda: spans(page, "Gap")[0][0] > zoomed[0][0])
    press(page, "Reset view")
    eventually(page, lambda: spans(page, "Gap") == before[1])
    press(page, "Zoom in")
    at_rest(page)
    tall = on_view(page, "Gap", "view.frame.bbox.height")
    press(page, "What is this?")
    eventually(page, lambda: on_view(page, "Gap", "view.frame.bbox.height") < tall - 30)
    page.keyboard.press("Escape")
    expect(page.get_by_role("button", name="Open large: Gap")).to_be_focused()
    eventually(
        page, lambda: (gap.bounding_box(), spans(page, "Gap"), labels(page, "Gap", 0)) == before
    )


def test_the_editor_s_axes_and_undoing_by_key(page, server):
    visit(page, f"{server.url}/?size=1000")
    settle(page)
    press(page, f"Zoom out: {EDITOR}")
    zoomed = spans(page, EDITOR)
    drag(page, (0, 1), (0, 1.6))
    assert knots(page).start == pytest.approx(1.6, abs=0.03), "beyond the fitted axis"
    expect_boundary(page, raised := knots(page))
    page.get_by_role("textbox", name="Tempering").press("Control+z")
    type_into(page, "Tempering", "1e6")
    eventually(page, lambda: max(column(page, "ends", "t")) > 100)
    assert knots(page) == raised, "in a box, the key is the box's"
    assert spans(page, EDITOR) == zoomed

    heavy = fp.TemperedStable(OPENING.process.alpha, OPENING.process.theta, 1e6)
    expect_numbers(page, heavy, raised, 1000)
    with recomputing(page):
        press(page, f"Fit the axes: {EDITOR}")
        page.keyboard.press("Control+z")
    expect_boundary(page, OPENING.boundary)
    assert spans(page, EDITOR)[0][1] > 100
    assert pixel(page, 0.5, 0)[0] - pixel(page, 0, 0)[0] > 25, "the knots do not pile up"
    drag(page, (1.2, 0.45), (1.5, 0.45))
    assert knots(page).times[2] == pytest.approx(1.5, abs=0.03)


@pytest.mark.phone
def test_tapping_and_pinching(page, server):
    visit(page, f"{server.url}/?size=1000")
    settle(page)
    page.get_by_role("button", name="Open large: Gap").tap()
    eventually(page, lambda: on_view(page, "Gap", "view.frame.bbox.height") > 350)
    expect(page.get_by_role("dialog").get_by_label("Show as")).to_be_visible()
    x, y = place(page, "Gap", -1.5, 1)
    page.touchscreen.tap(x, y)
    expect(page.get_by_role("tooltip")).to_contain_text("gap ≤")
    expect_no_faults(page, page.get_by_role("dialog"))

    (low, high), wire = spans(page, "Gap")[0], page.context.new_cdp_session(page)
    for kind, apart in ("touchStart", 30), ("touchMove", 45), ("touchMove", 60), ("touchEnd", 0):
        fingers = [{"x": 200 + side * apart, "y": 400, "id": side + 1} for side in (-1, 1) if apart]
        wire.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    halved = pytest.approx((high - low) / 2, rel=0.02)
    eventually(page, lambda: on_view(page, "Gap", "view.frame.x_range.span") == halved)
    page.get_by_role("button", name="Close").tap()
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_ticks_are_written_as_a_reader_would(page):
    helpers = static("figures/numbers.js")
    script = f"(ticks) => {{ {helpers} return ticks.map((x) => tickLabel(x, ticks)) }}"
    assert page.evaluate(script, [0, 2e-5, 4e-5]) == ["0", "2×10⁻⁵", "4×10⁻⁵"]
    assert page.evaluate(script, [-0.1, 1e-17, 0.1 + 0.2]) == ["−0.1", "0", "0.3"]
    assert page.evaluate(script, [1, 1e3, 1e6]) == ["1", "10³", "10⁶"]
    assert page.evaluate(script, [0, 2500]) == ["0", "2,500"]
