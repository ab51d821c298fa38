"""Exact first passage of a subordinator across a boundary.

>>> import firstpassage as fp
>>> process = fp.TemperedStable(alpha=0.6, theta=1.0, q=2.0)
>>> events = fp.first_passage(process, fp.Linear(1.0, -0.5), size=1000, rng=0)
>>> bool((events.undershoot <= events.level).all())
True

The public names are listed in ``__init__.pyi``, and each is imported when first used.
"""

__version__ = "0.1.0"

try:
    import lazy_loader
except ImportError:
    # NumPy and SciPy must suffice, so the stub's imports then run at once.
    import pkgutil

    _names = {"__package__": __name__}
    exec(pkgutil.get_data(__name__, "__init__.pyi") or b"", _names)
    __all__ = sorted(name for name in _names if not name.startswith("_"))
    globals().update({name: _names[name] for name in __all__})
else:
    __getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
