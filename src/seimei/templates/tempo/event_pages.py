"""What the marriage and fertility workbooks both show for one sex or birth order."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.engine.tempo_quantum import PARTS
from seimei.model import units
from seimei.model.blocks import Chart, Column, Group, Table
from seimei.model.book import Page
from seimei.model.quantities import Check, Quantity, in_scope
from seimei.model.recipe import Recipe
from seimei.templates.shared.axes import given
from seimei.templates.tempo import levels, lexis, split
from seimei.templates.tempo.event_inputs import RATES
from seimei.templates.tempo.strands import Strand, strands_of
from seimei.text import Text, tr

_LIVED = tr(
    "I is the years lived without the event up to age ω, λ the share still without it at ω, and M1 "
    "= (I − ωλ) / (1 − λ)."
)
_CUMULATED = tr(
    "Rates are cumulated along each cohort: l(x+1,t+1) = l(x,t) − d(x,t). I is the trapezoid sum "
    "of l at the start of the year."
)


def quantities(recipe: Recipe) -> list[Quantity]:
    found: list[Quantity] = []
    if "upper_age" in recipe.inputs:
        found.append(given(recipe, "upper_age", levels.UPPER, symbol="ω", unit=units.AGE))
    for strand in strands_of(recipe):
        steps = split.split(recipe, strand) if split.has_split(recipe, strand) else []
        found += in_scope(strand.scope, [*levels.levels(recipe, strand), *steps])
    return found


def conventions(recipe: Recipe) -> list[Text]:
    has_split = split.has_split(recipe, strands_of(recipe)[0])
    cumulated = [_CUMULATED] * (recipe.facts["given"] in RATES)
    return [*cumulated, _LIVED, *[split.CONVENTIONS[levels.form_of(recipe)]] * has_split]


def last_period(recipe: Recipe, strand: Strand) -> tuple[int, Text]:
    """The position of the last line that has a split, and the time that it covers."""
    years = levels.axes_of(recipe, strand)[-1].keys
    if recipe.facts["given"] in RATES:
        return len(years) - 1, Text(f"{years[-1]}年", str(years[-1]))
    return len(years) - 2, Text(f"{years[-2]}～{years[-1]}年", f"{years[-2]}-{years[-1]}")


def split_table(recipe: Recipe, strand: Strand, title: Text) -> Table:
    form, is_printed = recipe.facts["given"], levels.form_of(recipe) == "printed"
    at_date = [*["I"] * (form != "means"), "never", "mean_age"]
    if not split.has_split(recipe, strand):
        columns: list[str | Group] = [*map(strand.name, at_date)]
    else:
        steps = ("ever", "never_change", "mean_mid", "mean_change", "tempo", "quantum", "total", "tempo_free")
        when = tr("At the start of the year") if form in RATES else tr("At each date")
        columns = [
            Group(when, [*map(strand.name, [*at_date, *["P"] * is_printed])]),
            Group(tr("From this year to the next"), [*map(strand.name, steps)]),
        ]
    year = levels.axes_of(recipe, strand)[-1]
    return Table(strand.title(recipe, title), year, columns, notes=conventions(recipe))


def cohort_pages(recipe: Recipe) -> Iterator[Page]:
    for strand in strands_of(recipe) if recipe.facts["given"] in RATES else ():
        column = Column(strand.name("l"), levels.WITHOUT)
        table = Table(strand.title(recipe, levels.WITHOUT), levels.exact_ages(recipe, strand), [column])
        yield Page(strand.sheet("Cohorts"), [table])


def known_years(recipe: Recipe, strand: Strand) -> tuple[int, ...]:
    """Those that have a split."""
    *ages, year = levels.axes_of(recipe, strand)
    if recipe.facts["given"] in RATES:
        return lexis.known_years(recipe, year, len(ages[0]))
    return tuple(map(int, year.keys[:-1]))


def split_charts(recipe: Recipe, strand: Strand, title: Text, scope: str) -> Iterator[Chart]:
    """Of the parts in `scope`, over the years of `strand`. A line needs two points."""
    known, year = known_years(recipe, strand), levels.axes_of(recipe, strand)[-1]
    if len(known) > 1:
        parts = [Strand(scope).name(part) for part in PARTS]
        yield Chart(title, lexis.some_years(year, known), parts, x=strand.name("date"), y_format="0.0")


def checks(recipe: Recipe) -> Iterator[Check]:
    form = recipe.facts["given"]
    for strand in strands_of(recipe):
        mean, words = strand.name("mean_age"), strand.words
        if form == "means":
            label = words(tr("Excess of the mean age over the upper age"))
            yield Check(label, f"MAX(MAX({mean}) - upper_age, 0)", 0)
        elif form not in RATES:
            label = words(tr("Shortfall of SMAM below the first age"))
            yield Check(label, f"MAX({strand.name('x')}[x.first] - MIN({mean}), 0)")
        elif known := known_years(recipe, strand):
            gap, never = (f"{strand.name(name)}[y({known[0]}):]" for name in ("gap", "never"))
            label = words(tr("Largest gap between T2 and the sum of the rates"))
            yield Check(label, f"MAX({gap})")
            label = words(tr("Excess of a cohort's rates over 1"))
            yield Check(label, f"MAX(-MIN({never}), 0)")
