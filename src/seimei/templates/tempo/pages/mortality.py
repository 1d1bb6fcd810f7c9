"""The mortality workbook: a summary by year, the panels by age and year, and Figures 1 to 5."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from seimei.engine.tempo import MEASURES
from seimei.model.axes import Axis, Key
from seimei.model.blocks import Chart, Column, Table, Total
from seimei.model.book import Book, Page
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.units import scaled
from seimei.templates.shared.captions import subject, titled
from seimei.templates.tempo.equations.mortality import LABELS, TOTAL_RATE, declare_mortality
from seimei.templates.tempo.facts import PAPER, MortalityShape, TempoFacts, scopes_of
from seimei.templates.tempo.pages.captions import SOURCE, few_enough_to_chart, sheet_name, title_for
from seimei.text import joined, plain, tr

_TITLE = tr("Mean ages at death and total mortality rates")
# A model of this many ages has its four panels on one page, times 10, as the paper prints them.
_MOST_AGES_IN_A_MODEL, _MODEL_SCALE = 10, 10
_LEXIS_SIDE = 7
_CHARTED_AGES = (1, 20, 40, 60, 70, 80, 90)
_PANEL_SHEETS = {
    "d": "Deaths",
    "l": "Survivors",
    "q": "Probabilities",
    "period_l": "PeriodSurvivors",
    "D": "PeriodDeaths",
}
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


def mortality_book(recipe: Recipe) -> Book:
    equations, shapes = Equations(recipe), [MortalityShape.of(recipe, scope) for scope in scopes_of(recipe)]
    for shape in shapes:
        declare_mortality(equations, shape)
    figures = [
        Page("Lexis", [_lexis_diagram(recipe, shape) for shape in shapes]),
        Page("Figures", list(_figures(recipe, shapes))),
    ]
    summaries = [_summary(recipe, shape) for shape in shapes]
    if all(map(_is_model, shapes)):
        pages = [
            Page(sheet_name(shape.scope, "Table"), list(_four_panels(recipe, shape))) for shape in shapes
        ]
        without_notes = (replace(summary, notes=()) for summary in summaries[:-1])
        pages += [Page("Summary", [*without_notes, summaries[-1]]), *figures]
    else:
        names = (sheet_name(shape.scope, "Summary") for shape in shapes)
        pages = [Page(name, [summary]) for name, summary in zip(names, summaries, strict=True)]
        pages += [*figures, *(page for shape in shapes for page in _panel_pages(recipe, shape))]
    conventions = [_COHORTS, _MEANS, _MISSING]
    if not all(shape.closed for shape in shapes):
        conventions.append(_UNCLOSED)
    return equations.book(
        title=_TITLE, subject=subject(recipe), source=SOURCE, conventions=conventions, pages=pages
    )


def _is_model(shape: MortalityShape) -> bool:
    return len(shape.age) <= _MOST_AGES_IN_A_MODEL


def _summary(recipe: Recipe, shape: MortalityShape) -> Table:
    return Table(
        title_for(recipe, shape.scope, _TITLE),
        shape.year,
        [shape.scope.name(name) for name in MEASURES],
        unit=tr("Units: M in years, T per birth"),
        notes=[_MEANS, _MISSING],
    )


def _panel(shape: MortalityShape, panel: str) -> tuple[str, Axis]:
    """The full name of a panel's quantity, and its ages."""
    name = shape.scope.name({"d": shape.d, "q": shape.q}.get(panel, panel))
    return name, shape.exact_age if panel == "l" else shape.age


def _diagonal(ages: Axis, years: Sequence[Key]) -> frozenset[tuple[Key, Key]]:
    """The cells of the cohort born in the second of these years."""
    return frozenset(zip(ages.keys, years[1:], strict=False))


def _four_panels(recipe: Recipe, shape: MortalityShape) -> Iterator[Table]:
    scope, years = shape.scope, shape.year.keys
    title = title_for(recipe, scope, tr("Cohort and period mortality"))
    if TempoFacts.of(recipe).paper == PAPER:
        simulation = _SIMULATIONS[int(scope.suffix) - 1]
        title = tr("Table {number}. {simulation}", number=scope.suffix, simulation=simulation)
    notes = [tr("All but the mean ages and m1′ are multiplied by 10.")]
    notes += [tr("The cohort aged 0 in {year} is shaded.", year=year) for year in years[1:2]]

    def foot(column: str, line: str, measure: str) -> Total:
        decimals, scale = (1, _MODEL_SCALE) if measure.startswith("T") else (2, 1)
        return Total({column: scope.name(measure)}, plain(line), decimals=decimals, scale=scale)

    feet: dict[str, dict[str, str]] = {
        "d": {"t2": "T2", "m2": "M2"},
        "l": {"m1": "M1", "m1′": "M1_change"},
        "q": {},
        "D": {"t3": "T3", "m3": "M3"},
    }
    for number, (panel, lines) in enumerate(feet.items(), 1):
        name, ages = _panel(shape, panel)
        yield Table(
            title if number == 1 else None,
            ages,
            [Column(name, joined(f"({number})", LABELS[panel], between=" "), scale=_MODEL_SCALE, decimals=1)],
            totals=[foot(name, line, measure) for line, measure in lines.items()],
            shaded=_diagonal(ages, years),
            notes=notes if number == len(feet) else (),
        )


def _panel_pages(recipe: Recipe, shape: MortalityShape) -> Iterator[Page]:
    for panel, sheet in _PANEL_SHEETS.items():
        name, ages = _panel(shape, panel)
        table = Table(title_for(recipe, shape.scope, LABELS[panel]), ages, [Column(name, LABELS[panel])])
        yield Page(sheet_name(shape.scope, sheet), [table])


def _lexis_diagram(recipe: Recipe, shape: MortalityShape) -> Table:
    """A corner of the q panel, turned so that age rises up the page."""
    years, ages = shape.year.keys[-_LEXIS_SIDE:], shape.age.keys[:_LEXIS_SIDE]
    return Table(
        title_for(recipe, shape.scope, tr("Figure 1. Lexis diagram of q")),
        replace(shape.age, name=shape.scope.name("age_rising"), keys=ages[::-1], widths=(2.0,) * len(ages)),
        [Column(shape.scope.name(shape.q), LABELS["q"], only=years, decimals=5)],
        shaded=_diagonal(shape.age, years),
        notes=[tr("A column is a period's q. A diagonal, such as the shaded one, is a cohort's.")],
    )


def _figures(recipe: Recipe, shapes: Sequence[MortalityShape]) -> Iterator[Chart]:
    scale = _MODEL_SCALE if all(map(_is_model, shapes)) else 1
    for shape in shapes:
        ages: list[Key] = [age for age in _CHARTED_AGES if age < shape.oldest]
        if _is_model(shape):
            ages = few_enough_to_chart(range(1, shape.oldest + 1))
        title = title_for(recipe, shape.scope, tr("Figure 2. Cohort survivors at each age"))
        survivors = Column(shape.scope.name("l"), only=ages)
        unit = scaled(LABELS["l"], scale)
        yield Chart(title, shape.year, [survivors], scale=scale, y_title=unit, y_format="0.0")
    for shape in shapes:
        title = title_for(recipe, shape.scope, tr("Figure 3. Cohort deaths in each year"))
        years = few_enough_to_chart(shape.known_years or shape.year.keys)
        deaths = Column(shape.scope.name(shape.d), only=years)
        middle, unit = shape.scope.name("mid"), scaled(LABELS["d"], scale)
        yield Chart(title, shape.age, [deaths], x=middle, scale=scale, y_title=unit, y_format="0.00")
    if known := [shape for shape in shapes if shape.known_years]:
        yield Chart(
            titled(recipe, tr("Figure 4. The total mortality rate and 1 − M1′")),
            known[0].year,
            [
                Column(shape.scope.name(name), joined(symbol, shape.scope.label, between=" "))
                for shape in known
                for name, symbol in (("T2", "T2"), ("T2_from_M1", "1 − M1′"))
            ],
            y_title=TOTAL_RATE,
            y_format="0.0",
            notes=[tr("The two lines coincide, as the theorem says.")],
        )
    for shape in shapes:
        title = title_for(recipe, shape.scope, tr("Figure 5. Mean ages at death"))
        means = [Column(shape.scope.name(name), plain(name)) for name in ("M1", "M2", "M3")]
        yield Chart(title, shape.year, means, y_title=tr("Years"))
