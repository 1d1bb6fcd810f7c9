"""The years and sexes that a workbook has a table for."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import ANY, SourceTables
from seimei.labels.sexes import SEX_NAMES
from seimei.labels.years import year_or_none
from seimei.model.axes import Axis, Key, axis_from, axis_of
from seimei.model.quantities import scoped
from seimei.model.recipe import Recipe
from seimei.model.scope import Where
from seimei.templates.shared.captions import year_text
from seimei.text import COLON, Text, joined

# Men come first, as in the paper.
SEXES = ("male", "female")
_IN_A_NAME = str.maketrans("-+", "_p")


class Case(NamedTuple):
    """One table. Its year or sex is empty where nothing says which it is."""

    year: Key
    sex: str

    @property
    def period(self) -> str:
        return str(self.year).translate(_IN_A_NAME)

    @property
    def scope(self) -> str:
        """Such as `1990_female`, which ends the names of its quantities and sheets."""
        return "_".join(filter(None, (self.period, self.sex)))

    @property
    def keys(self) -> dict[str, Key]:
        return {key: value for key, value in self._asdict().items() if value}

    @property
    def when(self) -> Text:
        return Text(f"{self.year}年" * bool(self.year), str(self.year))

    @property
    def whom(self) -> Text:
        return joined(SEX_NAMES.get(self.sex, ""), self.when)

    @property
    def partner(self) -> Case:
        return Case(self.year, SEXES[self.sex == SEXES[0]])

    def name(self, quantity: str) -> str:
        return scoped(quantity, self.scope)

    def groups(self, recipe: Recipe) -> Axis:
        """The ages of its counts or rates."""
        return axis_of(recipe, recipe.facts[self.name("ages")])

    def ages(self, recipe: Recipe) -> Axis:
        """The ages of its table."""
        groups = self.groups(recipe)
        if not in_single_years(recipe.settings):
            return groups
        singles = map(str, range(int(groups.start), int(groups.points[-1].lower)))
        return axis_from(f"{groups.name}_single", (*singles, groups.keys[-1]))

    def from_rates(self, recipe: Recipe) -> bool:
        return recipe.facts[self.name("given")] == "rates"

    def labelled(self, label: Text) -> Text:
        return joined(label, self.whom, between=COLON)

    def titled(self, recipe: Recipe, text: Text) -> Text:
        when = year_text(self.year or recipe.facts.get("year", ""))
        subject = joined(recipe.facts.get("area", ""), SEX_NAMES.get(self.sex, ""), when)
        return joined(text, subject, between=COLON)


def in_single_years(settings: Mapping[str, str]) -> bool:
    return settings.get("single_years") == "yes"


def cases_of(recipe: Recipe) -> list[Case]:
    """By year, and then by sex."""
    every = (Case(year, sex) for year in recipe.axes.get("year", ("",)) for sex in (*SEXES, "total", ""))
    return [case for case in every if case.name("given") in recipe.facts]


def find_cases(builder: RecipeBuilder, columns: Sequence[str]) -> list[Case]:
    """A table for each year and sex that any of these columns has. Where none says the year, deaths may."""
    files, chosen = builder.files, builder.settings.get("sex")
    present = [sex for column in columns for sex in files.distinct("sex", column, blank=SEXES)]
    sexes = [chosen] if chosen else [sex for sex in SEXES if sex in present] or ["total" * bool(present)]

    def years_in(sex: str, *columns: str) -> list[Key]:
        wheres = {column: {"sex": sex} if _has_key(files, "sex", column) else ANY for column in columns}
        return list({year: 0 for column in wheres for year in files.distinct("year", column, wheres[column])})

    stated = year_or_none(builder.settings.get("year", "")) or ""
    cases = [
        Case(year, sex)
        for sex in sexes
        for year in years_in(sex, *columns)
        or years_in(sex, *["deaths"] * files.has("first_marriages"))
        or [stated]
    ]
    if years := sorted({case.year for case in cases if case.year}, key=str):
        builder.axis("year", years)
        cases = [Case(year, case.sex) for case in cases for year in ([case.year] if case.year else years)]
    if len(sexes) == 1 and sexes[0]:
        builder.facts["sex"] = sexes[0]
    return sorted(cases, key=lambda case: str(case.year))


def _has_key(files: SourceTables, key: str, column: str) -> bool:
    return any(key in rows.keys for rows in files.tables if column in rows.values)


def add_ages(builder: RecipeBuilder, case: Case, labels: Sequence[Key]) -> str:
    """Each table has an axis of its own, so that its inputs stand together. The first is `age`."""
    if len(labels) < 2:
        raise InputError("a life table needs at least two age groups.", "age")
    builder.facts[case.name("ages")] = axis = case.name("age") if "age" in builder.axes else "age"
    return builder.axis(axis, labels)


def has(builder: RecipeBuilder, case: Case, column: str, where: Where = ANY) -> bool:
    return builder.files.has(column, where, _preferred(case))


def has_over(builder: RecipeBuilder, case: Case, column: str, key: str) -> bool:
    """Whether this table's rows of a column have that key."""
    found = (rows.matching(ANY, _preferred(case)) for rows in builder.files.tables if column in rows.values)
    return any(rows is not None and key in rows.keys for rows in found)


def choose(builder: RecipeBuilder, case: Case, forms: Mapping[str, Sequence[str]]) -> str:
    return builder.files.choose(forms, None, ANY, _preferred(case))


def take(
    builder: RecipeBuilder, case: Case, column: str, where: Where = ANY, over: Sequence[str] = ("age",)
) -> LabelledArray:
    """A column for one table. A file need not say the year or the sex, unless the workbook has several."""
    several = {"year": len(builder.axes.get("year", ())) > 1, "sex": case.sex != builder.facts.get("sex")}
    strict = {key: value for key, value in case.keys.items() if several[key]}
    series = builder.files.take(column, over, {**strict, **where}, _preferred(case))
    return replace(series, where={**case.keys, **where})


def _preferred(case: Case) -> dict[str, tuple[Key]]:
    return {key: (value,) for key, value in case.keys.items()}
