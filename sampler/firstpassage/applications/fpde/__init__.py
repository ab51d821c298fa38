"""The fractional PDE, and the motion on a random clock that it describes.

`solve` is the front door and `exact` its check. The clock T is drawn in `clock`, under tilts that
`sketch` chooses, and X is moved in `space` by the `motions`. `estimators`, `conditioning` and
`source` make the draws, and `survey` looks where they never go. `subdiffusion` draws whole paths.
"""

from .exact import exact_fpde, inverse_moment
from .motions import Brownian, GeometricBrownian, OrnsteinUhlenbeck
from .solve import solve_fpde
from .subdiffusion import Subdiffusion, subdiffusion

__all__ = [
    "Brownian",
    "GeometricBrownian",
    "OrnsteinUhlenbeck",
    "Subdiffusion",
    "exact_fpde",
    "inverse_moment",
    "solve_fpde",
    "subdiffusion",
]
