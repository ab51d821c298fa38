"""What the Sweep view says of its points, beside the plots."""

import math

from ... import style
from ...numerals import plain
from ...wording import in_page_words
from .axes import place_of
from .plots import Points, needs_horizon


def missing(points: Points, noun: str) -> str:
    """Why some have no values. What a horizon would mend comes first, and alone."""
    failed = [point for point in points if point.problem]
    if endless := sum(map(needs_horizon, failed)):
        others = len(failed) - endless
        return (
            f"At {endless:,} of the {noun} the passage may never come: set a Horizon to fill them."
            + f" {others:,} more {'is' if others == 1 else 'are'} out of reach." * bool(others)
        )
    if not failed:
        return ""
    return (
        f"Values are missing at {len(failed):,} of the {noun}. At "
        f"{place_of(failed[0].parameters)}: {in_page_words(failed[0].problem).rstrip('.')}."
    )


def lattice(points: Points, noun: str) -> str:
    """How many are a lattice's, and how accurate those are."""
    errors = [x.values["lattice_error"] for x in points if "lattice_error" in x.values]
    if not errors:
        return ""
    which = "The" if len(errors) == len(points) else f"At {len(errors):,} of the {noun} the"
    within = plain(100 * style.round_up(max(*errors, 1e-6)), 2)
    return f"{which} exact values are a lattice’s, with chances within {within}%."


def never_creeps(points: Points) -> bool:
    """Whether the chance of creeping is 0 wherever it is known."""
    chances = (point.values.get("creep_probability", math.nan) for point in points)
    return {chance for chance in chances if not math.isnan(chance)} == {0}
