"""`healthy-life`: Sullivan's method, with standard errors."""

from seimei.templates.healthy_life import cross_check, inputs, pages
from seimei.templates.shared.life_table.inputs import DEATH_COUNTS
from seimei.templates.template import Demo, Template

TEMPLATE = Template(
    name="healthy-life",
    revision=2,
    title=pages.TITLE,
    needs=inputs.NEEDS,
    counts=DEATH_COUNTS.columns,
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=Demo(
        files=["belgium-2004-disability.csv"],
        settings={
            "given": "counts",
            "nax": "half",
            "source": "Jagger, Cox, Le Roy and EHEMU (2007), example 4, from age 50",
        },
    ),
    ages="0,5,...,85+",
    kinds=inputs.KINDS,
)
