"""Which figure of a life table breaks its identities, and what would fit there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from seimei.auditing.any.identities import DERIVED, Identity, Term
from seimei.engine.arrays import Floats

Flags = NDArray[np.bool_]
At = tuple[str, int]
"""A column's symbol and a row."""
Failure = tuple[Identity, int]
# Some publishers compute in single precision.
_SINGLE = 1.2e-7
# Past this share of the ages, an identity is not broken by misprints: the columns mean something else.
_MOST_BROKEN = 0.25
_MOST_EXCEPTIONS = 0.06
_CHILDHOOD = 5
_BY_VALUES = {identity.text for identity in DERIVED}


class Misprint(NamedTuple):
    at: At
    printed: float
    fit: float | None
    """None if the identities only bound it."""
    least: float
    most: float
    breaks: list[Failure]
    rivals: tuple[tuple[At, float], ...] = ()
    """Other figures that would mend the same identities, each with its own fit."""


class Printed:
    """One life table. The width of an open group is infinite, and that of a bare last age NaN."""

    def __init__(
        self,
        ages: Floats,
        n: Floats,
        figures: Mapping[str, Floats],
        decimals: Mapping[str, Floats],
        identities: Sequence[Identity],
    ):
        self.n, self.decimals, self._identities = n, decimals, identities
        self.figures = {name: np.append(column, np.nan) for name, column in figures.items()}
        self.slack = {
            name: np.append(0.5 * 10.0 ** -decimals[name] + _SINGLE * np.abs(column), np.nan)
            for name, column in figures.items()
        }
        self.tested: dict[Identity, Flags] = {}
        self.unfit: list[tuple[Identity, list[int]]] = []
        """The identities that the table breaks at too many ages to blame any figure, with those rows."""
        self._failures: set[Failure] = set()
        closed = np.isfinite(n)
        halves = closed & ((ages >= _CHILDHOOD) | ((ages > 0) & (n == 1)))
        rows = {"all": np.ones_like(closed), "closed": closed, "open": np.isinf(n), "halves": halves}
        rows["after_infancy"] = closed & (ages > 0)
        for identity in identities:
            # Infant deaths are often divided by births.
            is_of_infants = (ages == 0) & (identity.text == DERIVED[0].text)
            self._test(identity, rows[identity.rows] & ~is_of_infants)

    def _test(self, identity: Identity, rows: Flags) -> None:
        every = np.arange(len(self.n))
        rows = rows & ~np.isnan([self.figures[name][every + step] for name, step in identity.terms]).any(0)
        with np.errstate(invalid="ignore"):
            broken = np.flatnonzero(rows & identity.fails(self.n, self._ends(identity, every))).tolist()
        if identity.rows == "halves" and len(broken) > _MOST_EXCEPTIONS * rows.sum():
            return
        # Rates that were smoothed are no misprints, and a column that is known by its values may be another.
        if identity.text in _BY_VALUES and len(broken) > max(_MOST_EXCEPTIONS * rows.sum(), 1):
            return
        if len(broken) > max(_MOST_BROKEN * rows.sum(), 4):
            self.unfit.append((identity, broken))
        elif rows.any():
            self.tested[identity] = rows
            self._failures |= {(identity, row) for row in broken}

    def _ends(self, identity: Identity, row: Any) -> dict[Term, tuple[Any, Any]]:
        ends = {}
        for name, step in identity.terms:
            figure, slack = self.figures[name][row + step], self.slack[name][row + step]
            ends[name, step] = figure - slack, figure + slack
        return ends

    def checked(self, name: str) -> Flags:
        """The rows of a column that some equation has tested."""
        flags = np.zeros(len(self.n) + 1, dtype=np.bool_)
        for identity, rows in self.tested.items():
            for step in (step for own, step in identity.terms if own == name and not identity.is_bound):
                flags[np.flatnonzero(rows) + step] = True
        return flags[:-1]

    def misprints(self) -> Iterator[Misprint]:
        """Find the figure whose correction mends the most identities, correct it, and repeat."""
        while self._failures:
            failures = sorted(
                self._failures, key=lambda failure: (failure[1], self._identities.index(failure[0]))
            )
            suspects = dict.fromkeys((name, row + step) for one, row in failures for name, step in one.terms)
            repairs = [self._best_repair(at) for at in suspects]
            # A misprint is most often one digit, and a figure that few identities read has few to clear it.
            repairs.sort(
                key=lambda t: (-t[0], self._digits_changed(t[1]), len(self._identities_reading(t[1].at)))
            )
            mended, best, value = repairs[0]
            if mended <= 0:
                best = self._best_repair(next(iter(suspects)))[1]._replace(
                    fit=None, least=np.nan, most=np.nan
                )
            else:
                self.figures[best.at[0]][best.at[1]] = value
            rivals = [
                (other.at, fit)
                for count, other, fit in repairs[1:]
                if count == mended > 0 and other.breaks == best.breaks
            ]
            self._failures -= set(best.breaks)
            yield best._replace(rivals=tuple(rivals))

    def _identities_reading(self, at: At) -> list[tuple[Identity, int, Term]]:
        return [
            (identity, at[1] - term[1], term)
            for identity, rows in self.tested.items()
            for term in identity.terms
            if term[0] == at[0] and at[1] >= term[1] and rows[at[1] - term[1]]
        ]

    def _best_repair(self, at: At) -> tuple[int, Misprint, float]:
        """Try the best value for one figure: how many identities it mends, the misprint, and the value."""
        name, row = at
        reading, slack, printed = (
            self._identities_reading(at),
            self.slack[name][row],
            float(self.figures[name][row]),
        )
        room = {(one, i): one.allows(self.n[i], self._ends(one, i), term) for one, i, term in reading}
        breaks = [failure for failure in room if failure in self._failures]
        options = []
        for low, high in [(-np.inf, np.inf), *(room[failure] for failure in breaks)]:
            # Another misprint nearby may leave some identity that no value here can meet.
            met = []
            for failure, (least, most) in sorted(room.items(), key=lambda item: item[1][1] - item[1][0]):
                if max(low, least) <= min(high, most) + 2 * slack and most >= 0:
                    low, high = max(low, least), min(high, most)
                    met.append(failure)
            options.append((len(met) - len(room) + len(breaks), low, high, [f for f in breaks if f in met]))
        mended, low, high, met = max(options, key=lambda option: option[0])
        digits = int(self.decimals[name][row])
        low, high = sorted((low, high))
        bounded = all(identity.is_bound for identity, _ in room) or not np.isfinite(high - low)
        value = float(np.clip(printed, low, high)) if bounded else self._likeliest(at, low, high)
        least, most = round(max(low, 0), digits), round(high, digits)
        return mended, Misprint(at, printed, None if bounded else value, least, most, met or breaks), value

    def _likeliest(self, at: At, low: float, high: float) -> float:
        """A value from `low` to `high` that is one digit away from the printed one, or else the middle."""
        digits, printed = int(self.decimals[at[0]][at[1]]), float(self.figures[at[0]][at[1]])
        middle = round((low + high) / 2, digits)
        if digits < 0:
            return middle
        half = 0.5 * 10.0**-digits
        text = f"{printed:.{digits}f}"
        near = (
            float(f"{text[:i]}{d}{text[i + 1 :]}")
            for i, c in enumerate(text)
            if c.isdigit()
            for d in range(10)
        )
        inside = [value for value in near if low - half <= value <= high + half and value != printed]
        return min(inside, key=lambda value: abs(value - middle), default=middle)

    def _digits_changed(self, misprint: Misprint) -> int:
        if misprint.fit is None:
            return 2
        digits = max(int(self.decimals[misprint.at[0]][misprint.at[1]]), 0)
        one, other = (f"{value:030.{digits}f}" for value in (misprint.printed, misprint.fit))
        return min(sum(a != b for a, b in zip(one, other, strict=False)), 2)
