"""The function reference, docs/functions.md."""

from __future__ import annotations

import re
from itertools import groupby

from seimei.functions.cells import as_rows
from seimei.functions.registry import Function, registered
from seimei.text import tr_in
from seimei_addin import formulas

# A longer example is easier to read on a sheet.
LONGEST_FORMULA = 320
_OPENING = """# Worksheet functions

<!-- Generated from the registry by `python -m tests.hosts.regenerate`. Do not edit. -->

These need [the add-in](installing.md). `seimei functions NAME` prints the same help, and
`workbooks/self-test.xlsx` has every example on a sheet, ready to copy.

- An argument in [brackets] is optional. Left out or blank, it takes its default.
- A column in gives a column out, and a row a row. A header, empty rows at the end and whole columns are fine.
- A result of several cells spills in Excel 365. Elsewhere, select the cells and press Ctrl+Shift+Enter.
- Bad input gives `#VALUE!`, and `SEIMEI_WHY` says why, or `SEIMEI_WHY_JA` in Japanese.
- Input that is improbable but possible gives an answer. `SEIMEI_CHECK`, or `SEIMEI_CHECK_JA`, gives
  [the warnings](plausibility.md) about it.
- `#N/A` marks a cell that has no answer.
"""


def reference_page() -> str:
    families = {family: list(group) for family, group in groupby(registered().values(), lambda f: f.family)}
    parts = [_OPENING, " · ".join(f"[{family}](#{family.lower()})" for family in families) + "\n"]
    for family, functions in families.items():
        parts.append(f"## {family}\n")
        for arguments in dict.fromkeys(function.arguments for function in functions):
            parts += _section([function for function in functions if function.arguments == arguments])
    return "\n".join(parts)


def _section(functions: list[Function]) -> list[str]:
    """Functions that share their arguments."""
    first = functions[0]
    arguments = [(f"[{a.name}]" if a.optional else a.name, a.help) for a in first.arguments]
    parts = [
        f"### {', '.join(function.name for function in functions)}\n",
        _table("Function", [(f"`{f.name}`", f.help.en, f.help.ja) for f in functions]),
        _table("Argument", [(f"`{name}`", help.en, help.ja) for name, help in arguments]),
        f"Source: {_plain('; '.join(dict.fromkeys(function.source for function in functions)))}.\n",
    ]
    shortest = min(functions, key=lambda function: len(formulas.example(function)))
    if len(formula := formulas.example(shortest)) <= LONGEST_FORMULA:
        expected = f"Expected: {expected_values(shortest)} ({shortest.example.source})."
        parts += [f"```excel\n{formula}\n```\n", _plain(expected) + "\n"]
    return parts


def expected_values(function: Function, most: int = 6) -> str:
    """The first of the example's expected numbers, or its text."""
    cells = [cell for row in as_rows(function.example.expected) for cell in row if cell is not None]
    shown = [f"{cell:.8g}" for cell in cells if not isinstance(cell, str)] or cells
    return ", ".join([*shown[:most], "..."] if len(shown) > most else shown)


def _table(heading: str, rows: list[tuple[str, str, str]]) -> str:
    lines = (f"| {name} | {_plain(english)} | {_plain(japanese)} |\n" for name, english, japanese in rows)
    meaning = tr_in("function reference", "Meaning")
    return f"| {heading} | {meaning.en} | {meaning.ja} |\n|---|---|---|\n{''.join(lines)}"


def _plain(text: str) -> str:
    return re.sub(r"[|*<\\]", r"\\\g<0>", text)
