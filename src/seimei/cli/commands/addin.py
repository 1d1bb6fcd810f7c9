"""`seimei addin`: install, check and remove the worksheet functions in a spreadsheet."""

from __future__ import annotations

import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Annotated, Literal

import typer

from seimei.cli.app import Force, app

addin = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(addin, name="addin", help="Install, check or remove the add-in. アドインの導入・点検・削除")

Host = Annotated[
    Literal["excel", "lite", "libreoffice"] | None,
    typer.Option(help="Default: excel on Windows, lite on a Mac, otherwise libreoffice. 対象の表計算ソフト"),
]


def _installation(host: str | None) -> ModuleType:
    host = host or {"win32": "excel", "darwin": "lite"}.get(sys.platform, "libreoffice")
    return import_module(f"seimei_addin.{host}.installation")


@addin.command()
def install(
    host: Host = None,
    lang: Annotated[
        Literal["both", "ja", "en"],
        typer.Option(help="The language of the help; both follows the spreadsheet's. 関数の説明の言語"),
    ] = "both",
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", help="Write the files to this folder, to load by hand. ファイルの出力先"
        ),
    ] = None,
    force: Force = False,
) -> None:
    """Put the worksheet functions into a spreadsheet. ワークシート関数を導入する"""
    installation = _installation(host)
    said = installation.export(lang, output, force) if output else installation.install(lang)
    print(*(line.en for line in said), sep="\n")


@addin.command()
def check(host: Host = None) -> None:
    """Say what is in place, and how to mend what is not. 導入の状態と直し方を示す"""
    lines = _installation(host).check()
    for line in lines:
        print(line.text.en)
    if any(line.state == "problem" for line in lines):
        raise typer.Exit(1)


@addin.command()
def remove(host: Host = None) -> None:
    """Undo the installation. 導入したものを削除する"""
    print(*(line.en for line in _installation(host).remove()), sep="\n")
