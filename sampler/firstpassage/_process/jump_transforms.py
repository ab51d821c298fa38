"""The exponential moments, complex transform and tilts of an added jump J, for any law."""

import math
from functools import lru_cache
from typing import Any

import numpy as np

from .._numerics.arrays import Complexes, Floats, log, log_sum
from .._numerics.cached import cached_property
from . import jump_fit
from .jump_families import FAMILIES, HEAVY
from .jump_means import JumpMeans
from .jump_sizes import arguments, identity, is_discrete, named, text
from .pieces import Pieces

_MOST_ATOMS = 2**18
_ACCURACY = 1e-11


class JumpTransforms:
    """Equal laws share one, with what it has worked out: use `of`."""

    def __init__(self, law: Any) -> None:
        self._law, self._identity, values = law, identity(law), arguments(law)
        self._loc, self._scale = values.pop("loc"), values.pop("scale", 1.0)
        self._shapes = tuple(values.values())
        self._family = FAMILIES.get(law.dist.name, HEAVY) if named(law) else HEAVY
        self._low, self._high = map(float, law.support())
        self._fit = lru_cache(maxsize=8)(self._fitted)

    @staticmethod
    def of(law: Any) -> "JumpTransforms":
        return _shared(JumpTransforms(law))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, JumpTransforms) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    @property
    def limit(self) -> float:
        """sup{r: E e^(rJ) < ∞}, or 0 if that is not known."""
        if self._high < math.inf:
            return math.inf
        return float(self._family.limit(*self._shapes) / self._scale)

    @property
    def continues(self) -> bool:
        """Whether `exponent` holds off the negative axis. A shift would make it grow there."""
        return self._family.continues and not self._loc

    @property
    def can_tilt(self) -> bool:
        return bool(self._family.tilt) or self._table is not None or self._steps is not None

    def tilted(self, r: float) -> tuple[float, Any]:
        """E e^(rJ), and the law of J reweighted by e^(rJ), for an r within the limit."""
        from scipy import stats

        if self._family.tilt:
            name, shapes, scale, loc = self._family.tilt(r * self._scale, *self._shapes)
            given = {"loc": self._loc + self._scale * loc, "scale": self._scale * scale}
            given = {key: value for key, value in given.items() if value != (key == "scale")}
            law = getattr(stats, name)(*shapes, **given)
            if self._family.log_transform:
                return math.exp(self._log_transform(np.array([-r + 0j]))[0].real), law
            # The two densities differ by the factor e^(rx)/E e^(rJ).
            x, density = law.median(), "logpmf" if is_discrete(law) else "logpdf"
            return math.exp(r * x + getattr(self._law, density)(x) - getattr(law, density)(x)), law
        if self._table is not None:
            sizes, log_chances = self._table
            log_mean = float(log_sum(log_chances + r * sizes))
            chances = np.exp(log_chances + r * sizes - log_mean)
            return math.exp(log_mean), stats.rv_discrete(values=(sizes, chances / chances.sum()))()
        from .sloped import tilted_steps  # It imports SciPy's laws.

        assert self._steps is not None
        return tilted_steps(*self._steps, r)

    def exponent(self, z: Complexes) -> Complexes:
        """1 − E e^(−zJ) for a flat array with no 0, within the limit unless it `continues`."""
        if self._family.log_transform:
            return -np.expm1(self._log_transform(z))
        if self._steps is not None and not self._steps[2]:
            return jump_fit.flat_pieces(*self._steps[:2]).exponent(z)
        if hasattr(self._law.dist, "xk") and self._table is not None:
            return jump_fit.over_atoms(*self._table, z)
        result = np.empty(z.size, complex)
        for lanes in (z.real >= 0, z.real < 0):
            if not lanes.any():
                continue
            tilt = -float(z.real[lanes].min())
            if is_discrete(self._law):
                result[lanes] = self._over_whole_numbers(z[lanes], tilt)
            else:
                result[lanes] = self._fit(max(tilt, 0.0)).exponent(z[lanes])
        return result

    def _log_transform(self, z: Complexes) -> Complexes:
        assert self._family.log_transform
        return self._family.log_transform(self._scale * z, *self._shapes) - self._loc * z

    @cached_property
    def _table(self) -> tuple[Floats, Floats] | None:
        """The sizes and their log-chances, if they are few."""
        if hasattr(self._law.dist, "xk"):
            sizes, log_chances = self._law.dist.xk + float(self._loc), log(self._law.dist.pk)
        elif is_discrete(self._law) and self._high - self._low < 2**12:
            sizes = np.arange(self._low, self._high + 1)
            log_chances = self._law.logpmf(sizes)
        else:
            return None
        return sizes[log_chances > -np.inf], log_chances[log_chances > -np.inf]

    @cached_property
    def _steps(self) -> tuple[Floats, Floats, float] | None:
        """Edges, chances and a slope, if the density is a multiple of e^(slope·x) in each bin."""
        family, name = self._law.dist, named(self._law) and self._law.dist.name
        if name in ("uniform", "truncexpon"):
            return np.array([self._low, self._high]), np.ones(1), -(name != "uniform") / self._scale
        if not hasattr(family, "_hbins"):
            return None
        chances = getattr(family, "chances", None)
        chances = family._hpdf[1:-1] * np.diff(family._hbins) if chances is None else chances
        slope = getattr(family, "slope", 0.0) / self._scale
        return self._loc + self._scale * family._hbins, chances, slope

    def _over_whole_numbers(self, z: Complexes, tilt: float) -> Complexes:
        for count in 4 ** np.arange(3, 10):
            sizes = np.arange(self._low, min(self._low + count, self._high + 1))
            log_chances = self._law.logpmf(sizes)
            weighted = log_chances + tilt * sizes
            rest = max(1 - math.fsum(np.exp(log_chances)), 0.0)
            # The terms must have died out: a rest that rounds to 0 can still weigh much.
            ended = sizes[-1] == self._high or weighted[-1] < weighted.max() - 45
            if ended and rest < _ACCURACY:
                return jump_fit.over_whole_numbers(self._low, log_chances, z)
            if tilt <= 0 and rest * math.exp(tilt * sizes[-1]) < (
                _ACCURACY if count == _MOST_ATOMS else 1e-15
            ):
                return rest + jump_fit.over_whole_numbers(self._low, log_chances, z)
        raise self._out_of_reach(tilt, f"more than {_MOST_ATOMS:,} of its sizes matter")

    def _fitted(self, tilt: float) -> Pieces:
        def log_sf(x: Floats) -> Floats:
            return np.where(x < self._high, np.fmax(self._law.logsf(x), -np.inf), -np.inf)

        # The panels double in width, from where they are far narrower than any wave.
        low = max(self._low, 0.0)
        spread = max(float(self._law.median()) - low, 1e-200)
        edges = np.array([low])
        for first in range(-64, 1000, 16):
            more = np.minimum(low + spread * 2.0 ** np.arange(first, first + 16), self._high)
            edges = np.union1d(edges, more[more < 1e290])
            # SciPy's formulas can fail far out in the tail, so it is asked no further than needed.
            last = log_sf(edges[-2:]) + tilt * edges[-2:]
            if first >= 0 and last[-1] < -45 and not last[-1] > last[0]:
                break
        else:
            raise self._out_of_reach(tilt, "its tail does not die out within the floats")
        flat = np.flatnonzero(self._law.cdf(edges[edges <= low + spread]) < 1e-17)
        edges = np.delete(edges, flat[1:-1])
        pieces = jump_fit.fit(log_sf, edges, tilt)
        if pieces is None:
            raise self._out_of_reach(tilt, "SciPy's survival function is too rough")
        # The real transform comes from the density, and so shows a tail that was cut short.
        u = np.array([-tilt or 1 / (low + spread)])
        expected = JumpMeans.of(self._law).exponent(u)[0]
        if not abs(pieces.exponent(u + 0j)[0] / expected - 1) < 100 * _ACCURACY:
            raise self._out_of_reach(tilt, "SciPy's figures for its tail are not accurate enough")
        return pieces

    def _out_of_reach(self, tilt: float, reason: str) -> ValueError:
        return ValueError(
            f"the transform of jump_sizes = {text(self._law)} is out of reach at Re z = "
            f"{0 - tilt:g}: {reason}. Use a larger real part, or a histogram of the law"
        )


@lru_cache(maxsize=32)
def _shared(transforms: JumpTransforms) -> JumpTransforms:
    return transforms
