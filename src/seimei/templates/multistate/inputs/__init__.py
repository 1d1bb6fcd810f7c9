"""The settings, which tables the files allow, and in which form each comes."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from seimei.engine.arrays import RADIX
from seimei.engine.multistate import METHODS
from seimei.inputs.adjustments.mid_year import MONTH
from seimei.inputs.adjustments.mid_year_by_total import GROWTH, MidYearByTotal
from seimei.inputs.adjustments.open_group import LAST_AGE
from seimei.inputs.adjustments.pooled_years import POOL
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import ANY
from seimei.labels.years import year_or_none
from seimei.model.axes import Key
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.templates.multistate.facts import (
    MOVES,
    PAPER_OPEN_AGE,
    REMARRIAGES,
    SEXES,
    TableFacts,
    in_single_years,
    is_pooled,
    table_scope,
    year_of,
)
from seimei.templates.multistate.inputs.counts import take_counts
from seimei.templates.multistate.inputs.published import as_own_columns
from seimei.templates.multistate.inputs.rates import spellings, take_rates
from seimei.templates.shared.life_table.inputs import RADIX_SETTING
from seimei.text import tr

FORMS = {
    "counts": ("deaths", "population", "first_marriages", *REMARRIAGES.values(), "divorces", "widowings"),
    "rates": tuple(MOVES.values()),
}
SETTINGS = (
    Setting("given", tr("Which columns to use. Default: the first that the files have"), tuple(FORMS)),
    Setting("method", tr("The method. Default single. exponential needs the add-in flavour"), METHODS),
    Setting("sex", tr("The sex to tabulate. Default: each that the files have"), ("female", "male", "total")),
    Setting(
        "single_years",
        tr("Run the table in single years, each at its group's rates. Default no"),
        ("yes", "no"),
    ),
    *MidYearByTotal.settings,
    Setting("balance", tr("Give the sexes equal married totals. Default no"), ("yes", "no")),
    Setting("open_age", tr("The mean age of moves in the open group"), number=True),
    LAST_AGE,
    RADIX_SETTING,
)
# A year is in the first form for which it has one of these columns.
_TELLTALE_COLUMNS = {"counts": ["first_marriages"], "rates": spellings("s>m")}
_ONLY_FOR_COUNTS = (GROWTH.name, MONTH.name, POOL.name, "balance")
_FROM_RATES = tr("it adjusts counts, but these tables start from rates.")


def take(builder: RecipeBuilder) -> None:
    builder.files.tables = as_own_columns(builder.files.tables)
    forms = _forms_allowed(builder)
    tables = _find_tables(builder, [column for form in forms for column in _TELLTALE_COLUMNS[form]])
    with_counts: list[Scope] = []
    for _, scopes in groupby(tables, year_of):
        one_year = list(scopes)
        form = next((form for form in forms if _has_form(builder, form, one_year[0])), forms[0])
        for scope in one_year:
            builder.record(TableFacts(given=form), scope)
            if form == "rates":
                take_rates(builder, scope)
        if form == "counts":
            with_counts += take_counts(builder, one_year)
    if with_counts:
        MidYearByTotal.record(builder, with_counts)
    else:
        builder.refuse_settings(_ONLY_FOR_COUNTS, _FROM_RATES)
    if in_single_years(builder):
        builder.note(tr("Each group's rates apply at every age in it, and the table runs in single years."))
    builder.add_setting("radix", RADIX)
    open_groups = {builder.axes[TableFacts.of(builder, scope).ages][-1] for scope in tables}
    if "open_age" in builder.settings or (builder.printed and open_groups == {"90+"}):
        builder.add_setting("open_age", PAPER_OPEN_AGE)


def _has_form(builder: RecipeBuilder, form: str, scope: Scope) -> bool:
    return any(builder.has(column, scope) for column in _TELLTALE_COLUMNS[form])


def _forms_allowed(builder: RecipeBuilder) -> list[str]:
    forms = [builder.settings["given"]] if "given" in builder.settings else list(FORMS)
    present = [form for form in forms if _has_form(builder, form, Scope())]
    if not present:
        builder.choose(FORMS)  # Says what is missing, unless this is an empty template.
    if "counts" not in (present or forms):
        builder.refuse_settings([POOL.name], _FROM_RATES)
    return ["counts"] if is_pooled(builder) else forms


def _find_tables(builder: RecipeBuilder, columns: Sequence[str]) -> list[Scope]:
    """A table for each year and sex that any of these columns has. Pooled years make one table a sex."""
    chosen = builder.settings.get("sex")
    present = [sex for column in columns for sex in builder.files.distinct("sex", column, blank=SEXES)]
    sexes = [chosen] if chosen else [sex for sex in SEXES if sex in present] or ["total" if present else ""]
    if len(sexes) == 1 and sexes[0]:
        builder.facts["sex"] = sexes[0]
    own_years = {sex: [] if is_pooled(builder) else _years_of(builder, sex, columns) for sex in sexes}
    years = sorted({year for found in own_years.values() for year in found}, key=str)
    if not years:
        return [table_scope("", sex) for sex in sexes]
    builder.axis("year", years)
    return [table_scope(year, sex) for year in years for sex in sexes if year in (own_years[sex] or years)]


def _years_of(builder: RecipeBuilder, sex: str, columns: Sequence[str]) -> list[Key]:
    """The years that these columns have for a sex, or else those of the deaths, or else `--set year`."""
    files = builder.files

    def years_in(column: str) -> list[Key]:
        has_sex = any("sex" in rows.keys for rows in files.tables if column in rows.values)
        return files.distinct("year", column, {"sex": sex} if has_sex else ANY)

    years = [year for column in columns for year in years_in(column)]
    if not years and files.has("first_marriages"):
        years = years_in("deaths")
    stated = year_or_none(builder.settings.get("year", ""))
    return years or ([stated] if stated else [])
