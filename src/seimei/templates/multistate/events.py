"""The last three adjustments: late registration, remarriages by the state left, and widowings."""

from __future__ import annotations

from typing import Any

import numpy as np

from seimei.engine import adjust
from seimei.engine.arrays import Floats
from seimei.engine.intervals import OPEN
from seimei.labels.ages import AgeGroups
from seimei.model import units
from seimei.model.axes import Axis, axis_of, input_axes, interval_axis, locating, lower_bounds, sum_into
from seimei.model.quantities import At, Quantity, constant, in_scope
from seimei.model.recipe import Inputs, Recipe
from seimei.model.units import Unit
from seimei.templates.multistate import late_registration
from seimei.templates.multistate.cases import Case
from seimei.templates.multistate.count_inputs import AT_END, SHARES, input_name
from seimei.templates.multistate.population import SOURCE, by_status, status_values
from seimei.templates.multistate.states import EVENT_NAMES, MOVE_NAMES, STATUS
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.counts import counted, counted_values
from seimei.text import Text, joined, tr

SPOUSE_AGE = tr("Spouse's age")
ELAPSED = tr("Years since the last marriage ended")


class Events:
    """One table's events as quantities. `moves` has the full name of each move's adjusted count."""

    def __init__(self, recipe: Recipe, case: Case) -> None:
        self.recipe, self.case, self.age = recipe, case, case.groups(recipe)
        self.steps: list[Quantity] = []
        self.counts: list[Quantity] = []
        self.shown: list[str] = []
        """The columns by age that lead to the adjusted counts."""
        found = {
            "sm": self._late("first_marriages", self._counted("first_marriages")),
            "mv": self._late("divorces", self._counted("divorces")),
            "mw": self._counted("widowings") if self._has("widowings") else self._widowings(),
            **self._remarriages(),
        }
        self.moves = {move: case.name(name) for move, name in found.items()}
        self.moves |= {f"{s}d": by_status(recipe, case, "deaths", status) for s, status in STATUS.items()}
        self.quantities = self.counts + in_scope(case.scope, self.steps)

    def _has(self, column: str) -> bool:
        return self.case.name(column) in self.recipe.inputs

    def _label(self, column: str) -> Text:
        return self.case.labelled(EVENT_NAMES[column])

    def _counted(self, column: str) -> str:
        self.counts += counted(
            self.recipe, column, self._label(column), self.age, self.case.scope, " ", unit=units.EVENTS
        )
        self.shown.append(self.counts[-1].full_name)
        return self.counts[-1].name

    def _step(self, name: str, label: Text, formula: Any, **options: Any) -> str:
        if "over" not in options:
            self.shown.append(self.case.name(name))
        usual: dict[str, Any] = {
            "over": self.age,
            "decimals": 1,
            "symbol": "",
            "source": SOURCE,
            "unit": units.EVENTS,
        }
        self.steps.append(Quantity(name, label, formula, **usual | options))
        return name

    def _table(self, column: str, across: Axis, pooled: Axis, unit: Unit = units.EVENTS) -> str:
        """An input by age and one more key, on the table's ages."""
        own = axis_of(self.recipe, self.recipe.inputs[self.case.name(column)].axes[0])
        label = joined(self._label(column), tr("across: {label}", label=across.label.lower()))
        self.counts.append(
            given(self.recipe, column, label, self.case.scope, over=(own, across), symbol="", unit=unit)
        )
        if (own.keys, across.keys) == (self.age.keys, pooled.keys):
            return column
        return self._step(
            f"{column}_pooled", label, f"SUM({column})", over=(self.age, pooled), decimals=0, unit=unit
        )

    def _late(self, column: str, events: str) -> str:
        if not late_registration.is_late(self.recipe, self.case, column):
            return events
        self.steps.append(late_registration.eventual_quantity(self.recipe, self.case, column))
        eventual, label = f"{column}_eventual", EVENT_NAMES[column]
        so_far = joined(self._label(column), tr("all registered so far"))
        total = self._step(f"{column}_so_far", so_far, f"SUM({events})", over=(), decimals=0)
        return self._step(
            f"{column}_late",
            joined(label, tr("with late registrations")),
            f"{events} * {eventual} / {total}",
            function=f"ADJUST_LATE({self.age.name}, {events}, {eventual})",
        )

    def _remarriages(self) -> dict[str, str]:
        both = self._counted("remarriages") if self._has("remarriages") else None
        w, v = (self._at_remarriage(column) for column in SHARES)
        if both is None and not late_registration.is_late(self.recipe, self.case, "remarriages"):
            return {"wm": w, "vm": v}
        both = both or self._step("remarriages", EVENT_NAMES["remarriages"], f"{w} + {v}")
        both = self._late("remarriages", both)
        return {
            move: self._step(
                f"events_{move}",
                joined(MOVE_NAMES[move], tr("its share of all")),
                f"IF({both} == 0, 0, {both} * {part} / ({w} + {v}))",
                function=f"ADJUST_REMARRIAGE({self.age.name}, {both}, {w}, {v})[0, {column}]",
            )
            for column, (move, part) in enumerate((("wm", w), ("vm", v)), 1)
        }

    def _at_remarriage(self, column: str) -> str:
        if self._has(column):
            return self._counted(column)
        at_end = input_name(column + AT_END)
        source = self.recipe.inputs[self.case.name(at_end)]
        if len(source.axes) == 1:
            return self._counted(at_end)
        age, label = self.age, self._label(column)
        elapsed = interval_axis(source.axes[1], "t", ELAPSED, self.recipe.axes[source.axes[1]])
        ended, t = self._table(at_end, elapsed, elapsed), f"{column}_elapsed"
        x, n = f"{column}_x", f"{column}_n"
        self.steps += bounds_and_widths(age, x, n)
        self.steps.append(
            constant(t, ELAPSED, lower_bounds(elapsed), over=elapsed, symbol="t", unit=units.YEARS)
        )

        def older(at: At) -> str:
            """Those whose marriage ended at x − t or later. The group that holds that age is split evenly."""
            then = int(at["x"].lower - at["t"].lower)
            group = age.points[age.find(then) or 0]
            key = f"x({int(group.lower)})"
            too_young = f" - {ended}[{key}] * ({x} - {t} - {x}[{key}]) / {n}[{key}]"
            return f"SUM({ended}[{key}:])" + too_young * (then > group.lower)

        above = joined(label, tr("at age x or over"))
        passed = self._step(f"{column}_above", above, older, over=(age, elapsed))
        return self._step(
            f"{column}_moved",
            joined(EVENT_NAMES[column], tr("by age at remarriage")),
            f"SUM({passed}) - SUM({passed}[x + 1])",
            last=f"SUM({passed})",
            function=f"ADJUST_REMARRIAGE_AGE({age.name}, {elapsed.name}, {ended})",
        )

    def _widowings(self) -> str:
        own, spouse = _spouse_axes(self.recipe, self.case)
        couples, label = self._table("couples", own, spouse, units.COUPLES), self._label("couples")
        deaths = by_status(self.recipe, self.case.partner, "deaths", "married")

        def died(at: At) -> str:
            first, last = (self.age.points[i].lower for i in self.age.match(at["z"]) or (0, 0))
            return f"SUM({deaths}[x({int(first)}):x({int(last)})])"

        whom = self.case.partner.labelled(MOVE_NAMES["md"])
        self._step("spouse_deaths", whom, died, over=spouse, unit=units.PERSONS)
        self._step(
            "spouses",
            joined(label, tr("total")),
            f"SUM({couples})",
            over=spouse,
            decimals=0,
            unit=units.COUPLES,
        )
        self._step(
            "bereaved",
            self._label("widowings"),
            f"IF(spouse_deaths == 0, 0, spouse_deaths * {couples} / spouses)",
            over=(self.age, spouse),
        )
        call = f"ADJUST_WIDOWED({self.age.name}, {spouse.name}, spouse_deaths, {couples})"
        return self._step("widowings", EVENT_NAMES["widowings"], "SUM(bereaved)", function=call)


def _spouse_axes(recipe: Recipe, case: Case) -> tuple[Axis, Axis]:
    """The spouses' ages as given, and pooled until the table's ages can give each group its deaths."""
    name = recipe.inputs[case.name("couples")].axes[1]
    own, ages = interval_axis(name, "z", SPOUSE_AGE, recipe.axes[name]), lower_bounds(case.groups(recipe))
    bounds = [ages[0], *(z for z in lower_bounds(own)[1:] if z in ages[1:])]
    labels = AgeGroups(tuple(map(float, bounds)), OPEN).labels
    return own, own if labels == own.keys else interval_axis(f"{name}_pooled", "z", SPOUSE_AGE, labels)


def event_values(recipe: Recipe, inputs: Inputs, case: Case) -> dict[str, Floats]:
    """Each move's adjusted count, from the engine."""
    age, ages = case.groups(recipe), lower_bounds(case.groups(recipe))

    def count(column: str) -> Floats:
        return counted_values(recipe, inputs, column, age, case.scope)

    def on_ages(column: str) -> Floats:
        name = case.name(column)
        return sum_into(np.swapaxes(inputs[name], -1, -2), input_axes(recipe, name)[0], age)

    def scaled(column: str, events: Floats) -> Floats:
        if not late_registration.is_late(recipe, case, column):
            return events
        total = late_registration.eventual_value(recipe, inputs, case, column)
        with locating(age, case.whom.en, total=case.name(f"{column}_eventual"), events=column):
            return adjust.scale_to_total(ages, events, total)

    def at_remarriage(column: str) -> Floats:
        if case.name(column) in recipe.inputs:
            return count(column)
        at_end = input_name(column + AT_END)
        _, *elapsed = input_axes(recipe, case.name(at_end))
        if not elapsed:
            return count(at_end)
        return adjust.age_at_remarriage(ages, lower_bounds(elapsed[0]), on_ages(at_end))

    deaths = status_values(recipe, inputs, case, "deaths")
    w, v = map(at_remarriage, SHARES)
    both = scaled("remarriages", count("remarriages") if case.name("remarriages") in recipe.inputs else w + v)
    with locating(age, case.whom.en):
        split = adjust.split_remarriages(ages, both, w, v)
    if case.name("widowings") in recipe.inputs:
        widowed = count("widowings")
    else:
        own, spouse = _spouse_axes(recipe, case)
        died = sum_into(status_values(recipe, inputs, case.partner, "deaths")["married"], age, spouse)
        couples = np.swapaxes(sum_into(np.swapaxes(on_ages("couples"), -1, -2), own, spouse), -1, -2)
        with locating(spouse, case.partner.whom.en):
            widowed = adjust.widowings(ages, died, couples)
    return {
        "sm": scaled("first_marriages", count("first_marriages")),
        "mv": scaled("divorces", count("divorces")),
        "mw": widowed,
        "wm": split.widowed,
        "vm": split.divorced,
        **{f"{state}d": deaths[status] for state, status in STATUS.items()},
    }
