"""The 18 life-cycle indicators of the paper's Table 1."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import NamedTuple

from seimei.engine.life_cycle import INDICATORS
from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Axis, Key
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import AGE, PER_PERSON, PROBABILITY, SHARE, TABLE_EVENTS, YEARS, Unit
from seimei.templates.multistate.equations.table import call
from seimei.templates.multistate.facts import (
    MOVE_NAMES,
    MOVES,
    STATE_NAMES,
    entering,
    first_age,
    method_of,
    sex_of,
    table_ages,
    tables_of,
)
from seimei.text import COLON, Text, joined, tr, tr_in

SOURCE = "Ikenoue and Takahashi, notes to Table 1"
EVENT_AGE = tr("Age at the move")
_SUM_NAMES = {**MOVE_NAMES, "N": tr("All marriages")}
SUMS = Axis("sum", "j", tr("Move"), tuple(_SUM_NAMES), dict(_SUM_NAMES.items()))


class Indicator(NamedTuple):
    formula: str
    label: Text
    unit: Unit
    decimals: int = 5


def _all(move: str) -> str:
    return f'total[j("{move}")]'


def _per(amount: str, move: str) -> str:
    return f"IF({_all(move)} > 0, {amount} / {_all(move)}, NA())"


def _mean_age(move: str) -> str:
    return _per(f"SUMPRODUCT(a_{move[0]}, d_{move})", move)


def _share(state: str) -> str:
    return f"T_{state}[x.first] / T[x.first]"


_INDICATORS: dict[Key, Indicator] = {
    "e0": Indicator("T[x.first] / radix", tr("Life expectancy {when}"), YEARS, 3),
    "PFM": Indicator(f"{_all('sm')} / radix", tr("Probability of first marriage {when}"), PROBABILITY),
    "PVD": Indicator(f"{_all('mv')} / radix", tr("Divorces a person {when}"), PER_PERSON),
    "PWI": Indicator(f"{_all('mw')} / radix", tr("Widowings a person {when}"), PER_PERSON),
    "PMV": Indicator(
        _per(_all("mv"), "N"), tr_in("Table 1", "Share of marriages that end in divorce"), SHARE
    ),
    "PMW": Indicator(_per(_all("mw"), "N"), tr("Share of marriages that end in widowhood"), SHARE),
    "PMD": Indicator(_per(_all("md"), "N"), tr("Share of marriages that end in own death"), SHARE),
    "AFM": Indicator(_mean_age("sm"), tr("Mean age at first marriage"), AGE, 2),
    "ADV": Indicator(_mean_age("mv"), tr("Mean age at divorce"), AGE, 2),
    "AWI": Indicator(_mean_age("mw"), tr("Mean age at widowing"), AGE, 2),
    "DM": Indicator(_per("T_m[x.first]", "N"), tr("Mean years of a marriage"), YEARS, 2),
    "DS": Indicator("T_s[x.first] / radix", tr("Mean years never married"), YEARS, 2),
    "DW": Indicator(_per("T_w[x.first]", "mw"), tr("Mean years of a widowhood"), YEARS, 2),
    "DV": Indicator(_per("T_v[x.first]", "mv"), tr("Mean years divorced after a divorce"), YEARS, 2),
    "share_s": Indicator(_share("s"), tr("Share of life never married"), SHARE),
    "share_m": Indicator(_share("m"), tr("Share of life married"), SHARE),
    "share_w": Indicator(_share("w"), tr("Share of life widowed"), SHARE),
    "share_v": Indicator(_share("v"), tr("Share of life divorced"), SHARE),
}


def _label(indicator: str, start: int) -> Text:
    """A table that starts after birth says so wherever that changes the meaning."""
    label = _INDICATORS[indicator].label
    if not start:
        return label.format(when=tr_in("in an indicator's label", "at birth"))
    if indicator == "e0":
        return tr_in("Table 1", "Life expectancy at age {age}", age=start)
    if indicator == "DS" or indicator.startswith("share"):
        return tr_in("Table 1", "{label}, from age {age}", label=label, age=start)
    return label.format(when=tr_in("in an indicator's label", "at age {age}", age=start))


def _symbol(indicator: str, start: int) -> str:
    return f"e{start}" if indicator == "e0" else indicator


@functools.cache
def indicator_axis(start: int) -> Axis:
    names: dict[Key, Text] = {
        name: joined(_label(name, start), f"({_symbol(name, start)})", between=" ") for name in INDICATORS
    }
    return Axis("indicator", "i", tr("Life-cycle indicator"), INDICATORS, names)


def declare_indicators(equations: Equations) -> None:
    recipe, scope, let = equations.recipe, equations.scope, equations.section(source=SOURCE).let
    age, has_open_age = table_ages(recipe, scope), "open_age" in recipe.inputs
    for state in "sm":
        label, last = (
            joined(EVENT_AGE, STATE_NAMES[state]),
            "open_age" if has_open_age else f"x + 1 / M_{state}",
        )
        let(f"a_{state} = x + n / 2", None, label, AGE, over=age, last=last, decimals=1)
    sums: dict[Key, str] = {move: f"SUM(d_{move})" for move in MOVES}
    sums["N"] = " + ".join(map(_all, entering("m")))
    label = scope.labelled(tr("Moves at all ages"))
    let("total", "", label, TABLE_EVENTS, formula=lambda at: sums[at["j"].key], over=SUMS, decimals=0)
    arguments = ("None", repr(method_of(recipe)), "open_age" if has_open_age else "None")
    let(
        "life_cycle",
        "",
        scope.labelled(tr("Life-cycle indicators")),
        lambda at: _INDICATORS[at["i"].key].unit,
        formula=lambda at: _INDICATORS[at["i"].key].formula,
        decimals=lambda at: _INDICATORS[at["i"].key].decimals,
        over=indicator_axis(first_age(recipe, scope)),
        function=call(equations, "LIFE_CYCLE", *arguments) + "[0, 2]",
    )


def headlines(recipe: Recipe) -> Iterator[tuple[str, Scope, str]]:
    """Each result's name, table and indicator. They are for each sex's latest year."""
    latest = {sex_of(scope): scope for scope in tables_of(recipe)}
    for sex, scope in sorted(latest.items(), reverse=True):
        for indicator in map(str, _INDICATORS):
            name = _symbol(indicator, first_age(recipe, scope)).lower()
            yield f"{name}_{sex}" if len(latest) > 1 else name, scope, indicator


def declare_headlines(equations: Equations) -> None:
    recipe = equations.recipe
    for name, scope, indicator in headlines(recipe):
        start, (_, _, unit, decimals) = first_age(recipe, scope), _INDICATORS[indicator]
        whom = scope.label if len(recipe.axes.get("year", ())) > 1 else SEX_NAMES.get(sex_of(scope), "")
        equation = f'{name} = {scope.name("life_cycle")}[i("{indicator}")]'
        label = joined(_label(indicator, start), whom, between=COLON)
        equations.result(equation, _symbol(indicator, start), label, unit, decimals=decimals)
