"""Programs, commands and pickles of release e69567d keep working."""

import pickle
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

import firstpassage as fp
from firstpassage_widgets.cli import build_parser, main

HERE = Path(__file__).parent
PROCESS = fp.TemperedStable(0.6, 1.5, 2.0)


def unpickle(name):
    return pickle.loads((HERE / f"{name}.pickle").read_bytes())


@pytest.mark.parametrize(
    "page", ["README", "barrier-options", "dashboard", "files", "fpde", "laws", "library", "paper"]
)
def test_the_examples_run_unchanged(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = HERE / "examples" / f"{page}.txt"
    exec(compile(path.read_text(encoding="utf-8"), path, "exec"), {})
    written = {"dashboard": ["explore.html"], "files": ["events.csv", "run.json"]}
    assert sorted(file.name for file in tmp_path.iterdir()) == written.get(page, [])


@pytest.mark.parametrize("line", (HERE / "commands.txt").read_text().splitlines())
def test_the_commands_run(line, tmp_path, monkeypatch, capsys):
    shutil.copytree(HERE / "assets", tmp_path / "assets")
    monkeypatch.chdir(tmp_path)
    words = shlex.split(line)[1:]
    # The last --size counts, which keeps a long run short.
    size = int(min(build_parser().parse_args(words).size, 10**6))
    assert main([*words, "--size", str(size)]) == 0
    assert capsys.readouterr().out.startswith(f"{size:,} first-passage events")
    if "--output" in words:
        assert len(fp.read_events(words[words.index("--output") + 1])) == size


def test_a_pickled_process_and_boundaries_draw_as_new_ones_do():
    process, boundaries = unpickle("process"), unpickle("boundaries")
    plateau = fp.PiecewiseLinear([0, 0.2, 0.5, 1], [2, 2, 0.8, 0.6])
    new = [fp.Constant(1.0), fp.Linear(1.0, -0.5), fp.Exponential(1.0, 0.7), plateau]
    assert (process, boundaries[:-1]) == (PROCESS, new)
    for old, boundary in zip(boundaries, [*new, fp.Curve(np.cos)], strict=True):
        drawn = fp.first_passage(process, old, 50, 1), fp.first_passage(PROCESS, boundary, 50, 1)
        assert drawn[0].to_dataframe().equals(drawn[1].to_dataframe())


@pytest.mark.parametrize("number", range(10))
def test_pickled_events_open_whole_and_their_seed_draws_them_again(number):
    old = unpickle("events")[number]
    options = old.seed, old.method, old.horizon
    new = fp.first_passage(old.process, old.boundary, 20, *options, work=old.work is not None)
    assert repr(old) == repr(new)
    stored, drawn = old.to_dataframe(), new.to_dataframe()
    # Another processor may round differently.
    np.testing.assert_allclose(drawn[stored.columns].astype(float), stored.astype(float), rtol=1e-9)
