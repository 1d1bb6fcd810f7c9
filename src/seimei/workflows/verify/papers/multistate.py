"""Ikenoue and Takahashi: Tables 1 and 2, as a round trip through rates backed out of the printed flows."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.life_cycle import INDICATORS, MARITAL_MOVES
from seimei.engine.multistate_rates import rates_from_flows
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables
from seimei.sheets.calculate import calculate
from seimei.templates import template_named
from seimei.templates.layout import layout_of
from seimei.templates.multistate.facts import MOVES, PAPER_OPEN_AGE, STATUS
from seimei.text import plain, tr
from seimei.workflows.gather import Choices, gather
from seimei.workflows.verify.replay import Cells
from seimei.workflows.verify.tally import Tally
from seimei.workflows.verify.tolerances import Tolerance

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
    "The paper prints no rates. We work them back from its flows and survivors, and run the table forward. "
    "That checks the arithmetic, but not the authors' method. The flows are starting points."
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
            tolerance = Tolerance(TOLERANCES[name])
            summaries[sex].compare_round_trip(name, str(year), cells("life_cycle", name), tolerance)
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


def _judged(tally: Tally, cells: Cells, year_and_sex: str) -> Tally:
    stocks = Tolerance(_WIDER_STOCKS.get(year_and_sex, _STOCKS))
    flows = Tolerance(_WIDER_FLOWS.get(year_and_sex, _FLOWS))
    # T is held to the same years for each survivor as e is.
    person_years = Tolerance(_YEARS, times_column="l")
    closed_group = {
        **dict.fromkeys(FLOWS, flows),
        **dict.fromkeys([*STOCKS, "l", "L"], stocks),
        "T": person_years,
        "e": Tolerance(_YEARS),
    }
    # In the open group a flow is a share of a stock, and L is T.
    open_group = closed_group | dict.fromkeys(FLOWS, stocks) | {"L": person_years}
    rows = tally.rows
    for row in rows:
        for column, tolerance in (open_group if int(row) == LAST_AGE else closed_group).items():
            used_as = _used_as(row, column, first_row=rows[0], last_row=rows[-1])
            tally.compare_round_trip(row, column, cells(column, int(row)), tolerance, used_as=used_as)
    return tally


def _used_as(row: str, column: str, *, first_row: str, last_row: str) -> str | None:
    """The class of a figure that the run takes as given, or None for one that it works out."""
    if row == first_row and column in (*STOCKS, "l"):
        # The survivors at age 0 are the radix. At a later first age they are the paper's results.
        return "input" if row == "0" else "starting_point"
    if column in FLOWS or (row == last_row and column in ("L", "T", "e")):
        return "starting_point"
    return None
