"""What a recipe says about a marriage life table: its years, its risks, and the axes of its steps."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from seimei.engine.age_split import SPAN
from seimei.engine.intervals import OPEN
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import AGE, Axis, axis_from, axis_of, input_axes
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.settings import Setting
from seimei.templates.shared.captions import year_text
from seimei.templates.shared.late_registration import LateRegistration
from seimei.text import Text, joined, plain, tr

COMPARED = Scope("compared")
"""The scope of the year that Table 4 shows. The table's own year has none."""
MARRIED = ("married",)
REGISTERED = "marriages_registered"
LAST_DURATION = Setting("last_duration", tr("The last duration of the table"), number=True)
FIT_FROM = Setting(
    "fit_from", tr("The first duration to which the tail of divorce is fitted. Default 0"), number=True
)


class Risk(NamedTuple):
    name: str
    symbol: str
    label: Text


HUSBAND_DIES = Risk("q_husband", "QH(t)", tr("Husband dies"))
WIFE_DIES = Risk("q_wife", "QW(t)", tr("Wife dies"))
DIVORCE = Risk("divorce", "D(t)", tr("Probability of divorce"))
RISKS = (HUSBAND_DIES, WIFE_DIES, DIVORCE)
DEATH_OF = {"male": HUSBAND_DIES, "female": WIFE_DIES}
CAUSES = {"husband": tr("Husband's death"), "wife": tr("Wife's death"), "divorce": tr("Divorce")}
"""In the order of `RISKS`."""
SPOUSES = {"male": tr("Husbands"), "female": tr("Wives")}
MARRIAGES = tr("Marriages")
MARRIAGES_BY_AGE = {
    "marriages": MARRIAGES,
    "first_marriages": tr("First marriages"),
    "remarriages": tr("Remarriages"),
}
WEDDING_ANNIVERSARIES = {25: tr("Marriages lasting 25 years"), 50: tr("Marriages lasting 50 years")}


@dataclass(frozen=True)
class MarriageFacts(Facts):
    given: str
    """The form of its input: counts or risks."""
    year: str = ""
    """From counts, that of the divorces, or their period if they are pooled."""
    compare_year: str = ""


@dataclass(frozen=True)
class Fractions(Facts):
    """Of one year's table."""

    fractions_from: int = -1
    """The duration from which l would round to nothing, and so has two decimals. -1 if there is none."""


def from_counts(recipe: Recipe) -> bool:
    return MarriageFacts.of(recipe).given == "counts"


def scopes_of(recipe: Recipe) -> list[Scope]:
    """The table's own year, and any that is compared with it. Each is labelled with its year."""
    facts = MarriageFacts.of(recipe)
    own, compared = Scope("", year_text(facts.year)), Scope(COMPARED.suffix, year_text(facts.compare_year))
    return [own, compared] if facts.compare_year else [own]


def with_year(recipe: Recipe, scope: Scope, label: Text) -> Text:
    """A label, followed by the year where the workbook has two."""
    return joined(label, scope.label) if MarriageFacts.of(recipe).compare_year else label


def scope_labels(recipe: Recipe) -> dict[str, Text]:
    return {scope.suffix: with_year(recipe, scope, plain("")) for scope in scopes_of(recipe)}


def durations(recipe: Recipe, scope: Scope) -> Axis:
    return axis_of(recipe, scope.name("duration"))


def anniversaries(recipe: Recipe, scope: Scope) -> list[int]:
    """Those at which the marriages that last are a headline, as far as the table goes."""
    return [t for t in WEDDING_ANNIVERSARIES if t < len(durations(recipe, scope))]


def is_rounded_up(recipe: Recipe, scope: Scope) -> bool:
    """Tachi and Kawakami, whose table is Table 4, round l up, cut e short, and count one more year of l."""
    return recipe.printed and scope == COMPARED


def all_durations(recipe: Recipe) -> Axis:
    """The durations for which counts give risks. The table may end earlier."""
    return axis_of(recipe, "duration_all")


def five_year_durations(recipe: Recipe) -> Axis:
    starts = range(0, len(all_durations(recipe)), SPAN)
    return axis_from("duration_five", tuple(f"{t}-{t + SPAN - 1}" for t in starts))


def has_tail(recipe: Recipe) -> bool:
    """Whether divorce at long durations follows a fitted curve."""
    return "duration_fitted" in recipe.axes


def fit_from(recipe: Recipe) -> float:
    return float(recipe.settings.get(FIT_FROM.name, 0))


def divorces_of(recipe: Recipe) -> AdjustedCounts:
    return AdjustedCounts(recipe, "divorces", axis_of(recipe, "duration_divorces"))


def divorce_years(recipe: Recipe) -> list[int]:
    """One year, or several if they are pooled."""
    _, *years = input_axes(recipe, "divorces")
    return list(map(int, years[0].keys if years else [MarriageFacts.of(recipe).year]))


class Cohorts(NamedTuple):
    """The marriages that the divorces come from. Duration t belongs to t years before the last of `years`."""

    name: str
    years: Axis

    @property
    def last_year(self) -> int:
        return int(self.years.keys[-1])


def cohorts_of(recipe: Recipe) -> Cohorts:
    """Each year's marriages or, where divorces are pooled, the sums of as many years' marriages."""
    years, pooled = axis_of(recipe, "year_cohort"), divorce_years(recipe)
    if len(pooled) == 1:
        return Cohorts("cohort", years)
    return Cohorts("cohort_all_years", axis_from("year_cohort_sums", years.keys[pooled[-1] - pooled[0] :]))


def registrations_of(recipe: Recipe) -> LateRegistration:
    return LateRegistration(recipe, REGISTERED)


def is_scaled(recipe: Recipe) -> bool:
    """Whether the marriages by age are scaled up for those that are yet to be registered."""
    return divorce_years(recipe)[-1] in registrations_of(recipe).estimated_years


def marriage_ages(recipe: Recipe, sex: str) -> Axis:
    return axis_of(recipe, f"age_married_{sex}")


def marriages_by_age(recipe: Recipe, sex: str) -> list[AdjustedCounts]:
    """All marriages, or else first marriages and remarriages."""
    given = (name for name in MARRIAGES_BY_AGE if f"{name}_{sex}" in recipe.inputs)
    return [AdjustedCounts(recipe, name, marriage_ages(recipe, sex), Scope(sex)) for name in given]


def years_spanned(groups: Axis) -> list[int]:
    """How many single ages each group of marriages is spread over. An open group stands at its first."""
    return [1 if point.width == OPEN else int(point.width) for point in groups.points]


def single_ages(recipe: Recipe) -> tuple[Axis, Axis]:
    """The ages at which either sex marries, and all that they reach."""
    groups = [marriage_ages(recipe, sex) for sex in SPOUSES]
    start = int(min(axis.start for axis in groups))
    stop = int(max(axis.start + sum(years_spanned(axis)) for axis in groups))
    ages = tuple(map(str, range(start, stop + len(all_durations(recipe)) - 1)))
    # Not from labels: the oldest may lie past any age that a label can have.
    reached = Axis("age_reached", "x", AGE, ages, widths=(1.0,) * len(ages), start=start)
    return axis_from("age_at_marriage", ages[: stop - start]), reached
