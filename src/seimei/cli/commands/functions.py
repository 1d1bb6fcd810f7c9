"""`seimei functions`: the worksheet functions, listed or explained."""

from __future__ import annotations

import difflib
from typing import Annotated, Literal

import typer

from seimei.cli.app import (
    app,
)
from seimei.cli.parser_words import help_text
from seimei.errors import Remedy, SeimeiError
from seimei.text import OR, Text, joined, tr, tr_in


@app.command(help=help_text(tr("List the worksheet functions, or explain one.")))
def functions(
    name: Annotated[
        str | None, typer.Argument(help=help_text(tr("A function such as STABLE_R, or a family such as LT.")))
    ] = None,
    lang: Annotated[Literal["both", "ja", "en"], typer.Option(help=help_text(tr("The language.")))] = "both",
) -> None:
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
            (
                tr_in("answer of an example", "Expected"),
                f"{expected_values(function)} ({function.example.source})",
            ),
        ):
            print(f"{label.shown(lang, ' ')}: {words}")
    elif listed := {key: each.help for key, each in registered().items() if wanted in ("", each.family)}:
        _print_list(listed, lang)
    else:
        advice = tr("`seimei functions` lists them.")
        if near := difflib.get_close_matches(wanted, registered()):
            advice = tr("Did you mean {names}?", names=joined(*near, between=OR))
        raise SeimeiError(tr("there is no function {name}.", name=name), remedies=[Remedy(advice)])


def _print_list(entries: dict[str, Text], lang: str) -> None:
    width = max(map(len, entries)) + 2
    for name, help in entries.items():
        print(name.ljust(width) + help.shown(lang, "\n" + " " * width))
