"""When no path can creep, whatever the sample says."""

import numpy as np

import firstpassage as fp


def why_none_creep(process: fp.Process, boundary: fp.Boundary) -> str:
    """A path creeps only where b(t) − drift·t falls. If that is seen never to, say how."""
    drift = process.parts.drift
    if boundary.is_constant:
        return "" if drift else "over a flat boundary"
    if not isinstance(boundary, fp.Polyline) or boundary.last_slope < drift:
        return ""
    if (np.diff(boundary.levels) < drift * np.diff(boundary.times)).any():
        return ""
    return "as the boundary outruns the drift" if drift else "as the boundary never falls"
