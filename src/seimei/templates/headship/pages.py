"""The paper's three tables, the six expectancies at every age, and the figures."""

from __future__ import annotations

from seimei.functions.families.headship import SOURCE
from seimei.model import units
from seimei.model.axes import AGE, Axis, Key, axis_of
from seimei.model.blocks import Chart, Column, Group, Table, Total
from seimei.model.book import Book, Page
from seimei.model.quantities import At, Quantity, result
from seimei.model.recipe import Recipe
from seimei.templates.headship import expectancies, flows
from seimei.templates.headship.answers import HEADLINES, headlines
from seimei.templates.headship.expectancies import (
    ACCESSION,
    EVERYONE,
    IGNORED,
    INCLUDED,
    NO_ACCESSION,
    SYMBOLS,
    kinds_of,
    label_of,
    members_only,
)
from seimei.templates.headship.subjects import words_of
from seimei.templates.shared import weighted
from seimei.templates.shared.captions import subject, titled
from seimei.text import COLON, Text, joined, plain, tr, tr_in

_YEARS = tr("Unit: years")
_NO_ACCESSION = tr(
    "With no accession, the highest rate applies at every age up to its own. The rate at exact age "
    "x is the mean of that group's and the one before."
)
_OPEN_WIDTH = tr("The open group is as wide as its life expectancy.")
_STEPS = tr(
    "Flows run to the next group, and are not yearly. There are none where the next group has "
    "another width. The open group stands in only if its life expectancy is within one step; that "
    "row understates deaths."
)
# Table 1's rows, by the indicator for everyone, with the indicator for heads.
_CASES = {
    "gross": (IGNORED, ACCESSION, None),
    "gross_no_accession": (IGNORED, NO_ACCESSION, "gross_per_head"),
    "durand": (INCLUDED, ACCESSION, None),
    "no_accession": (INCLUDED, NO_ACCESSION, "wolfbein_wool"),
}


def declare(recipe: Recipe) -> Book:
    words, ages = words_of(recipe), weighted.headline_ages(recipe, *HEADLINES)
    summary = _summary(recipe, tuple(ages))
    return Book(
        words.title,
        subject(recipe),
        tr_in("headship", "Method: {source}.", source=SOURCE),
        [_NO_ACCESSION, _OPEN_WIDTH, _STEPS, *weighted.weighted_conventions(recipe)],
        [
            *expectancies.rate_quantities(recipe),
            *weighted.weighted_quantities(recipe),
            *expectancies.expectancy_quantities(recipe),
            *flows.flow_quantities(recipe),
            *summary,
        ],
        [
            result(
                f"{name}_{x}",
                joined(tr("Years at {x}", x=x), label_of(name, words), between=COLON),
                f"{name}[x({x})]",
                2,
                f"{SYMBOLS[name]}({x})",
                unit=units.YEARS,
                full_label=joined(words.expectancy, tr("at age {x}", x=x), label_of(name, words)),
            )
            for name, x, _ in headlines(recipe)
        ],
        [
            _table_1(recipe, summary[0].axes[0]),
            _table_2(recipe),
            _table_3(recipe),
            _every_age(recipe),
            _flows(recipe),
            _figures(recipe),
            weighted.life_table_page(recipe),
        ],
        [*flows.rate_checks(recipe), *weighted.weighted_checks(recipe)],
    )


def _summary(recipe: Recipe, ages: tuple[int, ...]) -> list[Quantity]:
    """The two halves of Table 1."""
    names: dict[Key, Text] = {}
    for name, (deaths, kind, per_head) in _CASES.items():
        symbols = ", ".join(SYMBOLS[one] for one in (name, per_head) if one)
        names[name] = joined(joined(deaths, kind), plain(f"({symbols})"), between=" ")
    cases = Axis("case", "case", tr("Indicator"), tuple(names), names)
    shown = Axis("headline", "headline", AGE, ages, {x: tr("Age {x}", x=x) for x in ages})

    def everyone(at: At) -> str:
        return f"{at['case'].key}[x({at['headline'].key})]"

    def members(at: At) -> str | None:
        name = _CASES[str(at["case"].key)][2]
        return name and f"{name}[x({at['headline'].key})]"

    halves = (("everyone", EVERYONE, everyone), ("members", members_only(words_of(recipe)), members))
    return [
        Quantity(
            *half,
            over=(cases, shown),
            symbol="",
            decimals=2,
            unit=units.YEARS,
            full_label=joined(words_of(recipe).expectancy, half[1], between=COLON),
        )
        for half in halves
    ]


def _table_1(recipe: Recipe, cases: Axis) -> Page:
    years = words_of(recipe).expectancy
    title = titled(recipe, tr("Table 1. {years}, by six indicators", years=years))
    table = Table(title, cases, ["everyone", "members"], unit=_YEARS, notes=[_NO_ACCESSION], numbered=False)
    return Page("Table1", [table])


def _numbered(recipe: Recipe, number: int, name: str, method: str) -> Text:
    words = words_of(recipe)
    kind = label_of(name, words)
    return titled(
        recipe,
        tr(
            "Table {number}. {title}, after {method} ({kind})",
            number=number,
            title=words.title,
            method=method,
            kind=kind.lower(),
        ),
    )


def _table_2(recipe: Recipe) -> Page:
    years = Column("durand", words_of(recipe).expectancy)
    table = Table(
        _numbered(recipe, 2, "durand", "Durand"),
        axis_of(recipe),
        ["lived", "h", "nLh", "Th", "alive", years, "expectancy", "durand_gap", "net_separations"],
        unit=weighted.UNIT,
        totals=[Total({"h": "sum_h"}), Total({"h": "sum_nh"}, plain("Σnh"))],
        notes=[tr("A negative net separation is an accession."), _OPEN_WIDTH],
        numbered=False,
    )
    return Page("Table2", [table])


def _by_cause(recipe: Recipe, label: Text, *names: str) -> Group:
    causes = (flows.ALL_CAUSES, flows.DEATH, words_of(recipe).retirement)
    return Group(label, [Column(name, cause) for name, cause in zip(names, causes, strict=True)])


def _table_3(recipe: Recipe) -> Page:
    words, age = words_of(recipe), axis_of(recipe)
    leaving = tr("Separation rate", members=words.members)
    rates = _by_cause(recipe, leaving, "separation_rate", "death_rate", "retirement_rate")
    years = Column("wolfbein_wool", words.expectancy)
    upper = Table(
        _numbered(recipe, 3, "wolfbein_wool", "Wolfbein and Wool"),
        age,
        ["lived", "h_prime", "nLh_prime", "accession_rate", rates],
        unit=weighted.UNIT,
        numbered=False,
    )
    lower = Table(
        titled(recipe, tr("Table 3, continued")),
        age,
        ["separations", "Th_prime", "h_exact", "lh_prime", years, "expectancy", "wolfbein_wool_gap"],
        notes=[_NO_ACCESSION, _STEPS],
        numbered=False,
    )
    return Page("Table3", [upper, lower])


def _every_age(recipe: Recipe) -> Page:
    words = words_of(recipe)
    six = [Column(name, kind) for name, kind in kinds_of(words).items()]
    table = Table(
        titled(recipe, tr("{expectancy}, at every age", expectancy=words.expectancy)),
        axis_of(recipe),
        [Group(IGNORED, six[:3]), Group(INCLUDED, six[3:]), "expectancy"],
        unit=_YEARS,
        notes=[_NO_ACCESSION, _OPEN_WIDTH],
        numbered=False,
    )
    return Page("Expectancies", [table])


def _flows(recipe: Recipe) -> Page:
    leaving = tr("Separations, no accession")
    table = Table(
        titled(recipe, tr("Accessions and separations in the stationary population")),
        axis_of(recipe),
        [
            "survival",
            "accessions",
            _by_cause(recipe, leaving, "separations", "separations_dying", "retirements"),
        ],
        unit=tr("Unit: persons"),
        notes=[_STEPS],
        numbered=False,
    )
    return Page("Flows", [table])


def _figures(recipe: Recipe) -> Page:
    words, age = words_of(recipe), axis_of(recipe)
    years = [
        Column("expectancy"),
        Column("wolfbein_wool", plain("e6 (Wolfbein-Wool)")),
        Column("no_accession", plain("e5")),
        Column("durand", plain("e4 (Durand)")),
    ]
    return Page(
        "Figures",
        [
            Chart(
                titled(recipe, tr("Figure 1. {expectancy}", expectancy=words.expectancy)),
                age,
                years,
                x="start",
                y_title=tr("Years"),
                y_format="0",
            ),
            Chart(
                titled(recipe, tr("Figure 2. {rate}", rate=words.rate)),
                age,
                ["h", "h_prime"],
                x="start",
                y_title=words.rate,
                y_format="0.0",
                notes=[tr("Each group is drawn at its first age.")],
            ),
        ],
    )
