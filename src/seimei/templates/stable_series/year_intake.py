"""One year's inputs, taken as `stable` takes them and then handed to the series under the year's name."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import SourceTables
from seimei.labels.ages import age_groups
from seimei.model.axes import Key, axis_from
from seimei.model.recipe import Source
from seimei.model.scope import Prefer
from seimei.templates.shared.counts import add_counts
from seimei.templates.stable import inputs as stable
from seimei.templates.stable.growth import NET_MOMENTS
from seimei.templates.stable.inputs import FERTILITY, MORTALITY, WOMEN
from seimei.templates.stable.structure import LIFE_MOMENTS, broad_bands, covers_all_ages
from seimei.templates.stable_series.rates import COMPARED
from seimei.templates.stable_series.sorting import stacked
from seimei.templates.stable_series.years import Year
from seimei.text import tr

MOMENTS = "moments"
MOTHERS = {"sex": ("female", "total")}
# A population that stops at a closed group of this age has left next to nobody out.
_OLDEST = 99


@contextmanager
def naming(year: Year) -> Iterator[None]:
    """Give errors their year, and advice that holds in a series."""
    try:
        yield
    except InputError as error:
        cause = error.cause.replace("--set last_ex=YEARS,", "a column ex with").replace(
            "give last_ex,", "give a column ex with"
        )
        place = ", ".join(filter(None, (f"year {year.key}", error.place)))
        raise InputError(cause, error.argument, error.position, place) from None


def report(whole: SourceTables, part: SourceTables) -> None:
    """Tell the whole supply which files a part of it used, and for which area."""
    whole.taken |= part.taken
    for area, column in part.described.get("area", {}).items():
        whole.described.setdefault("area", {}).setdefault(area, column)


class YearIntake:
    def __init__(self, year: Year, files: SourceTables, whole: RecipeBuilder) -> None:
        self.year, self.whole = year, whole
        self.settings: dict[str, str] = {}
        self.own = RecipeBuilder(files, self.settings, whole.printed)
        self.yearly: list[str] = []
        """The columns with one value a year that it needs. Those inputs run over the years."""
        self.fertility = self._form("fertility_given", NET_MOMENTS, FERTILITY, MOTHERS)
        self.mortality_by_age = self._form("given", (), MORTALITY, WOMEN)

    def _form(
        self, setting: str, moments: Collection[str], by_age: Mapping[str, Sequence[str]], prefer: Prefer
    ) -> str | None:
        """The form that the user prefers, if this year has it; else its moments; else the first by age."""
        files, wanted = self.own.files, self.whole.settings
        if files.blank:
            if moments and MOMENTS in (wanted.get("given"), wanted.get("fertility_given")):
                return MOMENTS
            return wanted[setting] if wanted.get(setting) in by_age else next(iter(by_age))
        found = [MOMENTS] * any(files.has(column, prefer=WOMEN) for column in moments)
        found += [name for name, needs in by_age.items() if all(files.has(c, prefer=prefer) for c in needs)]
        return wanted[setting] if wanted.get(setting) in found else next(iter(found), None)

    def take(self) -> None:
        files = self.own.files
        by_age = self.fertility != MOMENTS
        mortality = self.mortality_by_age if by_age else self._form("given", LIFE_MOMENTS, MORTALITY, WOMEN)
        if mortality == MOMENTS:
            self._take_moments(LIFE_MOMENTS)
        elif mortality:
            self._take_survival(mortality)
        if by_age:
            self.take_fertility(self.own.axes["age"])
        else:
            self._take_moments(NET_MOMENTS)
        self._note_unused(mortality)
        if "age" not in self.own.axes or not covers_all_ages(axis_from("age", self.own.axes["age"])):
            self._take_shares("stable_share")
        if not self._take_shares("actual_share"):
            self._take_population()
        computed = {"grr": by_age, "tfr": by_age and self.fertility != "daughter_fertility"}
        self.yearly += [c for c in COMPARED if files.has(c, prefer=WOMEN) and not computed.get(c)]

    def _take_moments(self, moments: Collection[str]) -> None:
        files = self.own.files
        for column in moments:
            if not (files.blank or files.has(column, prefer=WOMEN)):
                cause = f"there is no number. Give all of {', '.join(moments)}, or none of them."
                raise InputError(cause, column)
        self.yearly += moments

    def _take_survival(self, form: str) -> None:
        names = () if form == "person_years" else ("nax", "last_age")
        self.settings |= {name: self.whole.settings[name] for name in names if name in self.whole.settings}
        self.settings["given"] = form
        stable.take_survival(self.own)

    def take_fertility(self, ages: Sequence[Key]) -> None:
        self.settings["fertility_given"] = str(self.fertility)
        share = None
        if self.fertility != "daughter_fertility":
            files = stacked([self.own.files], "girl_share")
            if files.has("girl_share", prefer=MOTHERS):
                share = files.take("girl_share", ("year",), prefer=MOTHERS)
                self.settings["girl_share"] = repr(float(share.values[0]))
                report(self.own.files, files)
            elif "girl_share" in self.whole.settings:
                self.settings["girl_share"] = self.whole.settings["girl_share"]
        stable.take_fertility(self.own, age_groups(ages))
        if share is not None:
            self.own.sources["girl_share"] = Source("girl_share")

    def _note_unused(self, mortality: str | None) -> None:
        if self.own.files.blank:
            return
        passed_over = (self.fertility == MOMENTS and self._form("", (), FERTILITY, MOTHERS)) or (
            mortality == MOMENTS and self.mortality_by_age
        )
        if passed_over:
            self.own.note(
                tr("the moments are used, in place of the figures by age that the files also have.")
            )
        if self.fertility != MOMENTS and any(self.own.files.has(c) for c in (*NET_MOMENTS, *LIFE_MOMENTS)):
            self.own.note(
                tr("the figures by age are used, in place of the moments that the files also have.")
            )

    def _take_shares(self, column: str) -> bool:
        if not self.own.files.has(column, prefer=WOMEN):
            return False
        shares = self.own.files.take(column, prefer=WOMEN).settled(open_last=True)
        if not _is_whole(shares):
            raise InputError("every age is needed, in groups that break at 15 and 65.", column)
        self.own.add(column, shares, [f"age_{column}"])
        return True

    def _take_population(self) -> None:
        """The actual women, where there are all of them. A life table from counts has them already."""
        own = self.own
        if "population" in own.arrays:
            population = own.arrays["population"]
        elif own.files.has("population", prefer=WOMEN):
            population = own.files.take("population", prefer=WOMEN).settled(open_last=True)
        else:
            return
        if not _is_whole(population):
            own.note(tr("population lacks some ages, or does not break at 15 and 65, so it is not compared."))
            return
        if "population" not in own.arrays:
            add_counts(own, "population", population, own.axis("age_population", population.keys[0]))
        own.facts["actual"] = "population"

    def hand_over(self) -> None:
        own, whole, year = self.own, self.whole, self.year
        whole.facts |= {year.name(name): value for name, value in own.facts.items()}
        whole.axes |= {year.name(name): keys for name, keys in own.axes.items()}
        for name, source in own.sources.items():
            if not source.column:
                whole.add_value(name, own.values[name], source)
                continue
            axes, where = tuple(map(year.name, source.axes)), {**year.where, **source.where}
            whole.add_value(year.name(name), own.values[name], source._replace(axes=axes, where=where))
            if name in own.arrays:
                whole.arrays[year.name(name)] = replace(own.arrays[name], where=where)
        report(whole.files, own.files)


def _is_whole(population: LabelledArray) -> bool:
    groups = population.groups
    ends = groups.last_width == OPEN or groups.bounds[-1] >= _OLDEST
    return groups.bounds[0] == 0 and ends and broad_bands(axis_from("age", groups.labels)) is not None
