"""The nine rates as the input, and the age at which the table is closed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups
from seimei.templates.multistate import cases
from seimei.templates.multistate.cases import Case
from seimei.templates.multistate.states import MARRIAGE_AGE, MOVES, STATUS, leaving
from seimei.templates.shared.counts import TOP_AGES, closed_last_group, position_of
from seimei.text import Text, tr


def spellings(move: str) -> list[str]:
    """s>m, and as other programs head it."""
    return [case(move.replace(">", sign)) for sign in ">_" for case in (str.lower, str.upper)]


def take_rates(builder: RecipeBuilder, case: Case) -> None:
    rates = {}
    for name, move in MOVES.items():
        column = next((column for column in spellings(move) if cases.has(builder, case, column)), move)
        rates[name] = cases.take(builder, case, column)
    young = rates["sd"].groups
    rates |= {name: from_childhood(builder, series, young) for name, series in rates.items() if name != "sd"}
    for series in rates.values():
        if series.groups.bounds != young.bounds:
            odd = min({*series.groups.bounds} ^ {*young.bounds})
            raise InputError(f"its ages and those of s>d differ at {odd:g}. Give one set.", series.column)
        if series.unknown is not None:
            raise InputError("a rate at unknown age cannot be shared out. Delete it.", series.column)
    stop = _usable(builder, case, rates)
    axis = cases.add_ages(builder, case, AgeGroups(young.bounds[:stop], OPEN).labels)
    for name, series in rates.items():
        builder.add(case.name(f"m_{name}"), series.part(0, stop).opened(), [axis])


def from_childhood(builder: RecipeBuilder, series: LabelledArray, young: AgeGroups) -> LabelledArray:
    """Something that children do not do, from the first age of `young`: 0 where it is blank or not listed.

    A first group such as "19 and under" starts at the age of marriage.
    """
    if builder.files.blank:
        return series
    bounds = series.groups.bounds
    if len(bounds) > 1 and bounds[0] < MARRIAGE_AGE < bounds[1] and MARRIAGE_AGE in young.bounds:
        bounds = (MARRIAGE_AGE, *bounds[1:])
    added = tuple(x for x in young.bounds if x < bounds[0]) if bounds[0] <= MARRIAGE_AGE else ()
    groups = AgeGroups((*added, *bounds), series.groups.last_width)
    values = np.concatenate([np.full((len(added), *series.values.shape[1:]), np.nan), series.values])
    children = values[: sum(x <= MARRIAGE_AGE for x in groups.bounds[1:])]
    if np.isnan(children).any():
        children[np.isnan(children)] = 0
        builder.note(
            tr(
                "Under age {marriage_age} nobody has married, so the other columns' blanks there are 0.",
                marriage_age=MARRIAGE_AGE,
            )
        )
    return replace(
        series,
        keys=(groups.labels, *series.keys[1:]),
        values=values,
        intervals=groups,
        origin=lambda at: series.origin((at[0] - len(added), *at[1:])) if at[0] >= len(added) else "",
    )


def too_high(builder: RecipeBuilder, bounds: tuple[float, ...], exits: Floats) -> int:
    """The first of the oldest groups that would lose more people than it has, or else the last group.

    `exits` is (states, ages).
    """
    widths = 1 if cases.in_single_years(builder.settings) else np.diff(bounds)
    over = (widths * exits[:, :-1] > 2).any(axis=0) & (np.array(bounds[:-1]) >= TOP_AGES)
    if builder.settings.get("method") == "exponential" or not over.any():
        return len(bounds) - 1
    return int(np.argmax(over))


def _usable(builder: RecipeBuilder, case: Case, rates: dict[str, LabelledArray]) -> int:
    """How many groups can stand, the last of them with a death rate in every state."""
    groups, last_age = rates["sd"].groups, builder.number("last_age")
    bounds = groups.bounds
    stop = len(bounds) if last_age is None else position_of(bounds, last_age) + 1
    if last_age is None and not builder.files.blank:
        exits = np.array([sum(rates[move].values for move in leaving(state)) for state in STATUS])
        gaps = np.flatnonzero(np.isnan(exits).any(axis=0) & (groups.lower > TOP_AGES))
        # A gap with figures after it is a mistake, except among the very oldest.
        if gaps.size and (bounds[gaps[0]] >= 100 or np.isnan(exits[:, gaps[0] :]).any(axis=0).all()):
            stop = int(gaps[0])
        stop = too_high(builder, bounds[:stop], exits[:, :stop]) + 1
        deaths = np.array([rates[f"{state}d"].values for state in STATUS])
        while stop > 1 and bounds[stop - 1] > TOP_AGES and (deaths[:, stop - 1] == 0).any():
            stop -= 1
        if stop == len(bounds) and groups.last_width not in (None, OPEN):
            raise rates["sd"].fault((stop - 1,), closed_last_group(bounds[-1]))
    if stop < len(bounds):
        ja, en = (
            ("それより上は率が空欄、0 または過大なため", "as the rates above are blank, 0 or too high")
            if last_age is None
            else ("設定により", "as set")
        )
        builder.note(
            Text(
                f"{case.whom.ja} {ja}、{bounds[stop - 1]:g}歳の率をそれ以上の全年齢に使った。".strip(),
                f"The rates at age {bounds[stop - 1]:g} stand for everyone older, {en}"
                + f" ({case.whom.en})" * bool(case.scope)
                + ".",
            )
        )
    return stop
