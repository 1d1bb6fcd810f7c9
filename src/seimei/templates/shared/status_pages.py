"""The sheets that lead from counts by status to single-age q, and the conventions behind them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import Axis, axis_of
from seimei.model.blocks import Column, Columns, Group, Table, Total
from seimei.model.book import Page
from seimei.model.recipe import Recipe
from seimei.templates.shared.mortality import LABELS
from seimei.templates.shared.skeleton import skeleton_conventions
from seimei.templates.shared.status_mortality import Lives, closed_groups, lives_of, sexes_of
from seimei.templates.shared.status_skeleton import counts_of, is_corrected, skeleton_statuses
from seimei.templates.shared.statuses import STATUS_NAMES, counted_by_status, name_by_status, whom
from seimei.text import COLON, Text, joined, plain, tr

_REGISTRATION = tr(
    "The married are multiplied by the share registered, r, and the rest join the never married."
)
_SEPARATION = tr("The separation factor c is 1/2, except that the hazard is constant where n·m is over 1.")
_SYMBOLS = tr(
    "D deaths, P population, m death rate, c separation factor, l survivors, L person-years, d "
    "dying, q probability of dying, T = ΣL, e life expectancy."
)
_COUNTS = ("deaths", "population")
_STAGES = {
    "": tr("as given"),
    "_shared": tr("with unknown ages shared out"),
    "_pooled": tr("in the tables' age groups"),
    "_adjusted": tr("with unknown status shared out"),
}
_SUMS = {"_classed": tr("Status known"), "_all": tr("Sum")}
_CORRECTION = tr(
    "k is q for all statuses over the reference table's q′. Each status's q is divided by it, "
    "except in the open group."
)
_SPLIT = tr(
    "The five-year hazard H = −ln(1 − q) is split into h* by Table 1. h is h*, or H/5 in a group "
    "with a negative h*. Then q = 1 − exp(−h), which keeps five-year survival."
)


def by_symbol(name: str, symbol: str, **options: Any) -> Column:
    """Headed by its symbol alone, as in the paper, which lets a wide table stand upright on one page."""
    return Column(name, plain(symbol), symbol="", **options)


def counts_conventions(recipe: Recipe) -> list[Text]:
    def has(name: str) -> bool:
        return any(given.startswith(name) for given in recipe.inputs)

    census = tr("The population is not adjusted to registered status.")
    uncorrected = tr("No reference table corrects q.")
    return [
        _REGISTRATION if has("registered_share") else census,
        skeleton_conventions(recipe)[0],
        *([] if has("separation") else [_SEPARATION]),
        _CORRECTION if has("reference_qx") else uncorrected,
        _SPLIT,
    ]


def counts_pages(recipe: Recipe, statuses: Sequence[str]) -> Iterator[Page]:
    tables = lives_of(recipe, statuses)
    sexes = sexes_of(tables)
    yield Page("Counts", [table for sex in sexes for name in _COUNTS for table in _counts(recipe, name, sex)])
    if registered := [sex for sex in sexes if f"registered_share_{sex}" in recipe.inputs]:
        yield Page("Registered", [_registered(recipe, sex) for sex in registered])
    yield Page(
        "Skeleton",
        [
            _skeleton(recipe, sex, status)
            for sex in sexes
            for status in skeleton_statuses(recipe, sex, statuses)
        ],
    )
    if corrected := [sex for sex in sexes if is_corrected(recipe, sex)]:
        yield Page("Correction", [_correction(recipe, sex, statuses) for sex in corrected])
    by_sex = {sex: [lives for lives in tables if lives.sex == sex] for sex in sexes}
    yield Page("Hazards", [_hazards(recipe, found) for found in by_sex.values()])
    columns = [
        Group(SEX_NAMES[sex], [_of_status(lives, h_split="h*", h="h") for lives in found])
        for sex, found in by_sex.items()
    ]
    title = tr("The hazard, split into single ages")
    yield Page("Split", [Table(title, tables[0].closed, columns, notes=[_SPLIT], numbered=False)])


def _of_status(lives: Lives, **symbols: str) -> Group:
    columns = [by_symbol(f"{name}_{lives.scope}", symbol) for name, symbol in symbols.items()]
    return Group(STATUS_NAMES[lives.status], columns)


def _title(text: Text, subject: Text) -> Text:
    return joined(text, subject, between=COLON)


def _counts(recipe: Recipe, name: str, sex: str) -> Iterator[Table]:
    """A table for each stage: as given, with unknown ages shared out, pooled, and with unknown status."""
    stages: dict[tuple[str, Axis], list[Column]] = {}
    for one in counted_by_status(recipe, name, LABELS[name], axis_of(recipe), sex):
        stage, status = one.name.removeprefix(name), one.scope.removeprefix(f"{sex}_")
        if not one.axes:
            continue
        label = _SUMS.get(stage) or STATUS_NAMES[status]
        if stage in _SUMS:
            stage = next(known for known, axis in reversed(stages) if axis.keys == one.axes[0].keys)
        stages.setdefault((stage, one.axes[0]), []).append(Column(one.full_name, label, symbol=""))
    for (stage, axis), columns in stages.items():
        title = joined(LABELS[name], SEX_NAMES[sex], _STAGES[stage])
        yield Table(title, axis, columns, numbered=False)


def _registered(recipe: Recipe, sex: str) -> Table:
    age = axis_of(recipe)
    census = [
        Column(name_by_status(recipe, "population", age, sex, status), STATUS_NAMES[status], decimals=0)
        for status in ("married", "never_married")
    ]
    registered = [
        Column(f"population_registered_{sex}_{status}", STATUS_NAMES[status], working=working)
        for status, working in (("married", "(1)−(4)"), ("never_married", "(2)+(4)"))
    ]
    columns: Columns = [
        Group(tr("De facto population"), census),
        Column(f"r_{sex}"),
        Column(f"unregistered_{sex}", working="(1)×(1−r)"),
        Group(tr("Registered population"), registered),
    ]
    title = _title(tr("From de facto to registered status"), SEX_NAMES[sex])
    return Table(title, age, columns, notes=[_REGISTRATION])


def _skeleton(recipe: Recipe, sex: str, status: str) -> Table:
    counts = zip(counts_of(recipe, sex, status), "DP", strict=True)
    steps = {"m": "(1)/(2)", "c": "", "l5": "", "L5": "", "d5": "(3)×(6)", "q5": "(7)/(5)", "T5": ""}
    columns = [
        *(by_symbol(name, symbol, decimals=0) for name, symbol in counts),
        *(by_symbol(f"{name}_{sex}_{status}", name[0], working=working) for name, working in steps.items()),
        by_symbol(f"e5_{sex}_{status}", "e", decimals=3, working="(9)/(5)"),
    ]
    title = _title(tr("Skeleton life table"), whom(sex, status))
    return Table(title, axis_of(recipe), columns, notes=[_SYMBOLS])


def _correction(recipe: Recipe, sex: str, statuses: Sequence[str]) -> Table:
    corrected = [Column(f"q5_corrected_{sex}_{status}", STATUS_NAMES[status]) for status in statuses]
    columns: Columns = [
        Column(f"q5_{sex}_total", tr("q for all statuses"), symbol="q"),
        Column(f"q5_reference_{sex}"),
        Column(f"distance_term_{sex}"),
        Column(f"k_{sex}", working="(1)/(2)"),
        Group(tr("Corrected q"), corrected),
    ]
    return Table(
        _title(tr("Comparison with the reference table"), SEX_NAMES[sex]),
        axis_of(recipe),
        columns,
        totals=[Total({f"distance_term_{sex}": f"distance_{sex}"})],
        notes=[_CORRECTION],
    )


def _hazards(recipe: Recipe, tables: Sequence[Lives]) -> Table:
    columns = [_of_status(lives, H="H", h_least="min h*") for lives in tables]
    title = _title(tr("Five-year hazards"), SEX_NAMES[tables[0].sex])
    return Table(title, closed_groups(recipe), columns, notes=[_SPLIT], numbered=False)
