"""SEIMEI_WHY: the reason behind an error value."""

from __future__ import annotations

import math
from typing import Any

from seimei.errors import InputError
from seimei.functions.cells import as_rows, single
from seimei.functions.registry import Example, declare, registered
from seimei.labels.spelling import squeezed
from seimei.text import tr

MOST_ARGUMENTS = 7


def _why(function_name: Any, **arguments: Any) -> str:
    name = squeezed(single(function_name, "function_name")).upper().strip("=(")
    if name not in registered():
        return f"function_name: there is no function {name}."
    given = [arguments[f"arg_{i}"] for i in range(1, MOST_ARGUMENTS + 1)]
    while given and given[-1] is None:
        given.pop()
    try:
        answer = registered()[name](*given)
    except InputError as error:
        return str(error)
    numbers = [cell for row in as_rows(answer) for cell in row if isinstance(cell, float)]
    if numbers and all(map(math.isnan, numbers)):
        return f"the input is sound, but gives no cell an answer. {name}: {registered()[name].help.en}"
    return "OK"


declare(
    "SEIMEI_WHY",
    tr("Why a function gives an error value, or OK if it does not."),
    "seimei",
    {"function_name": tr('The name of the function, such as "STABLE_R"')}
    | {f"[arg_{i}]": tr("Argument {i} of that function", i=i) for i in range(1, MOST_ARGUMENTS + 1)},
    Example(
        {"function_name": "LT_EX", "arg_1": [["0-49"], ["50+"]], "arg_2": [[0.002], [-0.03]], "arg_3": "mx"},
        "values, age 50+ (row 2): -0.03 is negative.",
        0,
        "A rate cannot be negative",
    ),
    _why,
)
