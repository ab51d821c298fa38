"""The ``firstpassage`` command."""

from __future__ import annotations

import argparse
import dataclasses
import logging
import os
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NoReturn

import firstpassage as fp

_EXAMPLES = """\
examples:
  firstpassage sample --alpha 0.6 --q 2 --boundary linear:1,-0.5 --size 1e6
  firstpassage sample scenario.json --seed 7 --output events.csv
  firstpassage sample --alpha 0.9 --boundary knots.xlsx --size 1e9 --workers -1

Flags override the scenario file. Without --output no events are kept, so any size fits in memory.
"""
_WAYS_ROUND = {
    "columns": "choose with --columns TIME,LEVEL",
    "decimal": "choose with --decimal . or --decimal ,",
    "dates": "choose with --dates dmy or --dates mdy",
    "tidy": "--tidy mends that",
    "from_first": "--from-first counts time from the first row",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see --help)\n")


def _whole(text: str) -> int | float:
    """A count such as 1000, 1_000 or 1e6. The library says so if it is not whole."""
    try:
        return int(text) if text.isdecimal() else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"must be a whole number, got {text!r}") from None


def _pair(text: str) -> list[str]:
    if len(names := text.split(",")) != 2:
        raise argparse.ArgumentTypeError(f"must be two names or numbers, as in 1,3; got {text!r}")
    return names


def build_parser() -> argparse.ArgumentParser:
    """The command's arguments."""
    parser = _Parser(
        prog="firstpassage",
        description="Exact first passage of a tempered stable subordinator across a falling "
        "boundary. With no command, it serves the dashboard.",
    )
    version = f"firstpassage {fp.__version__}"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(title="commands", dest="command", metavar="COMMAND")

    serve = commands.add_parser("serve", help="serve the dashboard")
    serve.description = "Serve the dashboard, and open it in a browser."
    add = serve.add_argument
    add("--port", type=int, metavar="N", help="default: 5006, or a free one if that is taken")
    add("--no-show", action="store_true", help="do not open a browser")
    add("--address", default="127.0.0.1", help="where to listen (default: this machine only)")
    add(
        "--allow-origin",
        action="append",
        default=[],
        metavar="HOST:PORT",
        help="a name under which visitors reach the server; may be repeated",
    )

    sample = commands.add_parser(
        "sample",
        help="draw events, print a summary, and optionally save them",
        description="Draw exact first-passage events, and print a summary.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = sample.add_argument
    add("scenario", nargs="?", help="a scenario file, as the dashboard saves it")
    add("--alpha", type=float, help="stability index, from 0.001 to 0.999")
    add("--theta", type=float, help="intensity (default: 1)")
    add("--q", type=float, help="tempering (default: 0, a stable process)")
    add(
        "--boundary",
        help="a level (default: 1), linear:START,SLOPE, exponential:START,RATE, "
        "piecewise:T0,B0,T1,B1,..., or a CSV, text or xlsx table of times and levels",
    )
    add("--decimal", choices=[".", ","], metavar="MARK", help="that table's mark, if in doubt")
    add("--dates", choices=["dmy", "mdy"], help="its order of day and month, if in doubt")
    add(
        "--columns",
        type=_pair,
        metavar="TIME,LEVEL",
        help="its two columns, by name or by number from 1, if in doubt",
    )
    add("--tidy", action="store_true", help="sort it, extend it back to time 0, and mend its noise")
    add("--from-first", action="store_true", help="count its time from its first row")
    add("--size", type=_whole, help="number of events (default: 100000)")
    add("--seed", type=_whole, help="fixes the events, for one version of NumPy (default: 0)")
    add("--method", choices=["direct", "paper"], help="the sampler (default: direct)")
    add("--horizon", type=float, help="censor passages after this time")
    add("--output", "-o", metavar="FILE", help="save the events, as .csv or .npz")
    add("--workers", type=int, default=1, help="threads; -1 for each usable core (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
    add("--version", action="version", version=version)

    site = commands.add_parser("site", help="write the lessons as static pages")
    site.description = "Write the lessons and an index as pages that need no server or network."
    site.add_argument("folder", metavar="DIR", help="where to write them; it is made if need be")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("--") and words[0] not in ("--help", "--version")):
        words.insert(0, "serve")
    options = build_parser().parse_args(words)
    try:
        if options.command == "sample":
            with _interrupted_by_termination():
                _sample(options)
        elif options.command == "site":
            from .lessons.site import write_site

            with _interrupted_by_termination():
                index = write_site(options.folder, progress=sys.stderr.isatty())
            print(f"Wrote the lessons. Open {index}")
        else:
            from .server import serve

            serve(options.port, options.address, options.allow_origin, show=not options.no_show)
    except KeyboardInterrupt:
        print("firstpassage: interrupted", file=sys.stderr)
        return 130
    except (ValueError, TypeError, OSError) as error:
        cause = str(error)
        if isinstance(error, OSError) and error.filename:
            cause = f"{error.filename!r}: {error.strerror}"
        print(f"firstpassage: {' '.join(cause.splitlines())}", file=sys.stderr)
        return 1
    return 0


def _sample(options: argparse.Namespace) -> None:
    from firstpassage.files import dump_events, format_of, replacing

    settings = _settings(options)
    with ExitStack() as last, ExitStack() as stack:
        # The output is opened first, so that a bad path is refused before the work.
        kind = format_of(options.output) if options.output else ""
        file = stack.enter_context(replacing(options.output)) if kind else None
        running = {"workers": options.workers, "progress": sys.stderr.isatty()}
        if options.scheduler:
            running["executor"] = stack.enter_context(_cluster(options.scheduler))
        if file is None:
            summary = fp.summarize(*settings.arguments, **running)
        else:
            events = settings.draw(**running)
            dump_events(events, file, kind, title=settings.title)
            summary = fp.Summary.of(events)
        # Printed once the output is safe, also if that is under another name.
        last.callback(print, f"{summary}\n  {settings.method} method, seed {settings.seed}")
    if options.output:
        print(f"Saved to {options.output}")


def _settings(options: argparse.Namespace) -> fp.Settings:
    def given(*names: str) -> dict[str, Any]:
        return {name: vars(options)[name] for name in names if vars(options)[name] is not None}

    if options.scenario:
        with _naming(options.scenario):
            base = fp.read_scenario(options.scenario)
    elif options.alpha is None:
        raise ValueError(
            "give a scenario file, or at least --alpha (see firstpassage sample --help)"
        )
    else:
        base = fp.Settings(fp.TemperedStable(options.alpha), fp.Constant(1.0))
    changes = given("size", "seed", "method", "horizon")
    if options.boundary is not None:
        choices = given("decimal", "dates", "columns", "tidy", "from_first")
        changes["boundary"] = _boundary(options.boundary, choices)
    process = dataclasses.replace(base.process, **given("alpha", "theta", "q"))
    return dataclasses.replace(base, process=process, **changes)


def _boundary(text: str, choices: dict[str, Any]) -> fp.Boundary:
    from firstpassage.files import TableError, boundary_from_text, read_boundary_table

    try:
        return boundary_from_text(text)
    except ValueError:
        if not (os.path.exists(text) or Path(text).suffix[1:].isalpha()):
            raise
    with _naming(text):
        try:
            table = read_boundary_table(text, **choices)
        except TableError as error:
            ways = ", or ".join(_WAYS_ROUND[option] for option in error.options)
            raise ValueError(f"{error.cause}; {ways}") from None
    print(f"firstpassage: {text!r}: {table}", file=sys.stderr)
    return table.boundary


@contextmanager
def _naming(path: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{path!r}: {error}") from None


@contextmanager
def _cluster(address: str) -> Iterator[Any]:
    """A client, while what the library has to say of the cluster is printed."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("--scheduler needs Dask: pip install '.[cluster]'") from None
    log, handler = logging.getLogger("firstpassage"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter("firstpassage: %(message)s"))
    with Client(address, timeout=10, set_as_default=False) as client:
        log.addHandler(handler)
        try:
            yield client
        except Exception:
            # Dask raises one of many errors then, depending on what it was doing.
            if client.status != "running":
                raise ConnectionError(f"the scheduler at {address} has gone") from None
            raise
        finally:
            log.removeHandler(handler)


@contextmanager
def _interrupted_by_termination() -> Iterator[None]:
    """Treat a request to terminate as Ctrl-C, so that a partial output is removed then too."""
    numbers = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    # A signal that is ignored, as under nohup, stays ignored.
    numbers = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in numbers:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
