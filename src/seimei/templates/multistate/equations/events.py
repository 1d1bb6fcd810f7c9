"""The last three adjustments: late registration, remarriages by the state left, and widowings."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, Unpack

from seimei.engine.intervals import OPEN
from seimei.inputs.counts import AdjustedCounts
from seimei.labels.ages import AgeGroups
from seimei.model.axes import Axis, axis_of, interval_axis, lower_bounds
from seimei.model.equations import Details, Equations
from seimei.model.quantities import At
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import COUPLES, EVENTS, PERSONS, YEARS, Unit
from seimei.templates.multistate.equations.population import SOURCE
from seimei.templates.multistate.facts import (
    EVENT_NAMES,
    MOVE_NAMES,
    NAMES_AT_END,
    REGISTERED_LATE,
    REMARRIAGES,
    STATUS,
    by_age,
    by_status,
    delays_of,
    has_eventual_total,
    input_ages,
    other_sex,
    sex_of,
    table_scope,
    tables_of,
    yearly_names,
    years_of_events,
)
from seimei.templates.shared.late_registration import require_eventual
from seimei.text import Text, joined, tr

_SPOUSE_AGE = tr("Spouse's age")
_ELAPSED = tr("Years since the last marriage ended")


class Events(NamedTuple):
    moves: Mapping[str, str]
    """The full name of each move's adjusted count."""
    headings: Mapping[str, Text]
    """For the page: the full names of the columns by age that lead to those counts, and their headings."""


def declare_events(equations: Equations) -> Events:
    recipe, scope, lines = equations.recipe, equations.scope, _EventLines(equations)
    events = {
        "sm": lines.with_late("first_marriages", lines.counts("first_marriages")),
        "mv": lines.with_late("divorces", lines.counts("divorces")),
        "mw": lines.counts("widowings") if lines.has("widowings") else lines.widowings_from_couples(),
        **lines.remarriages(),
    }
    equations.quantities.extend(lines.steps.quantities)
    deaths = by_status(recipe, scope, "deaths")
    moves = {move: scope.name(name) for move, name in events.items()}
    moves |= {f"{state}d": deaths.full_name(status) for state, status in STATUS.items()}
    return Events(moves, lines.headings)


def declare_delays(equations: Equations) -> None:
    """Each sex's tables of delays in registration, which all its years share."""
    for sex in dict.fromkeys(table_scope("", sex_of(scope)) for scope in tables_of(equations.recipe)):
        for event in REGISTERED_LATE:
            if (delays := delays_of(equations.recipe, sex, event)).is_given:
                delays.declare(equations, sex.labelled(EVENT_NAMES[event]))


def elapsed_axis(recipe: Recipe, scope: Scope, name: str) -> Axis | None:
    """The years since the last marriage ended, if this input of remarriages runs over them."""
    source = recipe.inputs[scope.name(name)]
    if "duration" not in source.over:
        return None
    return interval_axis(source.axes[1], "t", _ELAPSED, recipe.axes[source.axes[1]])


def spouse_axes(recipe: Recipe, scope: Scope) -> tuple[Axis, Axis]:
    """The spouses' ages as given, and widened until the table's ages can give each group its deaths."""
    name, ages = recipe.inputs[scope.name("couples")].axes[1], lower_bounds(input_ages(recipe, scope))
    given = interval_axis(name, "z", _SPOUSE_AGE, recipe.axes[name])
    bounds = [ages[0], *(z for z in lower_bounds(given)[1:] if z in ages[1:])]
    labels = AgeGroups(tuple(map(float, bounds)), OPEN).labels
    return given, given if labels == given.keys else interval_axis(f"{name}_pooled", "z", _SPOUSE_AGE, labels)


class _EventLines:
    """Each method declares one adjustment, and returns the name of the counts that it leaves."""

    def __init__(self, equations: Equations) -> None:
        self.recipe, self.scope, self.inputs = equations.recipe, equations.scope, equations
        self.age = input_ages(self.recipe, self.scope)
        self.steps = Equations(self.recipe, self.scope, over=self.age, source=SOURCE, decimals=1)
        """Kept apart, so that they follow all the inputs."""
        self.headings: dict[str, Text] = {}

    def has(self, name: str) -> bool:
        return self.scope.name(name) in self.recipe.inputs

    def _label(self, name: str) -> Text:
        return self.scope.labelled(EVENT_NAMES[name])

    def _column(self, equation: str, label: Text, **details: Unpack[Details]) -> str:
        """Declare a step by age, which the page shows."""
        quantity = self.steps.let(equation, "", label, EVENTS, **details)
        self.headings[quantity.full_name] = label
        return quantity.name

    def counts(self, name: str) -> str:
        counts = by_age(self.recipe, self.scope, name)
        counts.declare(self.inputs, " ", self._label(name), EVENTS)
        # The page's title says whose they are, so the heading is the label that they would have without that.
        self.headings[counts.full_name] = counts.declare(Equations(self.recipe), " ", EVENT_NAMES[name]).label
        return counts.name

    def _two_way(self, name: str, across: Axis, widened: Axis, unit: Unit) -> str:
        """An input by age and a second key, added up over any pooled years and into the table's groups."""
        let, over = (
            self.steps.let,
            (axis_of(self.recipe, self.recipe.inputs[self.scope.name(name)].axes[0]), across),
        )
        label = joined(self._label(name), tr("across: {label}", label=across.label.lower()))
        total, years = name, yearly_names(self.recipe, self.scope, name)
        for one in years:
            year = self.recipe.inputs[self.scope.name(one)].where["year"] if len(years) > 1 else ""
            self.inputs.given(one, "", joined(label, str(year)), unit, over=over)
        if len(years) > 1:
            label, total = joined(label, tr("over the period")), f"{name}_all_years"
            let(f"{total} = {' + '.join(years)}", "", label, unit, over=over, decimals=0)
        if (over[0].keys, across.keys) == (self.age.keys, widened.keys):
            return total
        return let(
            f"{name}_pooled = SUM({total})", "", label, unit, over=(self.age, widened), decimals=0
        ).name

    def with_late(self, event: str, counts: str) -> str:
        if not has_eventual_total(self.recipe, self.scope, event):
            return counts
        eventual = f"{event}_eventual"
        label = self.scope.labelled(joined(EVENT_NAMES[event], tr("eventual total")))
        if self.has(eventual):
            given = AdjustedCounts(self.recipe, eventual, None, self.scope)
            eventual = given.declare(self.steps, "", label, EVENTS, name_as_symbol=False).name
        else:
            years = years_of_events(self.recipe, self.scope)
            estimate = delays_of(self.recipe, self.scope, event).total_formula(years)
            self.steps.section(decimals=0).let(f"{eventual} = {estimate}", None, label, EVENTS)
        label = joined(self._label(event), tr("all registered so far"))
        self.steps.let(f"{event}_so_far = SUM({counts})", "", label, EVENTS, over=(), decimals=0)
        require_eventual(self.inputs, eventual, f"{event}_so_far")
        label = joined(EVENT_NAMES[event], tr("with late registrations"))
        call = f"ADJUST_LATE({self.age.name}, {counts}, {eventual})"
        return self._column(f"{event}_late = {counts} * {eventual} / {event}_so_far", label, function=call)

    def remarriages(self) -> dict[str, str]:
        """Those of the widowed and of the divorced. Beside a count of both, they give only the shares."""
        both = self.counts("remarriages") if self.has("remarriages") else None
        parts = {move: self._by_age_at_remarriage(column) for move, column in REMARRIAGES.items()}
        if both is None and not has_eventual_total(self.recipe, self.scope, "remarriages"):
            return parts
        w, v = parts.values()
        both = both or self._column(f"remarriages = {w} + {v}", EVENT_NAMES["remarriages"])
        both = self.with_late("remarriages", both)
        return {
            move: self._column(
                f"events_{move} = IF({both} == 0, 0, {both} * {part} / ({w} + {v}))",
                joined(MOVE_NAMES[move], tr("its share of all")),
                function=f"ADJUST_REMARRIAGE({self.age.name}, {both}, {w}, {v})[0, {number}]",
            )
            for number, (move, part) in enumerate(parts.items(), 1)
        }

    def _by_age_at_remarriage(self, column: str) -> str:
        if self.has(column):
            return self.counts(column)
        age, elapsed = self.age, elapsed_axis(self.recipe, self.scope, NAMES_AT_END[column])
        if elapsed is None:
            return self.counts(NAMES_AT_END[column])
        ended = self._two_way(NAMES_AT_END[column], elapsed, elapsed, EVENTS)
        x, n, t, above = f"{column}_x", f"{column}_n", f"{column}_elapsed", f"{column}_above"

        def ended_late_enough(at: At) -> str:
            """Those whose marriage ended at x − t or later. The group that holds that age is split evenly."""
            then = int(at["x"].lower - at["t"].lower)
            group = age.points[age.find(then) or 0]
            key = f"x({int(group.lower)})"
            too_young = (
                f" - {ended}[{key}] * ({x} - {t} - {x}[{key}]) / {n}[{key}]" if then > group.lower else ""
            )
            return f"SUM({ended}[{key}:]){too_young}"

        self.steps.intervals(x, n)
        self.steps.constant(t, "t", _ELAPSED, YEARS, lower_bounds(elapsed), over=elapsed)
        label = joined(self._label(column), tr("at age x or over"))
        self.steps.let(above, "", label, EVENTS, formula=ended_late_enough, over=(age, elapsed))
        return self._column(
            f"{column}_moved = SUM({above}) - SUM({above}[x + 1])",
            joined(EVENT_NAMES[column], tr("by age at remarriage")),
            last=f"SUM({above})",
            function=f"ADJUST_REMARRIAGE_AGE({age.name}, {elapsed.name}, {ended})",
        )

    def widowings_from_couples(self) -> str:
        """The other sex's married deaths, shared out by the ages of their spouses."""
        (given, spouse), others, let = (
            spouse_axes(self.recipe, self.scope),
            other_sex(self.scope),
            self.steps.let,
        )
        couples = self._two_way("couples", given, spouse, COUPLES)
        deaths = by_status(self.recipe, others, "deaths").full_name("married")

        def died(at: At) -> str:
            first, last = (self.age.points[i].lower for i in self.age.match(at["z"]) or (0, 0))
            return f"SUM({deaths}[x({int(first)}):x({int(last)})])"

        let("spouse_deaths", "", others.labelled(MOVE_NAMES["md"]), PERSONS, formula=died, over=spouse)
        label = joined(self._label("couples"), tr("total"))
        let(f"spouses = SUM({couples})", "", label, COUPLES, over=spouse, decimals=0)
        bereaved = f"bereaved = IF(spouse_deaths == 0, 0, spouse_deaths * {couples} / spouses)"
        let(bereaved, "", self._label("widowings"), EVENTS, over=(self.age, spouse))
        call = f"ADJUST_WIDOWED({self.age.name}, {spouse.name}, spouse_deaths, {couples})"
        return self._column("widowings = SUM(bereaved)", EVENT_NAMES["widowings"], function=call)
