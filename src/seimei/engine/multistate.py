"""The multistate life table, for any states, moves and age widths.

Ikenoue and Takahashi's marital tables for 1975-1990; Schoen (1988), Modeling Multigroup Populations.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.adjust import by_line
from seimei.engine.arrays import RADIX, Floats, choice, finite, positive, require, require_last, sum_from
from seimei.engine.faults import DIVIDE_BY_1000, LABEL_AS_OPEN, NOBODY_LEFT
from seimei.engine.intervals import OPEN, intervals
from seimei.engine.life_table import check_rate_unit
from seimei.engine.moves import Moves, index_of, parse_moves
from seimei.engine.result import Result
from seimei.engine.transitions import closed_interval, exit_rates, open_interval, product
from seimei.errors import InputError, Option, Remedy
from seimei.text import tr

METHODS = ("linear", "single", "exponential")
# Intervals are worked out about this many at a time, so that their matrices stay in the processor's cache.
_AT_ONCE = 4096


@dataclass(frozen=True, eq=False)
class MultistateTable(Result):
    """`rates` and `flows` are (..., moves, ages); `state_` arrays and `exit_rates` (..., states, ages); and
    the rest, for all the living, (..., ages). `state_ex` is the years ahead in a state for anyone alive.
    """

    ages: Floats
    widths: Floats
    states: tuple[str, ...]
    moves: tuple[str, ...]
    rates: Floats
    flows: Floats
    state_lx: Floats
    state_nLx: Floats
    lx: Floats
    nLx: Floats
    Tx: Floats
    ex: Floats

    @cached_property
    def exit_rates(self) -> Floats:
        """M: the sum of the rates out of each state."""
        return np.moveaxis(exit_rates(parse_moves(self.moves), np.moveaxis(self.rates, -2, 0)), 0, -2)

    @cached_property
    def state_Tx(self) -> Floats:
        return _years_ahead(self.state_nLx, self.widths)

    @cached_property
    def state_ex(self) -> Floats:
        return self.state_Tx / self.lx[..., None, :]

    def columns(self) -> dict[str, Any]:
        columns = {"ages": self.ages}
        for name in ("lx", "nLx", "Tx", "ex"):
            columns[name] = getattr(self, name)
            by_state = getattr(self, f"state_{name}")
            columns |= {f"{name}_{state}": by_state[..., i, :] for i, state in enumerate(self.states)}
        return columns | {move: self.flows[..., i, :] for i, move in enumerate(self.moves)}


@dataclass(frozen=True, eq=False)
class StateExpectancies(Result):
    """For a person now in each state: `ex` is (..., now, ages), and `state_ex` (..., now, states, ages)."""

    ages: Floats
    states: tuple[str, ...]
    state_ex: Floats
    ex: Floats

    def columns(self) -> dict[str, Any]:
        columns = {"ages": self.ages}
        for i, now in enumerate(self.states):
            columns[f"{now}_ex"] = self.ex[..., i, :]
            columns |= {f"{now}_ex_{s}": self.state_ex[..., i, j, :] for j, s in enumerate(self.states)}
        return columns


def multistate(
    ages: ArrayLike,
    moves: Sequence[str],
    rates: ArrayLike,
    start: str | Mapping[str, float],
    method: str = "linear",
    radix: float = RADIX,
    *,
    last_width: float | None = None,
    expectancy: bool = True,
) -> MultistateTable:
    """A table from yearly `rates`, of shape (..., moves, ages). Moves are such as `s>m`; `d` is death.

    l(x+n) = l(x) P and L = l(x) A. With M the matrix of rates:

    - `linear`: P = (I − nM/2)(I + nM/2)⁻¹ and A = n (I + P)/2. A flow is L m.
    - `single`, one move an interval: p = n m / (1 + n Σm/2) and A = n (I + P)/2. A flow is l p.
    - `exponential`: P = exp(−nM), and A is its integral over the interval. A flow is L m.

    The last group is open, with A = M⁻¹, unless `last_width` closes it; that takes `expectancy=False`,
    and T and e are then NaN. `start` is the state of the whole radix, or the number in each state.
    """
    model = _Model(ages, moves, rates, method, last_width, expectancy)
    m = model.rates
    count, (_, length, tables) = len(model.moves.states), m.shape
    l, L = np.empty((count, length + 1, tables)), np.empty((count, length, tables))
    l[:, 0] = _first_survivors(start, model.moves, radix)[:, None]
    flows = np.empty(m.shape)
    for span, P, A in model.steps():
        for x in range(span.start, span.stop):
            np.einsum("it,ijt->jt", l[:, x], P[:, :, x - span.start], out=l[:, x + 1])
        at_risk = np.einsum("ixt,ijxt->jxt", l[:, span], A, out=L[:, span])
        if model.method == "single" and model.widths[span.start] != OPEN:
            at_risk = l[:, span] / (1 / model.widths[span, None] + exit_rates(model.moves, m[:, span]) / 2)
        for move, origin in enumerate(model.moves.origins):
            np.multiply(at_risk[origin], m[move, span], out=flows[move, span])
    l = l[:, :-1]
    alive = l.sum(axis=0)
    cause = tr("nobody survives this age, yet more ages follow. End the table here.")
    require(model.outward(alive[1:] > 0), "ages", cause, kind=NOBODY_LEFT)
    m, flows, l, L, alive, lived = map(model.outward, (m, flows, l, L, alive, L.sum(axis=0)))
    T = _years_ahead(lived, model.widths)
    states, names = model.moves.states, model.moves.names
    return MultistateTable(
        model.ages, model.widths, states, names, m, flows, l, L, alive, lived, T, T / alive
    )


def state_expectancies(
    ages: ArrayLike,
    moves: Sequence[str],
    rates: ArrayLike,
    method: str = "linear",
    *,
    last_width: float | None = None,
) -> StateExpectancies:
    """The years ahead in each state for a person now in each state: e(x) = A(x) + P(x) e(x+n).

    The arguments are those of `multistate`.
    """
    model = _Model(ages, moves, rates, method, last_width, expectancy=True)
    count, (_, length, tables) = len(model.moves.states), model.rates.shape
    e = np.zeros((count, count, length + 1, tables))
    for span, P, A in model.steps(backwards=True):
        for i, x in reversed(list(enumerate(range(span.start, span.stop)))):
            e[:, :, x] = A[:, :, i] + product(P[:, :, i], e[:, :, x + 1])
    by_state = model.outward(e[:, :, :-1])
    return StateExpectancies(model.ages, model.moves.states, by_state, by_state.sum(axis=-2))


class _Model:
    """Checked arguments, with the batch moved to one last axis: `rates` is (moves, ages, tables)."""

    def __init__(
        self,
        ages: ArrayLike,
        moves: Sequence[str],
        rates: ArrayLike,
        method: str,
        last_width: float | None,
        expectancy: bool,
    ) -> None:
        self.ages, self.widths = intervals(ages, OPEN if last_width is None else last_width)
        self.moves = parse_moves(moves)
        self.method = choice(method, "method", METHODS)
        given = by_line(rates, "rates", len(self.moves.names), self.ages.size)
        self.batch = given.shape[:-2]
        self.rates = np.moveaxis(given.reshape(-1, *given.shape[-2:]), 0, -1).copy()
        # A bound on every table's exits, which settles the usual case without summing them all.
        highest = exit_rates(self.moves, self.rates.max(axis=-1, initial=0)).max(axis=0)
        if highest.max() > 1:
            # Other moves, such as finding work, can well happen more than once a year.
            is_death = np.isin(np.arange(given.shape[-2]), self.moves.deaths)
            check_rate_unit(given * is_death[:, None], "rates")
        if self.method != "exponential":
            self._refuse_high_rates(highest)
        if self.widths[-1] == OPEN:
            self._refuse_endless_life()
        else:
            cause = tr("people outlive the last group.")
            require_last(not expectancy, "ages", cause, self.ages.size, remedies=[LABEL_AS_OPEN])

    def outward(self, values: Any) -> Any:
        """An array of (..., tables) as the caller's (batch, ...)."""
        return values.transpose(-1, *range(values.ndim - 1)).reshape(self.batch + values.shape[:-1])

    def steps(self, backwards: bool = False) -> Iterator[tuple[slice, Floats, Floats]]:
        """Runs of ages, with their P and A as (from, to, ages, tables). Nobody outlives an open group."""
        closed = self.ages.size - (self.widths[-1] == OPEN)
        run = max(_AT_ONCE // max(self.rates.shape[-1], 1), 1)
        spans = [slice(x, min(x + run, closed)) for x in range(0, closed, run)]
        if closed < self.ages.size:
            spans.append(slice(closed, closed + 1))
        for span in reversed(spans) if backwards else spans:
            if span.start < closed:
                n = self.widths[span, None]
                yield span, *closed_interval(self.method, self.moves, self.rates[:, span], n)
            else:
                A = open_interval(self.moves, self.rates[:, span])
                yield span, np.zeros(A.shape), A

    def _refuse_high_rates(self, highest: Floats) -> None:
        """Past n·M = 2, more would leave a state than are in it."""
        most = np.where(self.widths == OPEN, np.inf, 2 * (1 + 1e-12) / self.widths)
        if (highest <= most).all():
            return
        exponential = Remedy(tr("Otherwise use the exponential method."), Option("", "method", "exponential"))
        by_state = map(self.outward, exit_rates(self.moves, self.rates))
        for state, exits in zip(self.moves.states, by_state, strict=True):
            cause = tr(
                "the rates out of {state} add up to {value}, too high for the {method} method in a group "
                "this wide."
            )
            require(
                exits <= most,
                "rates",
                cause,
                exits,
                remedies=[DIVIDE_BY_1000, exponential],
                state=state,
                method=self.method,
            )

    def _refuse_endless_life(self) -> None:
        count, last = len(self.moves.states), self.rates[:, -1] > 0
        mortal = np.zeros((count + 1, last.shape[-1]), dtype=bool)
        mortal[count] = True
        for _ in range(count):
            for origin, target, happens in zip(self.moves.origins, self.moves.targets, last, strict=True):
                mortal[origin] |= happens & mortal[target]
            if mortal.all():
                return
        for state, dies in zip(self.moves.states, mortal, strict=False):
            cause = tr("nobody in {state} ever dies in the open group. Start it at a younger age.")
            require_last(self.outward(dies), "rates", cause, self.ages.size, state=state)


def _years_ahead(lived: Floats, widths: Floats) -> Floats:
    """T = ΣL, which a closed last group leaves unknown."""
    return sum_from(lived) if widths[-1] == OPEN else np.full(lived.shape, np.nan)


def _first_survivors(start: str | Mapping[str, float], moves: Moves, radix: float) -> Floats:
    if np.ndim(radix):
        raise InputError(tr("expected one number."), "radix")
    counts = start if isinstance(start, Mapping) else {start: float(positive(radix, "radix"))}
    first = np.zeros(len(moves.states))
    for state, count in counts.items():
        first[index_of(state, moves.states, "start")] = finite(count, "start")
    if first.min() < 0 or not first.any():
        raise InputError(tr("the numbers in the states must be 0 or more, and not all 0."), "start")
    return first
