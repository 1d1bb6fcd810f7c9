"""The identities between a life table's columns, and whether rounded figures can satisfy them."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, Literal

import numpy as np

from seimei.engine.arrays import Floats

COLUMNS = {"m": "mx", "q": "qx", "a": "nax", "l": "lx", "d": "dx", "L": "person_years", "T": "Tx", "e": "ex"}
Term = tuple[str, int]
"""A column's symbol, and 0 for this age or 1 for the next."""


@dataclass(frozen=True, eq=False)
class Identity:
    """`residual` is zero where it holds, or at least zero for a bound.

    It takes n, then columns by their symbols, with 1 for the next age. It is linear in each of them, so
    over the figures' rounding intervals it is least and greatest at their ends.
    """

    text: str
    residual: Callable[..., Any]
    rows: Literal["all", "closed", "open", "after_infancy", "halves"] = "closed"
    """`halves` is a convention, a = n/2, which counts only in a table that keeps to it.

    An identity that passes through an unprinted L holds only `after_infancy`, where publishers have no
    special rule for it.
    """
    without: str = ""
    """It adds nothing to a table that has any of these columns."""
    is_bound: bool = False

    @cached_property
    def terms(self) -> list[Term]:
        return [(name[0], len(name) - 1) for name in list(inspect.signature(self.residual).parameters)[1:]]

    def corners(self, n: Any, figures: Mapping[Term, tuple[Any, Any]]) -> Floats:
        """The residual at every combination of ends. `figures` gives each term's least and greatest value."""
        return np.array(
            [self.residual(n, *ends) for ends in product(*(figures[term] for term in self.terms))]
        )

    def fails(self, n: Any, figures: Mapping[Term, tuple[Any, Any]]) -> Any:
        corners = self.corners(n, figures)
        return (corners.max(0) < 0) | ((corners.min(0) > 0) & (not self.is_bound))

    def allows(self, n: float, figures: Mapping[Term, tuple[Any, Any]], term: Term) -> tuple[float, float]:
        """The least and greatest true value of one term that the others leave room for."""
        at_zero = self.corners(n, {**figures, term: (0.0,)})
        slopes = self.corners(n, {**figures, term: (1.0,)}) - at_zero
        if not ((slopes > 0).all() or (slopes < 0).all()):
            return -np.inf, np.inf
        roots = -at_zero / slopes
        if self.is_bound:
            return (float(roots.min()), np.inf) if slopes[0] > 0 else (-np.inf, float(roots.max()))
        return float(roots.min()), float(roots.max())


IDENTITIES = (
    Identity("l(x+n) = l − d", lambda n, l, d, l1: l - d - l1),
    Identity("d = l q", lambda n, l, d, q: l * q - d, "all"),
    Identity("l(x+n) = l (1 − q)", lambda n, l, q, l1: l * (1 - q) - l1),
    Identity("T = L + T(x+n)", lambda n, T, L, T1: L + T1 - T),
    Identity("e = T / l", lambda n, e, T, l: e * l - T, "all"),
    Identity("m = d / L", lambda n, m, d, L: m * L - d, "all"),
    Identity("L = n l(x+n) + a d", lambda n, L, l1, a, d: n * l1 + a * d - L),
    Identity("q = n m / (1 + (n − a) m)", lambda n, q, m, a: q * (1 + (n - a) * m) - n * m),
    Identity("m = (l − l(x+n)) / L", lambda n, m, l, l1, L: m * L - l + l1, without="d"),
    Identity("L = n l(x+n) + a (l − l(x+n))", lambda n, L, l1, a, l: n * l1 + a * (l - l1) - L, without="d"),
    Identity("e l = L + e(x+n) l(x+n)", lambda n, e, l, L, e1, l1: L + e1 * l1 - e * l, without="T"),
    Identity(
        "e l = a l + (n − a + e(x+n)) l(x+n)",
        lambda n, e, l, a, e1, l1: a * l + (n - a + e1) * l1 - e * l,
        without="TL",
    ),
    Identity("m = d / (T − T(x+n))", lambda n, m, d, T, T1: m * (T - T1) - d, without="L"),
    Identity(
        "m = d / (e l − e(x+n) l(x+n))",
        lambda n, m, d, e, l, e1, l1: m * (e * l - e1 * l1) - d,
        "after_infancy",
        "LT",
    ),
    Identity("q = 1", lambda n, q: q - 1, "open"),
    Identity("d = l", lambda n, d, l: d - l, "open"),
    Identity("T = L", lambda n, T, L: T - L, "open"),
    Identity("L = e l", lambda n, L, e, l: e * l - L, "open", without="T"),
    Identity("L = a l", lambda n, L, a, l: a * l - L, "open"),
    Identity("q = n m / (1 + n m / 2)", lambda n, q, m: q * (1 + n * m / 2) - n * m, "halves", "aL"),
    Identity(
        "e l = n l / 2 + (n / 2 + e(x+n)) l(x+n)",
        lambda n, e, l, e1, l1: n * l / 2 + (n / 2 + e1) * l1 - e * l,
        "halves",
        "aLT",
    ),
    Identity("L = n (l + l(x+n)) / 2", lambda n, L, l, l1: n * (l + l1) / 2 - L, "halves", "aTem"),
    Identity("L ≤ n l", lambda n, L, l: n * l - L, is_bound=True),
    Identity("L ≥ n l(x+n)", lambda n, L, l1: L - n * l1, is_bound=True),
    Identity("l(x+n) ≤ l", lambda n, l, l1: l - l1, without="qd", is_bound=True),
    Identity("q ≤ n m", lambda n, q, m: n * m - q, without="aL", is_bound=True),
    Identity("q ≥ n m / (1 + n m)", lambda n, q, m: q * (1 + n * m) - n * m, without="aL", is_bound=True),
    Identity(
        "e l ≤ n l + e(x+n) l(x+n)",
        lambda n, e, l, e1, l1: n * l + e1 * l1 - e * l,
        without="aLT",
        is_bound=True,
    ),
    Identity(
        "e l ≥ (n + e(x+n)) l(x+n)",
        lambda n, e, l, e1, l1: e * l - (n + e1) * l1,
        without="aLT",
        is_bound=True,
    ),
)
