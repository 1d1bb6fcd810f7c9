"""`fertility`: birth rates by the mother's age and birth order, with the total fertility rate."""

from seimei.templates.fertility import cross_check, facts, inputs, pages
from seimei.templates.template import Demo, Template
from seimei.text import tr

TEMPLATE = Template(
    name="fertility",
    title=pages.TITLE,
    needs=tr("age, births and population, or age and fertility. Optional: order, sex, year"),
    counts=("births", "population"),
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=Demo(
        files=["made-up-towns-births.csv", "made-up-towns-population.csv"],
        where={"area": "Northgate"},
        settings={"girl_share": "0.488", "area": "Northgate (made up)", "source": "Made-up figures"},
    ),
    ages="15-19,20-24,...,45-49",
    series_if_several_years=True,
    scopes=facts.scope_labels,
    kinds={"births": tr("Births"), "fertility": tr("Fertility"), "population": tr("Population")},
)
