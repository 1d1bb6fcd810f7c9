"""`decomposition`: Arriaga by age and by cause, Kitagawa, and cause-deleted life tables."""

from seimei.templates.decomposition import cross_check, inputs, pages
from seimei.templates.decomposition.facts import scope_labels
from seimei.templates.shared.life_table.inputs import DEATH_COUNTS
from seimei.templates.template import Demo, Template
from seimei.text import tr

TEMPLATE = Template(
    name="decomposition",
    revision=2,
    title=pages.TITLE,
    needs=inputs.NEEDS,
    counts=DEATH_COUNTS.columns,
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=Demo(
        files=["made-up-causes.csv"],
        settings={
            "area": "Made-up region",
            "source": "例示のための架空の数値 / Made-up figures, for illustration",
        },
    ),
    ages="0,1-4,5-9,10-14,...,85+",
    kinds={
        "population": tr("Population"),
        **dict.fromkeys(("deaths", "mx", "qx", "lx", "dx", "ex", "nax"), tr("Mortality")),
    },
    scopes=scope_labels,
)
