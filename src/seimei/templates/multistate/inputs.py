"""Which tables the files allow, in which form each comes, and the settings."""

from __future__ import annotations

from itertools import groupby

from seimei.engine.arrays import RADIX
from seimei.engine.multistate import METHODS
from seimei.errors import InputError
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model.settings import Setting
from seimei.templates.multistate.cases import Case, find_cases, has, in_single_years
from seimei.templates.multistate.count_inputs import MONTH, SHARES, take_counts, take_mid_year
from seimei.templates.multistate.rate_inputs import spellings, take_rates
from seimei.templates.multistate.states import MOVES
from seimei.templates.shared.mortality_intake import LAST_AGE, RADIX_SETTING
from seimei.text import tr

# The paper does not print it, but its mean ages fit this one for 90+.
PAPER_OPEN_AGE = 93
_FORMS = {
    "counts": ("deaths", "population", "first_marriages", *SHARES, "divorces", "widowings"),
    "rates": tuple(MOVES.values()),
}
# The columns that say which form a year is in.
_TELLING = {"counts": ["first_marriages"], "rates": spellings("s>m")}
_FOR_COUNTS = ("growth", MONTH, "balance")
SETTINGS = [
    Setting("given", tr("Which columns to use. Default: the first that the files have"), tuple(_FORMS)),
    Setting("method", tr("The method. Default single. exponential needs the add-in flavour"), METHODS),
    Setting("sex", tr("The sex to tabulate. Default: each that the files have"), ("female", "male", "total")),
    Setting(
        "single_years",
        tr("Run the table in single years, each at its group's rates. Default no"),
        ("yes", "no"),
    ),
    Setting("growth", tr("Yearly growth, which moves the population to mid-year"), number=True),
    Setting(MONTH, tr("The month on whose first day that population was counted. Default 10"), number=True),
    Setting("balance", tr("Give the sexes equal married totals. Default no"), ("yes", "no")),
    Setting("open_age", tr("The mean age of moves in the open group"), number=True),
    LAST_AGE,
    RADIX_SETTING,
]


def take(builder: RecipeBuilder) -> None:
    settings = builder.settings
    forms = [settings["given"]] if "given" in settings else list(_FORMS)
    if not any(builder.files.has(column) for form in forms for column in _TELLING[form]):
        builder.files.choose({form: _FORMS[form] for form in forms}, None)
    cases = find_cases(builder, [column for form in forms for column in _TELLING[form]])
    counted: list[Case] = []
    for _, year in groupby(cases, lambda case: case.year):
        tables = list(year)
        found = (form for form in forms if any(has(builder, tables[0], column) for column in _TELLING[form]))
        form = next(found, forms[0])
        builder.facts |= {case.name("given"): form for case in tables}
        if form == "counts":
            counted += take_counts(builder, tables)
        else:
            for case in tables:
                take_rates(builder, case)
    if counted:
        take_mid_year(builder, counted)
    elif unused := [name for name in _FOR_COUNTS if name in settings]:
        raise InputError("it adjusts counts, but these tables start from rates.", f"--set {unused[0]}")
    if in_single_years(settings):
        builder.note(tr("Each group's rates apply at every age in it, and the table runs in single years."))
    builder.add_setting("radix", RADIX)
    tops = {builder.axes[builder.facts[case.name("ages")]][-1] for case in cases}
    if "open_age" in settings or (builder.printed and tops == {"90+"}):
        builder.add_setting("open_age", PAPER_OPEN_AGE)
