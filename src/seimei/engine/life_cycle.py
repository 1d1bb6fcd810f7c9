"""The 18 life-cycle indicators of Ikenoue and Takahashi's Table 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Floats, finite, require
from seimei.engine.moves import parse_moves
from seimei.engine.multistate import multistate
from seimei.engine.result import Result
from seimei.errors import InputError
from seimei.text import tr

# s is never married, m married, v divorced and w widowed. The order is that of the paper's Table 2.
MARITAL_MOVES = ("s>m", "s>d", "m>v", "m>w", "m>d", "v>m", "v>d", "w>m", "w>d")


@dataclass(frozen=True, eq=False)
class LifeCycle(Result):
    """One value a table; NaN for a mean over events of which there are none.

    PFM, PVD, PWI: first marriages, divorces and widowings a person. PMV, PMW, PMD: the shares of
    marriages that end in divorce, widowhood and own death. AFM, ADV, AWI: mean ages at those three
    events. DM, DS, DW, DV: mean years of a spell in each state. share_: each state's part of life.
    """

    AXIS = None

    e0: Floats
    PFM: Floats
    PVD: Floats
    PWI: Floats
    PMV: Floats
    PMW: Floats
    PMD: Floats
    AFM: Floats
    ADV: Floats
    AWI: Floats
    DM: Floats
    DS: Floats
    DW: Floats
    DV: Floats
    share_s: Floats
    share_m: Floats
    share_w: Floats
    share_v: Floats


INDICATORS = tuple(field.name for field in fields(LifeCycle))


def life_cycle(
    ages: ArrayLike,
    moves: Sequence[str],
    rates: ArrayLike,
    method: str = "linear",
    open_age: float | None = None,
    *,
    last_width: float | None = None,
) -> LifeCycle:
    """The indicators of the `multistate` table of the nine marital moves, all never married at first.

    They count from the first age. Events fall at the middle of a closed group. In the open group they
    fall at `open_age`, by default its start plus the mean stay, 1/Σm, in the state that is left.
    """
    if sorted(parse_moves(moves).names) != sorted(MARITAL_MOVES):
        raise InputError(
            tr("give these nine, in any order: {moves}.", moves=", ".join(MARITAL_MOVES)), "moves"
        )
    table = multistate(ages, moves, rates, "s", method, 1, last_width=last_width)
    if open_age is not None:
        cause = tr("{value} is below {age:g}, where the open group starts.")
        require(
            finite(open_age, "open_age") >= table.ages[-1], "open_age", cause, open_age, age=table.ages[-1]
        )
    flows = {move: table.flows[..., i, :] for i, move in enumerate(table.moves)}
    events = {move: flow.sum(axis=-1) for move, flow in flows.items()}
    years = {state: table.state_Tx[..., i, 0] for i, state in enumerate(table.states)}
    marriages, e0 = events["s>m"] + events["v>m"] + events["w>m"], table.ex[..., 0]

    def mean_age(move: str) -> Floats:
        stay = 1 / table.exit_rates[..., table.states.index(move[0]), -1]
        last = table.ages[-1] + stay if open_age is None else open_age
        closed = flows[move][..., :-1] @ (table.ages + table.widths / 2)[:-1]
        return _per(closed + flows[move][..., -1] * last, events[move])

    return LifeCycle(
        e0=e0,
        PFM=events["s>m"],
        PVD=events["m>v"],
        PWI=events["m>w"],
        PMV=_per(events["m>v"], marriages),
        PMW=_per(events["m>w"], marriages),
        PMD=_per(events["m>d"], marriages),
        AFM=mean_age("s>m"),
        ADV=mean_age("m>v"),
        AWI=mean_age("m>w"),
        DM=_per(years["m"], marriages),
        DS=years["s"],
        DW=_per(years["w"], events["m>w"]),
        DV=_per(years["v"], events["m>v"]),
        **{f"share_{state}": lived / e0 for state, lived in years.items()},
    )


def _per(amount: Floats, events: Floats) -> Floats:
    return amount / np.where(events > 0, events, np.nan)
