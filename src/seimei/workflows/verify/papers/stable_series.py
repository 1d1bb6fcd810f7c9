"""Kobayashi and others: Parts 2, 3 and 5, and Table 4 of Part 1."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from seimei.model.axes import Key
from seimei.templates import template_named
from seimei.text import tr
from seimei.workflows.verify.papers.stable import PAPER
from seimei.workflows.verify.replay import Cells, paper_cells
from seimei.workflows.verify.tally import Tally

# A printed column: its quantity, its tolerance, and any further key.
Columns = Mapping[str, tuple[Any, ...]]
_BANDS = {"0_14": "0-14", "15_64": "15-64", "65_plus": "65+"}
_SUMMARY: Columns = {
    **{f"{name}_per1000": (f"{name}_1000", 0.01) for name in "rbd"},
    "T_bar": ("T_lotka", 0.01),
    **{f"pct_{name}": ("stable_percent", 0.01, band) for name, band in _BANDS.items()},
}
_GROWTH: Columns = {
    "alpha": ("alpha", 1e-5),
    "beta": ("beta", 4e-4),
    "r": ("r", 1.5e-7),
    "T_bar": ("T_lotka", 1e-5),
}
_BIRTHS: Columns = {
    "u": ("u", 1e-5),
    "v": ("v", 2.1e-4),
    "w": ("w", 1e-3),
    "int_A_dr": ("int_A_dr", 2e-5),
    "b": ("b_series", 6e-7),
    "d": ("d", 6e-7),
}
_RATES: Columns = {
    **{f"intrinsic_{name}_per1000": (f"{name}_1000", 0.01) for name in "bdr"},
    "crude_r_per1000": ("crude_r_1000", 0),
}
_AGES: Columns = {f"stable_pct_{name}": ("stable_percent", 0.01, band) for name, band in _BANDS.items()}
_ROUGH: Columns = {
    "r_lotka_per1000": ("r_1000", 0),
    "r_approx_per1000": ("rough_1000", 0),
    "difference_per1000": ("gap_1000", 0),
    "difference_pct": ("gap_percent", 0),
    "T_bar": ("T_lotka", 0),
    "alpha": ("alpha", 0),
}
_MODELS = {"I": "model_1", "II": "model_2", "III": "model_3"}
_MODEL_ROWS = {**{f"{name}_per1000": f"{name}_1000" for name in "rbd"}, "T_bar": "T_lotka", "alpha": "alpha"}
_REFERENCE = ("1940", "1960")
_SUM_OF_AGES = 7e-6


def tallies() -> Iterator[Tally]:
    cells = paper_cells("stable-series", template_named("stable-series").demo)
    slips = cells.replaying(_slips(cells))
    yield from _part_2(cells, slips)
    yield from _parts_3_and_5(cells, slips)
    yield from _compositions(cells)
    yield from _models(cells, slips)


def _slips(cells: Cells) -> dict[Any, float]:
    """Each cause that errata-series.csv gives, put where it arose."""
    return {
        ("ln_R0_year", "1940 reference"): 0.362351,
        ("rough_1000_year", 1951): 10.96,
        ("third_w_r3_year", 1952): 3 * cells("third_w_r3_year", 1952),
        ("v_year", 1957): -552.14006,
        ("u_r_year", 1959): cells("u_year", 1959) * -0.002801,
        ("third_w_r3_year", 1959): 3 * cells("third_w_r3_year", 1959),
        ("stable_share_1959", 85): cells("stable_share_1959", 85) + 0.0001,
        ("sum_stable_share_1959",): cells("sum_stable_share_1959"),
        ("half_v_r2_year", 1960): 2 * cells("half_v_r2_year", 1960),
        ("half_beta_r_model", "model_2"): 10 * cells("half_beta_r_model", "model_2"),
        ("r_lotka_model", "model_3"): -0.0033,
        ("half_beta_r_model", "model_3"): 10 * cells("beta_model", "model_3") * -0.0033 / 2,
    }


def _judged(tally: Tally, columns: Columns, lines: Mapping[str, Key], cells: Cells, slips: Cells) -> Tally:
    """Compare these columns in every row. `lines` has the workbook's key for each printed row."""
    for row, key in lines.items():
        for column, (name, tolerance, *band) in columns.items():
            found, again = (book(f"{name}_year", key, *band) for book in (cells, slips))
            tally.compare(row, column, found, tolerance, again)
    return tally


def _part_2(cells: Cells, slips: Cells) -> Iterator[Tally]:
    summary = Tally(PAPER, "part2-table1", ["year", "series"])
    lines: dict[str, Key] = {row: int(row[:4]) if row.endswith("main") else row for row in summary.rows}
    yield _judged(summary, _SUMMARY, lines, cells, slips)
    note = tr("The rates by age are not printed, so we start from the sums that the paper made of them.")
    growth, births = (Tally(PAPER, name, note=note) for name in ("part2-table2", "part2-table3"))
    growth.starting_points(columns=["R0", "R1", "R2"])
    # Only 1960 has its life table in print.
    moments = ("L0", "L1", "L2", "L3")
    for name in moments:
        births.compare(1960, name, cells(f"{name}_year", 1960))
    births.starting_points(columns=moments)
    for tally, columns in ((growth, _GROWTH), (births, _BIRTHS)):
        yield _judged(tally, columns, {row: int(row) for row in tally.rows}, cells, slips)


def _parts_3_and_5(cells: Cells, slips: Cells) -> Iterator[Tally]:
    rates, ages, rough = (Tally(PAPER, name) for name in ("part3-table1", "part3-table2", "part5-table1"))
    lines: dict[str, Key] = {row: f"{row} reference" if row in _REFERENCE else int(row) for row in rates.rows}
    for column, name in (("GRR", "GRR_year"), ("NRR", "R0_year")):
        rates.compare(1960, column, cells(name, "1960 reference"))
    # Other years have no fertility by age in print. Their GRR is taken as it is, and their NRR repeats R0.
    rates.starting_points(columns=["GRR", "NRR"])
    rates.inputs(columns=["crude_b_per1000", "crude_d_per1000", "TFR"])
    ages.inputs(columns=[f"actual_pct_{name}" for name in _BANDS])
    # An index comes from the stable share as it is printed.
    places = [(row, key, name, band) for row, key in lines.items() for name, band in _BANDS.items()]
    as_printed = cells.replaying(
        {
            ("stable_percent_year", key, band): ages.printed(row, f"stable_pct_{name}")
            for row, key, name, band in places
        }
    )
    for row, key, name, band in places:
        at = "index_year", key, band
        ages.compare(row, f"index_{name}", cells(*at), replayed=as_printed(*at))
    for tally, columns in ((rates, _RATES), (ages, _AGES), (rough, _ROUGH)):
        yield _judged(tally, columns, lines, cells, slips)


def _compositions(cells: Cells) -> Iterator[Tally]:
    note = tr(
        "Only 1960 has its life table in print. In other years we start from the printed share of each "
        "age, so the direct figures are only sums of those shares."
    )
    main, reference = (Tally(PAPER, name, note=note) for name in ("part2-table4", "part1-table4"))
    for age in range(101):
        main.compare(age, "1960", cells("c_1960", age), 1e-6)
    # A subtotal adds the ages as they are printed.
    as_printed = cells.replaying({("c_1960", age): main.printed(age, "1960") for age in range(101)})
    years = {column: column for _, column in main.figures}
    for tally, scopes in ((main, years), (reference, {"c": "1940_reference"})):
        for column, scope in scopes.items():
            for row in (row for row in tally.rows if "-" in row):
                at = f"c_five_{scope}", row
                tally.compare(row, column, cells(*at), replayed=as_printed(*at))
            total = "sum_c_1960" if scope == "1960" else f"sum_stable_share_{scope}"
            tally.compare("total", column, cells(total), _SUM_OF_AGES)
        tally.starting_points(columns=scopes, rows=[*range(101), "100+"])
        yield tally


def _models(cells: Cells, slips: Cells) -> Iterator[Tally]:
    note = tr("The rates of 1925 are not printed, so Model II's stand in for their age pattern.")
    levels, rates = Tally(PAPER, "part5-models"), Tally(PAPER, "part5-table2", note=note)
    results = Tally(PAPER, "part5-table3")
    for numeral, scope in _MODELS.items():
        column = f"model_{numeral}"
        levels.compare(numeral, "NRR", cells("R0_model", scope), 2e-5)
        levels.compare(numeral, "GRR", cells("GRR_model", scope), 2e-5)
        rates.compare("total", column, cells(f"sum_f_{scope}"), 2e-5 / 5)
        rates.compare("5x_total", column, cells(f"GRR_{scope}"), 2e-5)
        for row, name in _MODEL_ROWS.items():
            at = f"{name}_model", scope
            results.compare(row, column, cells(*at), 0.01, slips(*at))
    for age in rates.rows[:-2]:
        rates.compare(age, "model_III", cells("f_model_3", age), 2e-5 / 5)
    rates.inputs(columns=["model_I"], rows=rates.rows[:-2])
    rates.starting_points(columns=["model_II"], rows=rates.rows[:-2])
    counts = Tally(PAPER, "part5-operation-counts")
    counts.not_recomputable(
        tr("These count the steps of a calculation by hand, which the paper does not list."),
        columns=["lotka", "coale", "approximate"],
    )
    yield from (levels, rates, results, counts)
