"""The commands, their flags and their help."""

import argparse
from typing import NoReturn

import firstpassage as fp

from .fit_arguments import add_fit_command
from .process import add_process_flags

_EXAMPLES = """\
examples:
  firstpassage sample --alpha 0.6 --q 2 --boundary linear:1,-0.5 --size 1e6
  firstpassage sample scenario.json --seed 7 --output events.csv
  firstpassage sample --alpha 0.9 --boundary knots.xlsx --size 1e9 --workers -1
  firstpassage sample --process gamma --shape 3 --rate 2 --drift 0.2
  firstpassage sample --process none --jump-rate 1 --jump-sizes 'expon(scale=0.5)' \\
      --boundary linear:2,0.6 --horizon 10

Flags override the scenario file. Without --output no events are kept, so any size fits in memory.
"""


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
        description="Exact first passage of a subordinator across a boundary. "
        "With no command, it serves the dashboard.",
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
    add_process_flags(sample)
    add = sample.add_argument_group("the boundary").add_argument
    add(
        "--boundary",
        help="a level (default: 1), linear:START,SLOPE, exponential:START,RATE, "
        "piecewise:T0,B0,T1,B1,..., or a CSV, text or xlsx table of times and levels. "
        "It may rise and fall",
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
    add("--non-increasing", action="store_true", help="refuse a boundary that rises")
    add = sample.add_argument_group("the run").add_argument
    add("--size", type=_whole, help="number of events (default: 100000)")
    add("--seed", type=_whole, help="fixes the events, for one version of NumPy (default: 0)")
    add("--method", choices=["direct", "paper"], help="the sampler (default: direct)")
    # These were short for --method before there was --mean.
    add("--m", "--me", dest="method", choices=["direct", "paper"], help=argparse.SUPPRESS)
    add(
        "--horizon",
        type=float,
        help="censor passages after this time; needed if one may never come",
    )
    add("--output", "-o", metavar="FILE", help="save the events, as .csv or .npz")
    add("--workers", type=int, default=1, help="threads; -1 for each usable core (default: 1)")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster at this address")
    sample.add_argument("--version", action="version", version=version)

    add_fit_command(commands)

    site = commands.add_parser("site", help="write the lessons as static pages")
    site.description = "Write the lessons and an index as pages that need no server or network."
    site.add_argument("folder", metavar="DIR", help="where to write them; it is made if need be")
    return parser
