"""Which year comes next, and which of a workbook's years move on with it."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from seimei.inputs.adjustments.reference import ComparedPeriods
from seimei.labels.years import year_or_none
from seimei.model.axes import Key
from seimei.model.recipe import Recipe, Source
from seimei.readers.options import standard_key
from seimei.readers.recorded_options import FileOption, file_options
from seimei.readers.table import Table
from seimei.workflows.tidy import end_of, entries, years_of


def shifted(year: Key, step: int) -> Key:
    """`令和2年` becomes 2021, and `2018-2020` becomes `2019-2021`. What is no year stays as it is."""
    found = year_or_none(year)
    if isinstance(found, str):
        return re.sub(r"\d{4}", lambda end: str(int(end[0]) + step), found)
    return year if found is None else found + step


def step_to_files(last: int, tables: Sequence[Table]) -> int:
    """How many years on from `last` the files are: to the first later year, or else to their latest."""
    reached, by_events = [], []
    for table in tables:
        if ends := [end for end in map(end_of, table.distinct("year")) if end is not None]:
            reached.append(min((end for end in ends if end > last), default=max(ends)))
            if "deaths" in table.values and reached[-1] > last:
                by_events.append(reached[-1])
    # A register of 1 January bears the year after that of the deaths which it serves.
    if by_events and max(reached) == max(by_events) + 1:
        return max(by_events) - last
    return max(reached, default=last + 1) - last


def own_year(recipe: Recipe) -> str:
    """The year of a workbook's titles, or else the latest year of its inputs. Empty if there is none."""
    years = years_of({entry: 0 for name in recipe.inputs for entry in entries(recipe, name)})
    return (
        recipe.facts.get("year") or ComparedPeriods.of(recipe).own_period or str(years[-1] if years else "")
    )


def _with_its_years(period: str) -> set[str]:
    """A year or a period, and every year in it."""
    return {period, *map(str, range(int(period[:4]), int(period[-4:]) + 1))} if period else set()


def _year_axes(recipe: Recipe) -> dict[str, set[str]]:
    return {
        name: set(map(str, keys)) for name, keys in recipe.axes.items() if name.partition("_")[0] == "year"
    }


def _moving(recipe: Recipe) -> set[str]:
    """The years that a rollover moves on: the workbook's own and those of its axes, but no base year."""
    own, base = str(year_or_none(own_year(recipe)) or ""), ComparedPeriods.of(recipe).base_period
    runs, base_years = _year_axes(recipe).values(), _with_its_years(base)
    if base[-4:] >= own[:4]:
        return _with_its_years(own).union(base_years, *runs)
    staying = set().union(*(run for run in runs if run & base_years))
    return _with_its_years(own) | (set().union(*runs) - staying)


def standing(recipe: Recipe) -> list[str]:
    """The inputs that are not renewed each year: a standard population, or a base year's."""
    moving, runs = _moving(recipe), _year_axes(recipe)

    def is_of_base(source: Source) -> bool:
        if "year" in source.where:
            return str(source.where["year"]) not in moving
        return any(runs[axis].isdisjoint(moving) for axis in source.axes if axis in runs)

    return [
        name
        for name, source in recipe.inputs.items()
        if source.column.startswith("standard_") or is_of_base(source)
    ]


def _step(old: Recipe, new: Recipe) -> int:
    then, now = end_of(own_year(old)), end_of(own_year(new))
    return now - then if then and now else 0


def moved_keys(old: Recipe, new: Recipe) -> dict[Key, Key]:
    """The keys of the year axes, each with the key that takes its place. It is not for a series."""
    move = Move(old, _step(old, new))
    return {key: move.key(key) for name in _year_axes(old) for key in old.axes[name]}


def moved_years(old: Recipe, new: Recipe, is_series: bool) -> dict[int, int]:
    """The years that the titles no longer name, each with the year that takes its place."""
    step, last = _step(old, new), end_of(own_year(old))
    if not step or last is None:
        return {}
    years = [last] if is_series else [int(year) for year in _moving(old) if year.isdecimal()]
    return {year: year + step for year in sorted(years) if year <= last}


class Move:
    """A workbook's years, so many years on."""

    def __init__(self, old: Recipe, step: int) -> None:
        self.old, self.step, self._moving = old, step, _moving(old)

    def key(self, year: Key) -> Key:
        return shifted(year, self.step) if str(year_or_none(year)) in self._moving else year

    def text(self, value: str) -> str:
        """Move a setting or a fact on if it is a year or a list of years. Other text stays as it is."""
        parts = value.split(",")
        return ",".join(str(self.key(part)) for part in parts) if all(map(year_or_none, parts)) else value

    def file_year(self, option: FileOption) -> Key:
        """Move one file's own `--where year` on, unless it chose a standard population or a base year."""
        sources = [self.old.inputs[name] for name in standing(self.old)]
        base_years = {str(source.where["year"]) for source in sources if "year" in source.where}
        names = [option.label, *option.columns]
        if str(year_or_none(option.value)) in base_years or any(n.startswith("standard_") for n in names):
            return shifted(option.value, 0)
        return shifted(option.value, self.step)

    def recipe(self) -> Recipe:
        old, options = self.old, dict(self.old.options)
        if "where.year" in options:
            options["where.year"] = str(shifted(options["where.year"], self.step))
        for option in file_options(old.options):
            if standard_key(option.key) == "year":
                options[option.record_name] = str(self.file_year(option))
        axes = {
            name: tuple(map(self.key, keys)) for name, keys in old.axes.items() if name.startswith("year")
        }
        inputs = {
            name: source._replace(
                where={k: self.key(v) if k == "year" else v for k, v in source.where.items()}
            )
            for name, source in old.inputs.items()
        }
        facts = {name: self.text(value) for name, value in old.facts.items()}
        return replace(old, axes={**old.axes, **axes}, facts=facts, options=options, inputs=inputs)
