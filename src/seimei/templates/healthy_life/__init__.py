"""`healthy-life`: Sullivan's method, with standard errors."""

from seimei.templates.healthy_life.inputs import KINDS, NEEDS, SETTINGS, take
from seimei.templates.healthy_life.pages import TITLE, declare
from seimei.templates.healthy_life.quantities import engine
from seimei.templates.template import Demo, Template

TEMPLATE = Template(
    name="healthy-life",
    title=TITLE,
    needs=NEEDS,
    settings=SETTINGS,
    take=take,
    declare=declare,
    engine=engine,
    demo=Demo(
        ["belgium-2004-disability.csv"],
        settings={
            "given": "counts",
            "nax": "half",
            "source": "Jagger, Cox, Le Roy and EHEMU (2007), example 4, from age 50",
        },
    ),
    ages="0,5,...,85+",
    kinds=KINDS,
)
