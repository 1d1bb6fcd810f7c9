"""The series of numbers in a table, each a column or part of one: their names, keys and scales."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError, Remedy
from seimei.labels.headings import RATES, tidy_name
from seimei.labels.marks import is_missing
from seimei.labels.spelling import squeezed
from seimei.labels.units import rate_divisor, states_unit
from seimei.readers.decoding import JAPANESE
from seimei.readers.facets import Context, facets_of
from seimei.readers.grid import NUMBER, Grid, Ints
from seimei.readers.keys import AXES, KEY_ORDER, SUMMARY
from seimei.readers.layout import UNDECIDED, Column, column_letters
from seimei.readers.naming import UNNAMED, Captioned, ColumnOptions, Evidence, Meaning, key_by, meanings
from seimei.readers.notes import Notes
from seimei.readers.scales import scale_of, unapplied_units
from seimei.readers.titles import subjects
from seimei.text import tr

_WITHOUT_AGES = {"fertility": "birth_rate", "mx": "death_rate"}
# No age group is so wide that those who die in it live this long there, whereas an annuity is worth more.
_MOST_NAX = 10


@dataclass(eq=False)
class Series:
    """A column of numbers; or, where the rows say what they measure, the rows of one measure in it."""

    grid: Grid
    column: int
    rows: Ints
    over: list[str]
    rows_of: str = ""
    captioned: Captioned = field(default_factory=dict)
    given: Column | None = None
    meaning: Meaning = field(default_factory=lambda: Meaning([]))
    is_aside: bool = False
    doubt: InputError | None = None

    @property
    def numbers(self) -> Floats:
        numbers: Floats = self.grid.numbers[self.grid.codes[self.rows, self.column]]
        return numbers

    @property
    def by_letter(self) -> str:
        return f"column {self.grid.letter(self.column)}"


def value_columns(
    every: list[Series], keys_down: Collection[str], titles: list[str], choices: ColumnOptions, notes: Notes
) -> list[Column]:
    """What each series is. What would take a guess is left undecided, and its refusal put in `notes`."""
    grid = every[0].grid
    subject = subjects(titles) or subjects([(grid.sheet or "").replace("_", " ")])
    headings = [[*one.over, one.rows_of] if one.rows_of else one.over for one in every]
    evidence = Evidence(
        title_names_measure=len(subject) == 1,
        title_states_unit=any(map(states_unit, titles)),
        sum_of=lambda position: float(np.nansum(every[position].numbers)),
    )
    found = meanings(headings, keys_down, [one.captioned for one in every], evidence, choices)
    for one, meaning in zip(every, found, strict=True):
        one.meaning = meaning
    if len({one.column for one in every}) > 1:
        _set_aside_unheaded(every, choices)
    whole = _set_aside_ageless([one for one in every if not one.is_aside])
    for one in every:
        if one.given:
            one.is_aside, one.doubt = not one.given.value, None
    kept = [one for one in every if not one.is_aside]
    _settle_life_table(kept)
    _name(kept, subject or whole, keys_down, choices, notes)
    _tell_apart([one for one in kept if not one.is_aside], choices)
    scales = _scales([one for one in kept if not one.is_aside], titles, notes)
    letters = column_letters(grid)
    columns = []
    for one in every:
        column = Column(letters[one.column], " ".join(one.over), rows_of=one.rows_of)
        if one.doubt:
            notes.doubts.append(one.doubt)
            column = replace(column, value=UNDECIDED, keys=one.meaning.keys)
        elif not one.is_aside:
            column = replace(column, value=str(one.meaning.name), keys=one.meaning.keys, scale=scales[one])
        columns.append(column)
    return columns


def _set_aside_unheaded(every: list[Series], choices: ColumnOptions) -> None:
    """In a text file, numbers under no heading most often come from a comma in a number with no quotes."""
    for one in every:
        grid = one.grid
        if one.meaning.parts or choices.mentions(one.by_letter):
            continue
        one.is_aside = True
        numbers = one.rows[grid.kind_at[one.rows, one.column] == NUMBER]
        if len(numbers) and grid.sheet is None:
            advice = tr(
                "Give the column a heading; or, if a number such as 1,234 was split at its "
                "comma, put it in quotes."
            )
            cause = tr("{place} holds a number under no heading.", place=grid.place(numbers[0], one.column))
            one.doubt = InputError(cause, remedies=[Remedy(advice)])


def _set_aside_ageless(every: list[Series]) -> set[str]:
    """Where ages run across, drop the columns that name none, but doubt what may be a mistyped age.

    Returns the measure of any such column that is the sum of the ages, as it names them too.
    """
    aged = [one for one in every if "age" in one.meaning.keys]
    if not aged:
        return set()
    shared = {part for one in aged for part in one.meaning.parts}
    uppers = {one.over[0] for one in aged if len(one.over) > 1}
    first, last = min(one.column for one in aged), max(one.column for one in aged)
    whole = set()
    for one in (one for one in every if "age" not in one.meaning.keys):
        one.is_aside = True
        own = "".join([part for part in one.over if part not in shared][-1:])
        is_among = first < one.column < last or bool(uppers.intersection(one.over[:1]))
        is_doubtful = is_among or is_missing(own) or re.search(r"\d", own)
        if is_doubtful and not (one.rows_of and not own) and not SUMMARY.search(own):
            place = one.grid.on_sheet(tr("column {letter}", letter=one.grid.letter(one.column)))
            one.doubt = InputError(
                tr(
                    "{column} stands among ages, but its heading {heading!r} is not an age.",
                    column=place,
                    heading=own[:40],
                ),
                remedies=[Remedy(tr("Write it as 0, 1-4 or 85+, or delete the column."))],
            )
        elif one.meaning.measure and all(other.meaning.name is None for other in aged):
            parts = [other for other in aged if "total" not in other.meaning.keys.values()]
            added = sum(np.nansum(other.numbers) for other in parts)
            whole |= (
                {one.meaning.measure} if math.isclose(added, np.nansum(one.numbers), rel_tol=0.05) else set()
            )
    return whole


def _settle_life_table(every: list[Series]) -> None:
    """Read a life table's headings by their neighbours and their numbers, where that changes their sense."""
    _tell_survivors_from_person_years(every)
    names = {one.meaning.name for one in every}
    symbols = {re.sub(r"[()_]", "", one.over[-1]) for one in every if one.over}
    is_actuarial = bool(names & {"qx", "lx"}) and any(
        one.meaning.name == "mx" and "Nx" in symbols and _only_falls(one.numbers) for one in every
    )
    for one in every:
        meaning, word = one.meaning, squeezed(one.meaning.heading)
        is_commutation = (is_actuarial or "Cx" in symbols) and meaning.heading.endswith(("Mx", "Dx"))
        is_annuity = meaning.name == "nax" and (one.numbers > _MOST_NAX).mean() > 0.5
        if is_commutation or is_annuity:
            meaning.name = "annuity" if is_annuity else f"commutation_{meaning.heading[-2:]}"
        elif "lx" not in names or "population" in names:
            continue
        elif meaning.name == "mx" and "死亡率" in word and not ("qx" in names or re.search("中央|mx", word)):
            meaning.name = "qx"
        elif meaning.name == "deaths" and "死亡数" in word and "dx" not in names:
            meaning.name = "dx"


def _only_falls(numbers: Floats) -> bool:
    return len(numbers) > 10 and bool((np.diff(numbers) <= 0).mean() > 0.95)


def _tell_survivors_from_person_years(every: list[Series]) -> None:
    """Where the case of lx and Lx was lost, the survivors are those that start at a radix."""
    either = [one for one in every if one.meaning.heading.lower().split()[-1:] == ["lx"]]
    spellings = {one.meaning.parts[-1] for one in either}
    is_capitalised = any(one.meaning.parts[-1:] in (["Qx"], ["Dx"], ["Ex"]) for one in every)
    for one in either if len(spellings) == 1 else ():
        first = one.numbers[0]
        is_twin = sum(other.meaning.keys == one.meaning.keys for other in either) > 1
        if is_twin or "LX" in spellings or (is_capitalised and first == 100_000):
            one.meaning.name = "lx" if first > 0 and math.log10(first) % 1 == 0 else "person_years"


def _name(
    every: list[Series], subject: set[str], keys_down: Collection[str], choices: ColumnOptions, notes: Notes
) -> None:
    """A name comes from the user's option, else from the given layout, the heading, or the title."""
    taken = {one.meaning.name for one in every}
    from_title = next(iter(subject)) if len(subject) == 1 and not subject <= taken else UNNAMED
    is_aged = any(axis in keys_down or axis in one.meaning.keys for axis in AXES for one in every)
    picked = set()
    for one in every:
        meaning = one.meaning
        is_rate = rate_divisor(meaning.heading) > 1
        name = meaning.name or (UNNAMED if is_rate and from_title not in RATES else from_title)
        if not is_aged and JAPANESE.search(meaning.heading):
            name = _WITHOUT_AGES.get(name, name)
        by_letter = choices.name_for(one.by_letter)
        chosen = by_letter or choices.name_for(meaning.heading, *meaning.parts) or choices.name_for(name)
        choices.seen[name] = None
        if one.given:
            meaning.keys = dict(one.given.keys)
            chosen = chosen or choices.name_for(one.given.value)
            chosen = chosen or (None if one.given.value == name else one.given.value)
        elif meaning.name is None and not chosen:
            notes.unnamed(name)
        if by_letter == name:
            picked.add(name)
        meaning.name, meaning.is_chosen = chosen or name, bool(chosen)
    # To name a column what it already is can only mean: this one, and not the others of that name.
    for one in every:
        if one.meaning.name in picked and not one.meaning.is_chosen and one.meaning.keys:
            one.is_aside = notes.was_chosen_from = True


def _tell_apart(every: list[Series], choices: ColumnOptions) -> None:
    """Of two series with one meaning, the user's choice or the tidy heading keeps the name.

    Where neither does, as with 総人口 and 日本人人口, their words become a key.
    """
    groups: dict[object, list[Series]] = defaultdict(list)
    for one in every:
        if one.meaning.name in KEY_ORDER:
            one.meaning.name = f"{one.meaning.name}_value"
        if not one.given:
            groups[one.meaning.name, frozenset(one.meaning.keys.items())].append(one)
    rivalries = [rivals for rivals in groups.values() if len(rivals) > 1]
    is_wanted = any(
        choices.mentions(tidy_name(one.meaning.heading)) for rivals in rivalries for one in rivals
    )
    is_chosen = {one.meaning.name for one in every if one.meaning.is_chosen}
    for rivals in rivalries:
        name = rivals[0].meaning.name
        best = [one for one in rivals if one.meaning.is_chosen] or [
            one for one in rivals if tidy_name(one.meaning.heading) == name
        ]
        words = [_measure_words(one.meaning) for one in rivals]
        is_told = len({tuple(own) for own in words}) == len(rivals) and all(words)
        if is_told and len(best) != 1 and not is_wanted and (name not in is_chosen or len(best) > 1):
            key_by([one.meaning for one in rivals], words)
            continue
        if len({one.rows_of for one in rivals}) == len(rivals) and len(best) != 1:
            continue
        others = [one for one in rivals if one not in best]
        if len(best) < 2 and len({tidy_name(one.meaning.heading) for one in others}) == len(others):
            for one in others:
                own = tidy_name(one.meaning.heading)
                one.meaning.name = own if own != name else f"{own}_{one.grid.letter(one.column).lower()}"


def _measure_words(meaning: Meaning) -> list[str]:
    """The parts of a heading that name its measure, without their units."""
    named = (part for part in meaning.parts if facets_of(part, Context()).measures)
    return [re.sub(r"\s*(?:[(（【\[][^)）】\]]*[)）】\]])*$", "", part) for part in named]


def _scales(every: Sequence[Series], titles: list[str], notes: Notes) -> Mapping[Series, float | None]:
    names = {str(one.meaning.name) for one in every}
    scales: dict[Series, float | None] = {}
    for one in every:
        scales[one] = one.given.scale if one.given else None
        if scales[one] is None:
            try:
                scale = scale_of(one.grid, one.rows, one.column, one.meaning, titles, names)
                scales[one] = None if scale == 1 else scale
            except InputError as error:
                one.doubt = error
    unscaled = [one.meaning for one in every if scales[one] is None]
    for warning in unapplied_units(unscaled, titles, is_any_scaled=len(unscaled) < len(every)):
        notes.warn(warning)
    return scales
