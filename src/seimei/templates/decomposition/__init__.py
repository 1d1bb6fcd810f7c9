"""`decomposition`: Arriaga by age and by cause, Kitagawa, and cause-deleted life tables."""

from __future__ import annotations

from seimei.templates.decomposition import answers, book, inputs
from seimei.templates.decomposition.tables import scope_labels
from seimei.templates.template import Demo, Template
from seimei.text import tr

TEMPLATE = Template(
    name="decomposition",
    title=book.TITLE,
    needs=inputs.NEEDS,
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=book.declare,
    engine=answers.engine,
    demo=Demo(
        ["made-up-causes.csv"],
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
