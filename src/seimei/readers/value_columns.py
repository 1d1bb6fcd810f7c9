"""A column of values: its final name, its unit, and its numbers."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError, Option, Remedy
from seimei.labels.headings import COUNTS, RATES, tidy_name
from seimei.labels.marks import is_dash, is_missing, without_flag
from seimei.labels.numbers import has_own_unit
from seimei.labels.spelling import squeezed
from seimei.labels.units import count_multiplier, rate_divisor
from seimei.readers.decoding import JAPANESE
from seimei.readers.grid import MARK, NUMBER, Grid, Ints
from seimei.readers.keys import KEY_ORDER
from seimei.readers.naming import UNNAMED, ColumnOptions, Meaning
from seimei.readers.notes import Notes
from seimei.readers.titles import Keys, subjects
from seimei.text import AND, joined, tr

_WITHOUT_AGES = {"fertility": "birth_rate", "mx": "death_rate"}


@dataclass(frozen=True)
class ValueColumn:
    """`power` is the power of ten by which the unit changes: 3 for thousands, −3 for per 1,000."""

    grid: Grid
    column: int
    name: str
    power: int
    dash_is_zero: bool
    heading: str = ""

    def values(self, rows: Ints) -> Floats:
        grid = self.grid
        codes = grid.codes[rows, self.column]
        values: Floats = grid.numbers[codes]
        if self.power:
            distinct, back = np.unique(codes, return_inverse=True)
            values = np.array([self._scaled(code) for code in distinct], dtype=float)[back]
        if self.dash_is_zero:
            marks = np.unique(codes[grid.kinds[codes] == MARK])
            values[np.isin(codes, [code for code in marks if is_dash(grid.cells[code])])] = 0
        return values

    def _scaled(self, code: int) -> float:
        number = float(self.grid.numbers[code])
        if math.isnan(number) or has_own_unit(self.grid.cells[code]):
            return number
        # Moving the decimal point gives 0.0864 for 86.4, where dividing leaves a stray last digit.
        digits, _, exponent = repr(number).partition("e")
        return float(f"{digits}e{int(exponent or 0) + self.power}")

    def decimals(self, row: int) -> int | None:
        cell = self.grid.cells[self.grid.codes[row, self.column]]
        shown = 0 if self.dash_is_zero and is_dash(cell) else self.grid.decimals(row, self.column)
        return shown if shown is None or has_own_unit(cell) else shown - self.power


def value_columns(
    grid: Grid,
    rows: Ints,
    found: dict[int, Meaning],
    titles: list[str],
    is_aged: bool,
    choices: ColumnOptions,
    notes: Notes,
) -> list[tuple[Keys, ValueColumn]]:
    """Name each column of values and find its unit. Each comes with the keys that its heading gives."""
    found = _with_ages(grid, _headed(grid, rows, found, choices, notes), notes)
    subject = subjects(titles) or subjects([(grid.sheet or "").replace("_", " ")])
    _settle_life_table(grid, rows, found)
    taken = {meaning.name for meaning in found.values()}
    from_title = next(iter(subject)) if len(subject) == 1 and not subject <= taken else UNNAMED
    for column, meaning in found.items():
        name = meaning.name or (from_title if rate_divisor(meaning.heading) == 1 else _rate_of(from_title))
        if not is_aged and JAPANESE.search(meaning.heading):
            name = _WITHOUT_AGES.get(name, name)
        letter = f"column {grid.letter(column)}"
        chosen = choices.name_for(letter, meaning.heading, *meaning.parts) or choices.name_for(name)
        choices.seen[name] = None
        if meaning.name is None and not chosen:
            notes.unnamed(name)
        meaning.name, meaning.is_chosen = chosen or name, bool(chosen)
    _tell_apart(grid, found)
    is_japanese = any(map(JAPANESE.search, [*titles, *choices.seen]))
    names = {str(meaning.name) for meaning in found.values()}
    made = []
    for column, meaning in found.items():
        name = str(meaning.name)
        power = _power(grid, rows, column, meaning, titles, names)
        value_column = ValueColumn(grid, column, name, power, is_japanese and name in COUNTS, meaning.heading)
        _note_conversions(value_column, rows, notes)
        made.append((meaning.keys, value_column))
    return made


def _note_conversions(value_column: ValueColumn, rows: Ints, notes: Notes) -> None:
    """Say what is done to the numbers as they are read: a change of unit, dashes and flags."""
    grid = value_column.grid
    name, factor = value_column.name, f"{10 ** abs(value_column.power):,}"
    if value_column.power > 0:
        notes.adjust(
            tr(
                "{name} was in units of {factor}, and was multiplied by {factor}.",
                name=name,
                factor=factor,
            )
        )
    elif value_column.power < 0:
        notes.adjust(tr("{name} was per {factor}, and was divided by {factor}.", name=name, factor=factor))
    codes = grid.codes[rows, value_column.column]
    marks = np.unique(codes[grid.kinds[codes] == MARK])
    if value_column.dash_is_zero and any(is_dash(grid.cells[code]) for code in marks):
        notes.adjust(tr("A dash in {name} was read as 0, as in Japanese tables.", name=name))
    sample = [grid.cells[code] for code in codes[:2000] if grid.kinds[code] == NUMBER]
    if any(
        isinstance(cell, str) and not cell[-1].isdigit() and without_flag(cell) != cell for cell in sample
    ):
        notes.add(tr("Flags after the numbers of {name} were left off.", name=name))


def _rate_of(subject: str) -> str:
    return subject if subject in RATES else UNNAMED


def _headed(
    grid: Grid, rows: Ints, found: dict[int, Meaning], choices: ColumnOptions, notes: Notes
) -> dict[int, Meaning]:
    """Keep the columns that have a heading. In a text file, numbers under none are refused.

    They most often come from a comma inside a number that has no quotes.
    """
    kept = {}
    for column, meaning in found.items():
        numbers = rows[grid.kinds[grid.codes[rows, column]] == NUMBER]
        if meaning.parts or len(found) == 1 or choices.name_for(f"column {grid.letter(column)}"):
            kept[column] = meaning
        elif len(numbers) and grid.sheet is None:
            raise InputError(
                tr("{place} holds a number under no heading.", place=grid.place(numbers[0], column)),
                remedies=[
                    Remedy(
                        tr(
                            "Give the column a heading; or, if a number such as 1,234 was split at its "
                            "comma, put it in quotes."
                        )
                    )
                ],
            )
        else:
            notes.column_aside(grid, column, "")
    return kept


def _with_ages(grid: Grid, found: dict[int, Meaning], notes: Notes) -> dict[int, Meaning]:
    """Where ages run across, drop the columns that name no age, but refuse what may be a mistyped age."""
    kept = {column: meaning for column, meaning in found.items() if "age" in meaning.keys}
    for column in found.keys() - kept.keys() if kept else ():
        meaning = found[column]
        is_under_same = any(meaning.parts[:1] == other.parts[:-1][:1] for other in kept.values())
        last = "".join(meaning.parts[-1:])
        if is_under_same or is_missing(last) or re.search(r"\d", last) or min(kept) < column < max(kept):
            raise InputError(
                tr(
                    "{column} stands among ages, but its heading {heading!r} is not an age.",
                    column=grid.on_sheet(tr("column {letter}", letter=grid.letter(column))),
                    heading=last[:40],
                ),
                remedies=[Remedy(tr("Write it as 0, 1-4 or 85+, or delete the column."))],
            )
        notes.column_aside(grid, column, meaning.heading)
    return kept or found


def _settle_life_table(grid: Grid, rows: Ints, found: dict[int, Meaning]) -> None:
    """Tell lx from Lx where the case was lost, and read 死亡率 and 死亡数 beside lx as qx and dx."""
    either = {
        column: meaning for column, meaning in found.items() if meaning.heading.lower().split()[-1:] == ["lx"]
    }
    spellings = {meaning.parts[-1] for meaning in either.values()}
    is_capitalised = any(meaning.parts[-1:] in (["Qx"], ["Dx"], ["Ex"]) for meaning in found.values())
    for column, meaning in either.items():
        first = grid.numbers[grid.codes[rows[0], column]]
        is_radix = first > 0 and math.log10(first) % 1 == 0
        is_twin = sum(other.keys == meaning.keys for other in either.values()) > 1
        if len(spellings) == 1 and (is_twin or "LX" in spellings or (is_capitalised and first == 100_000)):
            meaning.name = "lx" if is_radix else "person_years"
    names = {meaning.name for meaning in found.values()}
    if "lx" in names and "population" not in names:
        for meaning in found.values():
            word = squeezed(meaning.heading)
            if (
                meaning.name == "mx"
                and "死亡率" in word
                and not ("qx" in names or "中央" in word or "mx" in word)
            ):
                meaning.name = "qx"
            elif meaning.name == "deaths" and "死亡数" in word and "dx" not in names:
                meaning.name = "dx"


def _tell_apart(grid: Grid, found: dict[int, Meaning]) -> None:
    """Of two columns with one meaning, the user's choice or the tidy heading keeps the name."""
    rivals: dict[object, list[int]] = {}
    for column, meaning in found.items():
        if meaning.name in KEY_ORDER:
            meaning.name = f"{meaning.name}_value"
        rivals.setdefault((meaning.name, frozenset(meaning.keys.items())), []).append(column)
    for columns in rivals.values():
        if len(columns) == 1:
            continue
        name = found[columns[0]].name
        best = [column for column in columns if found[column].is_chosen] or [
            column for column in columns if tidy_name(found[column].heading) == name
        ]
        others = {tidy_name(found[column].heading) for column in columns if column not in best}
        if len(best) > 1 or len(others) < len(columns) - len(best):
            first, second = (grid.letter(column) for column in (best if len(best) > 1 else columns)[:2])
            both = grid.on_sheet(tr("columns {first} and {second}", first=first, second=second))
            choice = Option("--column", str(name), f'"column {first}"')
            raise InputError(
                tr("{columns} both read as {name}.", columns=both, name=name),
                remedies=[Remedy(tr("Change one heading, or choose a column."), choice)],
            )
        for column in set(columns) - set(best):
            own = tidy_name(found[column].heading)
            found[column].name = own if own != name else f"{own}_{grid.letter(column).lower()}"


def _power(grid: Grid, rows: Ints, column: int, meaning: Meaning, titles: list[str], names: set[str]) -> int:
    name = str(meaning.name)
    if not (meaning.has_unit or meaning.is_chosen or name in COUNTS | RATES):
        return 0
    heading = meaning.heading
    multiplier, divisor = count_multiplier(heading), rate_divisor(heading)
    if multiplier == divisor == 1 and not any(unit in squeezed(heading) for unit in ("(人)", "【人】")):
        for line in reversed(titles):
            named = subjects([line])
            if name in COUNTS | {UNNAMED} and count_multiplier(line) > 1:
                if len(named & names & COUNTS) > 1:
                    raise InputError(
                        tr(
                            "the title {title!r} gives a unit, but not which of {names} it is for.",
                            title=line[:80],
                            names=joined(*sorted(named & names), between=AND),
                        ),
                        remedies=[Remedy(tr("Put the unit in the headings."))],
                    )
                if name in named or not named & names:
                    multiplier = count_multiplier(line)
                    break
            if name in RATES | {UNNAMED} and rate_divisor(line) > 1:
                # "Per 100,000 born alive" over a whole life table is not the unit of its q.
                is_large = (grid.numbers[grid.codes[rows, column]] > 2).any()
                if name in named or len(names) == 1 or is_large:
                    divisor = rate_divisor(line)
                    break
    if name in ("lx", "dx", "person_years", "Tx") or (
        divisor == 100 and _is_percent_format(grid, rows, column)
    ):
        divisor = 1
    return round(math.log10(multiplier / divisor))


def _is_percent_format(grid: Grid, rows: Ints, column: int) -> bool:
    """A workbook stores the cell that shows 94.6% as 0.946, which must not be divided again."""
    codes = grid.codes[rows, column]
    row = next((row for row, code in zip(rows, codes, strict=True) if type(grid.cells[code]) is float), None)
    if row is None:
        return False
    shown = grid.number_format(row, column)
    if shown is None and np.nanmax(grid.numbers[codes]) <= 1:
        raise InputError(
            tr(
                "{place} is under a heading in per cent, but no value there is above 1, so the cells may be "
                "fractions shown as per cent.",
                place=grid.place(row, column),
            ),
            remedies=[Remedy(tr("Save the file as .xlsx, which tells."))],
        )
    return shown is not None and "%" in shown.replace('"%"', "").replace("\\%", "")
