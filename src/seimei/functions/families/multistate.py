"""MULTISTATE_: life tables in which people move between states."""

from __future__ import annotations

from functools import partial
from typing import Any

from seimei.engine.arrays import RADIX
from seimei.engine.life_cycle import INDICATORS, MARITAL_MOVES, life_cycle
from seimei.engine.moves import index_of, parse_moves, spelled
from seimei.engine.multistate import METHODS, multistate, state_expectancies
from seimei.engine.multistate_rates import rates_from_flows
from seimei.functions.blocks import block, locating_block
from seimei.functions.cells import Answer, Rows, column, number_or, single, word
from seimei.functions.ranges import AgeRange, filled_length, line
from seimei.functions.registry import Example, declare
from seimei.functions.samples import IKENOUE
from seimei.labels.spelling import squeezed
from seimei.text import tr

_SOURCE = f"{IKENOUE}; Schoen (1988), Modeling Multigroup Populations"
_AXES = {
    "ages": tr("Lower bounds or labels (0, 1-4, 90+). A bare last number is an open group"),
    "moves": tr("The move that heads each column, such as s>m or m>d. Any states; only d is death"),
}
_RATES = _AXES | {"rates": tr("Yearly rates beside ages, a column a move")}
_START = {"start": tr("The state that everyone is in at the first age")}
_STATE = {"[state]": tr("The state to report. Default: all the living")}
_METHOD = {"[method]": tr("linear (default), single (one move an interval) or exponential")}
_RADIX = {"[radix]": tr("Survivors at the first age. Default 100,000")}


def _names(value: Any, argument: str) -> list[str]:
    cells, _ = line(value, argument)
    return [spelled(squeezed("" if cell is None else cell)) for cell in cells[: filled_length(cells)]]


def _moves(value: Any) -> tuple[str, ...]:
    return parse_moves(_names(value, "moves")).names


def _name(value: Any, argument: str) -> str:
    return squeezed(single(value, argument))


def _from_start(
    name: str | None,
    ages: Any,
    moves: Any,
    rates: Any,
    start: Any,
    method: Any,
    radix: Any,
    state: Any = None,
    move: Any = None,
) -> Rows:
    groups, moves = AgeRange(ages), _moves(moves)
    with locating_block(groups, "rates", moves):
        table = multistate(
            groups.lower,
            moves,
            block(groups, rates, "rates", moves),
            _name(start, "start"),
            word(method, "method", METHODS),
            number_or(radix, "radix", RADIX),
            last_width=groups.last_width,
            expectancy=name in (None, "ex"),
        )
    if name is None:
        return groups.table({head: values for head, values in table.columns().items() if head != "ages"})
    if move is not None:
        at = index_of(_name(move, "move"), moves, "move")
        return groups.beside(table.flows[at], moves[at])
    if state is None:
        return groups.beside(getattr(table, name), name)
    at = index_of(_name(state, "state"), table.states, "state")
    return groups.beside(getattr(table, f"state_{name}")[at], f"{name}_{table.states[at]}")


def _from_state(ages: Any, moves: Any, rates: Any, now: Any, state: Any, method: Any) -> Rows:
    groups, moves = AgeRange(ages), _moves(moves)
    m = block(groups, rates, "rates", moves)
    with locating_block(groups, "rates", moves):
        years = state_expectancies(
            groups.lower, moves, m, word(method, "method", METHODS), last_width=groups.last_width
        )
    at = index_of(_name(now, "now"), years.states, "now")
    if state is None:
        return groups.beside(years.ex[at], "ex")
    lived = index_of(_name(state, "state"), years.states, "state")
    return groups.beside(years.state_ex[at, lived], f"ex_{years.states[lived]}")


def _life_cycle(ages: Any, moves: Any, rates: Any, indicator: Any, method: Any, open_age: Any) -> Answer:
    groups, moves = AgeRange(ages), _moves(moves)
    with locating_block(groups, "rates", moves):
        found = life_cycle(
            groups.lower,
            moves,
            block(groups, rates, "rates", moves),
            word(method, "method", METHODS),
            number_or(open_age, "open_age", None),
            last_width=groups.last_width,
        )
    if indicator is None:
        return [[name, float(getattr(found, name))] for name in INDICATORS]
    names = {name.lower(): name for name in INDICATORS}
    return float(getattr(found, names[word(indicator, "indicator", names)]))


def _backed_out(ages: Any, moves: Any, flows: Any, states: Any, survivors: Any, last_ex: Any) -> Rows:
    groups, moves, states = AgeRange(ages), _moves(moves), _names(states, "states")
    d, l = block(groups, flows, "flows", moves), block(groups, survivors, "survivors", states)
    end = number_or(last_ex, "last_ex", None)
    with locating_block(groups, "flows", moves), locating_block(groups, "survivors", states):
        rates = rates_from_flows(groups.lower, moves, d, states, l, end, last_width=groups.last_width)
    return groups.columns(dict(zip(moves, rates, strict=True)))


# With constant rates every method has the same expectancies: the never married stay 1/0.4 years,
# three quarters of them marry, and the married live 1/0.05 years.
_CONSTANT = {"ages": column([0, 1, "2+"]), "moves": [["s>m", "s>d", "m>d"]], "rates": [[0.3, 0.1, 0.05]] * 3}
_FORM = "Closed form: s is left at 0.4 a year, so (1 − 0.2)/(1 + 0.2) = ⅔ stay, and e = 2.5 + ¾ × 20"
_SINGLE = [90_000, 60_000, 40_000]
_HEADS = [f"{name}{state}" for name in ("lx", "nLx", "Tx", "ex") for state in ("", "_s", "_m")]
for _suffix, _column, _meaning, _extra, _given, _expected in (
    ("LX", "lx", tr("Survivors l(x) in a state."), _STATE, {"state": "s"}, column(_SINGLE)),
    (
        "NLX",
        "nLx",
        tr("Person-years L(x) in a state."),
        _STATE,
        {"state": "s"},
        column([75_000, 50_000, 100_000]),
    ),
    ("EX", "ex", tr("The years ahead in a state, for anyone alive."), _STATE, {}, column([17.5, None, None])),
    (
        "FLOW",
        "flows",
        tr("The number who make a move at each age."),
        {"move": tr("The move to report, such as s>m")},
        {"move": "s>m"},
        column([22_500, 15_000, 30_000]),
    ),
    (
        "TABLE",
        None,
        tr("The whole multistate table, under a header row."),
        {},
        {},
        [["age", *_HEADS, "s>m", "s>d", "m>d"], *([None, None, l, *[None] * 13] for l in _SINGLE)],
    ),
):
    declare(
        f"MULTISTATE_{_suffix}",
        _meaning,
        _SOURCE,
        _RATES | _START | _extra | _METHOD | _RADIX,
        Example(_CONSTANT | {"start": "s", "radix": _SINGLE[0]} | _given, _expected, 1e-9, _FORM),
        partial(_from_start, _column),
    )
declare(
    "MULTISTATE_EX_FROM",
    tr("The years ahead for a person now in a given state."),
    _SOURCE,
    _RATES | {"now": tr("The state that the person is in now")} | _STATE | _METHOD,
    Example(_CONSTANT | {"now": "s", "state": "m"}, column([15, 15, 15]), 1e-9, "Closed form: ¾ × 20 years"),
    _from_state,
)
declare(
    "MULTISTATE_LIFE_CYCLE",
    tr(
        "The 18 life-cycle indicators beside their names, or one of them. The states are s (never "
        "married), m (married), v (divorced) and w (widowed)."
    ),
    f"{IKENOUE}, Table 1",
    _RATES
    | {"[indicator]": tr("{names}. Default: all", names=", ".join(INDICATORS))}
    | _METHOD
    | {
        "[open_age]": tr(
            "Mean age of events in the open group. Default: its start plus the mean stay in the state left"
        )
    },
    Example(
        {
            "ages": _CONSTANT["ages"],
            "moves": [list(MARITAL_MOVES)],
            "rates": [[0.03, 0.01, 0.01, 0.02, 0.02, 0.1, 0.02, 0.01, 0.05]] * 3,
            "indicator": "PFM",
        },
        0.75,
        1e-9,
        "Closed form: 0.03/(0.03 + 0.01) marry before they die",
    ),
    _life_cycle,
)
declare(
    "MULTISTATE_RATES",
    tr("The rates behind a printed table's flows and survivors, for the method single. A column a move."),
    f"{IKENOUE}, solved for the rates",
    _AXES
    | {
        "flows": tr("Flows beside ages, a column a move"),
        "states": tr("The state that heads each column of survivors"),
        "survivors": tr("Survivors beside ages, a column a state"),
        "[last_ex]": tr("e in the open group. Required if there is one"),
    },
    Example(
        {
            "ages": _CONSTANT["ages"],
            "moves": _CONSTANT["moves"],
            "flows": [[225, 75, 0], [150, 50, 50], [0, 400, 325]],
            "states": [["s", "m"]],
            "survivors": [[900, 0], [600, 225], [400, 325]],
            "last_ex": 4,
        },
        [[0.3, 0.1, 0], [0.3, 0.1, 0.25], [0, 0.25, 0.25]],
        1e-12,
        "Closed form: 225/(900 − 300/2) = 0.3",
    ),
    _backed_out,
)
