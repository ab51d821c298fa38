"""When no path can creep, whatever the sample says."""

import numpy as np

import firstpassage as fp


def why_none_creep(process: fp.Process, boundary: fp.Boundary) -> str:
    """A path creeps only where b(t) − drift·t falls. If that is seen never to, say how."""
    drift = process.parts.drift
    if boundary.is_constant:
        return "" if drift else "over a flat boundary"
    if not _keeps_up(boundary, drift):
        return ""
    return "as the boundary outruns the drift" if drift else "as the boundary never falls"


def _keeps_up(boundary: fp.Boundary, drift: float) -> bool:
    """Whether it is known to rise at least this fast at all times."""
    if isinstance(boundary, fp.Exponential):
        return -boundary.rate * boundary.start >= drift  # A rising one is least steep at first.
    if not isinstance(boundary, fp.Polyline) or boundary.last_slope < drift:
        return False
    return bool((np.diff(boundary.levels) >= drift * np.diff(boundary.times)).all())
