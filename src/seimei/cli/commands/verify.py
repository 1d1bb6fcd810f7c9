"""`seimei verify`."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import Any

import typer

from seimei.cli.app import (
    AsJson,
    MessageLang,
    app,
)
from seimei.cli.language import said, terminal_language
from seimei.cli.parser_words import help_text
from seimei.text import COLON, COMMA, joined, one_language, tr, tr_in

_MOST_LISTED = 10
_TOTAL = tr_in("printed figure", "total")


@app.command(help=help_text(tr("Recompute the papers' printed figures.")))
def verify(lang: MessageLang = None, as_json: AsJson = False) -> None:
    from seimei.workflows.verify import verify
    from seimei.workflows.verify.report import report_of

    report = report_of(verify(), one_language(lang) if as_json else terminal_language())
    if as_json:
        print(json.dumps(report))
    else:
        for paper in dict.fromkeys(table["paper"] for table in report["tables"]):
            tables = [table for table in report["tables"] if table["paper"] == paper]
            _print_counts(paper, tables)
            _print_remarks(tables)
            print()
        _print_totals(report)
    if report["totals"]["unexplained"]:
        raise typer.Exit(1)


def _print_counts(paper: str, tables: Sequence[Mapping[str, Any]]) -> None:
    """A line for each table, and a column for each class in which this paper has figures."""
    from seimei.workflows.verify.classes import CLASSES
    from seimei.workflows.verify.report import class_totals

    totals = {key: count for key, count in class_totals(tables).items() if count}
    # A heading of two words takes two lines.
    headings = [said(name).rpartition(" ") for name in (*(CLASSES[key].name for key in totals), _TOTAL)]
    lines = [[paper, *(first for first, _, _ in headings)], ["", *(second for _, _, second in headings)]]
    counts = {table["table"]: [table["classes"][key] for key in totals] for table in tables}
    counts[said(_TOTAL)] = list(totals.values())
    for name, numbers in counts.items():
        lines.append([f"  {name}", *(f"{number:,}" for number in (*numbers, sum(numbers)))])
    _print_aligned(lines, text_columns={0})


def _print_remarks(tables: Sequence[Mapping[str, Any]]) -> None:
    """One paper's notes, its tolerances, and the first few unexplained figures of each table."""
    from seimei.workflows.verify.report import tables_by_note, tables_by_tolerances

    for note, names in tables_by_note(tables).items():
        print(f"  - {said(joined(joined(*names, between=COMMA), note, between=COLON))}")
    for tolerances, names in tables_by_tolerances(tables).items():
        print(f"  {said(tr('Tolerances in {tables}:', tables=joined(*names, between=COMMA)))}")
        for tolerance in tolerances:
            print(f"    {said(tolerance)}")
    for table in tables:
        for figure in table["unexplained_figures"][:_MOST_LISTED]:
            words = tr(
                "unexplained: {row}, {column}: printed {printed}, computed {computed}",
                row=figure["row"],
                column=figure["column"],
                printed=figure["printed"],
                computed="-" if figure["computed"] is None else figure["computed"],
            )
            print(f"  {table['table']}  {said(words)}")


def _print_totals(report: Mapping[str, Any]) -> None:
    from seimei.workflows.verify.classes import CLASSES

    print(said(tr("All the papers together. Each printed figure is counted in exactly one class.")))
    lines = [
        [f"  {said(one.name)}", f"{report['classes'][key]:,}", said(one.meaning)]
        for key, one in CLASSES.items()
    ]
    every_figure = tr("Every figure of the printed tables and worked examples.")
    lines.append([f"  {said(_TOTAL)}", f"{report['figures']:,}", said(every_figure)])
    _print_aligned(lines, text_columns={0, 2})
    print(said(tr("A tolerance is added to the rounding of the last digit. Where none is shown, it is 0.")))


def _print_aligned(lines: list[list[str]], text_columns: set[int]) -> None:
    """Text to the left and numbers to the right. A Japanese character is two spaces wide."""
    from rich.cells import cell_len

    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        cells = []
        for number, cell in enumerate(line):
            padding = " " * (widths[number] - cell_len(cell))
            cells.append(cell + padding if number in text_columns else padding + cell)
        print("  ".join(cells).rstrip())
