"""`projection`: the cohort-component method for one or two sexes, with a pyramid and momentum."""

from __future__ import annotations

from seimei.templates.projection import cross_check, inputs, pages
from seimei.templates.template import Demo, Template
from seimei.text import tr

TEMPLATE = Template(
    name="projection",
    revision=2,
    title=pages.TITLE,
    needs=inputs.NEEDS,
    counts=inputs.COUNTS,
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=Demo(
        files=["made-up-region.csv"],
        settings={
            "area": "Made-up region",
            "girl_share": "0.488",
            "migration_years": "5",
            "source": "例示のための架空の数値 / Made-up figures, for illustration",
        },
    ),
    ages="0-4,5-9,...,85+",
    kinds={
        "population": tr("Population"),
        "net_migration": tr("Migration"),
        **dict.fromkeys(("fertility", "daughter_fertility", "births", "women"), tr("Fertility")),
        **dict.fromkeys(("person_years", "deaths", "mx", "qx", "lx", "dx", "ex", "nax"), tr("Mortality")),
        "forecast_mx": tr("Mortality"),
    },
)
