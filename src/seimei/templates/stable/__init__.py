"""`stable`: the intrinsic rates and the stable age composition, as in Kobayashi and others (1964), Part 1."""

from seimei.templates.stable.answers import engine
from seimei.templates.stable.inputs import NEEDS, SETTINGS, take
from seimei.templates.stable.pages import TITLE, declare
from seimei.templates.template import Demo, Template
from seimei.text import tr

_PAPER = Demo(
    ["kobayashi-1960.csv"], settings={"source": "Kobayashi and others (1964), Part 1, Tables 1 and 2"}
)

TEMPLATE = Template(
    name="stable",
    title=TITLE,
    needs=NEEDS,
    settings=SETTINGS,
    take=take,
    declare=declare,
    engine=engine,
    demo=_PAPER,
    papers={"kobayashi-1960": _PAPER},
    ages="0..100",
    kinds=dict.fromkeys(
        ("daughter_fertility", "fertility", "births", "women", "girl_share"), tr("Fertility")
    ),
)
