"""`stable-series`: stable populations year by year, as in Kobayashi and others (1964), Parts 2 to 5."""

from seimei.templates.stable.inputs import COUNTS
from seimei.templates.stable_series import cross_check, facts, inputs, pages
from seimei.templates.template import Demo, Template

_PAPER = Demo(
    files=["kobayashi-series.csv", "kobayashi-series-ages.csv", "kobayashi-series-actual.csv"],
    settings={"source": "Kobayashi and others (1964), Parts 1 to 5", "figure_years": "1930,1950,1955,1960"},
)

TEMPLATE = Template(
    name="stable-series",
    title=pages.TITLE,
    needs=inputs.NEEDS,
    counts=COUNTS,
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=_PAPER,
    papers={"kobayashi-series": _PAPER},
    ages="0..100",
    years="2020..2024",
    kinds=inputs.KINDS,
    scopes=facts.scope_labels,
)
