"""The language of the terminal's messages, which is chosen once for each run of the command."""

from __future__ import annotations

import argparse
import locale
import os
import warnings
from collections.abc import Sequence
from contextvars import ContextVar

from seimei.text import Text

_LANGUAGE = ContextVar("language", default="en")


def choose_language(arguments: Sequence[str]) -> None:
    """By `--lang`, else by SEIMEI_LANG, else as the system is set.

    The option is found before the arguments are parsed, as help and the parser's refusals need it too.
    """
    finder = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    finder.add_argument("--lang", nargs="?")
    asked = (finder.parse_known_args(arguments)[0].lang or "").strip().lower()
    if asked not in ("ja", "en"):
        asked = os.environ.get("SEIMEI_LANG") or _system_locale()
    _LANGUAGE.set("ja" if asked.lower().startswith("ja") else "en")


def _system_locale() -> str:
    """Such as `ja_JP`. Windows is asked directly; elsewhere the locale need not be installed."""
    try:
        # Python 3.11 to 3.14 mark this call as deprecated, though nothing takes its place.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            return locale.getdefaultlocale(("LC_ALL", "LC_MESSAGES", "LANG"))[0] or ""
    except ValueError:
        return ""


def terminal_language() -> str:
    """`ja` or `en`."""
    return _LANGUAGE.get()


def said(text: Text) -> str:
    """A text in the terminal's language."""
    return text.shown(terminal_language())
