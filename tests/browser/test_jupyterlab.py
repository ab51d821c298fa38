import os
import sys

import nbformat
from playwright.sync_api import expect

from tests.browser.driving import Server, column, drag, eventually, number, settle

CELLS = [
    "from firstpassage_widgets import Explore; view = Explore(size=20_000); view",
    "from firstpassage_widgets import BoundaryEditor; BoundaryEditor(view.scenario)",
    "print('last level', view.boundary.levels[-1].round(1), 'events', len(view.events))",
    "view.scenario.theta = 4",
    "from firstpassage_widgets import plots; plots.histogram(view.events, 'gap')",
]


def test_a_drag_in_jupyterlab_reaches_python_and_the_plots_redraw(tab, tmp_path):
    page, complaints = tab
    cells = [nbformat.v4.new_code_cell(source) for source in CELLS]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "test.ipynb")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    lab = Server(
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
        *("--port={port}", "--IdentityProvider.token=test", "--LabApp.expose_app_in_browser=True"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        cwd=tmp_path,
        env=os.environ | dict.fromkeys(folders, str(tmp_path / "state")),
    )

    def run(index):
        page.evaluate(
            f"""async () => {{
              jupyterapp.shell.currentWidget.content.activeCellIndex = {index}
              await jupyterapp.commands.execute("notebook:run-cell")
            }}"""
        )

    def figures(count):
        views = "[...Bokeh.index.all_views()].filter((view) => view.model.type == 'Figure')"
        page.wait_for_function(f"{views}.filter((view) => view.has_finished()).length == {count}")

    with lab:
        page.set_viewport_size({"width": 1700, "height": 2200})
        page.goto(f"{lab.url}/lab/tree/test.ipynb?token=test")
        session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
        page.wait_for_function(f"{session}?.kernel?.status == 'idle'")
        run(0)
        settle(page)
        run(1)
        figures(8)
        bars, mean = column(page, "time", "all"), number(page, "mean")
        drag(page, (1.2, 0.45), (1.2, 0.1))
        eventually(
            page, lambda: column(page, "time", "all") != bars and number(page, "mean") < mean
        )
        second = (
            "Bokeh.documents.at(-1).get_model_by_name('knots').data_source.data.b.at(-1) < 0.15"
        )
        page.wait_for_function(second)
        expect(page.locator("#size")).to_have_text("20,000")
        run(2)
        expect(page.get_by_text("last level 0.1 events 20000")).to_be_visible()
        run(3)
        expect(page.get_by_role("textbox", name="Intensity")).to_have_value("4")
        eventually(page, lambda: number(page, "mean") < mean / 2)
        run(4)
        figures(9)
    # Panel itself asks for a few stylesheets that the widgets do without.
    requests = [words for words in complaints if words.startswith("request to")]
    assert [words for words in requests if ".css" not in words] == []
