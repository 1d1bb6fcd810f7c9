"""Ikenoue and Takahashi: Tables 1 and 2, as a round trip through rates backed out of the printed flows."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.life_cycle import INDICATORS, MARITAL_MOVES
from seimei.engine.multistate_rates import rates_from_flows
from seimei.inputs.source_tables import Rows, SourceTables
from seimei.printed.errata import errata
from seimei.sheets.calculate import calculate
from seimei.templates import template_named
from seimei.templates.layout import layout_of
from seimei.templates.multistate.facts import MOVES, PAPER_OPEN_AGE, STATUS
from seimei.text import plain, tr
from seimei.workflows.gather import Choices, gather
from seimei.workflows.verify.replay import Cells
from seimei.workflows.verify.tally import Tally, Verdict

PAPER = "ikenoue-multistate"
YEARS, SEXES = (1975, 1980, 1985, 1990), ("male", "female")
LAST_AGE = 90
FLOWS = [f"d_{move}" for move in MOVES]
STOCKS = [f"l_{state}" for state in STATUS]

# What the rounding of the printed flows allows. Three tables have cells that are lost or unresolved.
_STOCKS, _FLOWS, _YEARS = 10, 1, 0.01
_WIDER_STOCKS = {"1975-male": 23, "1985-male": 26, "1990-male": 16}
_WIDER_FLOWS = {"1985-male": 7}
TOLERANCES = {
    **dict.fromkeys(("e0", "PMD"), 0.005),
    **dict.fromkeys(("PFM", "PVD", "PWI"), 0.00015),
    **dict.fromkeys(("PMV", "PMW"), 0.0001),
    **dict.fromkeys(("AFM", "ADV", "AWI", "DM"), 0.02),
    "DS": 0.011,
    "DW": 0.07,
    "DV": 0.03,
    **{f"share_{state}": 0.0002 for state in STATUS},
}
_ROUND_TRIP = tr(
    "A round trip: the paper prints no rates, so they are backed out of its flows and survivors, and the "
    "table is run forward. The flows must come back, but count as inputs."
)
_HALF = tr("Half of that year's Table 2 is missing from the scan.")


def tallies() -> Iterator[Tally]:
    summaries = {sex: Tally(PAPER, f"table1-{n}-{sex}", note=_ROUND_TRIP) for n, sex in enumerate(SEXES, 1)}
    for number, (year, sex) in enumerate(((year, sex) for year in YEARS for sex in SEXES), 1):
        tally = Tally(PAPER, f"table2-{number}-{year}-{sex}", note=_ROUND_TRIP)
        cells = _run_forward(tally)
        yield _judged(tally, cells, f"{year}-{sex}")
        if len(tally.rows) <= LAST_AGE:
            summaries[sex].not_recomputable(_HALF, columns=[str(year)])
            continue
        for name in INDICATORS:
            _compare(summaries[sex], name, str(year), cells("life_cycle", name), TOLERANCES[name])
    yield from summaries.values()


def printed_rates(tally: Tally) -> tuple[list[int], Floats]:
    """Ages, and the rates by move. Flows that the scan lacks are the mean of their neighbours."""
    ages = list(map(int, tally.rows))

    def column(name: str) -> Floats:
        values = np.array([tally.printed(age, name) for age in ages])
        known = ~np.isnan(values)
        return np.asarray(np.interp(ages, np.array(ages)[known], values[known]))

    flows, stocks = (np.array(list(map(column, names))) for names in (FLOWS, STOCKS))
    l, L, T = (tally.printed(ages[-1], name) for name in "lLT")
    if ages[-1] == LAST_AGE:
        return ages, rates_from_flows(ages, MARITAL_MOVES, flows, list(STATUS), stocks, T / l)
    # The older half is missing. One open group, with the years that the last T leaves, stands for it.
    rates = rates_from_flows(ages, MARITAL_MOVES, flows, list(STATUS), stocks, last_width=1)
    older = [move.endswith("d") * (2 * L - l) / (T - L) for move in MARITAL_MOVES]
    return [*ages, ages[-1] + 1], np.column_stack([rates, older])


def _run_forward(tally: Tally) -> Cells:
    ages, rates = printed_rates(tally)
    keys = {"age": np.array(list(map(str, ages)), dtype=object)}
    rows = Rows(
        tally.table, keys, dict(zip(MARITAL_MOVES, rates, strict=True)), keys["age"], lambda *_: plain("")
    )
    settings = {"open_age": str(PAPER_OPEN_AGE)}
    recipe, inputs, _ = gather(template_named("multistate"), SourceTables([rows]), Choices(settings))
    layout = layout_of(recipe)
    cells = Cells(layout, inputs, calculate(layout, inputs))
    if not ages[0]:
        return cells
    # The younger half is missing, so the table starts from its printed survivors.
    return cells.replaying({(name, ages[0]): tally.printed(ages[0], name) for name in STOCKS})


def _judged(tally: Tally, cells: Cells, which: str) -> Tally:
    first, last = tally.rows[0], tally.rows[-1]
    stocks, flows = _WIDER_STOCKS.get(which, _STOCKS), _WIDER_FLOWS.get(which, _FLOWS)
    for row in tally.rows:
        age = int(row)
        # In the open group a flow is a share of a stock. T is held to the same years a person as e.
        limits: dict[str, float] = dict.fromkeys(FLOWS, stocks if age == LAST_AGE else flows)
        limits |= dict.fromkeys([*STOCKS, "l", "L"], stocks)
        limits |= dict.fromkeys(["T", "L"] if age == LAST_AGE else ["T"], _YEARS * tally.printed(row, "l"))
        for column, limit in (limits | {"e": _YEARS}).items():
            given = (
                column in FLOWS
                or (row == first and column in (*STOCKS, "l"))
                or (row == last and column in ("L", "T", "e"))
            )
            _compare(tally, row, column, cells(column, age), limit, given)
    return tally


def _compare(
    tally: Tally, row: str, column: str, computed: float, tolerance: float, given: bool = False
) -> None:
    """As `Tally.compare`, but no figure escapes its tolerance by being an input or listed as unresolved."""
    if (text := tally.figures.get((row, column))) is None:
        return
    listed = [
        one for one in errata() if (one.paper, one.table) == (PAPER, tally.table) and one.covers(row, column)
    ]
    if not abs(float(text) - computed) <= tolerance + 0.5 * 10.0 ** -len(text.partition(".")[2]):
        tally.verdicts[row, column] = Verdict("unexplained", computed)
    elif listed:
        tally.verdicts[row, column] = Verdict(
            "erratum" if listed[0].kind == "slip" else "unresolved", computed
        )
    elif given:
        tally.verdicts[row, column] = Verdict("input")
    else:
        tally.compare(row, column, computed, tolerance)
