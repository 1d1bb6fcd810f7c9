"""`marriage`: the life table of marriages by duration, as in part B of Kono's paper."""

from seimei.templates.marriage.inputs import KINDS, NEEDS, SETTINGS, take
from seimei.templates.marriage.pages import TITLE, declare
from seimei.templates.marriage.table import engine, scope_labels
from seimei.templates.template import Demo, Template

_PAPER = Demo(
    ["kono-marriage-risks.csv"], settings={"source": "Kono, Tables 3 and 4 (1935: Tachi and Kawakami, 1952)"}
)

TEMPLATE = Template(
    name="marriage",
    title=TITLE,
    needs=NEEDS,
    settings=SETTINGS,
    take=take,
    declare=declare,
    engine=engine,
    demo=_PAPER,
    papers={"kono-marriage": _PAPER._replace(where={"year": "1955"})},
    ages="0..99",
    kinds=KINDS,
    scopes=scope_labels,
)
