"""`headship`: Yamamoto's household-head life tables, or the working-life table."""

from seimei.templates.headship.answers import engine
from seimei.templates.headship.inputs import KINDS, NEEDS, SETTINGS, take
from seimei.templates.headship.pages import declare
from seimei.templates.headship.subjects import SUBJECTS
from seimei.templates.template import Demo, Template

_PAPER = Demo(["yamamoto-1975.csv"], settings={"source": "山本千鶴子「世帯主生命表」表2 / Yamamoto, Table 2"})

TEMPLATE = Template(
    name="headship",
    title=SUBJECTS["headship"].title,
    needs=NEEDS,
    settings=SETTINGS,
    take=take,
    declare=declare,
    engine=engine,
    demo=_PAPER,
    papers={"yamamoto-1975": _PAPER},
    ages="0,5,...,85+",
    kinds=KINDS,
)
