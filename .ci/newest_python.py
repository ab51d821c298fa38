"""Print the path of the newest released Python on this machine, looking on PATH and in pyenv."""

import os
import subprocess
import sys
from pathlib import Path

_ASK = "import sys, venv, ensurepip; print(*sys.version_info[:4])"


def candidates() -> list[Path]:
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = [*map(Path, os.get_exec_path()), *pyenv.glob("versions/*/bin")]
    return [path for folder in folders for path in folder.glob("python3.[1-9][0-9]")]


def version(python: Path) -> tuple[int, ...]:
    """Its version, or nothing if it cannot make an environment or is a pre-release."""
    words = subprocess.run([python, "-c", _ASK], capture_output=True, text=True).stdout.split()
    return tuple(map(int, words[:3])) if words[3:] == ["final"] else ()


def main() -> None:
    newest, python = max((version(path), path) for path in [Path(sys.executable), *candidates()])
    if newest[:2] <= sys.version_info[:2]:
        words = (
            f"WARNING: Python {sys.version.split()[0]}, which `make test` uses, is the only or the "
            "newest one here.\nOthers get another Bokeh and Panel, which go UNTESTED."
        )
        print("!" * 80, words, "!" * 80, sep="\n", file=sys.stderr)
    print(f"Testing the wheel on Python {'.'.join(map(str, newest))}", file=sys.stderr)
    print(python)


if __name__ == "__main__":
    main()
