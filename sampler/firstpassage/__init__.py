"""Exact first passage of a tempered stable subordinator across a falling boundary.

>>> import firstpassage as fp
>>> process = fp.TemperedStable(alpha=0.6, theta=1.0, q=2.0)
>>> events = fp.first_passage(process, fp.Linear(1.0, -0.5), size=1000, rng=0)
>>> bool((events.undershoot <= events.level).all())
True

The public names are listed in ``__init__.pyi``, and each is imported when first used.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
