"""From the nine rates to survivors, flows, person-years and expectancies."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from seimei.model import units
from seimei.model.quantities import Check, Quantity, in_scope
from seimei.model.recipe import Recipe
from seimei.templates.multistate.cases import Case
from seimei.templates.multistate.states import (
    MOVE_AXIS,
    MOVE_NAMES,
    MOVES,
    STATE_NAMES,
    STATUS,
    entering,
    leaving,
)
from seimei.templates.shared.axes import bounds_and_widths
from seimei.templates.shared.mortality import LABELS, OLDEST_MEAN_AGE, UNITS
from seimei.text import Text, joined, tr

PAPER = "Ikenoue and Takahashi, section 2-2"
SCHOEN = "Schoen (1988), Modeling Multigroup Populations"
RATE = tr("Yearly rate")
EXITS = tr("All exits")
CHANCE = tr("Probability of moving")
STAYING = tr("Probability of staying")
LIVED = tr("Person-years")
AHEAD = tr("Person-years above x")
SPENT = tr("Years ahead in the state, for anyone alive")
FROM = tr("Life expectancy of a person now in the state")
BASE = tr("Working for the expectancies")
# Past this width, one move an interval leaves out a good deal.
_WIDEST_SINGLE = 1


def method_of(recipe: Recipe) -> str:
    return recipe.settings.get("method", "single")


def rate(move: str) -> str:
    return f'm[k("{MOVES[move]}")]'


def call(recipe: Recipe, case: Case, function: str, *arguments: str) -> str:
    return f"MULTISTATE_{function}({case.ages(recipe).name}, move, m, {', '.join(arguments)})"


def table_quantities(recipe: Recipe, case: Case, rates: Mapping[str, str]) -> list[Quantity]:
    """`rates` has the formula of each move's rate."""
    age, steps = case.ages(recipe), _Steps(recipe, case)
    by_move = {MOVES[move]: formula for move, formula in rates.items()}
    m = Quantity(
        "m", RATE, lambda at: by_move[str(at["k"].key)], over=(age, MOVE_AXIS), source=PAPER, unit=units.RATE
    )
    exits = [
        steps.by_state("M", state, EXITS, " + ".join(map(rate, leaving(state))), decimals=5, unit=units.RATE)
        for state in STATUS
    ]
    chances = () if steps.method == "exponential" else steps.chances()
    return in_scope(
        case.scope, [*bounds_and_widths(age), m, *exits, *chances, *steps.table(), *steps.expectancies()]
    )


class _Steps:
    """A closed group follows the method. The open one, in every method, has L = l M⁻¹ written out."""

    def __init__(self, recipe: Recipe, case: Case) -> None:
        self.recipe, self.case, self.age, self.method = recipe, case, case.ages(recipe), method_of(recipe)
        self.single = self.method == "single"

    def step(self, name: str, label: Text, formula: str, decimals: int = 0, **options: Any) -> Quantity:
        if self.method == "exponential" and "function" in options:
            formula, options = "NA()", {key: options[key] for key in ("function", "unit")}
        source = PAPER if self.single else SCHOEN
        return Quantity(name, label, formula, over=self.age, decimals=decimals, source=source, **options)

    def by_state(self, name: str, state: str, label: Text, formula: str, **options: Any) -> Quantity:
        return self.step(f"{name}_{state}", joined(label, STATE_NAMES[state]), formula, **options)

    def function(self, name: str, what: str) -> str:
        return call(self.recipe, self.case, name, "'s'", repr(what), repr(self.method), "radix")

    def chances(self) -> Iterator[Quantity]:
        for move in MOVES:
            m, M = rate(move), f"M_{move[0]}"
            label = joined(CHANCE, MOVE_NAMES[move])
            yield self.step(
                f"p_{move}",
                label,
                f"n * {m} / (1 + n * {M} / 2)",
                5,
                last=f"{m} / {M}",
                unit=units.PROBABILITY,
            )
        for state in STATUS:
            formula = f"(1 - n * M_{state} / 2) / (1 + n * M_{state} / 2)"
            yield self.step(
                f"p_{state}{state}",
                joined(STAYING, STATE_NAMES[state]),
                formula,
                5,
                last="",
                unit=units.PROBABILITY,
            )
        for name, label, formula, decimals, unit in (
            ("wed", tr("Who marry"), "l_s * p_sm + l_v * p_vm + l_w * p_wm", 0, units.TABLE_PERSONS),
            ("back", tr("Chance of marrying again"), "p_mv * p_vm + p_mw * p_wm", 5, units.PROBABILITY),
        ):
            yield self.step(name, label, "" if self.single else formula, decimals, last=formula, unit=unit)

    def table(self) -> Iterator[Quantity]:
        for state in STATUS:
            changes = [f" - d_{move}[x - 1]" for move in leaving(state)]
            changes += [f" + d_{move}[x - 1]" for move in entering(state)]
            yield self.by_state(
                "l",
                state,
                LABELS["l"],
                f"l_{state}[x - 1]{''.join(changes)}",
                first="radix" if state == "s" else "0",
                function=self.function("LX", state),
                unit=units.TABLE_PERSONS,
            )
            closed, last = self._lived(state)
            yield self.by_state(
                "L",
                state,
                LIVED,
                closed,
                last=last,
                function=self.function("NLX", state),
                unit=units.TABLE_YEARS,
            )
            yield self.by_state("T", state, AHEAD, f"SUM(L_{state}[x:])", unit=units.TABLE_YEARS)
            yield self.by_state("e", state, SPENT, f"T_{state} / l", decimals=2, unit=units.YEARS)
        for move, written in MOVES.items():
            by_rate = f"L_{move[0]} * {rate(move)}"
            formula = f"l_{move[0]} * p_{move}" if self.single else by_rate
            function = self.function("FLOW", written)
            yield self.step(
                f"d_{move}",
                MOVE_NAMES[move],
                formula,
                last=by_rate,
                function=function,
                unit=units.TABLE_EVENTS,
            )
        for name, label in (("l", LABELS["l"]), ("L", LIVED)):
            yield self.step(name, label, " + ".join(f"{name}_{state}" for state in STATUS), unit=UNITS[name])
        yield self.step("T", AHEAD, "SUM(L[x:])", unit=units.TABLE_YEARS)
        yield self.step("e", LABELS["e"], "T / l", 2, unit=units.YEARS)

    def _lived(self, state: str) -> tuple[str, str]:
        l, M = f"l_{state}", f"M_{state}"
        if state == "s":
            linear, last = f"{l} / (1 / n + {M} / 2)", f"{l} / {M}"
        elif state == "m":
            linear = f"({l} + wed / 2) / (1 / n + {M} / 2) / (1 - back / 4)"
            last = f"({l} + wed) / {M} / (1 - back)"
        else:
            linear, last = f"({l} + d_m{state} / 2) / (1 / n + {M} / 2)", f"({l} + d_m{state}) / {M}"
        return f"n * ({l} + {l}[x + 1]) / 2" if self.single else linear, last

    def expectancies(self) -> Iterator[Quantity]:
        """e(x) = A + P e(x+n), from the open group down."""
        for state in STATUS:
            later = f"E_{state}[x + 1]"
            if state == "m":
                linear = f"(b_m + (p_mv * b_v + p_mw * b_w) / 2) / (1 - back / 4) - {later}"
                last = "(1 / M_m + p_mv / M_v + p_mw / M_w) / (1 - back)"
            else:
                linear = f"b_{state} + p_{state}m * (E_m + E_m[x + 1]) / 2 - {later}"
                last = f"1 / M_{state} + p_{state}m * E_m"
            onward = [f"p_{move} * E_{move[1]}[x + 1]" for move in (state * 2, *leaving(state)[:-1])]
            single = " + ".join([f"n * (1 - p_{state}d / 2)", *onward])
            function = call(self.recipe, self.case, "EX_FROM", repr(state), "None", repr(self.method))
            formula = single if self.single else linear
            yield self.by_state(
                "E", state, FROM, formula, decimals=2, last=last, function=function, unit=units.YEARS
            )
            if self.method == "linear":
                formula = f"(n + 2 * {later}) / (1 + n * M_{state} / 2)"
                yield self.by_state("b", state, BASE, formula, decimals=3, last="", unit=units.YEARS)


def table_checks(recipe: Recipe, case: Case) -> Iterator[Check]:
    name, age = case.name, case.ages(recipe)

    def check(text: Text, formula: str, limit: float = 1e-9, warning: bool = False) -> Check:
        return Check(case.labelled(text), formula, limit, warning)

    deaths = " + ".join(f"SUM({name(f'd_{state}d')})" for state in STATUS)
    yield check(tr("Deaths over the radix, less 1"), f"({deaths}) / radix - 1")
    yield check(
        tr("Life expectancy worked forwards, less that worked backwards"),
        f"{name('e')}[x.first] - {name('E_s')}[x.first]",
    )
    if method_of(recipe) != "exponential":
        yield check(
            tr("Cells where the rates are so high that the chance of staying is negative"),
            " + ".join(f'COUNTIF({name(f"p_{state}{state}")}, "<0")' for state in STATUS),
            0,
        )
    x, e = name("x"), name("e")
    yield check(
        tr(
            "Years by which the open group's mean age at death passes {oldest_mean_age}, if its e is over 5",
            oldest_mean_age=OLDEST_MEAN_AGE,
        ),
        f"MAX(0, MIN({x}[x.last] + {e}[x.last] - {OLDEST_MEAN_AGE}, {e}[x.last] - 5))",
        0.005,
        warning=True,
    )
    if method_of(recipe) == "single":
        yield check(
            tr(
                "Width of the last closed group (past one year, method=linear or single_years=yes "
                "suits better)"
            ),
            f"{name('n')}[x({int(age.points[-2].lower)})]",
            _WIDEST_SINGLE,
            warning=True,
        )
