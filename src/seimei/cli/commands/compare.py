"""`seimei compare`."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seimei.cli.app import AsJson, Force, app
from seimei.errors import InputError
from seimei.files import NamedBytes, check_writable, write_whole
from seimei.text import Text, tr

if TYPE_CHECKING:
    from seimei.workflows.compare import Comparison
    from seimei.workflows.compare.changes import Change

_MOST_LINES = 10


@app.command()
def compare(
    old: Annotated[Path, typer.Argument(help="The earlier workbook. 前のブック")],
    new: Annotated[Path, typer.Argument(help="The later workbook. 後のブック")],
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", help="Also write a workbook with charts. 図つきのブックも作る"),
    ] = None,
    result: Annotated[
        str | None, typer.Option(metavar="NAME", help="The result to split, as in e65. 要因に分ける結果")
    ] = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Show what changed between two workbooks, and why. 2つのブックの違いとその要因を示す"""
    from seimei.workflows.compare import compare
    from seimei.workflows.compare.report import report_bytes
    from seimei.workflows.loaded_workbook import open_workbook

    files = NamedBytes.from_path(old), NamedBytes.from_path(new)
    if output is not None:
        if output.suffix.lower() != ".xlsx":
            raise InputError(f"{output} must end in .xlsx.", "-o")
        check_writable(output, force, files)
    comparison = compare(open_workbook(files[0]), open_workbook(files[1]), result)
    if output is not None:
        write_whole(output, report_bytes(comparison), force)
    if as_json:
        print(json.dumps(_as_json(comparison)))
    else:
        _print(comparison, "ja" if comparison.new.recipe.lang == "ja" else "en")
        print(f"\n{output}" if output else "\nAdd -o FILE.xlsx for every line, with charts.")


def _as_json(comparison: Comparison) -> dict[str, object]:
    def figures(one: Change) -> dict[str, object]:
        return {"name": one.name, "old": one.old, "new": one.new, "change": one.change}

    views = {"cause": comparison.by_cause(), "kind": comparison.by_kind(), "age": comparison.by_age()}
    parts = {
        f"by_{name}": {words.en.lower(): change for words, change in sums.items()}
        for name, sums in views.items()
    }
    return {
        "results": [figures(one) for one in comparison.results],
        "settings": [one._asdict() for one in comparison.settings],
        "inputs": [figures(one) | {"place": one.place} for one in comparison.inputs],
        "split": None if comparison.headline.change is None else figures(comparison.headline) | parts,
        "notes": [note.en for note in comparison.notes],
    }


def _print(comparison: Comparison, lang: str) -> None:
    from seimei.workflows.compare.report import MORE_DECIMALS

    headline, inputs = comparison.headline, comparison.inputs

    def section(title: Text, rows: Sequence[Sequence[str]], count: int) -> None:
        more = tr(" (the largest of {count})", count=count).shown(lang)
        print(f"\n{title.shown(lang)}{more * (count > len(rows))}")
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for *cells, words in rows:
            print(" ", *(f"{cell:>{width}} " for cell, width in zip(cells, widths, strict=False)), words)
        if not rows:
            print(" ", tr("none").shown(lang))

    def parts(by: Text, sums: Mapping[Text, float]) -> None:
        largest = sorted(sums.items(), key=lambda item: -abs(item[1]))[:_MOST_LINES]
        rows = [(f"{v:+z,.{headline.decimals + MORE_DECIMALS}f}", words.shown(lang)) for words, v in largest]
        section(tr("The change in {name}, {by}", name=headline.name, by=by), rows, len(sums))

    print(f"{comparison.old.name} -> {comparison.new.name}")
    rows = [(*_numbers(one), f"{one.name}: {one.label.shown(lang)}") for one in comparison.results]
    section(tr("Results"), rows, len(rows))
    rows = [(f"{one.name}: {one.old or '-'} -> {one.new or '-'}",) for one in comparison.settings]
    section(tr("Changed settings"), rows, len(rows))
    rows = [(*_numbers(one), ", ".join(filter(None, (one.name, one.place)))) for one in inputs[:_MOST_LINES]]
    section(tr("Changed inputs"), rows, len(inputs))
    if comparison.parts:
        parts(tr("by cause"), comparison.by_cause())
        parts(tr("by kind of input"), comparison.by_kind())
        parts(tr("by age"), {age: v for age, v in comparison.by_age().items() if v})
    for note in comparison.notes:
        print(f"  - {note.shown(lang)}")


def _numbers(one: Change) -> tuple[str, ...]:
    old, new = ("-" if value is None else f"{value:,.{one.decimals}f}" for value in (one.old, one.new))
    return old, "->", new, "" if one.change is None else f"{one.change:+z,.{one.decimals}f}"
