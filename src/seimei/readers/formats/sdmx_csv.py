"""SDMX-CSV 1.0 to 2.1, and the older exports of .Stat, where a code stands beside or before each label."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from seimei.errors import InputError, Remedy
from seimei.labels.ages import age_or_none
from seimei.labels.headings import key_or_none
from seimei.labels.sexes import is_total, sex_or_none
from seimei.labels.years import year_or_none
from seimei.readers.coded_labels import Labels
from seimei.readers.formats.observations import Column, labels_of, observation_grid, unit_columns
from seimei.readers.grid import Grid
from seimei.readers.notes import listed
from seimei.text import Text, tr

_STRUCTURE = re.compile(r"DATAFLOW|STRUCTURE(?:\[.\])?")
_ABOUT_THE_MESSAGE = re.compile(
    rf"{_STRUCTURE.pattern}|STRUCTURE_(?:ID|NAME)|ACTION|LAST UPDATE|(?:SERIES|OBS)_KEY|Reference Period Code"
)
_ID = re.compile(r"[A-Z][A-Z0-9_]*|[A-Z][\w ]* Code")
_CODE_AND_LABEL = re.compile(r"([\w.@$+-]+): ?(.*)", re.DOTALL)
_VALUE = ("OBS_VALUE", "Value")
_UNIT = ("UNIT_MEASURE", "UNIT", "unit", "Unit Code")
_POWER = ("UNIT_MULT", "PowerCode Code")
_AREA = ("REF_AREA", "COU", "LOCATION")
_POWERS = ("", "tens", "hundreds", "thousands", "tens of thousands", "hundreds of thousands", "millions")


class _Component(NamedTuple):
    """A dimension, an attribute or the values. Its name and labels are there only if the file gives them."""

    id: str
    name: str
    codes: Labels
    labels: Labels | None
    file_column: int


def sdmx_grid(grid: Grid) -> tuple[Grid, list[Text]] | None:
    """The same rows with one column for each dimension, or None if the grid is not SDMX."""
    if len(grid.codes) < 2 or grid.decimal_comma or not (components := _components(grid)):
        return None
    by_id = {one.id: one for one in components}
    _refuse_deletions(grid, by_id.get("ACTION"))
    value, unit, power = (
        next((by_id[id] for id in ids if id in by_id), None) for ids in (_VALUE, _UNIT, _POWER)
    )
    if value is None:
        return None
    columns: list[Column] = []
    file_columns: list[int] = []
    aside = []
    for one in components:
        if one.id in (*_VALUE, *_UNIT, *_POWER):
            continue
        # Attributes, such as flags and footnotes, follow the value.
        if one.file_column > value.file_column or _ABOUT_THE_MESSAGE.fullmatch(one.id):
            aside.append(one.id)
        else:
            own = _key_columns(one)
            columns += own
            file_columns += [one.file_column] * len(own)
    notes = [tr("Read as SDMX-CSV.")]
    if aside:
        notes.append(
            tr("Columns that only describe the data were set aside: {names}.", names=listed(aside, 20))
        )
    if source := unit or power:
        units, said = unit_columns(_units(grid, unit, power), columns)
        if unit and not unit.labels and not power:
            # A bare code, such as NR, is left for the user to choose by.
            units, said = [Column(unit.id, unit.codes)], []
        columns, notes = columns + units, notes + said
        file_columns += [source.file_column] * len(units)
    made = observation_grid("", [*columns, Column(value.id, value.codes)])
    return replace(made, file_columns=[*file_columns, value.file_column]), notes


def _components(grid: Grid) -> list[_Component]:
    headings = [grid.text(0, column) for column in range(grid.codes.shape[1])]
    if _STRUCTURE.fullmatch(headings[0]) and "STRUCTURE_NAME" not in headings:
        return [_joined(grid, column, heading) for column, heading in enumerate(headings)]
    if _STRUCTURE.fullmatch(headings[0]):
        first = sum(bool(_ABOUT_THE_MESSAGE.fullmatch(heading)) for heading in headings)
        paired = range(first, len(headings) - 1, 2)
    elif "Value" in headings and _are_pairs(grid, headings[: headings.index("Value")]):
        paired = range(0, headings.index("Value"), 2)
    else:
        return []
    return [
        _Component(heading, headings[column + 1], _cells(grid, column), _cells(grid, column + 1), column)
        if column in paired
        else _Component(heading, "", _cells(grid, column), None, column)
        for column, heading in enumerate(headings)
        if column - 1 not in paired
    ]


def _are_pairs(grid: Grid, headings: list[str]) -> bool:
    """Whether the columns go ID, Name, ID, Name, and each code has one label throughout."""
    if len(headings) < 4 or len(headings) % 2:
        return False
    if not all(map(_ID.fullmatch, headings[::2])) or any(name.isupper() for name in headings[1::2]):
        return False
    filled = pd.DataFrame(grid.codes[grid.kind_at[:, 0] > 0, : len(headings)])
    return all(filled.groupby(i)[i + 1].nunique().max() == 1 for i in range(0, len(headings), 2))


def _cells(grid: Grid, column: int) -> Labels:
    codes, distinct = pd.factorize(grid.codes[1:, column])
    return Labels(codes, [grid.spelled(code) for code in distinct.tolist()])


def _joined(grid: Grid, column: int, heading: str) -> _Component:
    """A column of bare codes, or of cells such as `F: Female`."""
    id, _, name = (part.strip() for part in heading.partition(":"))
    cells = _cells(grid, column)
    filled = [str(cell) for cell in cells.names if cell]
    if id in _VALUE or not filled or not all(map(_CODE_AND_LABEL.fullmatch, filled)):
        return _Component(id, name, cells, None, column)
    codes, labels = (cells.mapped(lambda cell, i=i: cell.partition(":")[i].strip()) for i in (0, 2))  # type: ignore[misc]
    return _Component(id, name, codes, labels, column)


def _key_columns(component: _Component) -> list[Column]:
    """One column of labels. An area keeps its code too."""
    id, name, codes, labels, _ = component
    heading = "area" if id in _AREA else id if key_or_none(id) or not name else name
    key = key_or_none(heading)
    if labels is None:
        return [Column(heading, codes)]
    pairs, distinct = pd.factorize(codes.codes * len(labels.names) + labels.codes)
    spelt = (
        (codes.names[i], labels.names[j])
        for i, j in zip(*np.divmod(distinct, len(labels.names)), strict=True)
    )
    chosen = labels_of(_clearer(key, str(code), str(label)) for code, label in spelt).taken(pairs)
    return (
        [Column("area_code", codes), Column("area", chosen)] if key == "area" else [Column(heading, chosen)]
    )


def _clearer(key: str | None, code: str, label: str) -> str:
    """The label, unless only the code can be read. Codes such as 1, 2, 3 are never taken for ages."""
    if key == "age" and not age_or_none(label):
        is_standard = is_total(code) or (code.startswith("Y") and age_or_none(code))
    elif key == "sex" and not sex_or_none(label):
        is_standard = code in ("F", "M", "T", "_T")
    else:
        is_standard = key == "year" and not year_or_none(label) and bool(year_or_none(code))
    return code if is_standard or not label else label


def _units(grid: Grid, unit: _Component | None, power: _Component | None) -> Labels:
    """Each row's unit. A power of ten, as in UNIT_MULT, takes the place of the unit's own words."""
    words = (unit.labels or unit.codes) if unit else labels_of([""] * (len(grid.codes) - 1))
    if power is None:
        return words
    known = {"": "", **{str(i): word for i, word in enumerate(_POWERS)}}
    unknown = power.codes.where(lambda code: code not in known)
    if unknown.any():
        place = grid.place(int(unknown.argmax()) + 1, power.file_column)
        raise InputError(
            tr("{place} holds a power of ten that is not from 0 to 6.", place=place),
            remedies=[Remedy(tr("Save the part that you need."))],
        )
    scales = power.codes.mapped(known.__getitem__)
    codes = np.where(scales.where(bool), scales.codes + len(words.names), words.codes)
    used, distinct = pd.factorize(codes)
    return Labels(used, [[*words.names, *scales.names][code] for code in distinct])


def _refuse_deletions(grid: Grid, action: _Component | None) -> None:
    if action and (is_deleted := action.codes.where(lambda code: code == "D")).any():
        raise InputError(
            tr(
                "{place} deletes a figure, so the file lists changes and is no table.",
                place=grid.place(int(is_deleted.argmax()) + 1),
            ),
            remedies=[Remedy(tr("Download the whole table."))],
        )
