"""The mortality workbook: a summary by year, the panels by age and year, and Figures 1 to 5."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from seimei.engine.tempo import MEASURES
from seimei.model.axes import Axis, Key
from seimei.model.blocks import Block, Chart, Column, Table, Total
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import subject, titled
from seimei.templates.tempo import lexis
from seimei.templates.tempo.mortality import LABELS, Mortality
from seimei.templates.tempo.strands import strands_of
from seimei.text import joined, plain, tr

TITLE = tr("Mean ages at death and total mortality rates")
PAPER = "hirosima-simulations"
# A model of this many ages has its four panels on one page, times 10, as the paper prints them.
MOST_AGES_STACKED = 10
_LEXIS_SIDE = 7
_SIMULATIONS = (
    tr("Every cohort dies alike"),
    tr("A: deaths come later, and the oldest age stays"),
    tr("B: the oldest age at death rises by a year"),
)
_COHORTS = tr(
    "Each cohort is followed along its diagonal: l(0,t) = 1, d = l q and l(x+1,t+1) = l(x,t) − "
    "d(x,t). The same q serves cohort and period. D is deaths in the period table of each year's q."
)
_MEANS = tr(
    "M1 = Σl − ½, at the start of the year; M2 = Σ(x+½)d / T2; M3 = Σ(x+½)D / T3; T2 = Σd; T3 = "
    "ΣD; M1′ = M1(t+1) − M1(t). By the theorem, T2 = 1 − M1′."
)
_MISSING = tr(
    "#N/A marks a figure that needs cohorts older than the data, and T1 for a cohort not yet at the last age."
)
_UNCLOSED = tr(
    "q is 0 where nobody is left. The period table is not closed with q = 1, so T3 may fall short of 1."
)


def declare(recipe: Recipe) -> Book:
    parts = [Mortality(recipe, strand) for strand in strands_of(recipe)]
    figures = [
        Page("Lexis", list(map(_lexis_diagram, parts))),
        Page("Figures", list(_figures(recipe, parts))),
    ]
    if all(map(_is_model, parts)):
        pages = [Page(part.strand.sheet("Table"), _four_panels(part)) for part in parts]
        pages += [Page("Summary", [_summary(part, part is parts[-1]) for part in parts]), *figures]
    else:
        pages = [Page(part.strand.sheet("Summary"), [_summary(part)]) for part in parts]
        pages += [*figures, *(page for part in parts for page in _panel_pages(part))]
    return Book(
        TITLE,
        subject(recipe),
        lexis.SOURCE,
        [_COHORTS, _MEANS, _MISSING, *[_UNCLOSED] * (not all(part.closed for part in parts))],
        [quantity for part in parts for quantity in part.quantities()],
        [result for part in parts for result in part.results()],
        pages,
        [check for part in parts for check in part.checks()],
    )


def _is_model(part: Mortality) -> bool:
    return len(part.age) <= MOST_AGES_STACKED


def _summary(part: Mortality, with_notes: bool = True) -> Table:
    return Table(
        part.strand.title(part.recipe, TITLE),
        part.year,
        [part.strand.name(name) for name in MEASURES],
        unit=tr("Units: M in years, T per birth"),
        notes=[_MEANS, _MISSING] * with_notes,
    )


def _diagonal(ages: Axis, years: Sequence[Key]) -> frozenset[tuple[Key, Key]]:
    """The cohort born in the second of these years."""
    return frozenset(zip(ages.keys, years[1:], strict=False))


def _four_panels(part: Mortality) -> list[Block]:
    name, scope, years = part.strand.name, part.strand.scope, part.year.keys
    title = part.strand.title(part.recipe, tr("Cohort and period mortality"))
    if part.recipe.facts.get("paper") == PAPER:
        case = _SIMULATIONS[int(scope) - 1]
        title = tr("Table {scope}. {case}", scope=scope, case=case)
    notes = [tr("All but the mean ages and m1′ are multiplied by 10.")]
    notes += [tr("The cohort aged 0 in {year} is shaded.", year=year) for year in years[1:2]]
    panels: Sequence[tuple[str, str, Axis, dict[str, str]]] = (
        ("d", part.d, part.age, {"t2": "T2", "m2": "M2"}),
        ("l", "l", part.exact, {"m1": "M1", "m1′": "M1_change"}),
        ("q", part.q, part.age, {}),
        ("D", "D", part.age, {"t3": "T3", "m3": "M3"}),
    )
    return [
        Table(
            title if number == 1 else None,
            ages,
            [Column(name(shown), joined(f"({number})", LABELS[panel], between=" "), scale=10, decimals=1)],
            totals=[
                Total({name(shown): name(measure)}, plain(line), *((1, 10) if line[0] == "t" else (2, 1)))
                for line, measure in lines.items()
            ],
            shaded=_diagonal(ages, years),
            notes=notes * (number == len(panels)),
        )
        for number, (panel, shown, ages, lines) in enumerate(panels, 1)
    ]


def _panel_pages(part: Mortality) -> Iterator[Page]:
    for sheet, panel, shown, ages in (
        ("Deaths", "d", part.d, part.age),
        ("Survivors", "l", "l", part.exact),
        ("Probabilities", "q", part.q, part.age),
        ("PeriodSurvivors", "period_l", "period_l", part.age),
        ("PeriodDeaths", "D", "D", part.age),
    ):
        title = part.strand.title(part.recipe, LABELS[panel])
        yield Page(
            part.strand.sheet(sheet), [Table(title, ages, [Column(part.strand.name(shown), LABELS[panel])])]
        )


def _lexis_diagram(part: Mortality) -> Table:
    """A corner of the q panel, turned so that age rises up the page."""
    years, keys = part.year.keys[-_LEXIS_SIDE:], part.age.keys[:_LEXIS_SIDE]
    rising = replace(
        part.age, name=part.strand.name("age_rising"), keys=keys[::-1], widths=(2.0,) * len(keys)
    )
    return Table(
        part.strand.title(part.recipe, tr("Figure 1. Lexis diagram of q")),
        rising,
        [Column(part.strand.name(part.q), LABELS["q"], only=years, decimals=5)],
        shaded=_diagonal(part.age, years),
        notes=[tr("A column is a period's q. A diagonal, such as the shaded one, is a cohort's.")],
    )


def _figures(recipe: Recipe, parts: Sequence[Mortality]) -> Iterator[Chart]:
    for part in parts:
        ages = [age for age in (1, 20, 40, 60, 70, 80, 90) if age < part.oldest]
        yield Chart(
            part.strand.title(recipe, tr("Figure 2. Cohort survivors at each age")),
            part.year,
            [
                Column(
                    part.strand.name("l"),
                    only=lexis.spread(range(1, part.oldest + 1)) if _is_model(part) else ages,
                )
            ],
            y_title=LABELS["l"],
            y_format="0.0",
        )
    for part in parts:
        yield Chart(
            part.strand.title(recipe, tr("Figure 3. Cohort deaths in each year")),
            part.age,
            [Column(part.strand.name(part.d), only=lexis.spread(part.known or part.year.keys))],
            x=part.strand.name("mid"),
            y_title=LABELS["d"],
            y_format="0.00",
        )
    if known := [part for part in parts if part.known]:
        yield Chart(
            titled(recipe, tr("Figure 4. The total mortality rate and 1 − M1′")),
            known[0].year,
            [
                Column(part.strand.name(name), joined(symbol, part.strand.label, between=" "))
                for part in known
                for name, symbol in (("T2", "T2"), ("T2_from_M1", "1 − M1′"))
            ],
            y_title=LABELS["T2"],
            y_format="0.0",
            notes=[tr("The two lines coincide, as the theorem says.")],
        )
    for part in parts:
        yield Chart(
            part.strand.title(recipe, tr("Figure 5. Mean ages at death")),
            part.year,
            [Column(part.strand.name(name), plain(name)) for name in ("M1", "M2", "M3")],
            y_title=tr("Years"),
        )
