"""Record the README's animation: a knot is dragged, and the law follows."""

import io
from typing import Any

import numpy as np
from PIL import Image

from tests.browser.driving import ROOT, SCREENS, chromium, dashboard, pixel, press, settle, visit

_POINTER = """([x, y]) => {
  window.ring ??= document.body.appendChild(document.createElement("div"))
  ring.style.cssText = `position: fixed; left: ${x - 16}px; top: ${y - 16}px; width: 26px;
    height: 26px; border: 3px solid #E69F00; border-radius: 50%; pointer-events: none; z-index: 99`
}"""


def frame(page: Any) -> Image.Image:
    """The page, once its exact curves are there."""
    page.wait_for_timeout(700)
    settle(page)
    page.wait_for_timeout(300)
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def main() -> None:
    with dashboard() as server, chromium() as browser:
        page = browser.new_page(viewport=SCREENS["laptop"])
        visit(page, server.url)
        press(page, "Got it")
        frames = [frame(page)]
        way = np.linspace(pixel(page, 1.2, 0.45), pixel(page, 0.72, 0.36), 8).tolist()
        page.mouse.move(*way[0])
        page.mouse.down()
        for point in way[1:]:
            page.mouse.move(*point, steps=2)
            page.evaluate(_POINTER, point)
            frames.append(frame(page))
    palette = frames[-1].quantize(256)
    first, *rest = (each.quantize(palette=palette, dither=Image.Dither.NONE) for each in frames)
    pauses = [1500, *[220] * (len(rest) - 1), 2000]
    path = ROOT / "assets" / "dashboard.gif"
    first.save(path, save_all=True, append_images=rest, duration=pauses, loop=0, optimize=True)


if __name__ == "__main__":
    main()
