"""The argument parser's help and refusals in the terminal's language. Typer itself knows only English."""

from __future__ import annotations

from typing import Any

import typer

from seimei.cli.language import said
from seimei.errors import Remedy, SeimeiError
from seimei.text import Text, tr, tr_in

_HEADINGS = {
    heading.en: heading
    for heading in (tr_in("help", "Arguments"), tr_in("help", "Options"), tr_in("help", "Commands"))
}
_HELP: dict[str, Text] = {}


def help_text(text: Text) -> str:
    """The `help` of a command or an option. Typer keeps the English, until the language is known."""
    _HELP[text.en] = text
    return text.en


class _Formatter(typer.Context.formatter_class):  # type: ignore[misc,valid-type]
    def write_usage(self, prog: str, args: str = "", prefix: str | None = None) -> None:
        super().write_usage(prog, args, f"{said(tr_in('help', 'Usage'))}: ")

    def write_heading(self, heading: str) -> None:
        super().write_heading(said(_HEADINGS[heading]) if heading in _HEADINGS else heading)


class _Context(typer.Context):
    formatter_class = _Formatter


def translate_help(command: Any) -> None:
    """Put the help of a command, of its options and of its subcommands into the terminal's language."""
    command.context_class = _Context
    for item in (command, *command.params):
        if item.help in _HELP:
            item.help = said(_HELP[item.help])
    # Typer would cut the summary at a space, and Japanese has none.
    command.short_help = command.help.partition("\n")[0]
    help_option = command.get_help_option(_Context(command, help_option_names=["-h", "--help"]))
    help_option.help = said(tr("Show this message and exit."))
    for subcommand in getattr(command, "commands", {}).values():
        translate_help(subcommand)


def parser_refusal(error: typer.TyperException) -> SeimeiError:
    """Word one of the parser's refusals from its fields. Typer exports few of their classes."""
    context = getattr(error, "ctx", None)
    command = context.command_path if context else "seimei"
    remedies = [Remedy(tr("`{command} --help` shows how to use it.", command=command))]
    if isinstance(error, typer.BadParameter) and (parameter := error.param) is not None:
        is_option = parameter.param_type_name == "option"
        name = " / ".join(parameter.opts) if is_option else str(parameter.metavar or parameter.name).upper()
        if hasattr(error, "param_type"):
            cause = tr("{name} is required.", name=name)
        else:
            cause = tr("{name} cannot take that value.", name=name)
    elif hasattr(error, "possibilities"):
        cause = tr("there is no option {name}.", name=vars(error)["option_name"])
        if near := error.possibilities:
            remedies.insert(0, Remedy(tr("Did you mean {names}?", names=", ".join(sorted(near)))))
    elif hasattr(error, "option_name"):
        cause = tr("{name} lacks its value, or has one that it does not take.", name=error.option_name)
    elif context and hasattr(context.command, "commands"):
        names = ", ".join(context.command.commands)
        cause = tr("the command is missing or not known. The commands are: {names}.", names=names)
    else:
        cause = tr("there are too many arguments. Put a file name that holds a space in quotes.")
    return SeimeiError(cause, remedies=remedies)
