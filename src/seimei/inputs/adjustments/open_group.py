"""Where a table ends: the age at which its open group starts."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from seimei.column_names import column_word
from seimei.engine.arrays import Flags
from seimei.engine.intervals import OPEN
from seimei.engine.standards import SURELY_OPEN
from seimei.errors import InputError, Remedy
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.rows import Rows
from seimei.labels.ages import AgeGroups, age_or_none
from seimei.model.axes import Key, axis_from
from seimei.model.settings import Setting
from seimei.text import Text, tr

LAST_AGE = Setting("last_age", tr("The age at which the open group starts"), number=True)
# From this age, an empty cell or an empty population is the thinning out of the oldest, not a mistake.
TOP_AGES = 80
# From this age, so is an empty cell that has figures after it.
CENTENARIANS = 100
# In a column of rates it comes sooner: in 1856 Sweden had no man of 98, but some older.
_GAPS_IN_RATES = 95


@dataclass(frozen=True)
class OpenGroup:
    """It changes no number itself: `CommonAges` adds the top ages up, and rates above it are left out."""

    builder: RecipeBuilder

    settings = (LAST_AGE,)

    @property
    def last_age(self) -> float | None:
        return self.builder.number(LAST_AGE.name)

    def opened(self, array: LabelledArray, *, whatever_last_age: bool = False) -> LabelledArray:
        """With its last group open. One labelled as closed is refused, unless `last_age` is set.

        `whatever_last_age` refuses it even then, for a column that only stands beside the life table.
        """
        start = array.groups.bounds[-1]
        if array.groups.last_width in (None, OPEN) or (self.last_age is not None and not whatever_last_age):
            return array.opened()
        if whatever_last_age:
            advice = tr("Add them, or, if this group stands for everyone older too, label it {age:g}+.")
            remedy = Remedy(advice.format(age=start))
        else:
            advice = tr("Add them, or, if this group stands for everyone older too, say so.")
            remedy = Remedy(advice, LAST_AGE.option(start))
        cause = tr("the last group is closed, so the oldest ages are missing.")
        raise array.fault((len(array.groups) - 1,), cause, remedy)

    def with_known_end(
        self, array: LabelledArray, among: Sequence[LabelledArray], *, ends_early: bool
    ) -> LabelledArray:
        """For a table that need not be open: a bare last age made open or closed, but never by a guess.

        `among` are the table's columns, one of which may have a label for the same group. `ends_early` says
        that the user asked for a table that stops short of the oldest ages.
        """
        last = array.groups.bounds[-1]
        if last == self.last_age:
            return array.opened()
        if array.groups.last_width is not None:
            return array
        if ends_early and last < SURELY_OPEN:
            return array.settled(open_last=False)
        widths = {other.groups.last_width for other in among if other.groups.bounds[-1] == last}
        if widths == {None} and last < SURELY_OPEN:
            remedy = Remedy(tr("Write it as a label, or, if it is open, say so."), LAST_AGE.option(last))
            raise array.fault((len(array.groups) - 1,), tr("it is not clear where this group ends."), remedy)
        return array.settled(open_last=widths <= {None, OPEN})

    def as_set(self, groups: AgeGroups) -> AgeGroups:
        """The groups up to `last_age`, where that is set. It must be the start of one of them."""
        last_age, bounds = self.last_age, groups.bounds
        if last_age is None:
            return groups
        if last_age not in bounds[1:]:
            nearest = min(bounds[1:] or bounds, key=lambda bound: abs(bound - last_age))
            cause = tr("no age group starts at {age:g}.", age=last_age)
            remedy = Remedy(tr("The nearest is {age:g}.", age=nearest), LAST_AGE.option(nearest))
            raise InputError(cause, LAST_AGE.flag, remedies=[remedy])
        return AgeGroups(bounds[: bounds.index(last_age) + 1], OPEN)

    def without_empty_top(self, counts: Sequence[LabelledArray]) -> list[LabelledArray]:
        """Counts over the same ages, without the top ages at which all are blank or 0 and some are blank."""
        bounds = counts[0].groups.bounds
        if self.builder.files.blank or any(array.groups.bounds != bounds for array in counts):
            return list(counts)
        if not any(np.isnan(array.values).any() for array in counts):
            return list(counts)
        somebody = sum(_at_any_age(np.nan_to_num(array.values) != 0) for array in counts)
        stop = int(_up_to_last(somebody)) or len(bounds)
        is_blank = any(np.isnan(array.values[stop:]).any() for array in counts)
        if not is_blank or bounds[stop] < TOP_AGES:
            return list(counts)
        note = tr("Ages from {empty:g} are empty and left out, so the open group starts at {age:g}.")
        self.builder.note(note.format(empty=bounds[stop], age=bounds[stop - 1]))
        return [array.part(0, stop).opened() for array in counts]

    def while_any_live(
        self, lived: LabelledArray, alive: LabelledArray
    ) -> tuple[LabelledArray, LabelledArray]:
        """A published table's L and l, without the top ages at which it has rounded everyone away."""
        bounds, living = lived.groups.bounds, np.flatnonzero((lived.values > 0) & (alive.values > 0))
        stop = int(living[-1]) + 1 if living.size else len(bounds)
        if stop == len(bounds) or bounds[stop] < TOP_AGES:
            return lived, alive
        for array in (lived, alive):
            if np.isnan(array.values[stop]) and alive.values[stop - 1] > alive.values[0] / 100:
                cause = tr("the cell is empty or holds no number, but many are still alive.")
                raise array.fault((stop,), cause)
        note = tr("The life table has nobody left from age {age:g}, so those ages are left out.")
        self.builder.note(note.format(age=bounds[stop]))
        return lived.part(0, stop), alive.part(0, stop)

    def for_counts(
        self, groups: AgeGroups, *, people: Sequence[LabelledArray], events: Sequence[LabelledArray] = ()
    ) -> AgeGroups:
        """Widen the last group until the top ages all have `people`, and it has each of `events` too."""
        if self.builder.files.blank:
            return groups
        for array in (*events, *people):
            refuse_gaps(array)
        axis, places = axis_from("age", groups.labels), np.arange(1, len(groups) + 1)
        living = [array.summed_into(axis) for array in people]
        limits = [
            np.where((own == 0) & (groups.lower >= TOP_AGES), places, len(groups)).min() for own in living
        ]
        limits += [_up_to_last(own) for own in (*living, *(array.summed_into(axis) for array in events))]
        count = max(int(functools.reduce(np.minimum, limits, len(groups))), 1)
        reason = (
            tr("The top ages lack deaths or population") if events else tr("The top ages lack population")
        )
        return self.widened(groups, count, reason)

    def widened(self, groups: AgeGroups, count: int, reason: Text) -> AgeGroups:
        """The first `count` groups, the last of which takes in the rest. `reason` goes into the note."""
        if count >= len(groups):
            return groups
        note = tr(
            "{reason}, so the open group starts at {age:g}.", reason=reason, age=groups.bounds[count - 1]
        )
        self.builder.note(note)
        return AgeGroups.from_edges([*groups.bounds[:count], groups.edges[-1]])

    def for_rates(
        self, array: LabelledArray, lacking: Flags | None = None, *, gaps_from: float = _GAPS_IN_RATES
    ) -> int:
        """How many ages of a column that cannot be added up can stand: those before the first that lacks.

        `lacking` marks the values that are no use; by default, the blanks. Only the top ages may lack, and
        only from `gaps_from` may figures follow. Anything else is refused.
        """
        stop = len(self.as_set(array.groups))
        lacking = (np.isnan(array.values) if lacking is None else lacking)[:stop]
        if self.builder.files.blank or not lacking.any():
            return stop
        age, *rest = (int(i) for i in np.argwhere(lacking)[0])
        is_tail = lacking[age:, rest[0]].all() if rest else lacking[age:].all()
        if array.groups.bounds[age] < (TOP_AGES if is_tail else gaps_from):
            raise _unusable(array, (age, *rest))
        return age

    def up_to_first(self, groups: AgeGroups, unusable: Flags) -> int:
        """How many groups stand if the first unusable one among the top ages becomes the open group."""
        at_the_top = unusable & (groups.lower[: len(unusable)] >= TOP_AGES)
        return int(np.argmax(at_the_top)) + 1 if at_the_top.any() else len(groups)

    def down_to_last_without(self, groups: AgeGroups, cannot_be_open: Flags) -> int:
        """How many of the flags' groups stand, without the top ages that cannot be the open group."""
        count = len(cannot_be_open)
        while count > 1 and groups.bounds[count - 1] > TOP_AGES and cannot_be_open[count - 1]:
            count -= 1
        return count

    def closed_at(self, array: LabelledArray, count: int) -> LabelledArray:
        """The first `count` ages of a column of rates, with a note if any are left out."""
        if count >= len(array.groups):
            return array
        age = array.groups.bounds[count - 1]
        note = (
            tr("{name}: the table is closed at age {age:g}, as set.")
            if age == self.last_age
            else tr(
                "{name}: the table is closed at age {age:g}, because the ages above have no usable figures."
            )
        )
        self.builder.note(note.format(name=column_word(array.column), age=age))
        return array.part(0, count)

    def leave_out_unlike_tops(self, column: str) -> None:
        """In a series whose years end in different open groups, drop the rows from the youngest of them."""
        files = self.builder.files
        ages = {label: age for label in files.distinct("age", column) if (age := age_or_none(label))}
        top = min((age.lower for age in ages.values() if age.upper == OPEN), default=OPEN)
        if sum(age.lower >= top for age in ages.values()) < 2:
            return

        def below_top(rows: Rows) -> Rows:
            older = [key for key in rows.distinct("age") if (age := age_or_none(key)) and age.lower >= top]
            return rows[~np.isin(rows.keys["age"], older)] if older and column in rows.values else rows

        files.tables = [below_top(rows) for rows in files.tables]
        note = tr("{column}: ages from {top:g} are left out, since they are not grouped alike throughout.")
        self.builder.note(note.format(column=column_word(column), top=top))

    def in_every_year(self, counts: LabelledArray) -> LabelledArray:
        """A series of counts, without the top ages that some of its years do not reach."""
        last_filled = (~np.isnan(counts.values)).cumsum(axis=0).argmax(axis=0)
        stop, bounds = int(last_filled.min()) + 1, counts.groups.bounds
        if self.builder.files.blank or stop == len(bounds) or bounds[stop] < TOP_AGES:
            return counts
        note = tr("{column}: ages from {age:g} are left out, since some years lack them.")
        self.builder.note(note.format(column=column_word(counts.column), age=bounds[stop]))
        return counts.part(0, stop)

    def for_cohorts(self, columns: Sequence[LabelledArray]) -> tuple[int, Key | None]:
        """The age that closes a series by single age from 0: `last_age`, or the first that lacks a rate.

        Nothing from that age on is used. The answer also has a year whose cell there is no use, if any is.
        """
        count = min(len(array.groups) - (array.groups.last_width == OPEN) for array in columns)
        year_lacking = None
        if self.last_age is not None:
            if self.last_age not in range(1, count + 1):
                cause = tr("{age:g} is not an age from {least:g} to {most:g}.")
                raise InputError(cause.format(age=self.last_age, least=1, most=count), LAST_AGE.flag)
            count = int(self.last_age)
        for array in () if self.builder.files.blank else columns:
            blank = np.isnan(array.values[:count])
            lacking = blank | ((array.values[:count] == 0) & (array.column == "population"))
            if not lacking.any():
                continue
            age, year = np.argwhere(lacking)[0].tolist()
            is_gap = blank[age, year] and not blank[age:, year].all()
            if self.last_age is not None or age < (CENTENARIANS if is_gap else TOP_AGES):
                remedy = Remedy(tr("End the table earlier."), LAST_AGE.option("AGE"))
                nobody = array.fault((age, year), tr("nobody is of this age, so there is no rate."), remedy)
                raise _unusable(array, (age, year)) if blank[age, year] else nobody
            # A year whose rows simply end here has no cell to report.
            years = (i for i in np.flatnonzero(lacking[age]).tolist() if array.origin((age, i)))
            count, year_lacking = age, next((array.keys[1][i] for i in years), None)
        return count, year_lacking


def refuse_gaps(counts: LabelledArray) -> None:
    """Refuse the first count that is blank or negative."""
    if not (sound := counts.values >= 0).all():
        # To end the table earlier would not help, as the open group adds up every older age.
        advice = tr(
            "Enter the count. If only the total from some age on is known, give it one row, such as 85+."
        )
        raise _unusable(counts, tuple(np.argwhere(~sound)[0].tolist())).swapping_remedy(
            LAST_AGE.name, Remedy(advice)
        )


def _unusable(array: LabelledArray, index: tuple[int, ...]) -> InputError:
    value = array.values[index]
    if value < 0:
        return array.fault(index, tr("{value:g} is negative.", value=value))
    if not np.isnan(value):
        return array.fault(index, tr("it must be above 0."))
    remedy = Remedy(tr("Enter the value, or end the table earlier."), LAST_AGE.option("AGE"))
    return array.fault(index, tr("the cell is empty or holds no number."), remedy)


def _up_to_last(values: Any) -> Any:
    """How many ages there are up to the last whose value is not 0."""
    return np.where(values != 0, np.arange(1, len(values) + 1), 0).max()


def _at_any_age(flags: Flags) -> Flags:
    """For each age, whether the flag holds in any year."""
    return cast(Flags, flags.reshape(len(flags), -1).any(axis=1))
