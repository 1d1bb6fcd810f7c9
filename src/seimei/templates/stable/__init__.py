"""`stable`: the intrinsic rates and the stable age composition, as in Kobayashi and others (1964), Part 1."""

from seimei.templates.stable import cross_check, inputs, pages
from seimei.templates.template import Demo, Template
from seimei.text import tr

_PAPER = Demo(
    files=["kobayashi-1960.csv"], settings={"source": "Kobayashi and others (1964), Part 1, Tables 1 and 2"}
)

TEMPLATE = Template(
    name="stable",
    title=pages.TITLE,
    needs=inputs.NEEDS,
    counts=inputs.COUNTS,
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=_PAPER,
    papers={"kobayashi-1960": _PAPER},
    ages="0..100",
    kinds=dict.fromkeys(
        ("daughter_fertility", "fertility", "births", "women", "girl_share"), tr("Fertility")
    ),
)
