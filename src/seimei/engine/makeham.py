"""The Gompertz-Makeham law, μ(x) = A + B exp(C (x − origin)), fitted by weighted least squares.

Makeham (1860), Journal of the Institute of Actuaries 8(6). A may be negative, as it is in the complete
life tables of Japan's health ministry. The ministry's own fit is not confirmed to be this one.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, batch_shape, by_age, finite, require
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.result import Result
from seimei.text import tr

LEAST_AGES = 4
SETTLED = 1e-9
"""The first-order conditions of a fit are no further from 0 than this."""
_SLOPES = np.geomspace(0.001, 0.5, 64)
"""The values of C that are searched. Human mortality has about 0.1."""
_HALVINGS = 52


@dataclass(frozen=True, eq=False)
class MakehamCurve(Result):
    """One A, B and C for each table."""

    AXIS = None

    A: Floats
    B: Floats
    C: Floats
    origin: float

    def mu(self, ages: ArrayLike) -> Floats:
        """The force of mortality at exact ages, of shape (..., ages)."""
        A, B, _ = self._by_age()
        return A + B * self._growth(ages)

    def qx(self, ages: ArrayLike) -> Floats:
        """q = 1 − exp(−A − (B/C) (exp C − 1) exp(C (x − origin))), for single ages."""
        A, B, C = self._by_age()
        return -np.expm1(-A - B / C * np.expm1(C) * self._growth(ages))

    def conditions(self, ages: ArrayLike, mu: ArrayLike, weights: ArrayLike) -> Floats:
        """The first-order conditions for A, B and C, of shape (..., 3). Each is 0 at the optimum.

        They are Σ w r g / Σ w μ, where r is the given μ less the curve's, z = x − origin, and g is in
        turn 1, exp(C z) and z exp(C z).
        """
        w, given, growth = finite(weights, "weights"), finite(mu, "mu"), self._growth(ages)
        misses = w * (given - self.mu(ages)) / (w * given).sum(axis=-1, keepdims=True)
        z = finite(ages, "ages") - self.origin
        return np.stack([(misses * g).sum(axis=-1) for g in (1, growth, z * growth)], axis=-1)

    def _by_age(self) -> tuple[Floats, Floats, Floats]:
        return np.expand_dims(self.A, -1), np.expand_dims(self.B, -1), np.expand_dims(self.C, -1)

    def _growth(self, ages: ArrayLike) -> Floats:
        return np.exp(self._by_age()[2] * (finite(ages, "ages") - self.origin))


def fit_makeham(
    ages: ArrayLike, mu: ArrayLike, origin: float, weights: ArrayLike | None = None
) -> MakehamCurve:
    """Minimise Σ w (μ − A − B exp(C (x − origin)))², for μ at exact ages, of shape (..., ages).

    For a given C this is a straight line, so only C is searched for. The fit is refused unless it
    ends at an optimum with B above 0 and C between 0.001 and 0.5.
    """
    x, _ = intervals(ages, OPEN)
    require(finite(origin, "origin").ndim == 0, "origin", tr("expected one number."))
    require(0 <= origin <= x[-1] + 50, "origin", tr("give an age near those that are fitted."))
    y = by_age(mu, "mu", x.size)
    w = np.ones(x.size) if weights is None else by_age(weights, "weights", x.size)
    batch_shape(mu=y.shape, weights=w.shape)
    y, w = np.broadcast_arrays(y, w)
    cause = tr("the curve needs at least {least} ages that carry weight.")
    require((w > 0).sum(axis=-1) >= LEAST_AGES, "mu", cause, least=LEAST_AGES)
    w = w / w.sum(axis=-1, keepdims=True)

    def best_for(C: Floats) -> MakehamCurve:
        growth = np.exp(np.expand_dims(C, -1) * (x - x[-1]))
        mean = (w * growth).sum(axis=-1)
        apart = growth - mean[..., None]
        B = (w * apart * y).sum(axis=-1) / (w * apart**2).sum(axis=-1)
        return MakehamCurve((w * y).sum(axis=-1) - B * mean, B, C, x[-1])

    with np.errstate(invalid="ignore"):
        nearest = np.argmin([(w * (y - best_for(C).mu(x)) ** 2).sum(axis=-1) for C in _SLOPES], axis=0)
        low, high = _SLOPES[np.maximum(nearest - 1, 0)], _SLOPES[np.minimum(nearest + 1, _SLOPES.size - 1)]
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            too_low = best_for(middle).conditions(x, y, w)[..., 2] > 0
            low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
        curve = best_for(low)
        settled = (np.abs(curve.conditions(x, y, w)) < SETTLED).all(axis=-1)
    inside = (low > _SLOPES[0]) & (high < _SLOPES[-1]) & (curve.B > SETTLED)
    cause = tr("the fit does not converge to a curve that rises ever faster with age. Fit other ages.")
    require(settled & inside, "mu", cause, kind="fit_does_not_converge")
    return MakehamCurve(curve.A, curve.B * np.exp(curve.C * (origin - x[-1])), curve.C, float(origin))
