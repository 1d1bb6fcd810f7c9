"""One line's inputs, taken as `stable` takes them and then handed to the series under the line's name."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from seimei.engine.intervals import OPEN
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.mid_year import MONTH
from seimei.inputs.adjustments.pooled_years import POOL, period_key
from seimei.inputs.count_reader import CountReader
from seimei.inputs.counts import add_counts
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.source_tables import SourceTables
from seimei.labels.ages import AgeGroups, age_groups
from seimei.model.axes import Key, axis_from
from seimei.model.recipe import Source
from seimei.model.scope import Scope
from seimei.templates.stable import inputs as stable
from seimei.templates.stable.equations.paper import LIFE_MOMENTS, NET_MOMENTS
from seimei.templates.stable.facts import broad_bands, covers_all_ages
from seimei.templates.stable.inputs import BIRTHS, FERTILITY, MORTALITY, MOTHERS, WOMEN
from seimei.templates.stable_series.facts import COMPARED, LineFacts, year_of
from seimei.templates.stable_series.inputs.rows import other_populations, without_ages
from seimei.text import COLON, joined, tr

MOMENTS = "moments"
# A population that stops at a closed group of this age has left next to nobody out.
_OLDEST = 99


class LineInputs:
    """`own` is a builder for this line alone, and `whole` is that of the series."""

    def __init__(
        self, scope: Scope, files: SourceTables, whole: RecipeBuilder, is_pooled: bool = False
    ) -> None:
        self.scope, self.files, self.whole, self.is_pooled = scope, files, whole, is_pooled
        self.settings: dict[str, str] = {}
        self.own = RecipeBuilder(files, self.settings, whole.printed)
        self.yearly: list[str] = []
        """The columns with one value a year that it needs. The series takes those for all lines at once."""
        self.fertility = self._form("fertility_given", NET_MOMENTS, FERTILITY, MOTHERS)
        # Fertility by age needs mortality by age, so moments will not do beside it.
        self.mortality = self._form(
            "given", LIFE_MOMENTS if self.fertility == MOMENTS else (), MORTALITY, WOMEN
        )

    def _form(
        self, setting: str, moments: Collection[str], by_age: Mapping[str, Sequence[str]], whom: Scope
    ) -> str | None:
        """The form that the user prefers, if this line has it; else its moments; else the first by age."""
        wanted = self.whole.settings
        if self.files.blank:
            if moments and MOMENTS in (wanted.get("given"), wanted.get("fertility_given")):
                return MOMENTS
            return wanted[setting] if wanted.get(setting) in by_age else next(iter(by_age))
        found = [MOMENTS] if any(self.own.has(column, WOMEN) for column in moments) else []
        found += self._forms_by_age(by_age, whom)
        return wanted[setting] if wanted.get(setting) in found else next(iter(found), None)

    def _forms_by_age(self, forms: Mapping[str, Sequence[str]], whom: Scope) -> list[str]:
        return [
            form
            for form, columns in forms.items()
            if all(self.files.has(column, prefer=whom.prefer) for column in columns)
        ]

    def period_of_counts(self) -> Key | None:
        """The years of the deaths that it would use, or else of the births. None if it would use neither."""
        if self.mortality == "counts":
            years = self.files.distinct("year", "deaths", prefer=WOMEN.prefer)
        elif self.fertility == "births":
            years = self.files.distinct("year", "births", prefer=BIRTHS.prefer)
        else:
            return None
        return period_key(sorted(map(int, years)))

    @property
    def has_every_age(self) -> bool:
        """Whether the mortality that has been taken is a whole life table."""
        return "age" in self.own.axes and covers_all_ages(axis_from("age", self.own.axes["age"]))

    def take(self) -> None:
        self._adjust_years()
        if self.mortality == MOMENTS:
            self._take_moments(LIFE_MOMENTS)
        elif self.mortality:
            self._take_mortality(self.mortality)
        if self.fertility == MOMENTS:
            self._take_moments(NET_MOMENTS)
        else:
            self._take_fertility(self.own.axes["age"])
        self._note_unused()
        if not self.has_every_age:
            self._take_shares("stable_share")
        if not self._take_shares("actual_share"):
            self._take_population()
        facts = LineFacts.of(self.own)
        computed = {"grr": bool(facts.fertility_given), "tfr": facts.counts_sons}
        self.yearly += [
            column for column in COMPARED if self.own.has(column, WOMEN) and not computed.get(column)
        ]

    def take_for_models(self, ages: Sequence[Key]) -> None:
        """Its fertility alone, in groups that fit the ages of the models' life table."""
        self._adjust_years()
        self._take_fertility(ages)

    def _adjust_years(self) -> None:
        """Pass on the settings for counts. To move its women, a line borrows the other years' counts."""
        self.settings["year"] = str(year_of(self.scope))
        if self.is_pooled:
            self.settings[POOL.name], self.files.pooling = self.whole.settings[POOL.name], True
        if MONTH.name in self.whole.settings and self.own.has("population", WOMEN):
            self.settings[MONTH.name] = self.whole.settings[MONTH.name]
            self.own.files = self.files.only(
                [*self.files.tables, *other_populations(self.whole.files, self.scope)]
            )

    def _take_moments(self, moments: Collection[str]) -> None:
        for column in moments:
            if not (self.files.blank or self.own.has(column, WOMEN)):
                remedy = Remedy(tr("Give all of {columns}, or none of them.", columns=", ".join(moments)))
                raise InputError(tr("there is no number."), column, remedies=[remedy])
        self.yearly += moments

    def _take_mortality(self, form: str) -> None:
        names = () if form == "person_years" else ("nax", "last_age")
        self.settings |= {name: self.whole.settings[name] for name in names if name in self.whole.settings}
        self.settings["given"] = form
        stable.take_mortality(self.own)

    def _take_fertility(self, ages: Sequence[Key]) -> None:
        """The line's own share of girls comes before the setting that every line shares."""
        self.settings["fertility_given"] = str(self.fertility)
        shares = self.files.only(without_ages([self.files], "girl_share"))
        counts_sons = self.fertility != "daughter_fertility"
        has_own_share = counts_sons and shares.has("girl_share", prefer=MOTHERS.prefer)
        if has_own_share:
            self.settings["girl_share"] = repr(
                float(shares.take("girl_share", (), prefer=MOTHERS.prefer).values)
            )
        elif counts_sons and "girl_share" in self.whole.settings:
            self.settings["girl_share"] = self.whole.settings["girl_share"]
        stable.take_fertility(self.own, age_groups(ages), needs_sons=True)  # The series shows the TFR.
        if has_own_share:
            self.own.sources["girl_share"] = Source("girl_share")

    def _note_unused(self) -> None:
        if self.files.blank:
            return
        note = self.own.note
        if (self.fertility == MOMENTS and self._forms_by_age(FERTILITY, MOTHERS)) or (
            self.mortality == MOMENTS and self._forms_by_age(MORTALITY, WOMEN)
        ):
            note(tr("the moments are used, in place of the figures by age that the files also have."))
        if self.fertility != MOMENTS and any(map(self.own.has, (*NET_MOMENTS, *LIFE_MOMENTS))):
            note(tr("the figures by age are used, in place of the moments that the files also have."))

    def _take_shares(self, column: str) -> bool:
        """Whether it has this age composition."""
        if not self.own.has(column, WOMEN):
            return False
        shares = self.own.read(column, WOMEN).settled(open_last=True)
        if not _is_whole(shares.groups):
            raise InputError(tr("every age is needed, in groups that break at 15 and 65."), column)
        self.own.add(column, shares, [f"age_{column}"])
        return True

    def _take_population(self) -> None:
        """The actual women, if they are there at every age. A life table from counts has added them."""
        own = self.own
        if not own.has("population", WOMEN):
            return
        has_events = "deaths" in own.sources or "births" in own.sources
        reader = stable.count_reader(own) if has_events else CountReader(own, "population", WOMEN)
        women = own.arrays.get("population") or reader.for_scope(WOMEN).people("population").settled(
            open_last=True
        )
        # A life table pools and moves its population in its own groups.
        groups = age_groups(own.axes["age"]) if reader.period and "deaths" in own.sources else women.groups
        if not _is_whole(groups):
            own.note(tr("population lacks some ages, or does not break at 15 and 65, so it is not compared."))
            return
        if "population" not in own.arrays:
            add_counts(own, "population", women, own.axis("age_population", women.keys[0]))
        if len(reader.period) > 1:
            own.note(tr("The actual population is the mean over the period."))
        own.record(LineFacts(actual="population", years_averaged=len(reader.period)))

    def hand_over(self) -> None:
        """Add all that it has taken to the series. A setting's cell is shared by every line."""
        own, whole, line = self.own, self.whole, self.scope
        whole.facts |= {line.name(name): value for name, value in own.facts.items() if name != "year"}
        whole.axes |= {line.name(name): keys for name, keys in own.axes.items()}
        for name, source in own.sources.items():
            if not source.column:
                whole.add_value(name, own.values[name], source)
                continue
            axes, where = tuple(map(line.name, source.axes)), self._where(source)
            whole.add_value(line.name(name), own.values[name], source._replace(axes=axes, where=where))
            if name in own.arrays:
                whole.arrays[line.name(name)] = replace(own.arrays[name], where=where)
        for warning in own.warnings:
            whole.warn(joined(line.label, warning, between=COLON))
        whole.settings_used |= own.settings_used
        whole.files.taken |= self.files.taken
        for area, column in self.files.described.get("area", {}).items():
            whole.files.describe("area", area, column)

    def _where(self, source: Source) -> dict[str, Key]:
        """The rows that an input came from. In a pooled line, a column of rates keeps its own year."""
        where = dict(self.scope.where)
        if "year" in source.over:
            del where["year"]
        elif self.is_pooled:
            where["year"] = self.files.distinct("year", source.column, prefer=MOTHERS.prefer)[0]
        return {**where, **source.where}


def _is_whole(groups: AgeGroups) -> bool:
    """Whether the groups cover every age and fit the three bands."""
    reaches_the_oldest = groups.last_width == OPEN or groups.bounds[-1] >= _OLDEST
    fits_bands = broad_bands(axis_from("age", groups.labels)) is not None
    return groups.bounds[0] == 0 and reaches_the_oldest and fits_bands
