"""PC-Axis (.px) files, by Statistics Sweden's specification of 2013.

pyaxis is not used: it has no wheel, sets up logging on import, and lacks the KEYS form.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping

import numpy as np

from seimei.errors import InputError, Remedy
from seimei.labels.headings import key_or_none, measure_or_none
from seimei.labels.years import year_or_none
from seimei.limits import check_limit
from seimei.readers.coded_labels import Labels
from seimei.readers.formats.observations import Column, labels_of, observation_grid, places_note, unit_columns
from seimei.readers.grid import Grid, Ints
from seimei.text import Text, tr

Keywords = Mapping[tuple[str, ...], list[str]]
"""The items of each keyword in the file's main language, as in `("VALUES", "sex"): ["Males", "Females"]`."""

_STATEMENT = re.compile(r'\s*([A-Z][A-Z0-9-]*)(\[[\w-]+\])?(\((?:"[^"]*"|[^")])*+\))?\s*=')
_ITEMS = re.compile(r'((?:"[^"]*"|[^";])*+);')
_ITEM = re.compile(r'((?:"[^"]*"\s*)+)|([^\s,"]+)')
_DATUM = re.compile(r'"[^"]*"|[^\s,;"]+')
_NIL = "-"


def pc_axis_grid(text: str, encoding: str) -> tuple[Grid, list[Text]]:
    keywords, data = _parsed(text)
    stub, heading = keywords.get(("STUB",), []), keywords.get(("HEADING",), [])
    variables = [*stub, *heading]
    if not variables or not all(keywords.get(("VALUES", name)) for name in variables):
        raise _damaged(tr("its variables or their VALUES are not listed."))
    shape = [len(keywords["VALUES", name]) for name in variables]
    check_limit(math.prod(shape), "rows")
    if any(("KEYS", name) in keywords for name in stub):
        data = _with_omitted_rows(keywords, stub, math.prod(shape[len(stub) :]), data)
    if len(data) != math.prod(shape):
        raise _damaged(
            tr(
                "it has {count:,} figures, but its variables call for {due:,}.",
                count=len(data),
                due=math.prod(shape),
            )
        )
    # The last variable changes fastest.
    positions = dict(zip(variables, np.unravel_index(np.arange(len(data)), shape), strict=True))
    columns = [column for name in variables for column in _key_columns(keywords, name, positions[name])]
    units = Labels(np.zeros(len(data), dtype=np.intp), [_one(keywords, "UNITS")])
    if (name := _one(keywords, "CONTVARIABLE")) in positions:
        each = [_one(keywords, "UNITS", content) or units.names[0] for content in keywords["VALUES", name]]
        units = Labels(positions[name], each)
    unit_column, notes = unit_columns(units, columns)
    contents = _one(keywords, "CONTENTS")
    is_named = measure_or_none(contents) and name not in positions
    # Dots stand for figures that are missing or withheld, and a dash for exactly none.
    numbers = labels_of(data).mapped(lambda figure: "0" if figure == _NIL else figure)
    grid = observation_grid(
        _one(keywords, "TITLE") or contents or "PC-Axis",
        [*columns, *unit_column, Column(contents if is_named else "value", numbers)],
    )
    return grid, [places_note(f"PC-Axis ({encoding})"), *notes]


def _damaged(cause: Text) -> InputError:
    return InputError(cause, remedies=[Remedy(tr("Download or save it again."))])


def _parsed(text: str) -> tuple[Keywords, list[str]]:
    """The keywords, and the items of DATA, which comes last."""
    keywords: dict[tuple[str, ...], list[str]] = {}
    at = 0
    while statement := _STATEMENT.match(text, at):
        keyword, language, about = statement.groups()
        if keyword == "DATA":
            if ";" not in text[statement.end() :]:
                break
            return keywords, [datum.strip('"') for datum in _DATUM.findall(text, statement.end())]
        if not (items := _ITEMS.match(text, statement.end())):
            break
        if not language:
            keywords[keyword, *_items((about or "()")[1:-1])] = _items(items[1])
        at = items.end()
    line = text.count("\n", 0, len(text) - len(text[at:].lstrip())) + 1
    raise _damaged(tr("this PC-Axis file is damaged or cut off at or after line {line}.", line=line))


def _items(listed: str) -> list[str]:
    """Quoted texts with no comma between them are one long text."""
    return ["".join(quoted.split('"')[1::2]) if quoted else bare for quoted, bare in _ITEM.findall(listed)]


def _one(keywords: Keywords, *key: str) -> str:
    return " ".join(keywords.get(key, []))


def _with_omitted_rows(keywords: Keywords, stub: list[str], width: int, data: list[str]) -> list[str]:
    """In the KEYS form each row starts with its labels or codes, and rows of zeros are left out."""
    keys = [keywords.get((_one(keywords, "KEYS", name), name), []) for name in stub]
    positions = [{key: i for i, key in enumerate(listed)} for listed in keys]
    shape = [len(keywords["VALUES", name]) for name in stub]
    whole = np.full((*shape, width), "0", dtype=object)
    seen = set()
    for number, start in enumerate(range(0, len(data), len(stub) + width), 1):
        row = data[start : start + len(stub) + width]
        at = tuple(of_key.get(key, size) for of_key, key, size in zip(positions, row, shape, strict=False))
        if (
            len(row) < len(stub) + width
            or at in seen
            or any(i >= size for i, size in zip(at, shape, strict=True))
        ):
            raise _damaged(tr("row {row} of DATA does not fit the file's KEYS.", row=number))
        seen.add(at)
        whole[at] = row[len(stub) :]
    return list(whole.ravel())


def _key_columns(keywords: Keywords, name: str, positions: Ints) -> list[Column]:
    """A variable's labels. An area keeps its code too."""
    labels = Labels(positions, [*keywords["VALUES", name]])
    codes = keywords.get(("CODES", name), [])
    if name == _one(keywords, "CONTVARIABLE"):
        return [Column("measure", labels)]
    if ("TIMEVAL", name) in keywords and all(map(year_or_none, labels.names)):
        return [Column("year", labels)]
    if (("MAP", name) in keywords or key_or_none(name) == "area") and len(codes) == len(labels.names):
        names = [str(label).removeprefix(f"{code} ") for code, label in zip(codes, labels.names, strict=True)]
        return [Column("area_code", Labels(positions, [*codes])), Column("area", Labels(positions, [*names]))]
    return [Column(name, labels)]
