"""Kono's marriage life table for 1955: Tables 1 to 5."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.templates import template_named
from seimei.text import tr
from seimei.workflows.verify.replay import Cells, paper_cells
from seimei.workflows.verify.tally import Tally

PAPER = "kono-marriage"
_STATUSES = {"single": "never_married", "married": "married", "widowed": "widowed", "divorced": "divorced"}
# Each of these l was miscalculated, or does not follow from its q, and the later ones follow from it.
_WRONG_L = (
    ("married", "male", 88),
    ("married", "female", 81),
    ("married", "female", 94),
    ("divorced", "female", 73),
)
# The age from which ΣL is too large, and by how much.
_WRONG_SUMS = {"female_divorced": (45, 10_000), "male_widowed": (61, 500)}
_WRONG_L_1935 = (1, 28, 51, 66)
_NOTE = tr(
    "The deaths, divorces and populations are not printed, so we start from the paper's probabilities. "
    "The steps that lead to those probabilities are not checked."
)


def tallies() -> Iterator[Tally]:
    cells = paper_cells("marital-status", template_named("marital-status").demo)
    yield _multipliers(cells)
    yield from _by_status(cells)
    yield from _by_duration(paper_cells("marriage", template_named("marriage").demo))


def _multipliers(cells: Cells) -> Tally:
    """Greville's multipliers. Each is an input if the workbook holds the same number, else unexplained."""
    tally = Tally(PAPER, "table1-greville", ("panel", "group"), note=_NOTE)
    for panel in ("first", "middle", "last"):
        rows = [row for row in tally.rows if row.startswith(panel)]
        for row, weights in zip(rows, cells.array(f"greville_{panel}"), strict=True):
            same = [f"w{j}" for j, weight in enumerate(weights) if weight == tally.printed(row, f"w{j}")]
            tally.inputs(columns=same, rows=[row])
    return tally


def _by_status(cells: Cells) -> Iterator[Tally]:
    tables = {
        (word, sex): Tally(PAPER, f"table2-{word}-{sex}", note=_NOTE)
        for word in _STATUSES
        for sex in ("male", "female")
    }
    slips = cells.replaying(
        {
            **{(f"l_{sex}_{word}", age): tables[word, sex].printed(age, "l") for word, sex, age in _WRONG_L},
            **{
                (f"L_{scope}", age): cells(f"L_{scope}", age) + excess
                for scope, (age, excess) in _WRONG_SUMS.items()
            },
        }
    )
    # The q before this l is unresolved, and leaves it one person off.
    tables["divorced", "female"].compare(73, "l", cells("l_female_divorced", 73), 1)
    # 5.97502 lies so near a half that the author rounded it down. The paper's e are good to 0.0065.
    unrounded = slips("T_male_married", 79) / slips("l_male_married", 79)
    tables["married", "male"].compare(79, "e", cells("e_male_married", 79), 0.0015, unrounded)
    for (word, sex), tally in tables.items():
        tally.starting_points(columns=["q"])
        tally.inputs(columns=["l"], rows=tally.rows[:1])
        for age in tally.rows:
            for column in ("l", "e"):
                name = f"{column}_{sex}_{_STATUSES[word]}"
                tally.compare(age, column, cells(name, age), replayed=slips(name, age))
        yield tally


def _by_duration(cells: Cells) -> Iterator[Tally]:
    third, fourth, fifth = (
        Tally(PAPER, name, note=_NOTE) for name in ("table3-1955", "table4-1935", "table5-comparison")
    )
    slips = cells.replaying(
        {
            ("divorce", 19): 0,
            ("l", 74): third.printed(74, "l"),
            ("sum_l", 70): third.printed(70, "sum_l"),
            **{("l_compared", t): fourth.printed(t, "l") for t in _WRONG_L_1935},
        }
    )
    for tally, columns in (
        (third, {"l": "l", "sum_l": "sum_l", "e": "e"}),
        (fourth, {"l": "l_compared", "e": "e_compared"}),
        (fifth, {"l_1955": "l", "l_1935": "l_compared"}),
    ):
        tally.starting_points(columns=["QH", "QW", "D"])
        tally.inputs(columns=["l", "l_1955", "l_1935"], rows=[0])
        for t in tally.rows:
            for column, name in columns.items():
                tally.compare(t, column, cells(name, t), replayed=slips(name, t))
        yield tally
