"""`projection`: the cohort-component method for one or two sexes, with a pyramid and momentum."""

from __future__ import annotations

from seimei.templates.projection import answers, inputs, pages
from seimei.templates.template import Demo, Template
from seimei.text import tr

TEMPLATE = Template(
    "projection",
    pages.TITLE,
    inputs.NEEDS,
    inputs.SETTINGS,
    inputs.take,
    pages.declare,
    answers.engine,
    Demo(
        ["made-up-region.csv"],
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
    },
)
