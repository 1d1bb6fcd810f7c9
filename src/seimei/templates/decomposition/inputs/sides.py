"""The two populations to compare, or the only one, and the years for which their counts are read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from seimei.errors import InputError, Option, Remedy
from seimei.inputs.adjustments.mid_year import MONTH
from seimei.inputs.adjustments.pooled_years import POOL, period_key
from seimei.inputs.adjustments.reference import ComparedPeriods
from seimei.inputs.count_reader import CountReader
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.populations import choices_among, population_named, populations
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.sexes import sex_or_none
from seimei.labels.years import year_or_none
from seimei.model.axes import Key
from seimei.model.scope import Scope, Where
from seimei.model.settings import Setting
from seimei.templates.decomposition.facts import Comparison
from seimei.text import tr

FROM = Setting("from", tr("The year, sex or area to compare from"))
TO = Setting("to", tr("The year, sex or area to compare to"))
_ALL_CAUSES = {"cause": ("total",)}
Forms = Mapping[str, Sequence[str]]
Choice = tuple[str, Key]
"""A key and one of its values, such as the year 2020."""


@dataclass(frozen=True)
class Sides:
    builder: RecipeBuilder
    scopes: tuple[Scope, ...]
    """`from` and `to`, or one unnamed scope. Each picks its population's rows, for all causes together."""

    @classmethod
    def decide(cls, builder: RecipeBuilder, forms: Forms) -> Sides:
        choices = _choices(builder, forms)
        if not choices:
            return cls(builder, (Scope(prefer=_ALL_CAUSES),))
        (key, first), (other_key, second) = choices
        if key != other_key or first == second:
            raise InputError(tr("from and to must be two years, two sexes or two areas."), TO.flag)
        builder.record(Comparison(between=key, from_=str(first), to=str(second)))
        if key == "year":
            ComparedPeriods.record(builder, *sorted((first, second), key=_last_year_first))
        values = {FROM.name: first, TO.name: second}
        scopes = (Scope(side, where={key: value}, prefer=_ALL_CAUSES) for side, value in values.items())
        return cls(builder, tuple(scopes))

    def of_counts(self, side: Scope) -> Scope:
        """The rows in which to look for a side's counts: those of any year, where years are added up."""
        if POOL.name not in self.builder.settings:
            return side
        return replace(side, where={key: value for key, value in side.where.items() if key != "year"})

    def deaths(self, side: Scope) -> LabelledArray:
        """From all causes."""
        return _dated(self._reader(side).events("deaths"), side)

    def deaths_by_cause(self, side: Scope, column: str, where: Where) -> LabelledArray:
        return _dated(self._reader(side).for_scope(Scope(where=side.where)).events(column, where), side)

    def population(self, side: Scope) -> LabelledArray:
        return _dated(self._reader(side).for_scope(Scope(where=side.where)).people("population"), side)

    def _reader(self, side: Scope) -> CountReader:
        """Two years or periods are each read for their own. Two sexes or areas share the first's period."""
        if "year" not in side.where:
            return CountReader(self.builder, "deaths", self.scopes[0]).for_scope(side)
        reader, named = CountReader(self.builder, "deaths", side), side.where["year"]
        if reader.period and period_key(reader.period) != named:
            cause = tr("the deaths are for {found}, which is only part of {period}.")
            raise InputError(
                cause.format(found=period_key(reader.period), period=named), f"--set {side.suffix}"
            )
        return reader


def _last_year_first(period: Key) -> tuple[str, str]:
    return str(period)[-4:], str(period)


def _dated(counts: LabelledArray, side: Scope) -> LabelledArray:
    """Where two periods are compared, counts with no year must not stand for both."""
    if "year" in side.where and "year" not in (*counts.over, *counts.where):
        raise InputError(tr("it has no year column, but two years or periods are compared."), counts.column)
    return counts


def _choices(builder: RecipeBuilder, forms: Forms) -> list[Choice]:
    """What tells the two sides apart, or nothing if there is one population."""
    settings = builder.settings
    named = {side: settings[side.name] for side in (FROM, TO) if side.name in settings}
    if len(named) == 1:
        raise InputError(tr("give both --set from and --set to, or neither."), next(iter(named)).flag)
    if builder.files.blank:
        is_alone = not named and settings.get("causes", "none") != "none"
        return [] if is_alone else [_guessed(text) for text in named.values() or ("male", "female")]
    periods = [period for text in named.values() if (period := year_or_none(text))]
    if POOL.name in settings and len(periods) == 2:
        return [("year", period) for period in periods]
    found = populations(builder.files, forms[builder.choose(forms)][0])
    if POOL.name in settings or (MONTH.name in settings and "year" in settings and not periods):
        # The years make up the period that both sides share.
        found.pop("year", None)
    if not named:
        return _only_pair(found) if found else []
    try:
        return [population_named(found, text, side.name) for side, text in named.items()]
    except InputError as error:
        if not any(isinstance(period, str) for period in periods) or POOL.name in settings:
            raise
        raise error.with_remedies(Remedy(tr("Or add the years up."), POOL.option("years"))) from None


def _guessed(text: str) -> Choice:
    """For an empty template, which has no files to say what kind of thing a name is."""
    if sex := sex_or_none(text):
        return "sex", sex
    return ("year", year) if (year := year_or_none(text)) else ("area", text)


def _only_pair(found: dict[str, list[Key]]) -> list[Choice]:
    """The earlier year to the later, males to females, or else the first in the files to the second."""
    key, values = next(iter(found.items()))
    if key == "sex" and {"male", "female"} <= set(values):
        values = ["male", "female"]
    if len(found) > 1 or len(values) > 2:
        cause = tr("the files hold more than two populations: {choices}.", choices=choices_among(found))
        two = (
            Option("--set", side.name, value, values) for side, value in ((FROM, values[0]), (TO, values[-1]))
        )
        remedies = [Remedy(tr("Choose two."), *two)]
        others = [Option("--where", other, held[0], held) for other, held in found.items() if other != key]
        if others:
            remedies.append(Remedy(tr("Choose one value of each other column too."), *others))
        raise InputError(cause, remedies=remedies)
    return [(key, value) for value in (sorted(values, key=str) if key == "year" else values)]
