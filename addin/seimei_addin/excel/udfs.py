"""The xlwings UDF module. Each registered function appears here when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable
from inspect import Parameter, Signature
from typing import Any

import xlwings

from seimei.functions.cells import Answer
from seimei.functions.registry import Function, find, registered
from seimei_addin.calls import answer

# Only xlwings' own "Import Functions" shows this help. Its wrappers cannot return a real error, as ours do.
_IMPORT_WARNING = "CAUTION: errors are text here, and SUM skips them. Use `seimei addin install`."


def _udf(function: Function) -> Callable[..., Answer]:
    def call(*arguments):  # type: ignore[no-untyped-def]  # xlwings takes a type hint for a converter
        return answer(function.name, arguments)

    udf: Any = call
    udf.__name__, udf.__doc__ = function.name, f"{_IMPORT_WARNING} {function.help.en}"
    udf.__signature__ = Signature(
        [
            Parameter(name, Parameter.POSITIONAL_OR_KEYWORD, default=None if optional else Parameter.empty)
            for name, _, optional in function.arguments
        ]
    )
    for name, help, _ in function.arguments:
        # Without err_to_str, #N/A would arrive as None, like a blank.
        xlwings.arg(name, ndim=2, err_to_str=True, doc=help.en)(udf)
    xlwings.func(category="seimei")(udf)
    return call


def __getattr__(name: str) -> Callable[..., Answer]:
    try:
        globals()[name] = udf = _udf(find(name))
    except KeyError:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}") from None
    return udf


def __dir__() -> list[str]:
    return list(registered())
