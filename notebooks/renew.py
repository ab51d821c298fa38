"""Run the notebooks, and store only what a reader can see without running them: text and pictures.

    python -m notebooks.renew [NOTEBOOK ...]

The kernel turns each plot or view into a page, and Chromium takes that page's picture.
"""

import base64
import io
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output
from PIL import Image
from playwright.sync_api import Browser

from tests.browser.driving import ROOT, chromium

PAGE = "text/x-page"
#: The width of a view in CSS pixels, and the picture's pixels to each of those.
WIDTH, SCALE = 960, 1.5
_FIGURES = "[...Bokeh.index.all_views()].filter((view) => view.model.type == 'Figure')"


def show_as_pages() -> None:
    """In the kernel: display plots and finished views as pages that need no Python."""
    import holoviews as hv
    import panel as pn
    from bokeh.core.validation import silence, warnings
    from IPython import get_ipython
    from IPython.display import display

    from firstpassage_widgets.notebook import Embeddable

    def show(content: Any, **size: int) -> None:
        page = io.StringIO()
        pn.Column(content, css_classes=["picture"], **size).save(page, resources="inline")
        display({PAGE: page.getvalue()}, raw=True)

    def show_plot(plot: Any) -> None:
        figure = hv.render(plot, backend="bokeh")
        figure.toolbar_location = None
        show(figure)

    def show_view(view: Embeddable) -> None:
        view.wait()
        show(view, width=WIDTH)

    silence(warnings.EMPTY_LAYOUT)  # Views keep empty boxes for what is built when asked for.
    formatter = get_ipython().display_formatter.ipython_display_formatter
    formatter.for_type(hv.core.Dimensioned, show_plot)
    formatter.for_type(Embeddable, show_view)


def executed(path: Path) -> NotebookNode:
    """The notebook with new outputs. An error in any cell is raised."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.insert(0, new_code_cell("__import__('notebooks.renew').renew.show_as_pages()"))
    client = NotebookClient(notebook, record_timing=False, coalesce_streams=True)
    # Whether a progress bar appears depends on how busy the machine is.
    client.execute(cwd=ROOT, env=os.environ | {"TQDM_DISABLE": "1"})
    del notebook.cells[0]
    notebook.metadata.language_info = {"name": "python"}
    notebook.metadata.pop("widgets", None)
    return notebook


def picture(browser: Browser, html: str, alt: str) -> NotebookNode:
    """An output that holds the page's picture."""
    screen = {"width": WIDTH + 40, "height": 2000}
    with browser.new_context(viewport=screen, device_scale_factor=SCALE, offline=True) as context:
        page = context.new_page()
        page.set_content(html)
        page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
        page.wait_for_function(f"{_FIGURES}.every((view) => view.has_finished())")
        content, shot, last = page.locator(".picture"), b"", None
        while shot != last:  # A view lays itself out again once it knows its width.
            shot, last = content.screenshot(animations="disabled"), shot
    image, png = Image.open(io.BytesIO(shot)).convert("RGB"), io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(png, "PNG", optimize=True)
    data = {"image/png": base64.b64encode(png.getvalue()).decode(), "text/plain": alt}
    about = {"width": round(image.width / SCALE), "alt": alt}
    return new_output("display_data", data, metadata={"image/png": about})


def kept(browser: Browser, cell: NotebookNode) -> list[NotebookNode]:
    """The cell's text and pictures, without the scripts that live plots need."""
    outputs = []
    for output in cell.outputs:
        if output.get("name") == "stderr":
            raise ValueError(f"This cell complains:\n{cell.source}\n\n{output.text}")
        if output.output_type == "stream":
            outputs.append(output)
        elif PAGE in output.data:
            if "alt" not in cell.metadata:
                raise ValueError(
                    f'Describe the picture as "alt" in the metadata of:\n{cell.source}'
                )
            outputs.append(picture(browser, output.data[PAGE], cell.metadata.alt))
        elif output.output_type == "execute_result":
            text = {"text/plain": output.data["text/plain"]}
            outputs.append(new_output("execute_result", text, execution_count=cell.execution_count))
    return outputs


def renew(path: Path) -> None:
    """Rewrite one notebook, or leave it as it is if anything fails."""
    notebook = executed(path)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    with chromium() as browser:
        for count, cell in enumerate(code, 1):
            cell.execution_count = count
            cell.outputs = kept(browser, cell)
    nbformat.write(notebook, path)
    print(f"{path.name}: {path.stat().st_size / 1000:.0f} kB", flush=True)


if __name__ == "__main__":
    paths = [Path(name) for name in sys.argv[1:]] or sorted(ROOT.glob("notebooks/*.ipynb"))
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(renew, paths))
