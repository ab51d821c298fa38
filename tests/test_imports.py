"""Who may import whom. The lists below are the map in docs/code.md."""

import ast
import re
from pathlib import Path

import pytest

import firstpassage as fp
from firstpassage_widgets.tabs import VIEWS

ROOT = Path(__file__).parents[1]
LIBRARY, WIDGETS = ROOT / "sampler" / "firstpassage", ROOT / "widgets" / "firstpassage_widgets"
#: A part imports only from the rows above its own.
LAYERS = [
    "_numerics _machine",
    "_limits typing",
    "_process _boundaries _origin limits",
    "_events _problem",
    "_loop",
    "direct paper laws",
    "_runs",
    "_summary files",
    "checks applications fitting",
]
#: Only the loop can draw a truncated process, so its ``sample`` imports that when it is called.
UPWARD = {"firstpassage._process.subordinator": {"_runs"}}
RANK = {part: rank for rank, row in enumerate(LAYERS) for part in row.split()}


def imported(source, module):
    """The full name of everything that the source of a module imports."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = module.split(".")[: -node.level] if node.level else []
            base += [node.module] if node.module else []
            yield from (".".join([*base, alias.name]) for alias in node.names)


def sources(package):
    for path in sorted(package.rglob("*.py")):
        yield path.read_text(), ".".join(path.relative_to(package.parent).with_suffix("").parts)


def upward(source, module):
    part = module.split(".")[1]
    names = [name.split(".") for name in imported(source, module)]
    others = {name[1] for name in names if name[0] == "firstpassage"} - {part, "__version__"}
    others -= UPWARD.get(module, set())
    wrong = [other for other in others if RANK[other] >= RANK[part]]
    return wrong + [name[0] for name in names if name[0] == "firstpassage_widgets"]


def private(source, module):
    """The library's names that a user could not find: those of no package's ``__all__``."""
    names = [name for name in imported(source, module) if name.startswith("firstpassage.")]
    names += [f"firstpassage.{name}" for name in re.findall(r"\bfp\.(\w+)", source)]

    def is_public(name):
        package, last = name.rsplit(".", 1)
        inside = package.split(".")[1:]
        if len(inside) > 1 or any(part.startswith("_") for part in inside):
            return False
        return last in (*__import__(package, fromlist=["__all__"]).__all__, "__version__")

    return [name for name in names if not is_public(name)]


def test_the_librarys_imports_run_one_way():
    inner = [pair for pair in sources(LIBRARY) if pair[1] != "firstpassage.__init__"]
    assert len(inner) > 100
    assert not {module: wrong for source, module in inner if (wrong := upward(source, module))}


def test_the_widgets_use_only_public_names():
    assert "first_passage" in fp.__all__
    found = {module: private(source, module) for source, module in sources(WIDGETS)}
    assert not {module: names for module, names in found.items() if names}


def test_views_holds_a_file_for_each_tab_and_nothing_else():
    files = {path.stem for path in (WIDGETS / "views").glob("[!_]*")}
    assert files == {tab.load().__module__.rsplit(".", 1)[1] for tab in VIEWS.values()}


@pytest.mark.parametrize(
    ("rule", "module", "source"),
    [
        (upward, "firstpassage.laws.law", "from ..direct import level"),
        (upward, "firstpassage._events", "def f():\n    from . import files"),
        (upward, "firstpassage.files.disk", "import firstpassage_widgets"),
        (private, "firstpassage_widgets.cli", "from firstpassage._limits import ALPHA"),
        (private, "firstpassage_widgets.cli", "from firstpassage.laws.times import Times"),
        (private, "firstpassage_widgets.cli", "x = fp._events"),
    ],
)
def test_each_rule_catches_a_breach(rule, module, source):
    assert rule(source, module)
