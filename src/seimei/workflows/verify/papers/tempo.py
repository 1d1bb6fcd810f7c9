"""Hirosima: the three simulations, and the figures that the text quotes."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from seimei.inputs.source_tables import BlankTables
from seimei.labels.ages import age_groups
from seimei.sheets.calculate import calculate
from seimei.templates import template_named
from seimei.templates.layout import layout_of
from seimei.text import tr
from seimei.workflows.gather import Choices, gather
from seimei.workflows.verify.replay import Cells, paper_cells
from seimei.workflows.verify.tally import Tally

PAPER = "hirosima-tempo"
_YEARS = range(1980, 1987)
_PANELS = {"lx": "l", "qx": "q", "Dx": "D"}
# A printed line under a panel, its quantity, and the scale at which it is printed.
_LINES = {
    "dx t2": ("T2", 10),
    "dx m2": ("M2", 1),
    "lx m1": ("M1", 1),
    "lx m1_change": ("M1_change", 1),
    "Dx t3": ("T3", 10),
    "Dx m3": ("M3", 1),
}
_NOT_PRINTED = tr(
    "The figures for Japan come from Nanjo and Yoshinaga's cohort life tables, which are not printed."
)


def tallies() -> Iterator[Tally]:
    cells = paper_cells("tempo", template_named("tempo").demo)
    # Panel (4) of Table 3 took q at age 0 from Table 2. The cohort panels do not depend on q.
    slips = cells.replaying({("q_3", 0, year): 0 for year in _YEARS[1:]})
    for number in (1, 2, 3):
        yield _simulation(number, cells, slips)
    yield _text()


def _simulation(number: int, cells: Cells, slips: Cells) -> Tally:
    tally = Tally(PAPER, f"table{number}", ["panel", "row"])
    tally.inputs(columns=map(str, _YEARS), rows=[f"dx {age}" for age in range(5)])
    for (row, year), printed in tally.figures.items():
        panel, _, line = row.partition(" ")
        name, scale = _LINES.get(row) or (_PANELS.get(panel, "cohort_dx"), 10)
        keys = (int(year),) if row in _LINES else (int(line), int(year))
        computed, replayed = (scale * source(f"{name}_{number}", *keys) for source in (cells, slips))
        if number == 3 and panel == "Dx":
            tally.compare(row, year, computed, replayed=_if_exact(printed, replayed))
        else:
            tally.compare(row, year, _if_exact(printed, computed))
    return tally


def _if_exact(printed: str, computed: float) -> float:
    """The author prints no decimals only where a figure is whole, so there it must not merely round."""
    return computed if "." in printed or math.isclose(float(printed), computed, abs_tol=1e-9) else math.nan


def _text() -> Tally:
    tally = Tally(PAPER, "text-figures", ["quantity", "year", "sex"])
    template, ages = template_named("tempo"), age_groups([*range(20), "20+"])
    recipe = gather(template, BlankTables(ages, [1999, 2000]), Choices({"given": "qx"})).recipe
    layout, inputs = layout_of(recipe), {"qx": np.tile([0.3, 0.4], (20, 1))}
    cells = Cells(layout, inputs, calculate(layout, inputs))
    for year, q in ((1999, 0.3), (2000, 0.4)):
        tally.compare(f"20qx_at_q_{q}", "value", 1 - cells("period_l", 20, year))
    for sex in ("male", "female"):
        rows = {year: f"M1 {year} {sex}" for year in (1999, 2000)}
        typed = cells.replaying({("M1", year): tally.printed(row, "value") for year, row in rows.items()})
        tally.starting_points(columns=["value"], rows=rows.values())
        tally.compare(f"M1_change 1999 {sex}", "value", typed("M1_change", 1999), route="replayed")
    tally.not_recomputable(_NOT_PRINTED, columns=["value"])
    return tally
