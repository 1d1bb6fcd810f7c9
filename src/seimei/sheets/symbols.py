"""A symbol as a table prints it: ₙqₓ for `nqx`, and l(x) for `lx`."""

from __future__ import annotations

import functools
import re

_OF_AN_INTERVAL = re.compile(r"(?<![^\W\d])n(?!ma)([^\W\d_]{1,2}′?)x(?![^\W\d])")
_AT_AN_AGE = re.compile(r"(?<![^\W\d])(HE|Th′?|lh′?|h̄′?|l\*|[lLTeqmdDNπ])x(\*?)(?![^\W\d])")
_BY_STATE = re.compile(r"([^\W\d_])_([smvwd]{1,2})")
_MOVE = re.compile(r"([smvwd])>([smvwd])")
_SUBSCRIPTS = {"l0": "l₀", "e0": "e(0)"}
_KEY = re.compile(r"[A-Za-z0-9]+(?:_[A-Za-z0-9]+)+|(?!exp$)[a-z]{3,}")


@functools.lru_cache(maxsize=4096)
def as_notation(symbol: str) -> str:
    """A name of the template's own, such as `sum_direct`, is no notation, and comes back as it is."""
    if found := _BY_STATE.fullmatch(symbol):
        return f"{found[1]}({'→'.join(found[2])})"
    if found := _MOVE.fullmatch(symbol):
        return f"{found[1]}→{found[2]}"
    symbol = _AT_AN_AGE.sub(r"\1\2(x)", _OF_AN_INTERVAL.sub(r"ₙ\1ₓ", symbol))
    return _SUBSCRIPTS.get(symbol, symbol)


def printed_symbol(symbol: str) -> str:
    """What stands under a label. A name of the template's own says nothing more, and is left out."""
    notation = as_notation(symbol)
    return "" if _KEY.fullmatch(notation) else notation
