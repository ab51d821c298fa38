"""A complex logarithm that keeps the digits which NumPy's loses."""

import numpy as np

from .arrays import Complexes


def log_growth(z: Complexes, start: float = 1.0) -> Complexes:
    """log(1 + z/start), accurate for z near 0 and near −start too."""
    x, y, ahead = z.real / start, z.imag / start, (start + z.real) / start
    size = np.hypot(ahead, y)
    with np.errstate(all="ignore"):
        real = np.where(abs(size - 1) < 0.5, np.log1p(x * (2 + x) + y * y) / 2, np.log(size))
    return real + 1j * np.arctan2(y, ahead)
