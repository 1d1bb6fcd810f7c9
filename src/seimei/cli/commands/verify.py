"""`seimei verify`."""

from __future__ import annotations

import json
from typing import Any

import typer

from seimei.cli.app import (
    AsJson,
    MessageLang,
    app,
)
from seimei.cli.language import said, terminal_language
from seimei.cli.parser_words import help_text
from seimei.text import one_language, tr, tr_in

_MOST_LISTED, _NARROWEST = 10, 8
_VERDICTS = {
    "reproduced": tr_in("printed figure", "reproduced"),
    "close": tr_in("printed figure", "close"),
    "erratum": tr_in("printed figure", "erratum"),
    "unresolved": tr_in("printed figure", "unresolved"),
    "input": tr_in("printed figure", "input"),
    "not_recomputable": tr_in("printed figure", "not recomputable"),
    "unexplained": tr_in("printed figure", "unexplained"),
}


@app.command(help=help_text(tr("Recompute the papers' printed figures.")))
def verify(lang: MessageLang = None, as_json: AsJson = False) -> None:
    from seimei.workflows.verify import verify
    from seimei.workflows.verify.tally import VERDICTS

    notes_in = one_language(lang) if as_json else terminal_language()
    tables: list[dict[str, Any]] = [tally.summary(notes_in) for tally in verify()]
    totals = {kind: sum(table[kind] for table in tables) for kind in VERDICTS}
    if as_json:
        print(json.dumps({"totals": totals, "tables": tables}))
    else:
        _print(tables, totals)
    if totals["unexplained"]:
        raise typer.Exit(1)


def _print(tables: list[dict[str, Any]], totals: dict[str, int]) -> None:
    from rich.cells import cell_len

    def padding(text: str, width: int) -> str:
        return " " * (width - cell_len(text))

    def line(name: str, cells: Any) -> None:
        columns = (
            padding(str(cells[kind]), max(len(kind) + 2, _NARROWEST)) + str(cells[kind]) for kind in totals
        )
        print(name + padding(name, 28) + "".join(columns))

    for paper in dict.fromkeys(table["paper"] for table in tables):
        line(paper, {kind: said(_VERDICTS[kind]) for kind in totals})
        own = [table for table in tables if table["paper"] == paper]
        for table in own:
            line(f"  {table['table']}", table)
            for figure in table["unexplained_figures"][:_MOST_LISTED]:
                words = tr(
                    "unexplained: {row}, {column}: printed {printed}, computed {computed}",
                    row=figure["row"],
                    column=figure["column"],
                    printed=figure["printed"],
                    computed=figure["computed"],
                )
                print(f"    {said(words)}")
        for note in dict.fromkeys(note for table in own for note in table["notes"]):
            print(f"  - {note}")
        print()
    line(said(tr_in("printed figure", "total")), totals)
