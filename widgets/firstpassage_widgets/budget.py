"""How much sampling a view may ask for."""

import dataclasses

import firstpassage as fp

#: A view asks for no more sampling than is estimated to take this many seconds.
BUDGET = 10.0


def affordable(settings: fp.Settings, most: int, seconds: float = BUDGET) -> fp.Settings:
    """The settings with no more events than ``most``, or than fit in the time."""
    process, boundary, size, _, method, horizon = settings.arguments
    size = min(size, most)
    for smaller in [size] + [m * 10**e for e in range(6, 0, -1) for m in (5, 2, 1)]:
        if smaller <= size:
            needed = fp.estimate_seconds(process, boundary, smaller, method, horizon)
            if needed <= seconds:
                return dataclasses.replace(settings, size=smaller)
    cost = (
        f"Here a few events would take about {needed:,.0f} s, and the time budget is {seconds:g} s."
    )
    if method == "paper":
        raise ValueError(
            f"The paper’s method is linear in q·b(0)/α. {cost} Lower q, or use the direct method."
        )
    raise ValueError(
        f"{cost} Each added jump is a step, and a small truncation or a long run beside a rising "
        "boundary takes many. Ease those, or give an earlier horizon."
    )
