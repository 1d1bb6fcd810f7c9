"""The areas and their pools, each measure's counts, and the figures that are to be withheld."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from seimei.column_names import column_word
from seimei.engine import confidence
from seimei.engine.arrays import Floats
from seimei.engine.empirical_bayes import BETA_PRIORS, METHODS
from seimei.engine.intervals import OPEN
from seimei.engine.suppression import cells_to_withhold
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.common_ages import CommonAges
from seimei.inputs.adjustments.open_group import LAST_AGE, OpenGroup, refuse_gaps
from seimei.inputs.adjustments.reference import REFERENCE, ReferencePopulation
from seimei.inputs.areas import AREAS, Areas, named_area
from seimei.inputs.count_reader import CountReader
from seimei.inputs.counts import add_counts
from seimei.inputs.counts_by_area import add_counts_by_area
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import ANY, listed
from seimei.labels.ages import AgeGroups
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.model.recipe import Source
from seimei.model.scope import WHOLE, Scope, Where
from seimei.model.settings import Setting
from seimei.templates.shared import mothers
from seimei.templates.shared.confidence import LEVEL
from seimei.templates.small_areas.facts import (
    FERTILITY,
    MEASURES,
    SMR,
    TOTAL,
    WITHHELD,
    AreaFacts,
    sex_scope,
)
from seimei.text import tr

REFERENCE_COUNTS = ("reference_deaths", "reference_population")
MEASURE = Setting("measure", tr("What to estimate for each area. Default smr"), MEASURES)
METHOD = Setting(
    "method", tr("How the prior is estimated. Default ministry for the SMR, or else beta"), METHODS
)
CHART = Setting("chart", tr("The cause that the figures and headline results show. Default: the first"))
SUPPRESS = Setting(
    "suppress",
    tr("Publish no count below this, nor any figure from which it could be worked out"),
    number=True,
)
SETTINGS = (
    MEASURE,
    METHOD,
    REFERENCE._replace(help=tr("The area in the files whose death rates give the expected deaths")),
    AREAS,
    CHART,
    SUPPRESS,
    mothers.WIDTH,
    LEVEL,
)
# The health ministry's municipal life tables end here.
_OLDEST_OPEN_GROUP = 95
# An area within this share of all the others together is taken for their total.
_LIKE_A_TOTAL = 1e-3
_WITH_CAUSES = {"deaths", "expected_deaths", "reference_deaths"}


@dataclass
class _Counts:
    """Reads the areas' counts, and keeps the totals by which the small ones are found."""

    builder: RecipeBuilder
    areas: Areas
    reader: CountReader
    published: dict[Scope, Floats] = field(default_factory=dict)
    """The count that the tables show for each area, or each area and cause."""
    sizes: dict[Scope, Floats] = field(default_factory=dict)
    """Each area's population, or else its expected deaths."""

    def events(self, column: str, scope: Scope, over: Sequence[str], where: Where = ANY) -> LabelledArray:
        return self._in_order(self.reader.for_scope(scope).events(column, where, over))

    def people(self, scope: Scope, where: Where = ANY) -> LabelledArray:
        people = self._in_order(self.reader.for_scope(scope).people("population", where, ("age", "area")))
        self.sizes[scope] = _totals(people)
        return people

    def _in_order(self, counts: LabelledArray) -> LabelledArray:
        for key in {"area", "cause"} & set(counts.over):
            counts = counts.picked(key, self.builder.axes[key])
        if not self.builder.files.blank:
            refuse_gaps(counts)
        return counts


def take(builder: RecipeBuilder) -> None:
    measure = builder.settings.get(MEASURE.name, SMR)
    method = builder.settings.get(METHOD.name, "ministry" if measure == SMR else "beta")
    _refuse_idle_settings(builder, measure, method)
    lead = "births" if measure == FERTILITY else "deaths"
    areas = Areas.of(builder, lead, builder.settings.get(REFERENCE.name, ""))
    builder.axis("area", areas.names)
    builder.axis("region", list(areas.pools))
    if measure == SMR:
        areas.files.tables = [_with_a_cause(rows) for rows in areas.files.tables]
    own = replace(builder, files=areas.rows_of(areas.names))
    counts = _Counts(own, areas, CountReader(own, lead))
    facts = AreaFacts(measure, method, tuple(map(len, areas.pools.values())))
    if measure == SMR:
        facts = _take_smr(counts, facts)
    elif measure == FERTILITY:
        facts = _take_fertility(counts, facts)
    else:
        _take_life_tables(counts)
    builder.record(facts)
    builder.add_setting(LEVEL.name, confidence.LEVEL)
    _refuse_a_total(counts, facts)
    for caution in () if builder.files.blank else facts.cautions:
        builder.warn(caution)
    if SUPPRESS.name in builder.settings:
        _add_withheld(counts, facts)


def _refuse_idle_settings(builder: RecipeBuilder, measure: str, method: str) -> None:
    idle = [] if measure == SMR else [REFERENCE.name, CHART.name]
    if measure != FERTILITY:
        idle.append(mothers.WIDTH.name)
    builder.refuse_settings(idle, tr("it does not apply to the measure {measure}.", measure=measure))
    if measure == SMR and method in BETA_PRIORS:
        remedy = Remedy(tr("Use ministry or marshall."), METHOD.option("ministry"))
        builder.refuse_settings(
            [METHOD.name], tr("this method is for shares and rates, not for an SMR."), remedy
        )


def _with_a_cause(rows: Rows) -> Rows:
    if "cause" in rows.keys or not _WITH_CAUSES & rows.values.keys():
        return rows
    return replace(rows, keys={**rows.keys, "cause": np.full(len(rows.labels), TOTAL, dtype=object)})


def _sexes(builder: RecipeBuilder) -> list[Scope]:
    """Men and women apart, where the deaths allow it."""
    found = builder.files.distinct("sex", "deaths", blank=("male", "female"))
    sexes = [sex for sex in ("male", "female") if sex in found] or found
    if sexes:
        builder.axis("sex", sexes)
    return [sex_scope(sex) for sex in sexes] or [WHOLE]


def _totals(counts: LabelledArray) -> Floats:
    """Over the ages and the years."""
    counts = counts.over_all_ages() if counts.intervals else counts
    return np.asarray(counts.values.sum(axis=-1) if "year" in counts.over else counts.values)


def _take_smr(counts: _Counts, facts: AreaFacts) -> AreaFacts:
    builder, files = counts.builder, counts.builder.files
    causes = sorted(files.distinct("cause", "deaths", blank=(TOTAL,)), key=lambda cause: cause != TOTAL)
    builder.axis("cause", causes)
    scopes = _sexes(builder)
    deaths = {scope: _read_by_cause(counts, "deaths", scope) for scope in scopes}
    has_reference = REFERENCE.name in builder.settings or any(map(builder.has, REFERENCE_COUNTS))
    if has_reference:
        facts = replace(facts, reference=_take_reference(counts, deaths))
    elif files.blank or files.has("expected_deaths"):
        builder.refuse_settings([LAST_AGE.name], tr("it does not apply where the expected deaths are given."))
        for scope in scopes:
            expected = _add_totals(builder, _read_by_cause(counts, "expected_deaths", scope), scope)
            counts.sizes[scope] = expected[:, 0]
    else:
        choices = counts.areas.others
        named = REFERENCE._replace(words=tuple(map(str, choices))).option(choices[0] if choices else "AREA")
        remedies = [
            Remedy(tr("Name the area whose death rates are the reference, such as the nation."), named),
            Remedy(tr("Or give an expected_deaths column.")),
        ]
        raise InputError(tr("an SMR needs expected deaths."), REFERENCE.flag, remedies=remedies)
    for scope in scopes:
        counts.published[scope] = _add_totals(builder, deaths[scope], scope)
    return replace(facts, charted=_charted(builder, causes))


def _read_by_cause(counts: _Counts, column: str, scope: Scope) -> LabelledArray:
    files = counts.builder.files
    has_ages = not files.blank and files.distinct("age", column)
    return counts.events(column, scope, ("age", "area", "cause") if has_ages else ("area", "cause"))


def _add_totals(builder: RecipeBuilder, counts: LabelledArray, scope: Scope) -> Floats:
    """An SMR needs no ages, and by age a prefecture's deaths would take hundreds of thousands of cells."""
    if counts.intervals:
        note = tr(
            "{name}: the sum over all ages is used, with those of unknown age.",
            name=column_word(counts.column),
        )
        builder.note(note)
        counts = counts.over_all_ages()
    add_counts_by_area(builder, counts.column, counts, None, scope)
    return _totals(counts)


def _take_reference(counts: _Counts, deaths: Mapping[Scope, LabelledArray]) -> str:
    """Add the areas' populations and the reference's counts. Returns its name, if it is an area."""
    builder, top, name = counts.builder, OpenGroup(counts.builder), _reference_area(counts)
    reference = replace(builder, files=counts.areas.rows_of([name] if name else counts.areas.others))
    reader = CountReader(reference, "deaths", period=counts.reader.period)
    columns = {}
    for scope in deaths:
        of_sex, over, where = reader.for_scope(scope), ("age", "cause"), {"area": name}
        if name and not builder.files.blank:
            died, lived = of_sex.events("deaths", where, over), of_sex.people("population", where)
        else:
            died, lived = ReferencePopulation.in_columns(of_sex, *REFERENCE_COUNTS, scope, over)
        died = died.picked("cause", builder.axes["cause"])
        columns[scope] = [top.opened(one) for one in (counts.people(scope), died, lived)]
    by_age = [one for held in columns.values() for one in held]
    _refuse_other_ages([*by_age, *(top.opened(one) for one in deaths.values() if one.intervals)])
    _fix_ages(builder, by_age, people=[lived for _, _, lived in columns.values()])
    for scope, (people, died, lived) in columns.items():
        add_counts_by_area(builder, "population", people, "age", scope)
        add_counts_by_area(builder, "reference_deaths", died, "age", scope)
        add_counts(builder, scope.name("reference_population"), lived, "age")
    return name


def _reference_area(counts: _Counts) -> str:
    """The area that the setting names. Empty if the reference has columns of its own."""
    text = counts.builder.settings.get(REFERENCE.name, "")
    if not text or counts.builder.files.blank:
        return text
    return named_area([*counts.areas.others, *counts.areas.names], text, REFERENCE)


def _refuse_other_ages(counts: Sequence[LabelledArray], start: float | None = None) -> None:
    """Counts that begin at different ages give too many deaths, or too few."""
    start = min(one.groups.bounds[0] for one in counts) if start is None else start
    for one in counts:
        if one.groups.bounds[0] != start:
            cause = tr("its groups, {first} to {last}, do not make up the ages {span}.")
            first, last = one.groups.labels[0], one.groups.labels[-1]
            raise one.fault((), cause.format(first=first, last=last, span=f"{start:g}+"))


def _fix_ages(
    builder: RecipeBuilder,
    counts: Sequence[LabelledArray],
    *,
    people: Sequence[LabelledArray],
    events: Sequence[LabelledArray] = (),
    oldest: float = OPEN,
) -> None:
    top = OpenGroup(builder)
    for one in () if builder.files.blank else counts:
        refuse_gaps(one)
    bounds = CommonAges.of({f"{one.column} {number}": one.groups for number, one in enumerate(counts)}).bounds
    if top.last_age is None:
        bounds = tuple(bound for bound in bounds if bound <= oldest)
    groups = top.for_counts(top.as_set(AgeGroups(bounds, OPEN)), people=people, events=events)
    if len(groups) < 2:
        raise InputError(tr("the ages make only one group."), "population")
    builder.axis("age", groups.labels)


def _charted(builder: RecipeBuilder, causes: Sequence[Key]) -> int:
    names = [squeezed(cause) for cause in causes]
    wanted = squeezed(builder.settings.get(CHART.name, causes[0]))
    if wanted not in names:
        remedy = Remedy(tr("Use one of: {names}.", names=listed(causes)), CHART.option(causes[-1]))
        raise InputError(tr("the deaths have no such cause."), CHART.flag, remedies=[remedy])
    return names.index(wanted)


def _take_fertility(counts: _Counts, facts: AreaFacts) -> AreaFacts:
    builder = counts.builder
    orders = mothers.birth_orders(builder.files, "births")
    of_orders: list[Where] = [{"order": order} for order in (orders[:1] if TOTAL in orders else orders)]
    rows = [
        {**sex, **order}
        for sex in mothers.rows_of_all_births(builder.files, "births")
        for order in of_orders or [{}]
    ]
    facts = replace(facts, birth_parts=len(rows))
    births = [mothers.settled(counts.events("births", WHOLE, ("age", "area"), where)) for where in rows]
    women = mothers.settled(counts.people(WHOLE, mothers.rows_of_women(builder)))
    groups = mothers.fix_mothers_ages(builder, births, women)
    for name, array in zip([*facts.birth_inputs, "population"], [*births, women], strict=True):
        add_counts_by_area(builder, name, array, mothers.with_other_ages(builder, name, array, groups))
    counts.published[WHOLE] = np.sum([_totals(one) for one in births], axis=0)
    return facts


def _take_life_tables(counts: _Counts) -> None:
    builder, top = counts.builder, OpenGroup(counts.builder)
    if (causes := builder.files.distinct("cause", "deaths")) and TOTAL not in causes:
        cause = tr("a life table needs the deaths from all causes, but these are from {causes}.")
        raise InputError(cause.format(causes=listed(causes)), "deaths")
    scopes = _sexes(builder)
    deaths = [top.opened(counts.events("deaths", scope, ("age", "area"))) for scope in scopes]
    people = [top.opened(counts.people(scope)) for scope in scopes]
    _refuse_other_ages([*deaths, *people], start=0)
    # Every area that has anybody must have somebody in the open group, and every pool some deaths there.
    inhabited = [
        one for every in people for name in counts.areas.names if (one := every.at("area", name)).values.any()
    ]
    of_pools = [every.picked("area", names) for every in deaths for names in counts.areas.pools.values()]
    _fix_ages(builder, [*deaths, *people], people=inhabited, events=of_pools, oldest=_OLDEST_OPEN_GROUP)
    for scope, died, lived in zip(scopes, deaths, people, strict=True):
        add_counts_by_area(builder, "deaths", died, "age", scope)
        add_counts_by_area(builder, "population", lived, "age", scope)
        counts.published[scope] = _totals(died)


def _refuse_a_total(counts: _Counts, facts: AreaFacts) -> None:
    """A total that neither its name nor its code gives away would pull every area towards itself."""
    sizes, names = np.sum(list(counts.sizes.values()), axis=0), counts.areas.names
    for pool in () if AREAS.name in counts.builder.settings else (range(len(names)), *facts.pools):
        largest = max(pool, key=lambda area: sizes[area])
        if len(pool) > 2 and np.isclose(2 * sizes[largest], sizes[list(pool)].sum(), rtol=_LIKE_A_TOTAL):
            cause = tr("{name} is as large as the other areas together, so it seems to be their total.")
            remedy = Remedy(tr("Remove its rows, or list the areas to show."), AREAS.option("A,B,C"))
            raise InputError(cause.format(name=names[largest]), "area", remedies=[remedy])


def _add_withheld(counts: _Counts, facts: AreaFacts) -> None:
    builder = counts.builder
    builder.add_setting(SUPPRESS.name)
    least, causes = float(builder.settings[SUPPRESS.name]), builder.axes.get("cause", ())
    if least < 2 or least % 1:
        raise InputError(tr("give a whole number from 2 up, such as 5."), SUPPRESS.flag)
    total = 0 if len(causes) > 1 and TOTAL in causes else None
    for scope, published in counts.published.items():
        table = np.nan_to_num(published.reshape(len(published), -1), nan=least)
        flags = cells_to_withhold(table, counts.sizes[scope], facts.pools, least, total).reshape(
            published.shape
        )
        builder.add_value(
            scope.name(WITHHELD), flags.astype(float), Source(axes=("area", "cause") if causes else ("area",))
        )
