"""The life table with each cause removed in turn."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from seimei.engine.cause_deleted import graduated_ages
from seimei.model import units
from seimei.model.axes import Axis, axis_of, lower_bounds
from seimei.model.blocks import Column, Group, Table
from seimei.model.book import Page
from seimei.model.quantities import At, Check, Quantity, Rule, in_scope, scoped
from seimei.model.recipe import Recipe
from seimei.templates.decomposition.causes import causes_of, deaths_steps
from seimei.templates.decomposition.tables import common_ages, of_side, sides_of, title_of, whom
from seimei.templates.shared.mortality import LABELS, UNITS
from seimei.text import Text, joined, tr, tr_in

SOURCE = "Chiang (1968), as in Preston, Heuveline and Guillot (2001), Box 4.2"
GAIN = tr("Gain in life expectancy")
DYING = tr("Probability of dying of the cause")
_GAIN_AGES = (65, 75, 90)
# Checks warns once graduation alone makes this share of the smallest gain, and more than shows in print.
_GRADUATION_SHARE, _UNSEEN_YEARS = 0.1, 0.005
_UNITS = {**UNITS, "R": units.SHARE, **dict.fromkeys(("a_rule", "a_smooth", "gain"), units.YEARS)}


def method_of(recipe: Recipe) -> str:
    return recipe.settings.get("deleted_nax", "graduated")


def _graduated(recipe: Recipe) -> list[bool]:
    age = common_ages(recipe)
    flags = graduated_ages(lower_bounds(age), np.array(age.widths)) & (method_of(recipe) == "graduated")
    return [bool(flag) for flag in flags]


def _where_graduated(recipe: Recipe, formula: str, otherwise: str | None = None) -> Rule:
    flags = _graduated(recipe)

    def rule(at: At) -> str | None:
        return formula if flags[at["x"].number] else otherwise

    return rule


def _smooth(dying: str) -> str:
    return f"IF({dying} > 0, width / 2 + width / 24 * ({dying}[x + 1] - {dying}[x - 1]) / {dying}, 0)"


def deleted_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age = common_ages(recipe)
    for side in sides_of(recipe):
        years = "IF(dS > 0, (LS - width * S[x + 1]) / dS, width / 2)"
        shared = [
            Quantity("dS", LABELS["d"], "S - S[x + 1]", last="S", over=age, symbol="ndx", unit=units.SHARE),
            Quantity("qS", LABELS["q"], "dS / S", over=age, symbol="nqx", unit=units.PROBABILITY),
            Quantity(
                "aS", LABELS["a"], years, last="eS", over=age, symbol="nax", decimals=3, unit=units.YEARS
            ),
        ]
        if any(_graduated(recipe)):
            moved = "IF(AND(a_all > 0, a_all < width), dS * (a_all - aS), 0)"
            shared += [
                Quantity(
                    "a_all",
                    tr("Graduated nax"),
                    _where_graduated(recipe, _smooth("dS")),
                    over=age,
                    unit=units.YEARS,
                ),
                Quantity(
                    "moved",
                    tr("Gain from graduation alone"),
                    _where_graduated(recipe, moved, "0"),
                    over=age,
                    unit=units.YEARS_A_BIRTH,
                ),
            ]
        yield from in_scope(side, shared)
        for cause in causes_of(recipe):
            yield from in_scope(side, _without(recipe, cause, side))


def _without(recipe: Recipe, cause: str, side: str) -> Iterator[Quantity]:
    age, ja, en = common_ages(recipe), *causes_of(recipe)[cause]
    without = Text(f"{ja}を除去", f"without {en}")

    def column(name: str, label: Text, formula: Rule, symbol: str, decimals: int, **ends: str) -> Quantity:
        made = Quantity(
            f"{name}_{cause}",
            label,
            formula,
            over=age,
            symbol=symbol,
            decimals=decimals,
            source=SOURCE,
            unit=_UNITS[name],
            full_label=joined(label, without),
        )
        return replace(made, first=ends.get("first"), last=ends.get("last"), function=ends.get("function"))

    R, q, l, d, a, L, e, rule, smooth = (f"{name}_{cause}" for name in (*"RqldaLe", "a_rule", "a_smooth"))
    yield column("R", tr("Share of other causes"), f"1 - share_{cause}", "R", 5)
    yield column("q", LABELS["q"], f"1 - (1 - qS) ** {R}", "nqx*", 5, last="1")
    yield column("l", LABELS["l"], f"{l}[x - 1] - {d}[x - 1]", "lx*", 0, first="radix")
    yield column("d", LABELS["d"], f"{l} * {q}", "ndx*", 0)
    years: Rule = f"IF({q} > 0, width + {R} * qS / {q} * (aS - width), width / 2)"
    if any(_graduated(recipe)):
        yield column("a_rule", tr("Proportional nax"), years, "", 3, last="")
        yield column("a_smooth", tr("Graduated nax"), _where_graduated(recipe, _smooth(d)), "", 3)
        years = _where_graduated(recipe, f"IF(AND({smooth} > 0, {smooth} < width), {smooth}, {rule})", rule)
    yield column("a", LABELS["a"], years, "nax*", 3, last=f"eS / {R}")
    yield column("L", LABELS["L"], f"width * {l}[x + 1] + {a} * {d}", "nLx*", 0, last=f"{l} * {a}")
    deaths = deaths_steps(recipe, cause, side)[-1].name
    call = f"DECOMP_DELETED_EX(age_common, LS, S, D, {deaths}, {method_of(recipe)!r})"
    yield column("e", LABELS["e"], f"SUM({L}[x:]) / {l}", "ex*", 2, function=call)
    yield column("gain", GAIN, f"{e} - eS", "ex*−ex", 2)


def _gain_ages(age: Axis) -> list[int]:
    return [int(point.lower) for point in age.points if point.first or point.lower in _GAIN_AGES]


def summary_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """By cause: the chance of dying of it, and the gain at a few ages."""
    causes, names = axis_of(recipe, "cause"), list(causes_of(recipe))

    def by_cause(formula: str) -> Rule:
        return lambda at: formula.format(names[at["c"].number])

    for side in sides_of(recipe):
        yield Quantity(
            "dying",
            DYING,
            by_cause("SUMPRODUCT(dS, share_{})"),
            over=causes,
            symbol="",
            scope=side,
            unit=units.PROBABILITY,
        )
        for x in _gain_ages(common_ages(recipe)):
            label, formula = tr("Gain at age {x}", x=x), by_cause(f"gain_{{}}[x({x})]")
            yield Quantity(
                f"gain_at_{x}",
                label,
                formula,
                over=causes,
                symbol="",
                decimals=2,
                scope=side,
                unit=units.YEARS,
                full_label=tr("Gain in life expectancy at age {x}, without the cause", x=x),
            )


def deleted_pages(recipe: Recipe) -> Iterator[Page]:
    age, groups = common_ages(recipe), []
    for side in sides_of(recipe):
        dying = Column(scoped("dying", side), joined(DYING, "%"), scale=100, decimals=2)
        groups.append(
            Group(whom(recipe, side), [dying, *(scoped(f"gain_at_{x}", side) for x in _gain_ages(age))])
        )
    title = tr_in("decomposition", "Years gained if one cause were removed")
    apart = tr(
        "Causes are taken to act independently. Removing several gains more than the sum of their rows."
    )
    columns = groups if len(groups) > 1 else groups[0].columns
    yield Page("Gains", [Table(title_of(recipe, title), axis_of(recipe, "cause"), columns, notes=[apart])])
    for side in sides_of(recipe):
        for number, (cause, name) in enumerate(causes_of(recipe).items(), 1):
            title = tr("Life table without {name}", name=name)
            shown: list[str | Column] = [scoped(f"{column}_{cause}", side) for column in "RqldaLe"]
            shown += [
                Column(scoped("eS", side), tr("With all causes")),
                Column(scoped(f"gain_{cause}", side), working="(7)−(8)"),
            ]
            yield Page(f"Deleted{side.title()}{number}", [Table(title_of(recipe, title, side), age, shown)])


def graduation_checks(recipe: Recipe) -> Iterator[Check]:
    label = tr(
        "Gain from graduating nax alone, if large beside a cause's gain (use deleted_nax=proportional)"
    )
    for side in sides_of(recipe) if any(_graduated(recipe)) else ():
        moved, gains = (
            f"ABS(SUM({scoped('moved', side)}))",
            scoped(f"gain_at_{common_ages(recipe).start:g}", side),
        )
        formula = f"IF({moved} > {_GRADUATION_SHARE} * MIN({gains}), {moved}, 0)"
        yield Check(of_side(recipe, label, side), formula, _UNSEEN_YEARS, warning=True)
