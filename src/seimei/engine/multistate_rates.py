"""The rates of a multistate table: from counts, or backed out of a printed table."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.adjust import by_line, ratio
from seimei.engine.arrays import Floats, batch_shape, positive, require, require_last
from seimei.engine.intervals import OPEN, closed_widths, intervals
from seimei.engine.moves import Moves, parse_moves, spelled
from seimei.errors import InputError
from seimei.text import tr


def move_rates(
    ages: ArrayLike, moves: Sequence[str], events: ArrayLike, states: Sequence[str], population: ArrayLike
) -> Floats:
    """m = events / the population of the state left; 0 where that state is empty and nothing happens.

    `events` is (..., moves, ages) and `population` (..., states, ages).
    """
    lower, _ = intervals(ages, OPEN)
    parsed = parse_moves(moves)
    happened = by_line(events, "events", len(parsed.names), lower.size)
    exposed = _in_order(parsed, states, population, "population", lower.size)[..., parsed.origins, :]
    batch_shape(events=happened.shape, population=exposed.shape)
    cause = tr("there are events, but nobody is in the state that they leave. Use a wider group.")
    require((exposed > 0) | (happened == 0), "events", cause)
    return ratio(happened, exposed)


def rates_from_flows(
    ages: ArrayLike,
    moves: Sequence[str],
    flows: ArrayLike,
    states: Sequence[str],
    survivors: ArrayLike,
    last_ex: ArrayLike | None = None,
    *,
    last_width: float | None = None,
) -> Floats:
    """The rates with which the method `single` gives back these flows: m = d / (n (l − D/2)).

    `flows` is (..., moves, ages), `survivors` (..., states, ages), and D is all the flows out of a state.
    An open last group needs `last_ex`: each state is given L = l × last_ex, and everybody who is in it
    or enters it leaves by its flows in proportion.
    """
    lower, widths = intervals(ages, OPEN if last_width is None else last_width)
    parsed = parse_moves(moves)
    d = by_line(flows, "flows", len(parsed.names), lower.size)
    l = _in_order(parsed, states, survivors, "survivors", lower.size)
    shape = batch_shape(flows=d.shape[:-2], survivors=l.shape[:-2])
    d, l = (np.broadcast_to(values, (*shape, *values.shape[-2:])) for values in (d, l))
    origins = list(parsed.origins)
    leaving, present = np.equal.outer(origins, origins) @ d, l[..., origins, :]
    cause = tr("more leave the state than are in it, which one move an interval cannot give.")
    require((leaving <= present * (1 + 1e-12)) | (d == 0) | (widths == OPEN), "flows", cause)
    rates = ratio(d, closed_widths(widths) * (present - leaving / 2))
    if widths[-1] == OPEN:
        if last_ex is None:
            raise InputError(tr("the last group is open, so give its life expectancy."), "last_ex")
        end = positive(last_ex, "last_ex")
        if batch_shape(flows=shape, last_ex=end.shape) != shape:
            raise InputError(tr("give one value for each table."), "last_ex")
        moved = _open_flows(parsed, ratio(d[..., -1], leaving[..., -1]), l[..., -1], lower.size)
        cause = tr(
            "the state is empty at the last age, so its years cannot be told. Close the table earlier."
        )
        require_last((present[..., -1] > 0) | (moved == 0), "flows", cause, lower.size)
        rates[..., -1] = ratio(moved, present[..., -1] * end[..., None])
    return rates


def _open_flows(moves: Moves, shares: Floats, survivors: Floats, length: int) -> Floats:
    """Flows in the printed `shares` that empty every state exactly, as rounded ones do not."""
    count = len(moves.states)
    onward = np.zeros((*shares.shape[:-1], count + 1, count))
    onward[..., moves.targets, moves.origins] = shares
    try:
        passing = np.linalg.solve(np.eye(count) - onward[..., :count, :], survivors[..., None])[..., 0]
    except np.linalg.LinAlgError:
        raise InputError(
            tr("some never die in the open group. Check its flows."), "flows", (length - 1,)
        ) from None
    return np.asarray(shares * passing[..., moves.origins])


def _in_order(moves: Moves, states: Sequence[str], values: ArrayLike, argument: str, count: int) -> Floats:
    """Values by state, in the order of `moves.states`."""
    names = [spelled(state) for state in states]
    if sorted(names) != sorted(moves.states):
        raise InputError(
            tr("give each living state once: {states}.", states=", ".join(moves.states)), "states"
        )
    return by_line(values, argument, len(names), count)[..., [names.index(s) for s in moves.states], :]
