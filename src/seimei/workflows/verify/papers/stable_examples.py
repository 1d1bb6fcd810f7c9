"""Kobayashi and others, Part 1: the two examples that the text works through, for 1960 and 1940."""

from __future__ import annotations

import math
from collections.abc import Iterator

from seimei.templates import template_named
from seimei.text import tr
from seimei.workflows.verify.papers.stable import PAPER, table_3_slips
from seimei.workflows.verify.replay import Cells, paper_cells
from seimei.workflows.verify.tally import Tally

_LINES = {"1960": "1960 reference", "1940": "1940 reference"}
_MOMENTS = ("R0", "R1", "R2", "L0", "L1", "L2", "L3")
_NOTE = tr(
    "The text rounds α, u and r before it goes on, and that is replayed. A term of a sum has the sum's "
    "tolerance. A logarithm or a root, taken from a table, may be one unit off."
)
_TOLERANCES = {
    **dict.fromkeys(("alpha", "u"), 1e-7),
    **dict.fromkeys(("alpha_squared", "R2_over_R0", "beta", "u_squared", "L2_over_L0", "v"), 4e-5),
    **dict.fromkeys(("u_cubed", "u_L2_over_L0", "L3_over_L0", "w"), 1e-3),
    **dict.fromkeys(("T_lotka", "u_r", "int_A_dr"), 2e-5),
    "ln_R0": 1e-7,
    **dict.fromkeys(("square_root", "square_root_minus_alpha"), 1e-6),
}
_RATE_TOLERANCE = {"1960": 1e-7, "1940": 5e-7}
# A printed line that is not a quantity of the same name: the quantity, and what it is multiplied by.
_RENAMED = {
    "T_bar": ("T_lotka", 1),
    "three_halves_u_L2_over_L0": ("u_L2_over_L0", 1.5),
    "half_L3_over_L0": ("L3_over_L0", 0.5),
    "r_in_integral": ("r", 1),
    "v_in_integral": ("v", 1),
    "w_in_integral": ("w", 1),
    "v_r2": ("half_v_r2", 2),
    "w_r3": ("third_w_r3", 3),
    "log10_exp_int_A_dr": ("int_A_dr", 1 / math.log(10)),
    "b": ("b_series", 1),
}
# These lines start again from r, v and w as the text restates them.
_RESTATED = (
    "half_beta_r",
    "T_lotka",
    "u_r",
    "half_v_r2",
    "third_w_r3",
    "int_A_dr",
    "exp_int_A_dr",
    "b_series",
)


def tallies() -> Iterator[Tally]:
    cells = paper_cells("stable-series", template_named("stable-series").demo)
    tally = Tally(PAPER, "part1-examples", note=_NOTE)
    tally.starting_points(columns=["1940"], rows=_MOMENTS)
    slips = cells.replaying({**table_3_slips(cells, "1960_reference"), ("u_year", _LINES["1960"]): 37.83205})
    for row, name, *keys in (
        ("sum_exp_minus_rx_L", "sum_exp_rx_L_1960_reference"),
        ("b_eq12", "b_exact_1960_reference"),
        ("v_in_integral", "v_year", _LINES["1960"]),
    ):
        tally.compare(row, "1960", cells(name, *keys), replayed=slips(name, *keys))
    tally.not_recomputable(tr("The life table of 1940 is not printed."), columns=["1940"], rows=["b_eq12"])

    carried, restated = _replays(cells, tally)
    for row, column in tally.figures:
        name, times = _RENAMED.get(row, (row, 1))
        if (row, column) not in tally.verdicts:
            at = f"{name}_year", _LINES[column]
            if name in ("alpha", "u"):
                again = cells  # They are printed before the text rounds them.
            elif name in _RESTATED:
                again = restated
            else:
                again = carried
            tolerance = (
                _RATE_TOLERANCE[column] if name in ("r", "b_series", "d") else _TOLERANCES.get(name, 0)
            )
            tally.compare(row, column, times * cells(*at), tolerance, times * again(*at))
    yield tally


def _replays(cells: Cells, tally: Tally) -> tuple[Cells, Cells]:
    """Two replays. Both have the author's roundings and slips; the second also has r, v and w as restated."""
    new, old = _LINES.values()
    carried = {
        **{
            (name, key): round(cells(name, key), 6) for name in ("alpha_year", "u_year") for key in (new, old)
        },
        ("half_beta_r_year", new): cells("beta_year", new) * cells("ln_R0_year", new) / 2,
        ("L3_over_L0_year", new): tally.printed("L3_over_L0", "1960"),
        ("ln_R0_year", old): tally.printed("ln_R0", "1940"),
    }
    restated = {
        (f"{name}_year", key): tally.printed(f"{name[0]}_in_integral", column)
        for name in ("r_lotka", "v", "w")
        for column, key in _LINES.items()
    }
    return cells.replaying(carried), cells.replaying(carried | restated)
