"""Reads one table's columns, and fills in the ages at which nobody has married."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.mid_year import MONTH
from seimei.inputs.adjustments.mid_year_by_total import GROWTH, MidYearByTotal
from seimei.inputs.count_reader import CountReader
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import ANY
from seimei.labels.ages import AgeGroups
from seimei.model.axes import Key
from seimei.model.scope import Scope, Where
from seimei.templates.multistate.facts import MARRIAGE_AGE, TableFacts, is_pooled, sex_of, year_of
from seimei.text import tr


def _required_keys(builder: RecipeBuilder, scope: Scope) -> Where:
    """A file need not say the year or the sex, unless the workbook has several."""
    several = {
        "year": len(builder.axes.get("year", ())) > 1,
        "sex": sex_of(scope) != builder.facts.get("sex"),
    }
    return {key: values[0] for key, values in scope.prefer.items() if several[key]}


def _tagged(array: LabelledArray, scope: Scope) -> LabelledArray:
    """With the table's year and sex, even if its file did not say them, so that a rollover knows them."""
    keys = {key: values[0] for key, values in scope.prefer.items() if key not in array.over}
    return replace(array, where={**keys, **array.where})


def read(builder: RecipeBuilder, scope: Scope, column: str, over: Sequence[str] = ("age",)) -> LabelledArray:
    """A column that is neither pooled nor moved."""
    return _tagged(builder.read(column, replace(scope, where=_required_keys(builder, scope)), over), scope)


class TableCounts:
    """Reads the counts of one year and sex through the pipeline. `beside` lends its period to this one."""

    def __init__(self, builder: RecipeBuilder, scope: Scope, beside: TableCounts | None = None) -> None:
        self.builder, self.scope = builder, scope
        self._required = _required_keys(builder, scope)
        by_other_year = MONTH.name in builder.settings and not MidYearByTotal.is_chosen(builder)
        if by_other_year and len(builder.files.distinct("year", "population")) < 2:
            remedy = Remedy(tr("Or give the yearly growth."), GROWTH.option("NUMBER"))
            cause = tr("moving it to mid-year needs another year's count.")
            raise InputError(cause, "population", remedies=[remedy])
        rows = replace(scope, where=self._required)
        if by_other_year and year_of(scope):
            # The reader has to see the other years' rows too.
            where = {**self._required, "year": year_of(scope)}
            rows = replace(scope, where=where, prefer={"sex": scope.prefer["sex"]})
        lead = "first_marriages" if builder.files.distinct("year", "first_marriages") else "deaths"
        period = beside._reader.period if beside else ()
        self._reader: CountReader = CountReader(builder, lead, rows, period=period, to_mid_year=by_other_year)

    @property
    def years(self) -> Sequence[Key]:
        """The table's year, or each of those that are pooled."""
        return self._reader.period or [year_of(self.scope)]

    def has(self, column: str, where: Where = ANY) -> bool:
        return self.builder.files.has(column, where, self.scope.prefer)

    def events(self, column: str, where: Where = ANY, over: Sequence[str] = ("age",)) -> LabelledArray:
        # Events with no year of their own must not stand for each of several years.
        files, wanted = self.builder.files, {**self._required, **where}
        if "year" in wanted and not (files.blank or self.has(column, wanted)):
            raise files.lacking(column, wanted)
        return _tagged(self._reader.events(column, where, over), self.scope)

    def people(self, column: str, where: Where = ANY) -> LabelledArray:
        return _tagged(self._reader.people(column, where), self.scope)

    def two_way_tables(self, column: str, across: str) -> list[LabelledArray]:
        """A column by age and a second key: one table, or one for each pooled year that has any."""
        years = [year for year in self.years if is_pooled(self.builder) and self.has(column, {"year": year})]
        if not years:
            return [read(self.builder, self.scope, column, ("age", across))]
        scopes = (replace(self.scope, where={**self._required, "year": year}) for year in years)
        return [_tagged(self.builder.read(column, scope, ("age", across)), scope) for scope in scopes]

    def runs_over(self, column: str, key: str) -> bool:
        """Whether this table's rows of a column have that key."""
        holding = (rows for rows in self.builder.files.tables if column in rows.values)
        own = (rows.matching(ANY, self.scope.prefer) for rows in holding)
        return any(rows is not None and key in rows.keys for rows in own)


def add_ages(builder: RecipeBuilder, scope: Scope, groups: AgeGroups) -> str:
    """Each table has an axis of its own, so that its inputs stand together. The first is plain `age`."""
    if len(groups) < 2:
        raise InputError(tr("a life table needs at least two age groups."), "age")
    axis = scope.name("age") if "age" in builder.axes else "age"
    builder.record(TableFacts(ages=axis), scope)
    return builder.axis(axis, groups.labels)


def from_childhood(builder: RecipeBuilder, array: LabelledArray, everyone: AgeGroups) -> LabelledArray:
    """Extend something that children do not do to the first age of `everyone`, with 0 for their blanks.

    A first group such as "19 and under" starts at the age of marriage.
    """
    if builder.files.blank:
        return array
    bounds = array.groups.bounds
    if len(bounds) > 1 and bounds[0] < MARRIAGE_AGE < bounds[1] and MARRIAGE_AGE in everyone.bounds:
        bounds = (MARRIAGE_AGE, *bounds[1:])
    added = tuple(x for x in everyone.bounds if x < bounds[0]) if bounds[0] <= MARRIAGE_AGE else ()
    groups = AgeGroups((*added, *bounds), array.groups.last_width)
    values = np.concatenate([np.full((len(added), *array.values.shape[1:]), np.nan), array.values])
    children = values[: sum(x <= MARRIAGE_AGE for x in groups.bounds[1:])]
    if np.isnan(children).any():
        children[np.isnan(children)] = 0
        note = tr("Under age {marriage_age} nobody has married, so the other columns' blanks there are 0.")
        builder.note(note.format(marriage_age=MARRIAGE_AGE))
    return replace(
        array.relabelled(groups),
        values=values,
        origin=lambda at: array.origin((at[0] - len(added), *at[1:])) if at[0] >= len(added) else "",
    )


def with_children(single: LabelledArray, total: LabelledArray) -> LabelledArray:
    """The never married, where tables by status start at 15. Below that age they are the total."""
    if MARRIAGE_AGE not in total.groups.bounds[1:] or MARRIAGE_AGE not in single.groups.bounds:
        return single
    young, adult = total.groups.bounds.index(MARRIAGE_AGE), single.groups.bounds.index(MARRIAGE_AGE)
    if np.nansum(single.values[:adult]) or single.keys[1:] != total.keys[1:]:
        return single
    groups = AgeGroups(total.groups.bounds[:young] + single.groups.bounds[adult:], single.groups.last_width)
    return replace(
        single.relabelled(groups),
        values=np.concatenate([total.values[:young], single.values[adult:]]),
        origin=lambda at: (
            total.origin(at) if at[0] < young else single.origin((at[0] - young + adult, *at[1:]))
        ),
    )
