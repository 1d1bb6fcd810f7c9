"""Several years of counts, added up. One count of people, such as a census, may stand for each year."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.step import Step
from seimei.inputs.labelled_array import YearsUsed
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.years import year_or_none
from seimei.model import units
from seimei.model.axes import Key
from seimei.model.equations import Equations
from seimei.model.facts import Facts
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.text import joined, tr

POOL = Setting("pool", tr("Add up several years of counts"), ("years",))


@dataclass(frozen=True)
class _Pooling(Facts):
    """Of one input."""

    repeats: int = 1
    """How many years its one count stands for."""


class PooledYears(Step):
    suffix = "all_years"
    settings = (POOL,)

    @staticmethod
    def period(builder: RecipeBuilder, column: str, years: Sequence[int], named: Key) -> tuple[int, ...]:
        """The table's years: those that a column of events has, within any year or run that is `named`."""
        if span := str(year_or_none(named) or ""):
            years = [year for year in years if int(span[:4]) <= year <= int(span[-4:])]
            if not years:
                raise InputError(tr("there are none for {year}.", year=span), column)
        if len(years) > 1 and POOL.name not in builder.settings:
            remedies = [
                Remedy(tr("Choose the table's year."), Option("--set", "year", years[-1], years)),
                Remedy(tr("Or add the years up."), POOL.option("years")),
            ]
            cause = tr("they run from {first} to {last}.", first=years[0], last=years[-1])
            raise InputError(cause, column, remedies=remedies)
        if len(years) > 1:
            builder.note(tr("The counts of {years} are added up.", years=", ".join(map(str, years))))
        return tuple(years)

    @staticmethod
    def for_events(column: str, period: tuple[int, ...], available: Sequence[int]) -> YearsUsed:
        """Events are needed for every year of the period."""
        if missing := [year for year in period if year not in available]:
            cause = tr(
                "there is none for {year}, which is one of the table's years, {period}.",
                year=missing[0],
                period=period_key(period),
            )
            if len(period) == 1:
                cause = tr("there is none for {year}, the table's year.", year=missing[0])
            advice = tr(
                "The files have it only for {available}. Add a file with the count for {missing}.",
                available=", ".join(map(str, available)),
                missing=", ".join(map(str, missing)),
            )
            raise InputError(cause, column, remedies=[Remedy(advice)] if available else [])
        return YearsUsed(period)

    @staticmethod
    def for_people(column: str, period: tuple[int, ...], available: Sequence[int]) -> YearsUsed:
        """People are counted in every year of the period, or else in just one, which stands for them all."""
        within = tuple(year for year in available if period[0] <= year <= period[-1])
        if len(within) == 1 or not available:
            return YearsUsed(within or period[:1], repeats=len(period))
        if len(available) == 1 < len(period):
            raise InputError(
                tr("it is for {year}, outside the years of the events.", year=available[0]), column
            )
        return PooledYears.for_events(column, period, available)

    @staticmethod
    def note_if_off_centre(builder: RecipeBuilder, period: tuple[int, ...], used: YearsUsed) -> None:
        """A rollover moves the period on, but keeps the census until there is a new one."""
        if used.repeats > 1 and abs(2 * used.counted[0] - period[0] - period[-1]) > 1:
            note = tr(
                "The population is that of {year}, which is not the middle of {period}. "
                "The rates are biased as far as the population has changed in between.",
                year=used.counted[0],
                period=period_key(period),
            )
            builder.note(note)

    @staticmethod
    def record(builder: RecipeBuilder, name: str, used: YearsUsed) -> None:
        builder.record(_Pooling(used.repeats), Scope(name))
        if used.repeats > 1:
            note = tr("The population is for one year, and is multiplied by {count} to give person-years.")
            builder.note(note.format(count=used.repeats))

    @property
    def repeats(self) -> int:
        return _Pooling.of(self.recipe, Scope(self.full_name)).repeats

    @property
    def applies(self) -> bool:
        return not self.years_apart and (self.is_by_year or self.repeats > 1)

    def declare(self, equations: Equations, raw: Quantity, before: Quantity) -> Quantity:
        formula = f"SUM({before.name})" if self.is_by_year else before.name
        return self.declare_sum(equations.section(over=self.groups or ()), raw, before, formula)

    def declare_sum(self, equations: Equations, raw: Quantity, before: Quantity, formula: str) -> Quantity:
        """`formula` adds up the years that were counted, over the axes of `equations`."""
        if self.repeats > 1:
            equations.section().constant(
                f"{self.name}_repeats", "", "Years pooled", units.YEARS, self.repeats
            )
            formula += f" * {self.name}_repeats"
        unit = units.PERSON_YEARS if self.name.startswith(("population", "women")) else raw.unit
        label = joined(raw.label, tr("over the period"))
        equation = f"{self.name}_all_years = {formula}"
        return equations.let(equation, raw.symbol, label, unit, decimals=before.decimals)

    def apply(self, inputs: Inputs, counts: Floats) -> Floats:
        return np.asarray((counts.sum(axis=-2) if self.is_by_year else counts) * self.repeats)


def period_key(period: Sequence[int]) -> Key:
    """2020, or "2019-2021"."""
    return period[0] if len(period) == 1 else f"{period[0]}-{period[-1]}"
