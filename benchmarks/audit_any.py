"""The audit of workbooks that seimei did not build: planted faults, false alarms, and speed."""

from __future__ import annotations

import io
import random
import sys
from collections import Counter
from collections.abc import Iterator
from functools import partial

from openpyxl import load_workbook

from benchmarks.timing import Figure, ratio
from seimei import auditing
from seimei.files import NamedBytes
from tests.support.offices.faults import EDITS_OF_A_FORMULA, KINDS, office_of, planted
from tests.support.offices.layout import laid_out
from tests.support.offices.spreadsheet import Spreadsheet, is_formula
from tests.support.offices.subjects import life_table

FAULTS, SOUND, HARD = 1000, 300, 140
# The checks were developed on lower seeds. After mending a miss among these, move on to new ones.
HELD_BACK = 3_000_000


def figures() -> Iterator[Figure]:
    yield from speed()
    yield from faults()


def findings(content: bytes) -> list[auditing.Finding]:
    return auditing.audit(NamedBytes("office.xlsx", content)).findings


def faults() -> Iterator[Figure]:
    alarms = sum(bool(findings(office_of(HELD_BACK + seed).book.content())) for seed in range(SOUND))
    yield f"sound workbooks with a finding, of {SOUND}", alarms, "0"
    outcomes = _outcomes(FAULTS, None, KINDS)
    located = 100 * outcomes["located"] / FAULTS
    yield (
        f"one finding at the changed cell, of {FAULTS:,} faults of {len(KINDS)} kinds (%)",
        located,
        "at least 98",
    )
    yield "  no finding at all (%)", 100 * outcomes["unseen"] / FAULTS, ""
    for position, words in (("end", "at a column's first or last formula"), ("alone", "that stands alone")):
        share = 100 * _outcomes(HARD, position, EDITS_OF_A_FORMULA)["located"] / HARD
        yield f"the same, of {HARD} edits to a formula {words} (%)", share, ""


def _outcomes(count: int, position: str | None, kinds: tuple[str, ...] | list[str]) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    for number in range(HELD_BACK, HELD_BACK + count):
        fault = planted(number, position, kinds)
        found = [(finding.sheet, finding.cell) for finding in findings(fault.content)]
        outcome = "located" if found == [(fault.sheet, fault.cell)] else "elsewhere" if found else "unseen"
        outcomes[outcome] += 1
        if outcome != "located" and position is None:
            print(number, fault.kind, fault.position, fault.cell, fault.change, found, file=sys.stderr)
    return outcomes


def speed() -> Iterator[Figure]:
    large, small = many_tables(100_000), many_tables(10_000)
    audit = partial(findings, large)
    taken = ratio(audit, lambda: load_workbook(io.BytesIO(large)), repeats=3)
    yield "audit / loading with openpyxl: 100,000 formulas", taken, "at most 5"
    yield "100,000 formulas / 10,000", ratio(audit, partial(findings, small), repeats=3), "at most 12"


def many_tables(formulas: int) -> bytes:
    """Life tables of many areas, each on sheets of its own, with formulas that are not shared."""
    book, area = Spreadsheet(), 0
    while sum(map(is_formula, book.cells.values())) < formulas:
        choose, area = random.Random(area), area + 1
        one = laid_out([life_table(choose, choose)], choose).book
        if len({sheet for sheet, _, _ in one.cells}) == 1 and not one.names:
            book.cells |= {(f"Area{area}", row, column): held for (_, row, column), held in one.cells.items()}
    return book.content()
