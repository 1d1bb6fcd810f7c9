"""SEIMEI_WHY and SEIMEI_WHY_JA: the reason behind an error value, in English and in Japanese.

The language goes with the function's name, so that a formula gives the same answer on every PC and host.
"""

from __future__ import annotations

import math
from functools import partial
from typing import Any

from seimei.errors import InputError
from seimei.functions.cells import as_rows, single
from seimei.functions.registry import Example, declare, registered
from seimei.labels.spelling import squeezed
from seimei.text import Text, plain, tr

MOST_ARGUMENTS = 7


def _why(lang: str, function_name: Any, **arguments: Any) -> str:
    name = squeezed(single(function_name, "function_name")).upper().strip("=(")
    given = [arguments[f"arg_{i}"] for i in range(1, MOST_ARGUMENTS + 1)]
    while given and given[-1] is None:
        given.pop()
    return _reason(name, given).shown(lang)


def _reason(name: str, given: list[Any]) -> Text:
    if name not in registered():
        return InputError(tr("there is no function {name}.", name=name), "function_name").message
    function = registered()[name]
    try:
        answer = function(*given)
    except InputError as error:
        return error.message
    numbers = [cell for row in as_rows(answer) for cell in row if isinstance(cell, float)]
    if numbers and all(map(math.isnan, numbers)):
        return tr(
            "the input is sound, but gives no cell an answer. {name}: {help}", name=name, help=function.help
        )
    return plain("OK")


_ARGUMENTS = {"function_name": tr('The name of the function, such as "STABLE_R"')} | {
    f"[arg_{i}]": tr("Argument {number} of that function", number=i) for i in range(1, MOST_ARGUMENTS + 1)
}
_BAD_CALL = {
    "function_name": "LT_EX",
    "arg_1": [["0-49"], ["50+"]],
    "arg_2": [[0.002], [-0.03]],
    "arg_3": "mx",
}
_REASON = tr("values, age 50+ (row 2): -0.03 is negative.")

for _name, _lang, _help in (
    ("SEIMEI_WHY", "en", tr("Why a function gives an error value, or OK if it does not.")),
    ("SEIMEI_WHY_JA", "ja", tr("Why a function gives an error value, in Japanese, or OK if it does not.")),
):
    declare(
        _name,
        _help,
        "seimei",
        _ARGUMENTS,
        Example(_BAD_CALL, _REASON.shown(_lang), 0, "A rate cannot be negative"),
        partial(_why, _lang),
    )
