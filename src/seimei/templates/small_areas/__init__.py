"""`small-areas`: every municipality's SMR, total fertility rate or life expectancy, crude and Bayesian."""

from seimei.templates.small_areas import cross_check, inputs, pages
from seimei.templates.template import Demo, Template
from seimei.text import tr

TEMPLATE = Template(
    name="small-areas",
    title=tr("Small areas, crude and Bayesian"),
    needs=tr(
        "area. For the SMR: deaths, with expected_deaths or with age, population and --set reference. "
        "Otherwise age and population, with births or deaths. Optional: sex, cause, region"
    ),
    counts=("deaths", "births", "population", "expected_deaths", *inputs.REFERENCE_COUNTS),
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=Demo(
        files=["made-up-towns-deaths.csv", "made-up-towns-population.csv"],
        settings={
            "measure": "smr",
            "reference": "Whole country",
            "area": "Made-up towns",
            "source": "Made-up figures",
        },
    ),
    ages="0-4,5-9,...,90+",
    kinds={
        "deaths": tr("Deaths"),
        "births": tr("Births"),
        "population": tr("Population"),
        "expected_deaths": tr("Expected deaths"),
        **dict.fromkeys(inputs.REFERENCE_COUNTS, tr("The reference")),
    },
)
