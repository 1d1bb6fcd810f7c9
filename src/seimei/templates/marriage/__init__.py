"""`marriage`: the life table of marriages by duration, as in part B of Kono's paper."""

from seimei.templates.marriage import cross_check, facts, inputs, pages
from seimei.templates.template import Demo, Template
from seimei.text import tr

_PAPER = Demo(
    files=["kono-marriage-risks.csv"],
    settings={"source": "Kono, Tables 3 and 4 (1935: Tachi and Kawakami, 1952)"},
)

TEMPLATE = Template(
    name="marriage",
    title=pages.TITLE,
    needs=tr(
        "duration, with q_husband, q_wife and divorce. Or divorces by duration, marriages by year, "
        "marriages by sex and age, and the mortality of the married as marital-status takes it; "
        "optionally marriages_registered by year and duration"
    ),
    counts=("divorces", *facts.MARRIAGES_BY_AGE, "deaths", "population"),
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=_PAPER,
    papers={"kono-marriage": _PAPER._replace(where={"year": "1955"})},
    ages="0..99",
    kinds=inputs.KINDS,
    scopes=facts.scope_labels,
)
