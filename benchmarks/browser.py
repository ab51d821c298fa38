"""Slider-to-repaint and first-paint times of Explore, in a real browser."""

import statistics
from typing import Any

import bokeh

from tests.browser.driving import chromium, dashboard, press, settle, type_into

# Both scripts resolve after the frame in which the last of the four histograms has been painted.
_NAMES = '["Passage time", "Undershoot, on jumps", "Gap", "Overshoot"]'
_OPENING = f"""() => new Promise((resolve) => {{
  const drawn = (name) => {{
    const model = window.Bokeh?.documents?.[0]?.get_model_by_name(name)
    const view = model && Bokeh.index.find_one(model)
    return view?.frame && view.has_finished() && model.renderers[0].data_source.data.all.length
  }}
  const poll = () => {_NAMES}.every(drawn)
    ? requestAnimationFrame(() => setTimeout(() => resolve(performance.now())))
    : setTimeout(poll, 5)
  poll()
}})"""
_SLIDE = f"""async (range, step) => {{
  const repaints = {_NAMES}.map((name) => new Promise((resolve) => {{
    const model = Bokeh.documents[0].get_model_by_name(name), view = Bokeh.index.find_one(model)
    const source = model.renderers[0].data_source, old = source.data
    const check = () => {{
      if (source.data !== old) {{ view.repainted.disconnect(check); resolve() }}
    }}
    view.repainted.connect(check)
  }}))
  const begin = performance.now()
  range.value = Number(range.value) + step
  range.dispatchEvent(new Event("input", {{bubbles: true}}))
  await Promise.all(repaints)
  await new Promise((resolve) => setTimeout(resolve))
  return performance.now() - begin
}}"""


def opening_time(browser: Any, url: str) -> tuple[Any, float]:
    """A new visitor with an empty cache, and the milliseconds until the plots are drawn."""
    page = browser.new_context(viewport={"width": 1280, "height": 720}).new_page()
    page.goto(url, wait_until="commit")
    return page, page.evaluate(_OPENING)


def slider_times(page: Any, moves: int = 30) -> list[float]:
    """Milliseconds from each move of the slider for α to the repaint."""
    slider, times = page.get_by_role("slider", name="Stability"), []
    for move in range(moves):
        settle(page)
        page.wait_for_timeout(300)
        times.append(slider.evaluate(_SLIDE, 2 if move % 10 < 5 else -2))
    return times


def pin_three(page: Any) -> None:
    """Pin three values of θ, and go back to the first screen's."""
    for theta, letter in (("0.7", "A"), ("1.5", "B"), ("2", "C")):
        type_into(page, "Intensity", theta)
        press(page, "Pin to compare")
        page.get_by_role("button", name=f"Pinned as {letter}").wait_for()
    type_into(page, "Intensity", "1")
    page.wait_for_timeout(2000)


def main() -> None:
    with dashboard() as server, chromium() as browser:
        openings = []
        for _ in range(5):
            page, milliseconds = opening_time(browser, server.url)
            openings.append(milliseconds)
            page.wait_for_timeout(4000)
            page.context.close()
        page = opening_time(browser, server.url)[0]
        cases = {"slider to repaint": slider_times(page)}
        pin_three(page)
        cases["with three pins"] = slider_times(page)
    print(f"Bokeh {bokeh.__version__}")
    print(f"first plots, empty cache: median {statistics.median(openings):.0f} ms (target 2000)")
    for case, times in cases.items():
        tail = statistics.quantiles(times, n=20)[-1]
        print(f"{case}: median {statistics.median(times):.0f} ms (target 150), 95% {tail:.0f}")


if __name__ == "__main__":
    main()
