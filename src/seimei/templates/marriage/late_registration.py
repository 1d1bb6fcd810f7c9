"""The marriages of each year, with those that are yet to be registered."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from seimei.engine.arrays import Floats
from seimei.model import units
from seimei.model.axes import Key, axis_of, input_axes
from seimei.model.blocks import Column, Table
from seimei.model.book import Page
from seimei.model.quantities import At, Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.marriage.counts import REGISTERED
from seimei.templates.shared import delays
from seimei.templates.shared.axes import given
from seimei.text import Text, tr

MARRIAGES = tr("Marriages")
_CONVENTION = tr(
    "Late registration: each further delay multiplies a year's running total as it did, pooled, in "
    "the years that have seen it."
)


def estimated_years(recipe: Recipe) -> tuple[Key, ...]:
    """The years whose eventual total comes from the delays."""
    return input_axes(recipe, f"{REGISTERED}_0")[0].keys if delays.has_delays(recipe, REGISTERED) else ()


def cohort_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """`cohort`: the marriages of each year that the divorces come from."""
    if "marriages" in recipe.inputs:
        yield given(recipe, "marriages", MARRIAGES, symbol="M", unit=units.EVENTS)
    if estimated := estimated_years(recipe):
        yield from delays.delay_quantities(recipe, REGISTERED, MARRIAGES)

    def source(at: At) -> str:
        return f"{REGISTERED}_eventual" if at["y"].key in estimated else "marriages"

    yield Quantity(
        "cohort",
        MARRIAGES,
        source,
        over=axis_of(recipe, "year_cohort"),
        symbol="M",
        decimals=0,
        unit=units.EVENTS,
    )


def late_conventions(recipe: Recipe) -> list[Text]:
    as_given = tr("Marriages are not adjusted for late registration.")
    return [_CONVENTION if estimated_years(recipe) else as_given]


def cohort_page(recipe: Recipe) -> Page:
    tables = []
    if estimated_years(recipe):
        *_, running, growth, to_come, eventual = delays.delay_quantities(recipe, REGISTERED, MARRIAGES)
        by_delay = Column(running.name, tr("Running total, by years of delay"))
        tables += [
            Table(tr("Late registration"), running.axes[0], [by_delay, eventual.name]),
            Table(None, growth.axes[0], [growth.name, to_come.name], notes=[_CONVENTION], numbered=False),
        ]
    columns = [Column("cohort", tr("Marriages used"))]
    tables.append(Table(tr("Marriages by year"), axis_of(recipe, "year_cohort"), columns))
    return Page("Marriages", tables)


def cohort_answers(recipe: Recipe, inputs: Inputs) -> dict[str, Floats]:
    """The engine's value of `cohort`. Inputs may have leading batch axes."""
    by_year: dict[Key, Floats] = {}
    if "marriages" in inputs:
        by_year.update(
            zip(recipe.axes["year_marriages"], np.moveaxis(inputs["marriages"], -1, 0), strict=True)
        )
    if estimated := estimated_years(recipe):
        totals = delays.eventual_totals(recipe, inputs, REGISTERED)
        by_year.update(zip(estimated, np.moveaxis(totals, -1, 0), strict=True))
    return {"cohort": np.stack([by_year[year] for year in recipe.axes["year_cohort"]], axis=-1)}
