"""Links to other files, and hidden cells that feed visible results."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from seimei.auditing.any.checks.errors import fitting
from seimei.auditing.any.checks.wording import would_fit
from seimei.auditing.any.inspection import Fault, some
from seimei.auditing.any.model.cells import spot_on
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.findings import Finding, Spot, printable, sentences
from seimei.auditing.lines import lines_address, lines_named
from seimei.text import tr


def links(workbook: AnyWorkbook) -> Iterator[Fault]:
    """One fault for each other file."""
    users: dict[str, list[Spot]] = {}
    for spot, pattern in workbook.formulas.items():
        for file in pattern.files:
            users.setdefault(file, []).append(spot)
    for file, spots in users.items():
        cause = tr(
            "The formula {now} reads another file, {files}, which was not opened.",
            now=workbook.cells.formula(spots[0]),
            files=printable(workbook.cells.links.get(file, file)),
        )
        mend = {spot: fit for spot in spots if (fit := fitting(workbook, spot))}
        is_mended = len(mend) == len(spots)
        yield Fault(
            "link",
            spots,
            sentences(cause, would_fit(mend.get(spots[0]), spots[0])),
            mend if is_mended else {},
        )


def hidden_cells(workbook: AnyWorkbook) -> Iterator[Finding]:
    cells = workbook.cells

    def is_visible(spot: Spot) -> bool:
        facts, (row, column) = cells.sheets[spot[0]], spot[1]
        return not (facts.is_hidden or row in facts.hidden[0] or column in facts.hidden[1])

    def fed_by(spots: list[Spot]) -> str:
        return some(filter(is_visible, workbook.graph.dependents(spots)), 3)

    for title in workbook.sheets:
        facts = cells.sheets[title]
        if facts.is_hidden:
            if fed := fed_by([spot for spot in cells.filled if spot[0] == title]):
                yield Finding(
                    "hidden", title, None, tr("The sheet is hidden, and it feeds {cells}.", cells=fed)
                )
            continue
        for axis, numbers in enumerate(facts.hidden):
            for _, numbered in groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0]):
                lines = [(title, 1 - axis, number) for _, number in numbered]
                spots = [spot_on(*line, at) for line in lines for at in cells.lines.get(line, ())]
                if fed := fed_by(spots):
                    first, last = lines[0][2], lines[-1][2]
                    cause = tr("Hidden cells here feed {cells}.", cells=fed)
                    where, what = lines_address(axis, first, last), lines_named(axis, first, last)
                    yield Finding("hidden", title, where, cause, what, places=[place for _, place in spots])
