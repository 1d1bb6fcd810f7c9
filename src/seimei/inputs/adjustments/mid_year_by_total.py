"""The other way to mid-year: the total moves at a rate of growth that is given, and its parts pro rata.

`MidYear` finds each column's growth in another year's rows. Here it is the setting `growth`, or comes from
the column `previous_population`.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from seimei.engine import adjust
from seimei.engine.arrays import Floats, require
from seimei.errors import InputError, Remedy
from seimei.inputs.adjustments.mid_year import JULY, MONTH, MidYear
from seimei.inputs.counts import AdjustedCounts
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.model import units
from seimei.model.axes import Axis, locating, lower_bounds
from seimei.model.equations import Equations
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.text import Text, joined, tr

GROWTH = Setting("growth", tr("Yearly growth, which moves the population to mid-year"), number=True)
PREVIOUS = "previous_population"
MID_YEAR = tr("Mid-year population")
_YEARLY_GROWTH = tr("Yearly growth")
_MOST_GROWTH = 0.1
_OCTOBER = 10


@dataclass(frozen=True)
class MidYearByTotal:
    """The move of one scope's population. If any scope of a workbook is moved this way, all are."""

    recipe: Recipe
    scope: Scope
    groups: Axis

    settings = (
        GROWTH,
        MONTH._replace(
            help=tr(
                "The month on whose first day people were counted. With growth or previous_population, "
                "default 10. With neither, another year's count moves them to mid-year"
            )
        ),
    )

    @staticmethod
    def is_chosen(builder: RecipeBuilder) -> bool:
        """Whether `population_month` means this move and not `MidYear`'s. An empty template has no other."""
        return GROWTH.name in builder.settings or builder.has(PREVIOUS) or builder.files.blank

    @staticmethod
    def require_same_years(previous: LabelledArray, population: LabelledArray) -> None:
        """Where years are pooled, growth must compare like with like."""
        years = {array.where["year"] for array in (previous, population) if "year" in array.where}
        if len(years) > 1 or previous.keys[1:] != population.keys[1:]:
            raise previous.fault((), tr("it is not given for the same years as the population."))

    @staticmethod
    def record(builder: RecipeBuilder, scopes: Sequence[Scope]) -> None:
        """Add the settings and the note, once each scope's `previous_population` has been added."""
        lacking = [scope for scope in scopes if scope.name(PREVIOUS) not in builder.sources]
        is_asked = len(lacking) < len(scopes) or builder.settings.keys() & {GROWTH.name, MONTH.name}
        if not (is_asked and MidYearByTotal.is_chosen(builder)):
            return
        growth, month = builder.number(GROWTH.name), MidYear.month(builder) or _OCTOBER
        if growth is not None and not lacking:
            cause = tr("the files have previous_population, which gives the growth.")
            raise InputError(cause, GROWTH.flag, remedies=[Remedy(tr("Leave it out."))])
        if growth is not None and abs(growth) > _MOST_GROWTH:
            cause = tr("{growth:g} is no population's yearly growth.", growth=growth)
            remedy = Remedy(tr("If it is in per cent, divide by 100."), GROWTH.option(growth / 100))
            raise InputError(cause, GROWTH.flag, remedies=[remedy])
        if lacking:
            why = tr("moving to mid-year needs it, or previous_population for {whom}.", whom=lacking[0].label)
            builder.add_setting(GROWTH.name, why=why)
        builder.add_setting(MONTH.name, _OCTOBER)
        builder.settings_used.add(MONTH.name)
        note = tr(
            "The population on the first day of month {month:g} is moved to 1 July, at its rate of growth."
        )
        builder.note(note.format(month=month))

    @staticmethod
    def applies_to(recipe: Recipe) -> bool:
        return GROWTH.name in recipe.inputs or any(one.column == PREVIOUS for one in recipe.inputs.values())

    @staticmethod
    def declare_settings(equations: Equations) -> None:
        """The month and any one rate of growth, which all scopes share."""
        if not MidYearByTotal.applies_to(equations.recipe):
            return
        equations.given(MONTH.name, "", "Month of the count", units.MONTH, least=1, most=12)
        equations.let(
            f"months = {MONTH.name} - {JULY}", None, "Months after 1 July", units.MONTHS, decimals=0
        )
        if GROWTH.name in equations.recipe.inputs:
            equations.given(
                GROWTH.name, "r", _YEARLY_GROWTH, units.PER_YEAR, least=-_MOST_GROWTH, most=_MOST_GROWTH
            )

    @property
    def previous(self) -> AdjustedCounts | None:
        """The population a year before, if this scope has one. Its growth is then the quantity `r`."""
        has_one = self.scope.name(PREVIOUS) in self.recipe.inputs
        return AdjustedCounts(self.recipe, PREVIOUS, self.groups, self.scope) if has_one else None

    def declare(self, equations: Equations, total: Quantity, parts: Mapping[str, tuple[str, Text]]) -> None:
        """Declare `P`, and `P_KEY` for each of `parts`, which has the full name and the label of each."""
        let = equations.section(scope=self.scope, over=self.groups, source=equations.source, decimals=0).let
        age, everyone, unit, r = self.groups.name, total.full_name, total.unit, GROWTH.name
        if self.previous:
            before = self.previous.declare(
                equations, "P", self.scope.labelled(tr("Population a year before"))
            )
            r = let(
                f"r = {everyone} / {before.name} - 1", None, _YEARLY_GROWTH, units.PER_YEAR, decimals=5
            ).name
            label = tr("The population is within a factor of two of that a year before")
            equations.section(scope=self.scope).require("AND(MIN(r) > -1 / 2, MAX(r) < 1)", label)
        call = f"ADJUST_MID_YEAR({age}, {everyone}, {r}, months)"
        let(f"P = {everyone} / (1 + {r}) ** (months / 12)", None, MID_YEAR, unit, function=call)
        for key, (part, label) in parts.items():
            call = f"ADJUST_UNKNOWN({age}, {part}, {everyone}, P)"
            let(f"P_{key} = {part} * P / {everyone}", None, joined(MID_YEAR, label), unit, function=call)

    def apply(self, inputs: Inputs, total: Floats, parts: Mapping[str, Floats]) -> dict[str, Floats]:
        """The parts at mid-year, from the engine."""
        ages = lower_bounds(self.groups)
        with locating(self.groups, self.scope.label):
            require(
                total > 0, "population", tr("nobody is this age, so there is nobody to move to mid-year.")
            )
            if self.previous:
                before = self.previous.values(inputs)
                cause = tr(
                    "{value} is too far from the population a year later. Check its unit and its ages."
                )
                require((before > total / 2) & (before < total * 2), PREVIOUS, cause, before)
                growth = total / before - 1
            else:
                growth = inputs[GROWTH.name][..., None]
            moved = adjust.mid_year(ages, total, growth, float(inputs[MONTH.name].flat[0]) - JULY)
            return {key: adjust.share_unknown(ages, part, total, moved) for key, part in parts.items()}
