"""From the nine rates to survivors, flows, person-years and expectancies.

A closed group follows the method. The open one, in every method, has L = l M⁻¹ written out.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Unpack

from seimei.labels.ages import OLDEST
from seimei.model.equations import Details, Equations
from seimei.model.units import PROBABILITY, RATE, TABLE_EVENTS, TABLE_PERSONS, TABLE_YEARS, YEARS, Unit
from seimei.plausibility import counts, mortality
from seimei.templates.multistate.equations.population import at_risk
from seimei.templates.multistate.facts import (
    MOVE_AXIS,
    MOVE_NAMES,
    MOVES,
    STATE_NAMES,
    STATUS,
    entering,
    leaving,
    method_of,
    table_ages,
)
from seimei.templates.shared.life_table.columns import COLUMNS
from seimei.templates.shared.life_table.equations import FEW_YEARS, HALF_A_DIGIT, OLDEST_MEAN_AGE
from seimei.text import SENTENCE_GAP, Text, joined, tr

PAPER = "Ikenoue and Takahashi, section 2-2"
SCHOEN = "Schoen (1988), Modeling Multigroup Populations"
SURVIVORS = COLUMNS["l"].label
EXITS = tr("All exits")
CHANCE = tr("Probability of moving")
STAYING = tr("Probability of staying")
LIVED = tr("Person-years")
AHEAD = tr("Person-years above x")
SPENT = tr("Years ahead in the state, for anyone alive")
FROM_STATE = tr("Life expectancy of a person now in the state")
# Past this width, one move an interval leaves out a good deal.
_WIDEST_SINGLE = 1


def rate(move: str) -> str:
    return f'm[k("{MOVES[move]}")]'


def call(equations: Equations, function: str, *arguments: str) -> str:
    age = table_ages(equations.recipe, equations.scope)
    return f"MULTISTATE_{function}({age.name}, move, m, {', '.join(arguments)})"


def declare_given_rates(equations: Equations) -> dict[str, str]:
    """Returns the formula of each move's rate."""
    for move, symbol in MOVES.items():
        label = joined(MOVE_NAMES[move], tr("(rate)"), between=SENTENCE_GAP)
        equations.given(f"m_{move}", symbol, equations.scope.labelled(label), RATE)
    for state in STATUS:
        equations.judge(mortality.STATUS_RISKS, f"m_{state}d")
    return {move: f"m_{move}" for move in MOVES}


def rates_from_counts(equations: Equations, events: Mapping[str, str]) -> dict[str, str]:
    """The formula of each move's rate, from the full name of its count."""
    people = {state: at_risk(equations.recipe, equations.scope, state) for state in STATUS}
    for move, count in events.items():
        kind = counts.STATUS_DEATHS if move.endswith("d") else counts.EVENTS
        equations.judge(kind, count, people[move[0]], whom=equations.scope.labelled(MOVE_NAMES[move]))
    return {move: f"IF({count} == 0, 0, {count} / {people[move[0]]})" for move, count in events.items()}


def declare_table(equations: Equations, rates: Mapping[str, str]) -> None:
    """`rates` has the formula of each move's rate."""
    age, method = table_ages(equations.recipe, equations.scope), method_of(equations.recipe)
    table = equations.section(over=age, source=PAPER if method == "single" else SCHOEN, decimals=0)
    by_key, grid = {MOVES[move]: rates[move] for move in MOVES}, equations.section(over=(age, MOVE_AXIS))

    table.intervals()
    grid.let("m", None, "Yearly rate", RATE, formula=lambda at: by_key[str(at["k"].key)], source=PAPER)
    for state in STATUS:
        exits = " + ".join(map(rate, leaving(state)))
        table.let(f"M_{state} = {exits}", None, _of(EXITS, state), RATE, decimals=5)
    if method != "exponential":
        _declare_chances(table)
    _declare_states(table)
    _declare_flows_and_totals(table)
    _declare_expectancies(table)
    _check(table)


def _of(label: Text, state: str) -> Text:
    return joined(label, STATE_NAMES[state])


def _by_method(table: Equations, equation: str, label: Text, unit: Unit, **details: Unpack[Details]) -> None:
    """A line with a worksheet function. The exponential method has only that, and no plain formula."""
    if method_of(table.recipe) == "exponential":
        equation = equation.partition(" = ")[0] + " = NA()"
        details |= {"first": None, "last": None}
    table.let(equation, None, label, unit, **details)


def _table_call(table: Equations, function: str, what: str) -> str:
    return call(table, function, "'s'", repr(what), repr(method_of(table.recipe)), "radix")


def _declare_chances(table: Equations) -> None:
    let = table.section(over=table.over, source=table.source).let
    for move in MOVES:
        m, M, label = rate(move), f"M_{move[0]}", joined(CHANCE, MOVE_NAMES[move])
        let(f"p_{move} = n * {m} / (1 + n * {M} / 2)", None, label, PROBABILITY, last=f"{m} / {M}")
    for i in STATUS:
        staying = f"p_{i}{i} = (1 - n * M_{i} / 2) / (1 + n * M_{i} / 2)"
        let(staying, None, _of(STAYING, i), PROBABILITY, last="")
    # With one move an interval, only the open group needs these two.
    wed, back = "l_s * p_sm + l_v * p_vm + l_w * p_wm", "p_mv * p_vm + p_mw * p_wm"
    is_single = method_of(table.recipe) == "single"
    let("wed" if is_single else f"wed = {wed}", None, "Who marry", TABLE_PERSONS, last=wed, decimals=0)
    let("back" if is_single else f"back = {back}", None, "Chance of marrying again", PROBABILITY, last=back)


def _declare_states(table: Equations) -> None:
    for i in STATUS:
        out = "".join(f" - d_{move}[x - 1]" for move in leaving(i))
        into = "".join(f" + d_{move}[x - 1]" for move in entering(i))
        l, first = f"l_{i} = l_{i}[x - 1]{out}{into}", "radix" if i == "s" else "0"
        L, last = _person_years(i, method_of(table.recipe))
        _by_method(
            table, l, _of(SURVIVORS, i), TABLE_PERSONS, first=first, function=_table_call(table, "LX", i)
        )
        _by_method(table, L, _of(LIVED, i), TABLE_YEARS, last=last, function=_table_call(table, "NLX", i))
        table.let(f"T_{i} = SUM(L_{i}[x:])", None, _of(AHEAD, i), TABLE_YEARS)
        table.let(f"e_{i} = T_{i} / l", None, _of(SPENT, i), YEARS, decimals=2)


def _person_years(state: str, method: str) -> tuple[str, str]:
    """A state's equation for L in a closed group, and its formula in the open one."""
    l, M = f"l_{state}", f"M_{state}"
    if state == "s":
        linear, last = f"{l} / (1 / n + {M} / 2)", f"{l} / {M}"
    elif state == "m":
        linear, last = (
            f"({l} + wed / 2) / (1 / n + {M} / 2) / (1 - back / 4)",
            f"({l} + wed) / {M} / (1 - back)",
        )
    else:
        linear, last = f"({l} + d_m{state} / 2) / (1 / n + {M} / 2)", f"({l} + d_m{state}) / {M}"
    closed = f"n * ({l} + {l}[x + 1]) / 2" if method == "single" else linear
    return f"L_{state} = {closed}", last


def _declare_flows_and_totals(table: Equations) -> None:
    for move, written in MOVES.items():
        by_rate, function = f"L_{move[0]} * {rate(move)}", _table_call(table, "FLOW", written)
        closed = f"l_{move[0]} * p_{move}" if method_of(table.recipe) == "single" else by_rate
        _by_method(
            table, f"d_{move} = {closed}", MOVE_NAMES[move], TABLE_EVENTS, last=by_rate, function=function
        )
    table.let("l = l_s + l_m + l_v + l_w", None, SURVIVORS, TABLE_PERSONS)
    table.let("L = L_s + L_m + L_v + L_w", None, LIVED, TABLE_YEARS)
    table.let("T = SUM(L[x:])", None, AHEAD, TABLE_YEARS)
    table.let("e = T / l", None, COLUMNS["e"].label, YEARS, decimals=2)


def _declare_expectancies(table: Equations) -> None:
    """E(x) = A + P E(x+n), from the open group down."""
    method = method_of(table.recipe)
    for i in STATUS:
        if i == "m":
            linear = "(b_m + (p_mv * b_v + p_mw * b_w) / 2) / (1 - back / 4) - E_m[x + 1]"
            last = "(1 / M_m + p_mv / M_v + p_mw / M_w) / (1 - back)"
        else:
            linear = f"b_{i} + p_{i}m * (E_m + E_m[x + 1]) / 2 - E_{i}[x + 1]"
            last = f"1 / M_{i} + p_{i}m * E_m"
        onward = " + ".join(
            f"p_{move} * E_{move[1]}[x + 1]" for move in (i + i, *leaving(i)) if move[1] != "d"
        )
        E = f"E_{i} = n * (1 - p_{i}d / 2) + {onward}" if method == "single" else f"E_{i} = {linear}"
        function = call(table, "EX_FROM", repr(i), "None", repr(method))
        _by_method(table, E, _of(FROM_STATE, i), YEARS, last=last, decimals=2, function=function)
        if method == "linear":
            b, label = (
                f"b_{i} = (n + 2 * E_{i}[x + 1]) / (1 + n * M_{i} / 2)",
                tr("Working for the expectancies"),
            )
            table.let(b, None, _of(label, i), YEARS, last="", decimals=3)


def _check(table: Equations) -> None:
    name, labelled, method = table.scope.name, table.scope.labelled, method_of(table.recipe)
    x, e = name("x"), name("e")
    if "open_age" in table.recipe.inputs:
        label = tr("open_age lies within the open group, and below age {oldest}", oldest=OLDEST)
        table.require(f"AND(open_age >= x[x.last], open_age < {OLDEST})", label)
    deaths = " + ".join(f"SUM({name(f'd_{state}d')})" for state in STATUS)
    table.check(f"({deaths}) / radix - 1", labelled(tr("Deaths over the radix, less 1")))
    label = tr("Life expectancy worked forwards, less that worked backwards")
    table.check(f"{e}[x.first] - {name('E_s')}[x.first]", labelled(label))
    if method != "exponential":
        label = tr("Cells where the rates are so high that the chance of staying is negative")
        table.check(
            " + ".join(f'COUNTIF({name(f"p_{i}{i}")}, "<0")' for i in STATUS), labelled(label), limit=0
        )
    label = tr(
        "Years by which the open group's mean age at death passes {oldest_mean_age}, if its e is over 5",
        oldest_mean_age=OLDEST_MEAN_AGE,
    )
    excess = f"MAX(0, MIN({x}[x.last] + {e}[x.last] - {OLDEST_MEAN_AGE}, {e}[x.last] - {FEW_YEARS}))"
    table.check(excess, labelled(label), HALF_A_DIGIT, warning=True)
    if method == "single":
        label = tr(
            "Width of the last closed group (past one year, method=linear or single_years=yes suits better)"
        )
        start = int(table_ages(table.recipe, table.scope).points[-2].lower)
        table.check(f"{name('n')}[x({start})]", labelled(label), _WIDEST_SINGLE, warning=True)
