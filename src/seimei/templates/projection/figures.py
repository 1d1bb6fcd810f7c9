"""The population pyramids, and the totals over time."""

from __future__ import annotations

from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import axis_of
from seimei.model.blocks import Chart
from seimei.model.quantities import Quantity
from seimei.model.recipe import Recipe
from seimei.templates.projection.captions import date_text, title_of
from seimei.templates.projection.cohorts import bands_of, times_of
from seimei.templates.projection.rates import sexes_of
from seimei.text import joined, tr


def figures(recipe: Recipe) -> tuple[list[Quantity], list[Chart]]:
    """Males stand left and females right. With females alone, the first date is left and the last right."""
    age, sexes = axis_of(recipe), sexes_of(recipe)

    def wing(sex: str, at: int, left: bool) -> Quantity:
        share = f"N_{sex}[y.last] / everyone[y.last]" if at else f"base_{sex} / everyone[y.first]"
        label = SEX_NAMES[sex] if len(sexes) > 1 else date_text(recipe, at)
        return Quantity(
            f"pyramid_{'end' if at else 'start'}",
            label,
            "-" * left + share,
            over=age,
            scope=sex,
            unit=units.SHARE,
        )

    if len(sexes) > 1:
        pyramids = {date_text(recipe, at): [wing(sex, at, sex == "male") for sex in sexes] for at in (0, -1)}
    else:
        pyramids = {
            joined(date_text(recipe, 0), date_text(recipe, -1)): [
                wing("female", at, not at) for at in (0, -1)
            ]
        }
    charts = [
        Chart(
            title_of(recipe, tr("Population pyramid"), when),
            age,
            [quantity.full_name for quantity in wings],
            kind="pyramid",
            y_title=tr("Share of the total"),
            y_format="0.0%",
        )
        for when, wings in pyramids.items()
    ]
    charts.append(
        Chart(
            title_of(recipe, tr("The population")),
            times_of(recipe)[0],
            ["everyone", *(f"aged_{band}" for band in bands_of(recipe))],
            y_title=tr("Persons"),
            y_format="#,##0",
        )
    )
    return [quantity for wings in pyramids.values() for quantity in wings], charts
