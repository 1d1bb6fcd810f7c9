"""`headship`: Yamamoto's household-head life tables, or the working-life table."""

from seimei.templates.headship import cross_check, inputs, pages
from seimei.templates.headship.facts import SUBJECTS
from seimei.templates.shared.life_table.inputs import DEATH_COUNTS
from seimei.templates.template import Demo, Template

_PAPER = Demo(
    files=["yamamoto-1975.csv"], settings={"source": "山本千鶴子「世帯主生命表」表2 / Yamamoto, Table 2"}
)

TEMPLATE = Template(
    name="headship",
    title=SUBJECTS["headship"].title,
    needs=inputs.NEEDS,
    counts=(*DEATH_COUNTS.columns, *(subject.count_column for subject in SUBJECTS.values())),
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=_PAPER,
    papers={"yamamoto-1975": _PAPER},
    ages="0,5,...,85+",
    kinds=inputs.KINDS,
)
