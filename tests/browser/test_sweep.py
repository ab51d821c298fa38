import pytest
from playwright.sync_api import expect

from tests.browser.driving import at_rest, column, says, settle, visit

_PLACE = """([name, x, y]) => {
  const models = [...Bokeh.documents[0].all_models], renderer = models.find((m) => m.name == name)
  const view = Bokeh.index.find_one(models.find((m) => m.renderers?.includes(renderer) && m.x_range))
  view.el.scrollIntoView({block: "start"})
  const {left, top} = view.el.getBoundingClientRect()
  return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)]
}"""  # noqa: E501


def expect_explore(page, **values):
    says(page, "Sample size")
    for label, value in values.items():
        expect(page.get_by_role("textbox", name=label).first).to_have_value(value)


def test_a_point_is_read_and_opened_by_mouse_and_by_keyboard(page, server):
    visit(page, f"{server.url}/?view=sweep&sweep.points=4&size=1000")
    says(page, "4 points")
    settle(page)
    at_rest(page)
    name = "sweep creep_probability"
    place = page.evaluate(_PLACE, [name, 0.35, column(page, name, "y")[1]])
    page.mouse.move(*place)
    says(page, "α = 0.35. Probability of creeping")
    page.mouse.click(*place)
    expect_explore(page, Stability="0.35")

    page.go_back()
    says(page, "4 points")
    settle(page)
    page.get_by_label("At α").press("End")
    page.get_by_role("button", name="Open in Explore").press("Enter")
    expect_explore(page, Stability="0.95")


@pytest.mark.phone
def test_a_cell_is_opened_by_a_tap(page, server):
    visit(page, f"{server.url}/?view=sweep&sweep.points=2&sweep.cells=3&size=1000")
    page.get_by_label("Against", exact=True).select_option(label="Tempering q")
    says(page, "9 cells")
    settle(page)
    at_rest(page)
    page.touchscreen.tap(*page.evaluate(_PLACE, ["sweep cells", 0.5, 2]))
    expect_explore(page, Stability="0.5", Tempering="100")
