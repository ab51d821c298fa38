"""Where older pickles look for the motions."""

from .fpde.motions import Brownian, GeometricBrownian

__all__ = ["Brownian", "GeometricBrownian"]
