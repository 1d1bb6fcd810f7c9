"""A block, cut into parts: rows with their keys, and the one column that holds each measure."""

from __future__ import annotations

import datetime
import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from seimei.errors import InputError, Option, Remedy
from seimei.labels.ages import age_or_none
from seimei.labels.headings import key_or_none, measure_or_none, tidy_name
from seimei.labels.marks import is_missing, is_repeat, is_under_a_year, is_unknown
from seimei.labels.sexes import is_total
from seimei.labels.units import states_unit
from seimei.labels.years import year_or_none
from seimei.readers.blocks import Block, headings
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import MARK, NUMBER, Flags, Grid, Ints
from seimei.readers.keys import ASIDE, AXES, KEY_ORDER, constant, infant_rows, role, side_by_side
from seimei.readers.naming import ColumnOptions, meanings
from seimei.readers.notes import Notes
from seimei.readers.row_keys import row_keys
from seimei.readers.titles import Keys, label_keys, reference_date, title_keys
from seimei.readers.value_columns import ValueColumn, value_columns
from seimei.text import tr

_SUMMARY = re.compile(r"(?i)平均年齢|中位数|割合|指数|(?:mean|median|average) age")


@dataclass
class Part:
    grid: Grid
    rows: Ints
    keys: dict[str, Labels]
    value_columns: dict[str, ValueColumn]
    key_columns: dict[str, int] = field(default_factory=dict)
    words: str = ""
    date: datetime.date | None = None
    year_is_from_date: bool = False


def block_parts(block: Block, opening: list[int], choices: ColumnOptions, notes: Notes) -> list[Part]:
    """`opening` holds the title rows of the sheet's first block, which hold for the later ones too."""
    grid, rows = block.grid, block.rows
    has_cells = [column[rows].any() for column in grid.kind_at.T]
    last_line = grid.texts(block.header[-1])
    columns = [c for c in range(len(has_cells)) if has_cells[c] or measure_or_none(last_line.get(c, ""))]
    over = headings(block, columns)
    roles = _roles(block, rows, over, choices)
    parts = []
    for panel in _panels(roles):
        parts += _panel_parts(block, opening, {c: roles[c] for c in panel}, over, choices, notes)
    return parts


def _roles(
    block: Block, rows: Ints, over: dict[int, list[str]], choices: ColumnOptions
) -> dict[int, str | None]:
    grid = block.grid
    roles: dict[int, str | None] = {}
    has_headed_key = any(key_or_none(part) in (*AXES, "year") for parts in over.values() for part in parts)
    for column, parts in over.items():
        is_first = all(found == ASIDE for found in roles.values())
        found = role(grid, rows, column, parts, is_first)
        if is_first and not parts and has_headed_key and found in (None, "age") and len(over) > 2:
            # pandas and R save their row numbers under an empty heading.
            next_column = list(over)[1]
            if any(map(key_or_none, over[next_column])) and grid.text(rows[0], column) in ("0", "1"):
                found = ASIDE
        spellings = [" ".join(parts), *parts, f"column {grid.letter(column)}"]
        choices.seen[spellings[0] or spellings[-1]] = None
        keyed = ColumnOptions(
            {name: heading for name, heading in choices.columns.items() if name in KEY_ORDER}
        )
        if chosen := keyed.name_for(*spellings, found):
            choices.used.add(chosen)
            roles = {c: ASIDE if name == chosen and over[c] != parts else name for c, name in roles.items()}
            found = chosen
        elif found in choices.used and found in KEY_ORDER and found in roles.values():
            found = ASIDE
        elif found and ColumnOptions(choices.columns).name_for(*spellings):
            found = None
        if parts[-1:] and parts[-1].startswith("/"):
            found = ASIDE
        roles[column] = found
    return roles


def _panels(roles: dict[int, str | None]) -> list[list[int]]:
    """Tables side by side: each has an age column of its own, with values before the next."""
    columns = list(roles)
    for key in (*AXES, "year"):
        at = [i for i, column in enumerate(columns) if roles[column] == key]
        if len(at) > 1 and all(None in [roles[c] for c in columns[a:b]] for a, b in pairwise([*at, None])):
            lead = [roles[column] for column in columns[: at[0]]]
            repeats = all([roles[c] for c in columns[i - len(lead) : i]] == lead for i in at)
            starts = [i - len(lead) * repeats for i in at]
            return [columns[: starts[0]] + columns[a:b] for a, b in pairwise([*starts, None])]
    return [columns]


def _panel_parts(
    block: Block,
    opening: list[int],
    roles: dict[int, str | None],
    over: dict[int, list[str]],
    choices: ColumnOptions,
    notes: Notes,
) -> list[Part]:
    grid, rows = block.grid, block.rows
    values = [column for column, name in roles.items() if name is None]
    key_columns: dict[str, int] = {}
    for column, name in roles.items():
        if name == "area" and name in key_columns:
            # A prefecture comes before its municipalities, and the finer one is the area.
            key_columns["region"] = key_columns.pop(name)
        if name in key_columns and name != ASIDE:
            name = tidy_name(" ".join(over[column]))
            name = name if name and name not in key_columns else f"column_{grid.letter(column).lower()}"
        if name == ASIDE:
            notes.column_aside(grid, column, " ".join(over[column]))
        elif name:
            key_columns[name] = column
    kinds = np.array([grid.kind_at[rows, column] for column in values])
    if not (kinds == NUMBER).any():
        return []
    keys = row_keys(grid, rows, key_columns, notes)
    corner = [part for column in key_columns.values() for part in over[column] if not key_or_none(part)]
    # Over a key, t is the symbol of duration and not Eurostat's letter for both sexes.
    corner = [part for part in corner if part != "t"]
    titles = [" ".join(grid.texts(row).values()) for row in dict.fromkeys(opening + block.titles)]
    titles += [" ".join(grid.texts(row).values()) for row in block.sections[0].labels]
    keep = _rows_to_keep(grid, rows, keys, kinds, notes)
    own_keys = set(keys)
    keys = _section_keys(block, keys, notes) | keys
    measure, unit = keys.pop("measure", None), keys.pop("unit", None)
    parts = []
    for words, chosen in _measure_rows(measure, unit, keep):
        found = meanings([[*over[column], *words] for column in values], keys)
        is_aged = any(axis in keys or axis in meaning.keys for axis in AXES for meaning in found)
        made = value_columns(
            grid, rows[chosen], dict(zip(values, found, strict=True)), titles, is_aged, choices, notes
        )
        around = _surrounding_keys(block, opening, corner, {value_column.name for _, value_column in made})
        for across, shared in _by_keys(made):
            if both := own_keys & across.keys() - {"sex", "status"}:
                raise InputError(
                    tr(
                        "{key} runs both down and across the table at {place}.",
                        key=both.pop(),
                        place=grid.place(block.header[-1]),
                    ),
                    remedies=[Remedy(tr("Name the columns."), Option("--column", "NAME", "HEADING"))],
                )
            fixed = {key: label for key, label in around.items() if key not in keys and key not in across}
            for key in fixed:
                notes.taken_from_title(grid, key)
            labels = {key: each.taken(chosen) for key, each in keys.items()}
            labels |= {
                key: constant(label, len(chosen))
                for key, label in (fixed | across).items()
                if not (key in own_keys and label == "total")
            }
            words_around = " ".join([*titles, grid.sheet or "", *grid.texts(block.header[-1]).values()])
            date = reference_date([*titles, *(" ".join(over[column]) for column in values[:1])])
            is_dated = date is not None and "year" not in labels
            if date and is_dated:
                labels["year"] = constant(date.year, len(chosen))
            parts.append(Part(grid, rows[chosen], labels, shared, key_columns, words_around, date, is_dated))
    return parts


def _rows_to_keep(
    grid: Grid, rows: Ints, keys: dict[str, Labels], kinds: NDArray[np.int8], notes: Notes
) -> Flags:
    keep = np.ones(len(rows), dtype=bool)

    def set_aside(which: Flags, reason: str) -> None:
        notes.rows_aside(grid, rows[which & keep], reason)
        keep[which] = False

    for key, labels in keys.items():
        if key in (*AXES, "sex", "status", "year"):
            set_aside(labels.where(is_repeat), "repeat")
    axis = next((key for key in (*AXES, "year") if key in keys), None)
    if axis is None:
        return keep
    if axis == "age":
        set_aside(infant_rows(keys[axis]), "infant")
        set_aside(keys[axis].where(_SUMMARY.search), "summary")
    is_unlabelled = keys[axis].where(lambda text: not text)
    for key, labels in keys.items():
        if key == "year" or (key not in (*AXES, "sex", "status") and is_unlabelled.any()):
            set_aside(labels.where(is_total) & (is_unlabelled | (key == "year")), "summary")
    is_label = keys[axis].where(
        lambda text: age_or_none(text) or year_or_none(text) or is_unknown(text) or is_under_a_year(text)
    )
    is_worded = keys[axis].where(lambda text: text and not is_missing(text))
    has_value = (kinds == NUMBER).any(axis=0) | ((kinds == MARK).any(axis=0) & is_worded)
    set_aside(~has_value & ~is_label & ~keys[axis].where(re.compile(r"^\d").search), "note")
    return keep


def _section_keys(block: Block, own: dict[str, Labels], notes: Notes) -> dict[str, Labels]:
    """Keys from lines such as `男` or `2020年` inside the table. Each holds until another replaces it."""
    grid = block.grid
    current: Keys = {}
    if block.titles:
        current["section"] = " ".join(grid.texts(block.titles[-1]).values())
    found: list[Keys] = []
    for section in block.sections:
        for row in section.labels:
            cells = list(grid.texts(row).values())
            said = {key: label for cell in cells for key, label in label_keys(cell).items() if key not in own}
            if measure_or_none(cells[0]) or (states_unit(cells[0]) and found):
                said["unit" if "measure" in own else "measure"] = " ".join(cells)
            if not (said or is_repeat(cells[0])):
                notes.rows_aside(grid, np.array([row]), "note")
                said = {"section": " ".join(cells)}
            current = current | said
        found.append(current)
    codes = np.repeat(np.arange(len(found)), [len(section.rows) for section in block.sections])
    return {key: Labels(codes, [keys.get(key, "") for keys in found]) for key in current}


def _surrounding_keys(block: Block, opening: list[int], corner: list[str], names: set[str]) -> Keys:
    """The sex, year or area that the titles, the sheet's name and the corner of the header give.

    The words nearest to the numbers win, except that a sheet's name wins over the first title.
    """
    grid = block.grid

    def said(rows: list[int]) -> Keys:
        lines = [" ".join(grid.texts(row).values()) for row in rows]
        keys = title_keys(lines)
        if names <= {"births", "fertility", "daughter_fertility", "tfr"}:
            # The sex in the title of such a table is the mother's.
            keys.pop("sex", None)
        for line in lines:
            keys |= label_keys(line) if len(line) < 10 or "area" in label_keys(line) else {}
        return keys

    keys = said(opening) | said(block.titles)
    named = label_keys(grid.sheet or "")
    if named.get("sex") == "total" and "sex" in keys:
        del named["sex"]
    keys |= named
    if block.titles != opening:
        keys |= said(block.titles)
    for word in corner:
        keys |= label_keys(word)
    return keys


def _measure_rows(measure: Labels | None, unit: Labels | None, keep: Flags) -> list[tuple[list[str], Ints]]:
    """The rows of each measure, where a column says which one a row holds, with the words that say so."""
    if unit is not None:
        unit = unit.mapped(lambda text: f"({text})" if text else "")
        measure = unit if measure is None else side_by_side(measure, unit)
    if measure is None:
        return [([], np.flatnonzero(keep))] if keep.any() else []
    groups = [
        (str(name), np.flatnonzero(keep & (measure.codes == i))) for i, name in enumerate(measure.names)
    ]
    return [([name] if name else [], rows) for name, rows in groups if len(rows)]


def _by_keys(made: list[tuple[Keys, ValueColumn]]) -> list[tuple[Keys, dict[str, ValueColumn]]]:
    """Columns with the same keys make one part. One that lacks a key holds for each value of it."""
    groups: dict[frozenset[tuple[str, int | str]], dict[str, ValueColumn]] = {}
    for keys, value_column in made:
        groups.setdefault(frozenset(keys.items()), {})[value_column.name] = value_column
    if len({frozenset(key for key, _ in keys) for keys in groups}) > 1:
        for narrow in list(groups):
            wider = [keys for keys in groups if narrow < keys]
            for wide in wider:
                groups[wide] |= {
                    name: value_column
                    for name, value_column in groups[narrow].items()
                    if name not in groups[wide]
                }
            if wider:
                del groups[narrow]
    return [(dict(sorted(keys)), shared) for keys, shared in groups.items()]
