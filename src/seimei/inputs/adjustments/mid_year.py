"""A population counted on another date, moved to 1 July at each age's own rate of growth."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seimei.engine.arrays import Floats
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.pooled_years import period_key
from seimei.inputs.adjustments.step import Step
from seimei.inputs.labelled_array import YearsUsed
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model import units
from seimei.model.axes import Key, axis_of
from seimei.model.book import Book
from seimei.model.equations import Equations
from seimei.model.facts import Facts
from seimei.model.quantities import At, Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.text import joined, tr

MONTH = Setting(
    "population_month",
    tr("The month on whose first day people were counted. Another year's count moves them to mid-year"),
    number=True,
)
JULY = 7
CENSUS_GAP = 5
"""The years from one census to the next, within which another count is likely to lie."""
GROWTH = tr("Yearly growth of the population")
_SHIFT = "to_mid_year"


@dataclass(frozen=True)
class _Move(Facts):
    """Of one input."""

    moved: tuple[int, ...] = ()
    """For each year that is moved, the other year whose count gives its growth."""
    years_moved: str = "year_table"
    """The axis of the years that are moved."""


class MidYear(Step):
    suffix = "mid_year"
    settings = (MONTH,)

    @staticmethod
    def month(builder: RecipeBuilder) -> float | None:
        month = builder.number(MONTH.name)
        if month is not None and month not in range(1, 13):
            raise InputError(tr("{month:g} is not a month, from 1 to 12.", month=month), MONTH.flag)
        return month

    @staticmethod
    def decide(
        builder: RecipeBuilder, column: str, used: YearsUsed, available: Sequence[int], period: Sequence[int]
    ) -> YearsUsed:
        """Pair each year with the nearest other count, on the far side of 1 July where there is one."""
        month = MidYear.month(builder)
        if month is None:
            return used
        if len(available) < 2:
            first, last = period[0], period[-1]
            span = f"{first - CENSUS_GAP}-{last}" if month > JULY else f"{first}-{last + CENSUS_GAP}"
            remedy = Remedy(
                tr("Give both counts, and let both through."),
                Option("--where", "year", span),
                Option("--set", "year", period_key(period)),
            )
            cause = tr("moving it to mid-year needs another year's count.")
            raise InputError(cause, column, remedies=[remedy])

        def partner(year: int) -> int:
            others = (other for other in available if other != year)
            return min(others, key=lambda other: ((other < year) != (month > JULY), abs(other - year)))

        return used._replace(growth_from=tuple(map(partner, used.counted)))

    @staticmethod
    def record(builder: RecipeBuilder, name: str, used: YearsUsed) -> None:
        if not used.growth_from:
            return
        builder.add_setting(MONTH.name)
        is_own = builder.axes.get(_Move.years_moved, used.counted) != used.counted
        axis = builder.axis(f"year_moved_{name}" if is_own else _Move.years_moved, used.counted)
        builder.record(_Move(used.growth_from, axis), Scope(name))
        pairs = (sorted(pair) for pair in zip(used.counted, used.growth_from, strict=True))
        note = tr(
            "The population on the first day of month {month:g} is moved to 1 July, at each age's rate of "
            "growth over {spans}."
        )
        spans = ", ".join(f"{early}-{late}" for early, late in pairs)
        builder.note(note.format(month=builder.number(MONTH.name), spans=spans))

    @staticmethod
    def declare_month(equations: Equations) -> None:
        """The month, which all populations share. `with_month` adds it to a book that has not done so."""
        if MONTH.name in equations.recipe.inputs:
            equations.given(
                MONTH.name, "month", "Month of the population count", units.MONTH, least=1, most=12
            )
            MidYear._declare_shift(equations)

    @staticmethod
    def _declare_shift(equations: Equations) -> None:
        shift = f"{_SHIFT} = ({JULY} - {MONTH.name}) / 12"
        equations.let(shift, "h", "Years from the count to 1 July", units.YEARS, decimals=4)

    @staticmethod
    def with_month(book: Book, recipe: Recipe) -> Book:
        declared = {quantity.full_name for quantity in book.quantities}
        if _SHIFT in declared or not any(_Move.of(recipe, Scope(name)).moved for name in recipe.inputs):
            return book
        equations = Equations(recipe)
        MidYear.declare_month(equations)
        added = [quantity for quantity in equations.quantities if quantity.full_name not in declared]
        return replace(book, quantities=[*book.quantities, *added])

    @property
    def _move(self) -> _Move:
        return _Move.of(self.recipe, Scope(self.full_name))

    @property
    def partners(self) -> dict[int, int]:
        """For each year that is moved, the other year whose count gives its growth."""
        years = map(int, self.recipe.axes[self._move.years_moved])
        return dict(zip(years, self._move.moved, strict=True))

    @property
    def applies(self) -> bool:
        return bool(self._move.moved)

    def declare(self, equations: Equations, raw: Quantity, before: Quantity) -> Quantity:
        name = self.name
        moved = equations.section(over=(*before.axes[:-1], axis_of(self.recipe, self._move.years_moved)))

        def growth(at: At) -> str:
            return self.growth(int(at["y"].key), lambda year: f"{before.name}[y({year})]")

        moved.let(f"{name}_growth", "r", GROWTH, units.PER_YEAR, formula=growth)
        equation = f"{name}_mid_year = {self.moved(before.name, f'{name}_growth')}"
        return moved.let(equation, raw.symbol, joined(raw.label, tr("at mid-year")), raw.unit, decimals=1)

    def growth(self, year: int, count_of: Callable[[int], str]) -> str:
        """The formula of one year's rate of growth. `count_of` says how a formula names a year's count."""
        early, late = sorted((year, self.partners[year]))
        first, second = count_of(early), count_of(late)
        ratio = f"{second} / {first}" if late - early == 1 else f"({second} / {first})**(1 / {late - early})"
        return f"IF({first} * {second} > 0, {ratio} - 1, 0)"

    @staticmethod
    def moved(count: str, growth: str) -> str:
        """The formula of a count on 1 July."""
        return f"{count} * (1 + {growth})**{_SHIFT}"

    def apply(self, inputs: Inputs, counts: Floats) -> Floats:
        return self.apply_over(self.raw_axes[-1].keys, inputs, counts)

    def apply_over(self, years: Sequence[Key], inputs: Inputs, counts: Floats) -> Floats:
        """As `apply`, for counts of these years."""
        partners = self.partners
        own = counts[..., [years.index(year) for year in partners], :]
        other = counts[..., [years.index(year) for year in partners.values()], :]
        gaps = np.array([partner - year for year, partner in partners.items()])[:, None]
        change = np.divide(other, own, out=np.ones(own.shape), where=own * other > 0)
        shift = (JULY - inputs[MONTH.name][..., None, None]) / 12
        return np.asarray(own * change ** (shift / gaps))
