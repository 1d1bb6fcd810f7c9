"""Greville's multipliers as Kono prints them in Table 1, and the split of five-year totals by them."""

from __future__ import annotations

from seimei.engine.age_split import SPAN, panels
from seimei.model.axes import Axis
from seimei.model.blocks import Paragraphs, Table
from seimei.model.book import Page
from seimei.model.equations import Equations
from seimei.model.quantities import At
from seimei.model.units import NUMBER, Unit
from seimei.text import Text, joined, plain, tr

SOURCE = "Greville's multipliers: Kono, Table 1"
_LABEL = tr("Multiplier")
_STUB = tr("Five years from age x")
# Each panel's title, the starts of its five groups, and its single years.
_PANELS = {
    "first": (
        tr("A. For the first two five-year groups"),
        [str(x) for x in range(0, 25, SPAN)],
        [str(x) for x in range(10)],
    ),
    "middle": (
        tr("B. For every group but the first two and the last two"),
        ["5n−10", "5n−5", "5n", "5n+5", "5n+10"],
        ["5n", *(f"5n+{x}" for x in range(1, SPAN))],
    ),
    "last": (
        tr("C. For the last two five-year groups"),
        [f"z−{x}" for x in range(25, 0, -SPAN)],
        [f"z−{x}" for x in range(10, 0, -1)],
    ),
}


def _axes(panel: str) -> tuple[Axis, Axis]:
    _, groups, years = _PANELS[panel]
    starts = {number: plain(start) for number, start in enumerate(groups)}
    singles = {number: plain(f"w({year})") for number, year in enumerate(years)}
    return (
        Axis(f"group_{panel}", "g", _STUB, tuple(starts), dict(starts.items())),
        Axis(f"single_{panel}", "j", tr("Single year"), tuple(singles), dict(singles.items())),
    )


def declare_multipliers(equations: Equations) -> None:
    """`greville_first`, `_middle` and `_last`. Once in a workbook."""
    for (panel, (title, _, _)), weights in zip(_PANELS.items(), panels("greville"), strict=True):
        constant, alone = equations.section(over=_axes(panel)).constant, joined(_LABEL, title)
        constant(f"greville_{panel}", "", _LABEL, NUMBER, weights.T, source=SOURCE, full_label=alone)


def multiplier_page() -> Page:
    title = tr("Table 1. Greville's interpolation multipliers")
    use = tr(
        "A single year's value w is the sum of five five-year totals, each times its multiplier in "
        "that column. The last group ends at z."
    )
    tables = [
        Table(words, _axes(panel)[0], [f"greville_{panel}"]) for panel, (words, _, _) in _PANELS.items()
    ]
    return Page("Table1", [Paragraphs(title, [use]), *tables])


def declare_split(
    equations: Equations,
    name: str,
    symbol: str,
    label: Text,
    unit: Unit,
    *,
    totals: str,
    groups: Axis,
    years: Axis,
) -> None:
    """Declare `NAME`: the quantity `totals`, which runs over five-year `groups`, split into single `years`.

    `NAME_split` is what the multipliers give, and `NAME_least` its least value in each group. A group in
    which that is below zero is shared evenly instead.
    """
    x, count = years.symbol, len(groups)

    def split(at: At) -> str:
        start = min(max(at[x].number // SPAN - 2, 0), count - SPAN)
        panel, column = "middle", at[x].number % SPAN
        if at[x].number < 2 * SPAN:
            panel, column = "first", at[x].number
        elif at[x].number >= len(years) - 2 * SPAN:
            panel, column = "last", at[x].number - len(years) + 2 * SPAN
        five = f"{x}({groups.keys[start]!r}):{x}({groups.keys[start + SPAN - 1]!r})"
        return f"SUMPRODUCT(greville_{panel}[j({column})], {totals}[{five}])"

    let, alone = equations.section(over=years, decimals=6).let, joined(label, tr("least of the split"))
    let(f"{name}_split", f"{symbol}*", joined(label, tr("as split")), unit, formula=split, source=SOURCE)
    least = f"{name}_least = MIN({name}_split)"
    let(least, f"min {symbol}*", "Least of the split", unit, over=groups, full_label=alone)
    let(f"{name} = IF({name}_least < 0, {totals} / {SPAN}, {name}_split)", symbol, label, unit)
