"""What the Ruin view asks, and what it has found so far."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas

import firstpassage as fp
from firstpassage.typing import Floats

from .estimates import columns_of


class Question(NamedTuple):
    """An insurer, and the probability of ruin that it would accept."""

    claims: fp.Process
    capital: float
    premium: float
    horizon: float
    target: float

    @property
    def is_unprofitable(self) -> bool:
        """Whether the premium fails to exceed the mean claims, to rounding."""
        return self.premium <= self.claims.mean_rate * (1 + 1e-14)


class Surplus(NamedTuple):
    """The corners of one path, up to its ruin or the end of the plot."""

    times: Floats
    levels: Floats
    ruined: bool


class Chances(NamedTuple):
    """A probability against one variable. An exact value that is not known is NaN."""

    variable: str
    x: Floats
    #: The value of the variable that was asked about, if it is finite.
    chosen: float
    exact: Floats
    #: Lundberg's bound against the capital, and otherwise the exact value for ever.
    reference: Floats
    sampled: fp.Estimate | None = None

    @property
    def place(self) -> int:
        """Where the chosen value is among the others."""
        return int(np.searchsorted(self.x, self.chosen))


class Findings(NamedTuple):
    """The answers so far. A part is None until it is begun."""

    question: Question
    #: The R of Lundberg's bound, or 0 if there is none.
    adjustment: float = 0.0
    #: The least capital for the target, if it is known exactly.
    needed: float | None = None
    paths: list[Surplus] | None = None
    paths_end: float = 1.0
    by_capital: Chances | None = None
    by_horizon: Chances | None = None
    deficit: Chances | None = None
    #: The time by which the sampled deficits are given ruin.
    deficit_horizon: float = math.inf
    #: Why each missing part is missing: the library's refusal, or "" if it took too long.
    gaps: Mapping[str, str] = {}
    #: Whether every part has been tried.
    whole: bool = False

    def table(self) -> dict[str, Any]:
        """A row for each point of each plot. What does not apply to a row is left empty."""
        _, capital, _, horizon, target = self.question
        parts: list[dict[str, Any]] = []
        for series, chances, reference, fixed in (
            ("by capital", self.by_capital, "lundberg_bound", horizon),
            ("by horizon", self.by_horizon, "exact_for_ever", horizon),
            ("deficit given ruin", self.deficit, "exact_for_ever", self.deficit_horizon),
        ):
            if chances is not None:
                part = {"series": series, "capital": capital, "horizon": fixed}
                part |= {chances.variable: chances.x}
                if chances.sampled is not None:
                    part |= columns_of("probability", chances.sampled)
                    part["paths"] = chances.sampled.size
                parts.append(part | {"exact": chances.exact, reference: chances.reference})
        if self.needed is not None:
            needed = {"capital": [self.needed], "horizon": horizon, "target": target}
            parts.append({"series": "capital needed"} | needed)
        for number, (times, levels, _) in enumerate(self.paths or (), 1):
            parts.append({"series": f"path {number}", "time": times, "surplus": levels})
        if not parts:
            return {}
        rows = pandas.concat(map(pandas.DataFrame, parts), ignore_index=True)
        return {name: column.to_numpy() for name, column in rows.items()}
