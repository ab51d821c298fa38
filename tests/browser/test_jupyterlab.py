import os
import shutil
import sys

import nbformat
import pytest
from playwright.sync_api import expect

from tests.browser.driving import (
    ROOT,
    Server,
    column,
    drag,
    eventually,
    expect_no_faults,
    number,
    says,
    settle,
    type_into,
)

pytestmark = pytest.mark.xdist_group("jupyterlab")
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
CURRENT = "jupyterapp.shell.currentWidget"


class Lab:
    """A JupyterLab server, with one notebook open at a time."""

    def __init__(self, url, folder):
        self.url, self.folder = url, folder

    def open(self, page, name, cells=None):
        if cells:
            kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
            cells = [nbformat.v4.new_code_cell(source) for source in cells]
            nbformat.write(
                nbformat.v4.new_notebook(cells=cells, metadata=kernel), self.folder / name
            )
        self.page = page
        page.goto(f"{self.url}/lab/workspaces/{name[:-6]}/tree/{name}?token=test")
        session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
        page.wait_for_function(f"{session}?.kernel?.status == 'idle'")

    def run(self, index):
        self.page.evaluate(f"{CURRENT}.content.activeCellIndex = {index}")
        self.command("notebook:run-cell")

    def command(self, name):
        self.page.evaluate(f"async () => {{ await jupyterapp.commands.execute({name!r}) }}")

    def cells(self):
        cells = self.page.evaluate(f"{CURRENT}.content.model.toJSON().cells")
        return [cell for cell in cells if cell["cell_type"] == "code"]

    def scroll_to_the_view(self):
        """Cells out of sight may be hidden, so the notebook must do the scrolling."""
        shown = "(cell) => JSON.stringify(cell.outputs ?? '').includes('connection_lost')"
        index = f"{CURRENT}.content.model.toJSON().cells.findLastIndex({shown})"
        self.page.evaluate(f"void {CURRENT}.content.scrollToItem({index}, 'start')")
        expect(self.page.locator(".frame")).to_be_visible()

    def shut_down(self):
        self.page.evaluate(f"{CURRENT}.sessionContext.shutdown()")


@pytest.fixture(scope="module")
def jupyter(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    places = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    with Server(
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *("--port={port}", "--IdentityProvider.token=test", "--LabApp.expose_app_in_browser=True"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        cwd=folder,
        # On a busy machine a progress bar would appear, and be taken for a complaint.
        env=os.environ | dict.fromkeys(places, str(folder / "state")) | {"TQDM_DISABLE": "1"},
    ) as server:
        yield Lab(server.url, folder)


@pytest.fixture
def lab(jupyter, tab):
    yield jupyter
    jupyter.shut_down()
    # Panel itself asks for a few stylesheets that the widgets do without.
    requests = [words for words in tab[1] if words.startswith("request to")]
    assert [words for words in requests if ".css" not in words] == []


def figures(page, count):
    views = "[...Bokeh.index.all_views()].filter((view) => view.model.type == 'Figure')"
    page.wait_for_function(f"{views}.filter((view) => view.has_finished()).length == {count}")


def formats(cell):
    return {name for output in cell["outputs"] for name in output.get("data", ())}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_run_all_completes(path, lab, tab):
    page, _ = tab
    shutil.copy(path, lab.folder)
    lab.open(page, path.name)
    stored = lab.cells()
    expect(page.locator(".jp-RenderedMarkdown mjx-container").first).to_be_visible()
    # This takes the first number, so no count that was stored can pass for a new one.
    kernel = f"{CURRENT}.sessionContext.session.kernel"
    page.evaluate(f"{kernel}.requestExecute({{code: 'pass'}}).done")
    lab.command("notebook:run-all-cells")
    cells = lab.cells()
    for old, new in zip(stored, cells, strict=True):
        assert new["execution_count"] == old["execution_count"] + 1
        assert new["outputs"] or not old["outputs"]
        assert "image/png" not in formats(new)
        if "image/png" in formats(old):
            assert "text/html" in formats(new)
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert [out for out in outputs if "evalue" in out or out.get("name") == "stderr"] == []
    frame = page.locator(".frame")
    lab.scroll_to_the_view()
    if "creeping" in path.name:
        eventually(page, lambda: len(column(page, "ends", "t")) == 7)
    elif "running-times" in path.name:
        # The studies that follow take long, and are run to their end in the tests of the widgets.
        expect(frame.locator(".facts")).to_contain_text("events a second")
        frame.get_by_role("button", name="Stop").evaluate_all("(all) => all[0]?.click()")
        expect(frame.locator("[data-state=stopped], [data-state=done]")).to_be_attached()
    else:
        settle(page)
    expect(frame).not_to_contain_text("exact …")
    if "tour" in path.name:
        expect(page.get_by_role("textbox", name="Stability")).to_have_value("0.8")
        says(page, "exact 43.9")
    plots = frame.locator(".bk-Figure")
    eventually(page, lambda: min(plot.bounding_box()["width"] for plot in plots.all()) > 220)
    expect_no_faults(page, frame)


@pytest.mark.core
def test_drags_and_keys_reach_python_and_the_plots_redraw(lab, tab):
    page, _ = tab
    page.set_viewport_size({"width": 1700, "height": 2200})
    cells = [
        "from firstpassage_widgets import Explore; view = Explore(size=20_000); view",
        "from firstpassage_widgets import BoundaryEditor; BoundaryEditor(view.scenario)",
        "print('last level', view.boundary.levels[-1].round(1), 'events', len(view.events))",
        "view.scenario.theta = 4",
        "from firstpassage_widgets import plots; plots.histogram(view.events, 'gap')",
        "import panel as pn; print('inline is', pn.config.inline)",
    ]
    lab.open(page, "drag.ipynb", cells)
    lab.run(0)
    settle(page)
    lab.run(1)
    figures(page, 8)
    bars, mean = column(page, "time", "all"), number(page, "mean")
    drag(page, (2.0, 0.3), (1.4, 0.1))
    eventually(page, lambda: column(page, "time", "all") != bars and number(page, "mean") < mean)
    second = "Bokeh.documents.at(-1).get_model_by_name('knots').data_source.data.b.at(-1) < 0.15"
    page.wait_for_function(second)
    type_into(page, "Sample size", "3000")
    expect(page.locator("#size")).to_have_text("3,000")
    lab.run(2)
    says(page, "last level 0.1 events 3000")
    lab.run(3)
    expect(page.get_by_role("textbox", name="Intensity")).to_have_value("4")
    eventually(page, lambda: number(page, "mean") < mean / 2)
    lab.run(4)
    figures(page, 9)
    lab.run(5)
    says(page, "inline is False")
    lab.shut_down()
    page.get_by_role("slider", name="Stability").press("ArrowRight")
    says(page, "Python is not answering")


def test_a_reloaded_page_shows_what_the_kernel_holds(lab, tab):
    page, _ = tab
    cell = "from firstpassage_widgets import Explore; Explore(size=2000)"
    lab.open(page, "reloaded.ipynb", [cell])
    for _ in range(2):  # The second run drops the output that held the scripts.
        lab.run(0)
        settle(page)
    type_into(page, "Sample size", "3000")
    expect(page.locator("#size")).to_have_text("3,000")
    lab.command("docmanager:save")
    lab.open(page, "reloaded.ipynb")
    expect(page.get_by_role("textbox", name="Sample size")).to_have_value("3000")
    expect(page.locator("#size")).to_have_text("3,000")
    type_into(page, "Sample size", "4000")
    expect(page.locator("#size")).to_have_text("4,000")
    eventually(page, lambda: 99 < sum(column(page, "time", "all")) < 100.01)


def test_a_view_in_the_notebook_s_own_layout_and_then_in_a_later_output(lab, tab):
    page, _ = tab
    cells = [
        "import panel as pn; pn.extension(inline=True)",
        "from firstpassage_widgets import Explore\n"
        "view = Explore(size=2000); display(pn.Column('Mine', view, width=700))\n"
        "view.scenario.size = 3000; view.wait(); view.editor.details.append('Added ' + 'early')\n"
        "view.editor.details.visible = True",
        "view",
    ]
    lab.open(page, "guest.ipynb", cells)
    lab.run(0)
    lab.run(1)
    expect(page.locator("#size")).to_have_text("3,000")
    settle(page)
    says(page, "Added early")
    type_into(page, "Sample size", "4000")
    expect(page.locator("#size")).to_have_text("4,000")
    expect_no_faults(page, page.locator(".frame"))
    lab.run(2)
    says(page, "This view has moved")
    expect(page.locator("#size")).to_have_text("4,000")
    type_into(page, "Sample size", "5000")
    expect(page.locator("#size")).to_have_text("5,000")
