"""`stable-series`: stable populations year by year, as in Kobayashi and others (1964), Parts 2 to 5."""

from seimei.templates.stable_series.answers import engine
from seimei.templates.stable_series.book import TITLE, declare
from seimei.templates.stable_series.inputs import KINDS, NEEDS, SETTINGS, take
from seimei.templates.stable_series.models import scope_labels
from seimei.templates.template import Demo, Template

_PAPER = Demo(
    ["kobayashi-series.csv", "kobayashi-series-ages.csv", "kobayashi-series-actual.csv"],
    settings={"source": "Kobayashi and others (1964), Parts 1 to 5", "figure_years": "1930,1950,1955,1960"},
)

TEMPLATE = Template(
    name="stable-series",
    title=TITLE,
    needs=NEEDS,
    settings=SETTINGS,
    take=take,
    declare=declare,
    engine=engine,
    demo=_PAPER,
    papers={"kobayashi-series": _PAPER},
    ages="0..100",
    years="2020..2024",
    kinds=KINDS,
    scopes=scope_labels,
)
