"""The flags of ``firstpassage fit``."""

import argparse
from typing import Any

_EXAMPLES = """\
examples:
  firstpassage fit --example --threshold 10
  firstpassage fit inspections.xlsx --threshold 2.5 --resolution 0.01 --output remaining.csv
  firstpassage fit cells.csv --threshold 80 --value capacity --model gamma --unit-speeds
"""


def add_fit_command(commands: Any) -> None:
    """Its flags and its help."""
    parser = commands.add_parser(
        "fit",
        help="fit models to measurements of wear, and print the lifetime",
        description="Rank the models of a table of wear, and print the lives at a threshold.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    source = parser.add_mutually_exclusive_group(required=True).add_argument
    source("file", nargs="?", metavar="FILE", help="a CSV, text or xlsx table")
    source("--example", action="store_true", help="take the 15 lasers, which fail at 10")
    add = parser.add_argument
    add("--threshold", type=float, help="the reading at which a unit fails; needed for lives")
    add("--output", "-o", metavar="FILE", help="save the remaining lives as CSV")
    add = parser.add_argument_group("the model").add_argument
    families = ["gamma", "inverse_gaussian", "tempered_stable"]
    add("--model", choices=families, help="fit only this one (default: the best of all by AIC)")
    add("--unit-speeds", action="store_true", help="with --model: each unit has its own speed")
    add("--time-power", action="store_true", help="with --model: the clock is a power of time")
    add = parser.add_argument_group("the table, if in doubt").add_argument
    add("--unit", metavar="COLUMN", help="the units' column, by name or by number from 1")
    add("--time", metavar="COLUMN", help="the times' column")
    add("--value", metavar="COLUMN", action="append", help="the readings'; repeat it if wide")
    add("--layout", choices=["long", "columns", "rows", "single"], help="where the units stand")
    add("--decimal", choices=[".", ","], metavar="MARK", help="its decimal mark")
    add("--dates", choices=["dmy", "mdy"], help="its order of day and month")
    add = parser.add_argument_group("the readings").add_argument
    add("--resolution", type=float, help="an increment of 0 counts as under this")
    add("--skip-backwards", action="store_true", help="skip those that go back; it biases the fit")
    add("--every", type=int, metavar="N", help="keep one in N, if they are noisy or coarse")
    add("--start", type=float, help="a new unit's reading, if the table leaves it out")
    add("--from-first", action="store_true", help="count time from each unit's first")
    add("--falling", action="store_const", const=True, help="wear lowers them")
    add("--rising", dest="falling", action="store_const", const=False, help="wear raises them")
