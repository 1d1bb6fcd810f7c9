"""`seimei functions`: the worksheet functions, listed or explained."""

from __future__ import annotations

import difflib
from typing import Annotated, Literal

import typer

from seimei.cli.app import app
from seimei.errors import SeimeiError
from seimei.text import Text, tr, tr_in


@app.command()
def functions(
    name: Annotated[
        str | None, typer.Argument(help="A function such as STABLE_R, or a family such as LT. 関数名")
    ] = None,
    lang: Annotated[Literal["both", "ja", "en"], typer.Option(help="The language. 言語")] = "both",
) -> None:
    """List the worksheet functions, or explain one. ワークシート関数の一覧と説明"""
    from seimei.functions.registry import registered
    from seimei.labels.spelling import squeezed
    from seimei_addin.formulas import example
    from seimei_addin.reference import expected_values

    wanted = squeezed(name or "").upper().strip("=()_")
    if function := registered().get(wanted):
        print(function.signature, function.help.shown(lang), "", sep="\n")
        _print_list({f"[{a.name}]" if a.optional else a.name: a.help for a in function.arguments}, lang)
        print()
        for label, words in (
            (tr("Source"), function.source),
            (tr("Example"), example(function)),
            (tr_in("functions", "Expected"), f"{expected_values(function)} ({function.example.source})"),
        ):
            print(f"{label.shown(lang, ' ')}: {words}")
    elif listed := {key: each.help for key, each in registered().items() if wanted in ("", each.family)}:
        _print_list(listed, lang)
    else:
        near = " or ".join(difflib.get_close_matches(wanted, registered()))
        remedy = f"Did you mean {near}?" if near else "`seimei functions` lists them."
        raise SeimeiError(f"there is no function {name}. {remedy}")


def _print_list(entries: dict[str, Text], lang: str) -> None:
    width = max(map(len, entries)) + 2
    for name, help in entries.items():
        print(name.ljust(width) + help.shown(lang, "\n" + " " * width))
