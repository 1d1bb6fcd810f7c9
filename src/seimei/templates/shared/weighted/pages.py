"""The page of the life table in its own ages, and the conventions that go with it."""

from __future__ import annotations

from seimei.model.blocks import Column, Columns, Table
from seimei.model.book import Page
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import titled
from seimei.templates.shared.life_table.equations import life_table_conventions
from seimei.templates.shared.life_table.facts import LifeTableFacts, age_axis, deaths_and_population
from seimei.templates.shared.weighted.equations import own_columns
from seimei.templates.shared.weighted.facts import is_ready_made, person_decimals
from seimei.text import Text, tr

PERSONS_AND_YEARS = tr("Units: persons and years")


def life_table_page(recipe: Recipe) -> Page:
    columns: Columns = own_columns(recipe)
    if not is_ready_made(recipe):
        counts = deaths_and_population(recipe) if LifeTableFacts.of(recipe).from_counts else ()
        persons = (Column(name, decimals=person_decimals(recipe)) for name in "ldLT")
        columns = [*(Column(one.name, decimals=0) for one in counts), "m", "a", "q", *persons, "e"]
    title, notes = titled(recipe, tr("Life table")), table_conventions(recipe)
    return Page("LifeTable", [Table(title, age_axis(recipe), columns, unit=PERSONS_AND_YEARS, notes=notes)])


def table_conventions(recipe: Recipe) -> list[Text]:
    if not is_ready_made(recipe):
        return life_table_conventions(recipe)
    if "last_ex" in recipe.inputs:
        return [tr("The life table's L and l are inputs. The last L is l times the life expectancy given.")]
    return [tr("The life table's L and l are inputs. The last L covers every older age too.")]
