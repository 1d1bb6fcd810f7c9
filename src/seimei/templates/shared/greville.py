"""Greville's multipliers as Kono prints them in Table 1, and the split of five-year totals by them."""

from __future__ import annotations

from seimei.engine.age_split import SPAN, panels
from seimei.model import units
from seimei.model.axes import Axis
from seimei.model.blocks import Paragraphs, Table
from seimei.model.book import Page
from seimei.model.quantities import At, Quantity, constant
from seimei.model.units import Unit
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


def multiplier_quantities() -> list[Quantity]:
    """`greville_first`, `_middle` and `_last`. Declared once in a workbook."""
    return [
        constant(
            f"greville_{panel}",
            _LABEL,
            weights.T,
            over=_axes(panel),
            symbol="",
            source=SOURCE,
            unit=units.NUMBER,
            full_label=joined(_LABEL, _PANELS[panel][0]),
        )
        for panel, weights in zip(_PANELS, panels("greville"), strict=True)
    ]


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


def graduation(
    name: str, label: Text, symbol: str, totals: str, groups: Axis, years: Axis, unit: Unit
) -> list[Quantity]:
    """`NAME_split`: the `totals` of five-year `groups`, split into `years`. `NAME_least`: each group's least
    value. `NAME`: the split, except that a group in which it goes below zero is shared evenly.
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

    return [
        Quantity(
            f"{name}_split",
            joined(label, tr("as split")),
            split,
            over=years,
            symbol=f"{symbol}*",
            decimals=6,
            source=SOURCE,
            unit=unit,
        ),
        Quantity(
            f"{name}_least",
            tr("Least of the split"),
            f"MIN({name}_split)",
            over=groups,
            symbol=f"min {symbol}*",
            decimals=6,
            unit=unit,
            full_label=joined(label, tr("least of the split")),
        ),
        Quantity(
            name,
            label,
            f"IF({name}_least < 0, {totals} / {SPAN}, {name}_split)",
            over=years,
            symbol=symbol,
            decimals=6,
            unit=unit,
        ),
    ]
