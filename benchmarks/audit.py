"""How often the audit finds a planted fault, and how long it takes beside openpyxl's loading."""

from __future__ import annotations

import math
import random
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from openpyxl import load_workbook
from openpyxl.utils import get_column_letter

from benchmarks.timing import Figure, ratio
from seimei.templates import registered
from seimei.workflows.build import build
from seimei.workflows.demo import gather_demo
from tests.support.mutations import FAULTS, FORMS, miss
from tests.support.needs import SHARED
from tests.support.paths import audit, read_table

LEAST_MUTATIONS = 1000
MISPRINTS = 200
PUBLISHED = {
    "ONS": ("ons_nationallifetables3yearuk.xlsx", {"year": "2017-2019", "sex": "male"}),
    "NCHS": ("nchs_2019_Table02_males.xlsx", {}),
    "HMD": ("hmd_uk_fltper_1x1.txt", {"year": "2018"}),
}


def figures() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from speed(folder)
        yield from misprints(folder)
        yield from mutations(folder)


def speed(folder: Path) -> Iterator[Figure]:
    """The first two forms are those of workbooks/."""
    for name, template in registered().items():
        for flavour, rounding in FORMS[:2]:
            path = folder / "book.xlsx"
            path.write_bytes(build(gather_demo(template, flavour, rounding)).content())
            taken = ratio(partial(audit, path), partial(load_workbook, path))
            yield f"audit / loading with openpyxl: {name}, {flavour}", taken, "at most 5"


def mutations(folder: Path) -> Iterator[Figure]:
    forms = [(name, *form) for name in registered() for form in FORMS]
    seeds = range(math.ceil(LEAST_MUTATIONS / (len(forms) * len(FAULTS))))
    outcomes = [miss(form, fault, seed, folder) for form in forms for fault in FAULTS for seed in seeds]
    for missed in filter(None, outcomes):
        print(missed, file=sys.stderr)
    yield f"faults planted: {len(FAULTS)} kinds in {len(forms)} workbooks", len(outcomes), "at least 1,000"
    yield "found at their cell, as exactly one finding (%)", 100 * outcomes.count(None) / len(outcomes), "100"


def misprints(folder: Path) -> Iterator[Figure]:
    """One digit of a published table, as it is shown, becomes another. The last may stay within rounding."""
    for publisher, (name, where) in PUBLISHED.items():
        if not (SHARED / "public/files" / name).exists():
            continue
        table, choose = read_table(SHARED / "public/files" / name, where=where), random.Random(0)
        rows = [
            [row["age"], *(f"{row[column]:.{table.decimals(label, column)}f}" for column in table.values)]
            for label, row in table.frame.iterrows()
        ]
        located = 0
        for _ in range(MISPRINTS):
            row, column, at = _digit(rows, choose)
            changed, figure = [list(cells) for cells in rows], rows[row][column]
            other = choose.choice([digit for digit in "0123456789" if digit != figure[at]])
            changed[row][column] = f"{figure[:at]}{other}{figure[at + 1 :]}"
            lines = (",".join(cells) for cells in (["age", *table.values], *changed))
            (folder / "table.csv").write_text("\n".join(lines), encoding="utf-8")
            cells = [finding.cell for finding in audit(folder / "table.csv").findings]
            located += cells == [f"{get_column_letter(column + 1)}{row + 2}"]
        yield (
            f"{publisher}: altered digits located, of {MISPRINTS} before the last (%)",
            100 * located / MISPRINTS,
            "",
        )


def _digit(rows: list[list[str]], choose: random.Random) -> tuple[int, int, int]:
    while True:
        row, column = choose.randrange(len(rows)), choose.randrange(1, len(rows[0]))
        if digits := [i for i, character in enumerate(rows[row][column][:-1]) if character.isdigit()]:
            return row, column, choose.choice(digits)
