"""One loop for every boundary and process. ``docs/general-loop.md`` derives it.

Each step draws the base process under a ceiling that does not rise and lies under the boundary.
The direct method and the paper's both supply such steps, and this package imports neither.
"""

from .driver import Loop
from .moves import Advance, Moves, Stepper, moves_by_passage
from .state import LOG_ZERO, State
from .steps import TIE
from .work import MOST_STEPS, Work, check_problem

__all__ = [
    "LOG_ZERO",
    "MOST_STEPS",
    "TIE",
    "Advance",
    "Loop",
    "Moves",
    "State",
    "Stepper",
    "Work",
    "check_problem",
    "moves_by_passage",
]
