"""Tables 3 to 5, Figures 3 to 6, how marriages end, and the steps from counts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.model.axes import Axis, axis_of
from seimei.model.blocks import Block, Chart, Column, Columns, Group, Steps, Table, Total
from seimei.model.book import Book, Page
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.marriage import facts
from seimei.templates.marriage.equations import equations_of
from seimei.templates.marriage.equations.table import ENDED_BY, EXPECTANCY, SURVIVORS
from seimei.templates.marriage.facts import MARRIED, REGISTERED, RISKS, SPOUSES
from seimei.templates.shared import greville
from seimei.templates.shared.captions import subject
from seimei.templates.shared.status_mortality import facts as mortality
from seimei.templates.shared.status_mortality.equations import KONO
from seimei.templates.shared.status_mortality.pages import counts_conventions, counts_pages
from seimei.text import COLON, Text, joined, plain, tr

TITLE = tr("Marriage life table")
_EQUATIONS = tr(
    "l(t+1) = l(t)(1 − QH − QW − D) and e(t) = Σl(t) / l(t) − 1/2, where Σl(t) includes l(t) itself."
)
_LEGEND = tr(
    "t is the duration in years. QH and QW are the husband's and the wife's probability of dying, "
    "D that of divorce, l the marriages that last, and e their years left."
)
_ENDINGS = tr(
    "The marriages in the last row all end in that year, by the three causes in proportion to their risks."
)
_FLAT = tr(
    "The risk of dying is constant from the top age of the married table, so the figures are rough "
    "at durations by which the spouses have reached it."
)
_ROUNDED_UP = tr(
    "As Tachi and Kawakami did, Table 4 rounds l up, cuts e short, and adds l of the year after "
    "its last row to Σl."
)
_DEATHS = tr("Q(t) = Σ n(a,t) q(a+t) / Σ n(a,t). Only their own deaths thin the n(a,t) who married at age a.")
_AGES = tr(
    "A group of ages at marriage is spread evenly, and an open one stands at its first age. "
    "Younger ages than the married table's take its first q. From its top age, q is 1 − "
    "exp(−1/e), or the last q where e is not known."
)
_DIVORCE = tr(
    "Divorce: (a) D″ is divorces over the marriages that they come from; (b) long durations follow "
    "a·bᵗ; (c) D′ is D″ summed in fives and split by Table 1, or evenly where that goes below "
    "zero; (d) D(t) = D′(t) / (1 − the sum of the earlier D′)."
)
_LATE = tr(
    "Late registration: each further delay multiplies a year's running total as it did, pooled, in "
    "the years that have seen it."
)
_POOLED = tr(
    "Each year's divorces at duration t come from the marriages of t years before. The summed divorces "
    "are divided by the sum of those marriages, which stands at the latest of its years."
)
_SHORT_CAUSES = {"husband": tr("Husband"), "wife": tr("Wife"), "divorce": facts.CAUSES["divorce"]}
_RISK_SYMBOLS = {risk.name: risk.symbol for risk in RISKS}
_SYMBOLS = {**_RISK_SYMBOLS, "q": "q(t)", "l": "l(t)", "sum_l": "Σl(t)", "e": "e(t)"}


def declare(recipe: Recipe) -> Book:
    scopes = facts.scopes_of(recipe)
    conventions = [_EQUATIONS, _ENDINGS, *([_ROUNDED_UP] if facts.is_rounded_up(recipe, scopes[-1]) else [])]
    pages = [
        *(_as_printed(recipe, scope) for scope in scopes),
        *([_comparison(recipe)] if len(scopes) > 1 else []),
        _endings(recipe),
        Page("Figures", list(_figures(recipe))),
        *(_in_full(recipe, scope) for scope in scopes),
    ]
    if facts.from_counts(recipe):
        is_late = facts.registrations_of(recipe).is_given
        conventions += [_DEATHS, _AGES, _DIVORCE, *_pooling_notes(recipe)]
        conventions.append(_LATE if is_late else tr("Marriages are not adjusted for late registration."))
        pages += [_cohorts(recipe), *_divorce_pages(recipe), *_spouse_pages(recipe)]
        if mortality.from_counts(recipe):
            conventions += counts_conventions(recipe)
            pages += counts_pages(recipe, MARRIED)
        pages.append(greville.multiplier_page())
    return equations_of(recipe).book(
        title=TITLE, subject=subject(recipe), source=KONO, conventions=conventions, pages=pages
    )


def _titled(recipe: Recipe, text: Text, *scopes: Scope) -> Text:
    """A title, with the area and the years of these scopes."""
    years = joined(*(scope.label for scope in scopes), between=tr(" and "))
    return joined(text, joined(recipe.facts.get("area", ""), years), between=COLON)


def _halfway(durations: Axis) -> list[int]:
    return [(len(durations) + 1) // 2]


def _longest(recipe: Recipe) -> Axis:
    return max((facts.durations(recipe, scope) for scope in facts.scopes_of(recipe)), key=len)


def _headed_by_t(recipe: Recipe, scope: Scope) -> Axis:
    return replace(facts.durations(recipe, scope), label=plain("t"))


def _by_symbol(scope: Scope, *names: str) -> list[Column]:
    return [
        Column(
            scope.name(name), plain(_SYMBOLS[name]), symbol="", decimals=5 if name in _RISK_SYMBOLS else None
        )
        for name in names
    ]


def _by_year(recipe: Recipe, name: str) -> list[Column]:
    return [
        Column(scope.name(name), scope.label if scope.label.en else None) for scope in facts.scopes_of(recipe)
    ]


def _as_printed(recipe: Recipe, scope: Scope) -> Page:
    number, names = (3, ("l", "sum_l", "e")) if scope == WHOLE else (4, ("l", "e"))
    durations, columns = _headed_by_t(recipe, scope), _by_symbol(scope, *_RISK_SYMBOLS, *names)
    title = _titled(recipe, tr("Table {number}. Marriage life table", number=number), scope)
    notes = [_LEGEND, _EQUATIONS]
    if facts.is_rounded_up(recipe, scope):
        notes.append(_ROUNDED_UP)
    if scope == WHOLE and facts.from_counts(recipe):
        notes.append(_FLAT)
    table = Table(title, durations, columns, panels=_halfway(durations), notes=notes, numbered=False)
    return Page(f"Table{number}", [table])


def _comparison(recipe: Recipe) -> Page:
    title = _titled(recipe, tr("Table 5. Marriages lasting, l(t)"), *facts.scopes_of(recipe))
    durations, columns = _longest(recipe), _by_year(recipe, "l")
    return Page("Table5", [Table(title, durations, columns, panels=_halfway(durations), numbered=False)])


def _endings(recipe: Recipe) -> Page:
    scopes = facts.scopes_of(recipe)
    title, columns = _titled(recipe, tr("How marriages end"), *scopes), _by_year(recipe, "ended")
    total = Total({scope.name("ended"): scope.name("ended_all") for scope in scopes})
    return Page(
        "Endings", [Table(title, ENDED_BY, columns, totals=[total], notes=[_ENDINGS], numbered=False)]
    )


def _figures(recipe: Recipe) -> Iterator[Chart]:
    scopes, durations = facts.scopes_of(recipe), facts.durations(recipe, WHOLE)
    *deaths, divorce = (Column(risk.name, risk.label, decimals=5) for risk in RISKS)
    title = _titled(recipe, tr("Figure 3. Probability of dying, by duration"), scopes[0])
    yield Chart(title, durations, deaths, y_title=tr("Probability of dying"), log=True)
    title = _titled(recipe, tr("Figure 4. Probability of divorce, by duration"), scopes[0])
    yield Chart(title, durations, [divorce], y_title=facts.DIVORCE.label, y_format="0.000")
    title = _titled(recipe, tr("Figure 5. Marriages lasting"), *scopes)
    yield Chart(title, _longest(recipe), _by_year(recipe, "l"), y_title=SURVIVORS, y_format="#,##0")
    title = _titled(recipe, tr("Figure 6. Years of marriage left"), *scopes)
    yield Chart(title, _longest(recipe), _by_year(recipe, "e"), y_title=EXPECTANCY, y_format="0")


def _in_full(recipe: Recipe, scope: Scope) -> Page:
    def by_cause(prefix: str) -> list[Column]:
        return [Column(scope.name(f"{prefix}_{cause}"), label) for cause, label in _SHORT_CAUSES.items()]

    columns: Columns = [
        *_by_symbol(scope, *_SYMBOLS),
        Group(tr("Ended in the year, by cause"), by_cause("by")),
        Group(tr("Share that it will end"), by_cause("share")),
    ]
    title = _titled(recipe, tr("The marriage life table in full"), scope)
    table = Table(title, _headed_by_t(recipe, scope), columns, notes=[_LEGEND, _EQUATIONS, _ENDINGS])
    return Page("Steps3" if scope == WHOLE else "Steps4", [table])


def _pooling_notes(recipe: Recipe) -> list[Text]:
    return [_POOLED] if len(facts.divorce_years(recipe)) > 1 else []


def _cohorts(recipe: Recipe) -> Page:
    tables, late = [], facts.registrations_of(recipe)
    if late.is_given:
        running = Column(f"{REGISTERED}_running", tr("Running total, by years of delay"))
        ratios = [f"{REGISTERED}_growth", f"{REGISTERED}_to_come"]
        tables.append(Table(tr("Late registration"), late.years, [running, f"{REGISTERED}_eventual"]))
        tables.append(Table(None, late.delays, ratios, notes=[_LATE], numbered=False))
    columns = [Column("cohort", tr("Marriages used"))]
    tables.append(Table(tr("Marriages by year"), axis_of(recipe, "year_cohort"), columns))
    if notes := _pooling_notes(recipe):
        sums, title = facts.cohorts_of(recipe), tr("Marriages behind the pooled divorces")
        tables.append(Table(title, sums.years, [sums.name], notes=notes, numbered=False))
    return Page("Marriages", tables)


def _divorce_pages(recipe: Recipe) -> Iterator[Page]:
    columns: Columns
    columns = [
        Column(facts.divorces_of(recipe).name, decimals=0),
        "exposed",
        Column("observed", working="(1)/(2)"),
    ]
    title, observed = tr("Step a. Divorce rates by duration"), axis_of(recipe, "duration_observed")
    blocks: list[Block] = [Table(title, observed, columns, notes=_pooling_notes(recipe))]
    if facts.has_tail(recipe):
        title, fitted = tr("Step b. The fitted tail"), axis_of(recipe, "duration_fitted")
        blocks.append(Table(title, fitted, ["t_mean", "log_observed"], numbered=False))
        blocks.append(Steps(None, ["tail_a", "tail_b"]))
    title, fives = tr("Step c. Five-year sums"), facts.five_year_durations(recipe)
    yield Page("Divorces", [*blocks, Table(title, fives, ["crude_five", "graduated_least"], numbered=False)])

    columns = [
        "t",
        "crude",
        "graduated_split",
        "graduated",
        "undivorced",
        Column("divorce_all", working="(4)/(5)"),
    ]
    title = tr("Steps b to d. From divorce rates to probabilities")
    yield Page("Graduation", [Table(title, facts.all_durations(recipe), columns, notes=[_DIVORCE])])


def _spouse_pages(recipe: Recipe) -> Iterator[Page]:
    def by_sex(*names: str) -> list[Group]:
        return [Group(label, [f"{name}_{sex}" for name in names]) for sex, label in SPOUSES.items()]

    def in_groups(sex: str) -> Table:
        names = ("wed", "scaled", "spread") if facts.is_scaled(recipe) else ("wed", "spread")
        title = joined(tr("Marriages by age"), SPOUSES[sex], between=COLON)
        return Table(
            title, facts.marriage_ages(recipe, sex), [f"{name}_{sex}" for name in names], numbered=False
        )

    wedding_ages, reached = facts.single_ages(recipe)
    single = Table(tr("Marriages at single ages"), wedding_ages, by_sex("n0", "weight"), numbered=False)
    yield Page("Ages", [*map(in_groups, SPOUSES), single])

    married = mortality.tables_of(recipe, MARRIED)
    ages = max((mortality.single_ages(recipe, table) for table in married), key=len)
    columns = [Column(table.name("q"), SPOUSES[mortality.sex_of(table)]) for table in married]
    yield Page("Married", [Table(tr("Mortality of the married"), ages, columns, numbered=False)])

    title = tr("Risk and survival at each age reached")
    yield Page("Survival", [Table(title, reached, by_sex("risk", "survival"), notes=[_AGES], numbered=False)])

    title, durations = tr("Deaths by duration of marriage"), facts.all_durations(recipe)
    deaths = [
        Group(label, [f"alive_{sex}", f"dying_{sex}", f"{facts.DEATH_OF[sex].name}_all"])
        for sex, label in SPOUSES.items()
    ]
    yield Page("Deaths", [Table(title, durations, deaths, notes=[_DEATHS], numbered=False)])
