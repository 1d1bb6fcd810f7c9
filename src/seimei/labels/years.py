"""Years and periods, Western or by Japanese era."""

from __future__ import annotations

import re

from seimei.errors import InputError
from seimei.labels.spelling import normal, squeezed
from seimei.text import tr

FIRST_YEAR, LAST_YEAR = 1500, 2300
_YEAR_ZERO = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERAS = (
    _YEAR_ZERO
    | {name[0]: zero for name, zero in _YEAR_ZERO.items()}
    | dict(zip("mtshr", _YEAR_ZERO.values(), strict=True))
)
_ERA = rf"({'|'.join(_ERAS)})\.?(元|\d{{1,3}})"
_DAY = r"(?:\d\d?月(?:\d\d?日)?(?:現在)?)?"
_ERA_YEAR = re.compile(rf"{_ERA}(?:年度?)?(?:\((\d{{4}})年?\))?(?:年度?)?{_DAY}")
_WESTERN = re.compile(
    rf"(?:fy|cy|y|西暦)?(\d{{4}})(?:\.0+)?(?:年度?)?(?:\(\D{{1,2}}(?:元|\d+)年?\))?(?:年度?)?{_DAY}"
    r"(?:\*+|\(?[pre]\)?)?"
)
_DATE = re.compile(r"(\d{4})[-/]\d\d?[-/]\d\d?(?:t?00:00(?::00)?)?")
_PERIOD = re.compile(r"(\d{4})年?(?:-|~|to|/)(\d{4}|\d\d)年?")
_IN_TEXT = re.compile(
    rf"(?<![\d.,/-])(\d{{4}}(?: ?(?:-|~|to) ?(?:\d{{4}}|\d\d))?)(?![\d/-]|[.,]\d|人)"
    rf"|((?:{'|'.join(_YEAR_ZERO)}) ?(?:元|\d{{1,3}}))"
)


def year_or_none(cell: object) -> int | str | None:
    """2020 for `2020年`, `令和2年` or `R2`, and text such as `2017-2019` for a period."""
    text = squeezed(cell)
    if found := _WESTERN.fullmatch(text) or _DATE.fullmatch(text):
        year = int(found[1])
    elif found := _ERA_YEAR.fullmatch(text):
        count = 1 if found[2] == "元" else int(found[2])
        year = _ERAS[found[1]] + count
        if count == 0 or (found[3] and int(found[3]) != year):
            return None
    elif found := _PERIOD.fullmatch(text):
        first, last = int(found[1]), int(found[2])
        if len(found[2]) == 2:
            last = first + (last - first) % 100
            if last - first > 30:
                return None
        return f"{first}-{last}" if FIRST_YEAR <= first < last <= LAST_YEAR else None
    else:
        return None
    return year if FIRST_YEAR <= year <= LAST_YEAR else None


def parse_year(cell: object) -> int | str:
    year = year_or_none(cell)
    if year is None:
        raise InputError(
            tr("{cell!r} is not a year. Write it as 2020, 令和2年 or 2017-2019.", cell=str(cell)[:40]), "year"
        )
    return year


def years_in(text: str) -> set[int | str]:
    """The years and periods that a title names. A date such as 2018-10-22 names none."""
    named = (year_or_none(found[0]) for found in _IN_TEXT.finditer(normal(text)))
    return {year for year in named if year is not None}
