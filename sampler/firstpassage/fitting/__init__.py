"""From readings of wear to a lifetime. ``docs/fitting.md`` says what the models assume."""

from .fits import Fit
from .increments import NeedsResolution
from .lives import Lifetime
from .ranking import Ranking
from .residuals import Goodness, Residuals
from .search import FitWarning, fit, rank_models, rankings
from .words import MEANINGS, columns, number, paragraphs

__all__ = [
    "MEANINGS",
    "Fit",
    "FitWarning",
    "Goodness",
    "Lifetime",
    "NeedsResolution",
    "Ranking",
    "Residuals",
    "columns",
    "fit",
    "number",
    "paragraphs",
    "rank_models",
    "rankings",
]
