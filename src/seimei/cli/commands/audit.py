"""`seimei audit` and `seimei explain`."""

from __future__ import annotations

import json
import shutil
import textwrap
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from seimei.cli.app import AsJson, Columns, Force, SheetName, Where, app
from seimei.cli.building import reading_of
from seimei.errors import InputError
from seimei.files import NamedBytes, check_writable, write_whole
from seimei.text import LANGUAGES, Text, tr

if TYPE_CHECKING:
    from seimei.auditing import Audit, Finding
    from seimei.auditing.explain import Step

FINDINGS = 1
_MOST_PRINTED = 50
_WIDEST = 120
Lang = Annotated[
    str | None, typer.Option(metavar="both|ja|en", help="By default, the workbook's language. 表示言語")
]


@app.command()
def audit(
    book: Annotated[
        Path, typer.Argument(help="A workbook of seimei's, or anyone's life table. 監査するファイル")
    ],
    against: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE", help="Compare with a source file or a published table. 照合するファイル"
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.xlsx", help="Write a report to sign. 監査報告書を書き出す")
    ] = None,
    where: Where = None,
    column: Columns = None,
    sheet: SheetName = None,
    lang: Lang = None,
    force: Force = False,
    as_json: AsJson = False,
) -> None:
    """Check a workbook cell by cell, and name each root cause. ブックをセルごとに監査する"""
    from seimei import auditing as auditing

    _check_language(lang)
    file, reading = NamedBytes.from_path(book), reading_of(against, None, where, column, sheet)
    if report is not None:
        if report.suffix.lower() != ".xlsx":
            raise InputError(f"{report} must end in .xlsx.", "--report")
        check_writable(report, force, [file, *reading.files])
    result = auditing.audit(file, reading)
    result.lang = lang or result.lang
    if report is not None:
        from seimei.auditing.report import report_bytes

        write_whole(report, report_bytes(result), force)
    one = _one_language(result.lang)
    if as_json:
        findings = [
            {
                "sheet": found.sheet,
                "cell": found.cell,
                "kind": found.kind,
                "message": found.message.shown(one),
            }
            for found in result.findings
        ]
        print(json.dumps({"findings": findings, "not_checked": [t.shown(one) for t in result.not_checked]}))
    else:
        _print_audit(result, one, report)
    if result.findings:
        raise typer.Exit(FINDINGS)


@app.command()
def explain(
    book: Annotated[Path, typer.Argument(help="A workbook that seimei built. seimei が作ったブック")],
    cell: Annotated[str, typer.Argument(help="Such as 'Table!E12', or result_e0. 説明するセル")],
    lang: Lang = None,
) -> None:
    """Say how one cell follows from the inputs. セルの値が入力からどう導かれるかを示す"""
    from seimei.auditing.explain import explain
    from seimei.sheets.fit import text_width

    _check_language(lang)
    told = explain(NamedBytes.from_path(book), cell)
    one = _one_language(lang or told.lang)
    print(f"{told.where}  {told.what.shown(one)}\n")
    width = max(len(caption.en) for caption, _ in told.lines) + 2
    for caption, words in told.lines:
        used = int(text_width(caption.ja)) if one == "ja" else len(caption.en)
        _print(words.shown(one), f"  {caption.shown(one)}{' ' * max(width - used, 2)}", width + 2)
    _print_steps(tr("It follows from, nearest first").shown(one), told.chain, one)
    _print_steps(tr("And so from these inputs").shown(one), told.inputs, one)
    if told.findings:
        print("\n" + tr("The audit's findings that bear on it").shown(one))
    for number, finding in enumerate(told.findings[:_MOST_PRINTED], 1):
        _print_finding(number, finding, one)


def _check_language(lang: str | None) -> None:
    if lang not in (None, *LANGUAGES):
        raise InputError(f"{lang!r} is not one of: {', '.join(LANGUAGES)}.", "--lang")


def _one_language(lang: str) -> str:
    return "ja" if lang == "ja" else "en"


def _print(text: str, lead: str, indent: int | None = None) -> None:
    """Wrapped between words only, so that a formula can be copied whole."""
    width = min(shutil.get_terminal_size((_WIDEST, 24)).columns, _WIDEST)
    hanging = " " * (len(lead) if indent is None else indent)
    wrapper = textwrap.TextWrapper(width, lead, hanging, break_long_words=False, break_on_hyphens=False)
    if text:
        print(wrapper.fill(text))


def _print_audit(result: Audit, lang: str, report: Path | None) -> None:
    print(f"{result.file.path}\n{result.title.shown(lang)}\nSHA-256 {result.sha256}")
    for number, finding in enumerate(result.findings[:_MOST_PRINTED], 1):
        _print_finding(number, finding, lang)
    if (more := len(result.findings) - _MOST_PRINTED) > 0:
        rest = tr("And {more:,} more, which --report and --json list.", more=more)
        print(f"\n{rest.shown(lang)}")
    print("\n" + tr("Checked").shown(lang))
    for what, count in result.checked:
        if count:
            print(f"  {count:>7,} {what.shown(lang)}")
    for heading, texts in ((tr("Warnings"), result.warnings), (tr("Not checked"), result.not_checked)):
        if texts:
            print(f"\n{heading.shown(lang)}")
        for text in texts:
            _print(text.shown(lang), "  - ")
    written = tr(". The report is {report}", report=report) if report else Text("。", ".")
    print(f"\n{result.verdict.shown(lang)}{written.shown(lang)}")


def _print_finding(number: int, finding: Finding, lang: str) -> None:
    from seimei.auditing.findings import KINDS

    print(f"\n{number:>2}. " + "  ".join(filter(None, (finding.where, KINDS[finding.kind].shown(lang)))))
    _print(finding.what.shown(lang), "    ")
    _print(finding.cause.shown(lang), "    ")
    width = max(len(finding.expected), len(finding.found))
    for caption, value in ((tr("expected"), finding.expected), (tr("found   "), finding.found)):
        _print(
            value and (value if value[0] == '"' else value.rjust(min(width, 24))),
            f"      {caption.shown(lang)}  ",
        )
    if finding.effect is not None:
        _print(finding.effect.reach.shown(lang), "    ")
        names = max((len(change.name) for change in finding.effect.results), default=0)
        for change in finding.effect.results:
            print(f"      {change._replace(name=change.name.ljust(names + 1))}")


def _print_steps(heading: str, steps: list[Step], lang: str) -> None:
    if steps:
        print(f"\n{heading}")
    width = max((len(step.where) for step in steps), default=0)
    for step in steps:
        _print(step.what.shown(lang) + f": {step.value}" * bool(step.value), f"  {step.where:<{width}}  ")
        _print(step.equation, " " * (width + 6))
