"""The dashboard's tabs."""

from typing import Any, NamedTuple

import firstpassage_widgets


class Tab(NamedTuple):
    label: str
    #: The name of the view's class, which is imported when first needed.
    view: str
    group: str

    def load(self) -> Any:
        """The view's class."""
        return getattr(firstpassage_widgets, self.view)


#: By the name in a link.
VIEWS = {
    "explore": Tab("Explore", "Explore", "Exploring"),
    "sweep": Tab("Sweep", "Sweep", "Exploring"),
    "check": Tab("Check", "Check", "Exploring"),
    "undershoot": Tab("Undershoot densities", "UndershootDensities", "Inside the paper"),
    "running-time": Tab("Running time", "RunningTime", "Inside the paper"),
    "your-data": Tab("Your data", "YourData", "Applications"),
    "ruin": Tab("Ruin", "Ruin", "Applications"),
    "options": Tab("Barrier options", "BarrierOptions", "Applications"),
    "fpde": Tab("Fractional PDE", "FractionalPDE", "Applications"),
    "learn": Tab("Learn", "Learn", "Learning"),
}
