"""`marital-status`: a life table for each sex and marital status, as in part A of Kono's paper."""

from __future__ import annotations

from seimei.engine.arrays import RADIX
from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.templates.marital_status.pages import TITLE, declare
from seimei.templates.marital_status.tables import engine
from seimei.templates.shared.mortality_intake import GIVEN, RADIX_SETTING
from seimei.templates.shared.status_intake import FORMS, KINDS, SETTINGS, SEXES, take_status_mortality
from seimei.templates.shared.statuses import STATUSES
from seimei.templates.template import Demo, Template
from seimei.text import tr

_PAPER = Demo(["kono-1955-qx.csv"], settings={"source": "Kono, Table 2"})


def take(builder: RecipeBuilder) -> None:
    files = builder.files
    form = files.choose(FORMS, builder.settings.get("given"))
    column = FORMS[form][0]
    sexes = [
        sex
        for sex in SEXES
        if files.blank or any(files.has(column, {"sex": sex, "status": status}) for status in STATUSES)
    ]
    if not sexes:
        raise InputError(
            f"it must be by sex (male, female) and by status ({', '.join(STATUSES)}). Add those columns, "
            "or name them, as in --column status=HEADING.",
            column,
        )
    take_status_mortality(builder, form, sexes, STATUSES)
    builder.add_setting("radix", RADIX)


TEMPLATE = Template(
    name="marital-status",
    title=TITLE,
    needs=tr(
        "sex, status and age, with deaths and population, or single-age qx. Optionally "
        "registered_share, reference_qx, separation and ex"
    ),
    settings=[GIVEN._replace(words=tuple(FORMS)), *SETTINGS, RADIX_SETTING],
    take=take,
    declare=declare,
    engine=engine,
    demo=_PAPER,
    papers={"kono-1955-status": _PAPER},
    ages="20,25,...,85+",
    kinds=KINDS,
)
