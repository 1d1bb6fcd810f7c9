"""The entry point: loads the commands, and turns a failure into one sentence and an exit status."""

from __future__ import annotations

import atexit
import gc
import io
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

import typer

from seimei.cli import commands
from seimei.cli.app import app
from seimei.cli.language import choose_language, said, terminal_language
from seimei.cli.parser_words import parser_refusal, translate_help
from seimei.errors import SeimeiError
from seimei.files import system_reason
from seimei.text import joined

BAD_INPUT = 2


def main(arguments: Sequence[str] | None = None) -> None:
    # A command makes many small objects and few cycles. Looking for them, on the way and at exit, is slow.
    gc.set_threshold(1_000_000)
    atexit.register(gc.freeze)
    # Once it has freed a block this large, glibc reuses freed memory, which is quicker than asking for more.
    bytes(30_000_000)
    for stream in (sys.stdout, sys.stderr):
        # A cp932 or cp1252 console lacks some of our characters, and some of the user's.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    words = sys.argv[1:] if arguments is None else arguments
    _load_commands(words)
    choose_language(words)
    command = typer.main.get_command(app)
    translate_help(command)
    try:
        sys.exit(command.main(arguments, prog_name="seimei", standalone_mode=False) or 0)
    except typer.TyperException as error:
        # A bare `seimei` gets its help by way of an exception.
        if terminal_language() == "en" or type(error).__name__ == "NoArgsIsHelpError":
            error.show()  # type: ignore[attr-defined]
            sys.exit(error.exit_code)
        message = parser_refusal(error).message
    except SeimeiError as error:
        message = error.message
    except OSError as error:
        message = joined(str(error.filename or ""), system_reason(error), between=": ")
    print(f"seimei: {said(message)}", file=sys.stderr)
    sys.exit(BAD_INPUT)


def _load_commands(words: Sequence[str]) -> None:
    """The command that is asked for, or else all of them, as the help lists them."""
    names = [module.name for module in pkgutil.iter_modules(commands.__path__)]
    for name in words[:1] if words and words[0] in names else names:
        import_module(f"{commands.__name__}.{name}")
    app.registered_commands.sort(key=lambda command: getattr(command.callback, "__module__", ""))
