"""`seimei templates`."""

from __future__ import annotations

from typing import Annotated

import typer

from seimei.cli.app import (
    app,
)
from seimei.cli.language import terminal_language
from seimei.cli.parser_words import help_text
from seimei.text import one_language, tr, tr_in


@app.command(help=help_text(tr("List the templates, with their input columns and settings.")))
def templates(
    name: Annotated[str | None, typer.Argument(help=help_text(tr("Show this one only.")))] = None,
    lang: Annotated[
        str | None, typer.Option(metavar="both|ja|en", help=help_text(tr("The language.")))
    ] = None,
) -> None:
    from seimei.engine.arrays import choice
    from seimei.templates import registered, template_named
    from seimei.text import LANGUAGES

    lang = choice(lang or terminal_language(), "--lang", LANGUAGES)
    for template in [template_named(name)] if name else registered().values():
        print(f"{template.name}: {template.title.shown(lang, ' / ')}")
        caption = tr_in("needed by a template", "columns").shown(one_language(lang))
        print(f"  {caption}: {template.needs.shown(lang, ' / ')}")
        for setting in (*template.settings, *(template.captions if name else ())):
            value = "|".join(setting.words) or ("NUMBER" if setting.number else "TEXT")
            print(f"  --set {setting.name}={value}\n      {setting.help.shown(lang, ' / ')}")
        print()
