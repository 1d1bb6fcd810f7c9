"""`marital-status`: a life table for each sex and marital status, as in part A of Kono's paper."""

from seimei.templates.marital_status import cross_check, inputs, pages
from seimei.templates.shared.status_mortality.inputs import FORMS, KINDS
from seimei.templates.template import Demo, Template
from seimei.text import tr

_PAPER = Demo(files=["kono-1955-qx.csv"], settings={"source": "Kono, Table 2"})

TEMPLATE = Template(
    name="marital-status",
    title=pages.TITLE,
    needs=tr(
        "sex, status and age, with deaths and population, or single-age qx. Optionally "
        "registered_share, reference_qx, separation and ex"
    ),
    counts=FORMS["counts"],
    settings=inputs.SETTINGS,
    take=inputs.take,
    declare=pages.declare,
    engine=cross_check.engine_values,
    demo=_PAPER,
    papers={"kono-1955-status": _PAPER},
    ages="20,25,...,85+",
    kinds=KINDS,
)
