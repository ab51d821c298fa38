"""The shape of the package: what imports what, and that it works once installed."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.browser.driving import ROOT, Server, fetch

PARTS = {"direct", "paper", "laws"}


def modules_after(code):
    script = f"import sys, firstpassage as fp; {code}; print(*sys.modules)"
    return subprocess.check_output([sys.executable, "-c", script], text=True).split()


def test_the_library_loads_no_plotting_package():
    loaded = modules_after("[getattr(fp, name) for name in fp.__all__]")
    assert not {"panel", "bokeh", "holoviews", "matplotlib", "pandas", "param"} & set(loaded)


@pytest.mark.parametrize("part", sorted(PARTS))
def test_the_samplers_and_the_laws_are_independent(part):
    loaded = modules_after(f"import firstpassage.{part}")
    assert {name for name in PARTS if f"firstpassage.{name}" in loaded} == {part}


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_runs_outside_the_checkout(route, tmp_path):
    source, place = tmp_path / "source", tmp_path / "environment"
    for name in ("sampler", "widgets"):
        shutil.copytree(ROOT / name, source / name)
    for name in ("pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, source)
    pip = [sys.executable, "-m", "pip", "--quiet"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    if route == "git":
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
        for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "test", "--no-gpg-sign"]):
            subprocess.run([*git, *words], cwd=source, check=True)
        subject = f"git+{source.as_uri()}"
    else:
        subprocess.run([*pip, "wheel", *offline, "-w", tmp_path, source], check=True)
        (subject,) = tmp_path.glob("*.whl")

    # The dependencies come from this environment, but not its link to the checkout.
    venv.create(place, symlinks=os.name == "posix")
    paths = sysconfig.get_paths(vars={"base": place, "platbase": place})
    (Path(paths["purelib"]) / "dependencies.pth").write_text(sysconfig.get_paths()["purelib"])
    python, command = Path(paths["scripts"]) / "python", Path(paths["scripts"]) / "firstpassage"
    subprocess.run(
        [python, *pip[1:], "install", *offline, "--ignore-installed", subject], check=True
    )
    shutil.rmtree(source)

    outside = {"cwd": tmp_path, "text": True}
    script = "import firstpassage_widgets as w; print(w.__file__)"
    assert subprocess.check_output([python, "-c", script], **outside).startswith(str(place))
    assert "100,000" in subprocess.check_output([command, "sample", "--alpha", "0.5"], **outside)
    with Server(command, "serve", "--port", "{port}", "--no-show", cwd=tmp_path) as server:
        assert "<title>firstpassage</title>" in fetch(f"{server.url}/?view=learn")
