"""Yamamoto: Tables 1 to 3."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.engine.headship import INDICATORS
from seimei.templates import template_named
from seimei.text import tr
from seimei.workflows.verify.replay import Cells, paper_cells
from seimei.workflows.verify.tally import Tally

PAPER = "yamamoto-headship"
# A column of the printed table, and its quantity.
_TABLE_2 = {
    "nLh": "nLh",
    "Th": "Th",
    "e_h": "durand",
    "e": "expectancy",
    "e_minus_e_h": "durand_gap",
    "net_separations": "net_separations",
}
_TABLE_3 = {
    "h_prime": "h_prime",
    "nLh_prime": "nLh_prime",
    "separations": "separations",
    "Th_prime": "Th_prime",
    "lh_prime": "lh_prime",
    "e_h_prime": "wolfbein_wool",
    "e": "expectancy",
    "e_minus_e_h_prime": "wolfbein_wool_gap",
}
_RATES = {
    "accession_rate": "accession_rate",
    "q_all": "separation_rate",
    "q_death": "death_rate",
    "q_retire": "retirement_rate",
}
# The paper prints no formula for its rates of flow, and a few differ by one unit in the last place.
_LAST_PLACE = 1e-5
_MISPRINT = "39.20"
_PEAK = "55-59"


def tallies() -> Iterator[Tally]:
    cells = paper_cells("headship", template_named("headship").demo)
    slips = cells.replaying({("width", "0-9"): 5, ("durand", "30-34"): float(_MISPRINT)})
    yield _table_1(cells, slips)
    yield _table_2(cells, slips)
    yield _table_3(cells)


def _table_1(cells: Cells, slips: Cells) -> Tally:
    tally = Tally(PAPER, "table1", ("indicator", "age"))
    for number, name in enumerate(INDICATORS, 1):
        for age in (0, 50):
            tally.compare(f"e{number} {age}", "1975", cells(name, age), replayed=slips(name, age))
    tally.not_recomputable(
        tr("The paper prints neither the rates nor the life table of 1965."), columns=["1965"]
    )
    return tally


def _table_2(cells: Cells, slips: Cells) -> Tally:
    tally = Tally(PAPER, "table2")
    # The CSV file holds the corrected figure, but the misprint on the page is what must be judged.
    tally.figures["30-34", "e_h"] = _MISPRINT
    tally.compare("total", "h", cells("sum_h"))
    tally.compare("5x_total", "h", cells("sum_nh"))
    tally.inputs(columns=["nLx", "h", "lx"])
    for column, name in _TABLE_2.items():
        for age in tally.rows:
            tally.compare(age, column, cells(name, age), replayed=slips(name, age))
    return tally


def _table_3(cells: Cells) -> Tally:
    tally = Tally(PAPER, "table3")
    tally.inputs(columns=["nLx"])
    # From the peak on, h′ is the input h.
    tally.inputs(columns=["h_prime"], rows=tally.rows[tally.rows.index(_PEAK) :])
    for column, name in (_TABLE_3 | _RATES).items():
        for age in tally.rows:
            tally.compare(age, column, cells(name, age), _LAST_PLACE if column in _RATES else 0)
    return tally
