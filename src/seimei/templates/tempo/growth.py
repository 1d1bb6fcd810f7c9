"""McKendrick's split of the growth of each age group, r = c + a (Appendix 1)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from seimei.engine.intervals import OPEN
from seimei.engine.mckendrick import mckendrick, years_apart
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model import units
from seimei.model.axes import Axis, input_axes, last_width, lower_bounds
from seimei.model.blocks import Chart, Column, Table
from seimei.model.book import Book, Page
from seimei.model.quantities import At, Check, Quantity, constant, in_scope
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.axes import bounds_and_widths
from seimei.templates.shared.captions import subject
from seimei.templates.shared.counts import TOP_AGES
from seimei.templates.template import EngineValues
from seimei.templates.tempo import lexis
from seimei.templates.tempo.strands import Strand, locating_in, strands_of, take_strands
from seimei.text import tr

FORMS = {"population": ("population",)}
TITLE = tr("The growth of each age group, split in two")
# For each rate: its sheet, its label, the part of TEMPO_GROWTH, and the counts above and below the line.
_RATES = {
    "r": ("Growth", tr("Growth of the age group"), "total", "{N}[x, y + {k}]", "{N}"),
    "c": ("Cohort", tr("Growth of the cohort"), "cohort", "{N}[x + 1, y + {k}]", "{N}"),
    "a": (
        "Replacement",
        tr("Replacement by the younger cohort"),
        "age",
        "{N}[x, y + {k}]",
        "{N}[x + 1, y + {k}]",
    ),
}
_CONVENTIONS = [
    tr(
        "Rates a year, from each date to h years later: r = ln(N(x,t+h) / N(x,t)) / h; c = "
        "ln(N(x+h,t+h) / N(x,t)) / h; a = ln(N(x,t+h) / N(x+h,t+h)) / h. By McKendrick's identity, "
        "r = c + a. h is the width of an age group. A dash marks a rate whose later year or older "
        "group is not given, and #N/A one that needs an empty group."
    )
]


def take(builder: RecipeBuilder, form: str) -> None:
    for strand in take_strands(builder, "population"):
        series = lexis.take_series(builder, "population", strand.where).settled(open_last=False)
        series = series if builder.files.blank else _shared_ages(builder, series)
        groups = series.groups
        if len(series.keys[1]) < 2 or len(groups) - (groups.last_width == OPEN) < 2:
            raise InputError(
                "growth needs two years or more, and two closed age groups or more.", "population"
            )
        widths = [*np.diff(groups.bounds), groups.last_width]
        if odd := [i for i, width in enumerate(widths) if width not in (widths[0], OPEN)]:
            cause = (
                f"this group is not {widths[0]:g} wide, as the first is. A cohort must move one group a step."
            )
            raise series.fault((odd[0],), cause)
        lexis.add_counts_by_age(builder, strand, series)


def _shared_ages(builder: RecipeBuilder, series: LabelledArray) -> LabelledArray:
    """Without the oldest groups, where some year has none of them."""
    reached = (~np.isnan(series.values)).cumsum(axis=0).argmax(axis=0)
    stop = int(reached.min()) + 1
    if stop == len(series.groups) or (age := series.groups.bounds[stop]) < TOP_AGES:
        return series
    builder.note(tr("population: ages from {age:g} are left out, since some years lack them.", age=age))
    return series.part(0, stop)


def _axes(recipe: Recipe, strand: Strand) -> tuple[Axis, Axis, Axis]:
    """The ages, those of them that have a closed group after them, and the years."""
    age, year = input_axes(recipe, strand.name("population"))
    count = len(age) - 1 - (last_width(age) == OPEN)
    return (
        age,
        replace(
            age, name=strand.name("age_followed"), keys=age.keys[:count], widths=(age.widths or ())[:count]
        ),
        year,
    )


def _periods(recipe: Recipe, strand: Strand) -> dict[int, int]:
    """The positions of the years between which a cohort moves one group, by that of the earlier."""
    age, _, year = _axes(recipe, strand)
    return dict(zip(*years_apart(np.array(year.keys), age.points[0].width), strict=True))


def _quantities(recipe: Recipe, strand: Strand) -> list[Quantity]:
    age, followed, year = _axes(recipe, strand)
    counts = lexis.counted(recipe, strand, "population", tr("Population"), "N")
    N, periods = counts[-1].name, _periods(recipe, strand)

    def rule(above: str, below: str, ages: Axis) -> Callable[[At], str | None]:
        def formula(at: At) -> str | None:
            start = at["y"].number
            if start not in periods or at["x"].number >= len(ages):
                return None
            ratio = f"IF({above} * {below} > 0, LN({above} / {below}) / h, NA())"
            return ratio.format(N=N, k=periods[start] - start)

        return formula

    rates = [
        Quantity(
            name,
            label,
            rule(above, below, age if name == "r" else followed),
            over=(age, year),
            function=f"TEMPO_GROWTH({age.name}, year, {N}, '{part}')",
            unit=units.PER_YEAR,
        )
        for name, (_, label, part, above, below) in _RATES.items()
    ]
    last = f"[y({year.keys[max(periods)]})]"
    gap = f"c{last} + a{last}"
    steps = [
        constant("h", tr("Width of an age group"), age.points[0].width, unit=units.YEARS),
        bounds_and_widths(age)[0],
        Quantity(
            "gap",
            tr("r less c + a"),
            f"IF(ISNUMBER({gap}), ABS(r{last} - ({gap})), 0)",
            over=followed,
            decimals=9,
            unit=units.PER_YEAR,
        ),
    ]
    return in_scope(strand.scope, [*counts, *rates, *steps])


def declare(recipe: Recipe) -> Book:
    strands = strands_of(recipe)
    results, pages, charts, checks = [], [], [], []
    for strand in strands:
        age, followed, year = _axes(recipe, strand)
        start, end = (year.keys[i] for i in max(_periods(recipe, strand).items()))
        for name, (sheet, label, *_) in _RATES.items():
            words = tr(
                "{label}, age {keys}, {start}-{end}", label=label, keys=age.keys[0], start=start, end=end
            )
            results.append(
                strand.result(
                    name, words, f"{strand.name(name)}[x.first, y({start})]", 5, name, unit=units.PER_YEAR
                )
            )
            table = Table(strand.title(recipe, label), age, [strand.name(name)], notes=_CONVENTIONS)
            pages.append(Page(strand.sheet(sheet), [table]))
        charts.append(
            Chart(
                strand.words(tr("Growth by age and its two parts, {start}-{end}", start=start, end=end)),
                followed,
                [Column(strand.name(name), only=start) for name in _RATES],
                x=strand.name("x"),
                y_title=tr("Rate a year"),
                y_format="0.00",
            )
        )
        label = strand.words(tr("Largest gap between r and c + a in the last period"))
        checks.append(Check(label, f"MAX({strand.name('gap')})"))
    quantities = [quantity for strand in strands for quantity in _quantities(recipe, strand)]
    pages.append(Page("Figures", charts))
    return Book(TITLE, subject(recipe), lexis.SOURCE, _CONVENTIONS, quantities, results, pages, checks)


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    answers: EngineValues = {}
    for strand in strands_of(recipe):
        age, _, year = _axes(recipe, strand)
        with locating_in(strand, (year, age)):
            counts = lexis.counted_values(inputs, strand, "population")
            split = mckendrick(lower_bounds(age), year.keys, counts, last_width=last_width(age))
        for name in _RATES:
            answers[strand.name(name)] = lexis.turned(getattr(split, name))
            answers[f"result_{strand.name(name)}"] = getattr(split, name)[
                ..., max(_periods(recipe, strand)), 0
            ]
    return answers
