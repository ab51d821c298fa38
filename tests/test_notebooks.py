"""The notebooks as they are stored. That they run is tested in JupyterLab itself."""

import base64
import io
import re
from decimal import Decimal
from pathlib import Path

import holoviews as hv
import nbformat
import numpy as np
import pytest
from nbconvert.filters import markdown2html
from PIL import Image

import firstpassage as fp
from firstpassage_widgets import plots

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
SOLUTION = re.compile(
    r"<details>\n<summary>Solution \d</summary>\n\n(?P<words>.+?)\n\n"
    r"```python\n(?P<code>.+?)```\n\nIt prints:\n\n```text\n(?P<printed>.+?)```\n\n</details>",
    re.DOTALL,
)
DECIMAL = re.compile(r"\d+\.\d+(?:e[+-]\d+)?")
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


def prose(path):
    return "\n\n".join(cell.source for cell in cells(path, "markdown"))


@each_notebook
def test_only_text_and_pictures_are_stored(path):
    assert path.stat().st_size < 500_000
    stored = path.read_text(encoding="utf-8")
    assert re.findall(r"<script|javascript|vnd\.|np\.\w+\d\d\(| at 0x", stored) == []
    assert set(nbformat.read(path, as_version=4).metadata) == {"kernelspec", "language_info"}
    code = cells(path, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert all(cell.outputs for cell in code[1:])
    for output in (output for cell in code for output in cell.outputs):
        if output.output_type == "stream":
            assert output.name == "stdout"
        else:
            assert set(output.data) <= {"text/plain", "image/png"}
        assert not re.search(r"array\(|np\.", output.get("text") or output.data["text/plain"])


@each_notebook
def test_each_picture_is_drawn_and_described(path):
    described = [cell for cell in cells(path, "code") if "alt" in cell.metadata]
    assert len(described) >= 2
    for cell in described:
        data = cell.outputs[-1].data
        assert data["text/plain"] == cell.metadata.alt
        image = Image.open(io.BytesIO(base64.b64decode(data["image/png"]))).convert("RGB")
        assert min(image.size) > 300
        # Empty axes are all grey.
        assert np.mean(np.ptp(np.asarray(image), axis=2) > 60) > 0.002


@each_notebook
def test_the_formulas_survive_markdown_and_the_links_lead_somewhere(path):
    text = prose(path)
    formulas = re.findall(r"\$\$(.+?)\$\$|\$(.+?)\$", text)
    assert sum(bool(displayed) for displayed, _ in formulas) >= 2
    html = markdown2html(text)
    for formula in map("".join, formulas):
        # Some renderers take these for Markdown or HTML before they look for mathematics.
        assert not re.search(r"[<>*&]|\\\W", formula)
        assert formula in html
    links = re.findall(r"\]\(([\w./-]+)(?:#[\w-]+)?\)", text)
    assert [link for link in links if not (path.parent / link).exists()] == []
    assert "González Cázares" in text


@each_notebook
def test_the_solutions_print_what_they_state(path, capsys):
    text, names = prose(path), {}
    questions = re.findall(r"^\d\. .+", text.partition("## Exercises")[2], re.MULTILINE)
    solutions = list(SOLUTION.finditer(text))
    assert len(solutions) in (2, 3)
    exec(cells(path, "code")[0].source, names)
    for question, solution in zip(questions, solutions, strict=True):
        exec(solution["code"], dict(names))
        printed, stated = capsys.readouterr().out, solution["printed"]
        assert DECIMAL.sub("#", printed) == DECIMAL.sub("#", stated)
        numbers = DECIMAL.findall(stated)
        for new, old in zip(DECIMAL.findall(printed), map(Decimal, numbers), strict=True):
            # Another NumPy draws other numbers, which may round the other way.
            assert abs(Decimal(new) - old) <= Decimal(10) ** old.as_tuple().exponent
        assert set(DECIMAL.findall(solution["words"])) <= {*numbers, *DECIMAL.findall(question)}


def test_no_legend_of_a_plot_is_inside_its_axes():
    process, boundary = fp.TemperedStable(0.5), fp.Linear(1.0, -1.0)
    u = fp.solve_fpde(t=[0.1, 0.2], x=[1.0, 2.0], size=2000, rng=0)
    for plot in (
        plots.paths(process, boundary, rng=0),
        plots.joint(fp.first_passage(process, boundary, 200, rng=0)),
        plots.joint(fp.first_passage(process, boundary, 200, rng=0, horizon=0.5)),
        plots.estimate([1.0, 2.0], u, ["early", "late"]),
    ):
        figure = hv.render(plot, "bokeh")
        (legend,) = figure.legend
        assert legend in figure.above
