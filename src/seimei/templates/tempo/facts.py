"""What a recipe says: the subject, the form of its input, and the scopes and axes of its series."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seimei.engine.diagonals import BEFORE
from seimei.engine.intervals import OPEN
from seimei.engine.mckendrick import years_apart
from seimei.inputs.counts import AdjustedCounts
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.sexes import SEX_NAMES
from seimei.model.axes import AGE, Axis, Key, axis_of, input_axes, interval_axis, last_width
from seimei.model.facts import Facts
from seimei.model.recipe import Recipe
from seimei.model.scope import WHOLE, Scope
from seimei.templates.shared.statuses import STATUSES
from seimei.text import Text, plain, tr, tr_in

PAPER = "hirosima-simulations"
SUBJECTS: Mapping[str, Mapping[str, Sequence[str]]] = {
    "mortality": {
        "qx": ("qx",),
        "mx": ("mx",),
        "counts": ("deaths", "population"),
        "cohort_dx": ("cohort_dx",),
    },
    "marriage": {
        "share_single": ("share_single",),
        "single": ("single", "population"),
        "first_marriage_rate": ("first_marriage_rate",),
        "means": ("mean_age", "never"),
        "statuses": ("population",),
    },
    "fertility": {"fertility": ("fertility",), "means": ("mean_age", "never"), "tfr": ("tfr", "mab")},
    "growth": {"population": ("population",)},
}
"""Each subject's forms of input, in order of preference, with the columns of each."""
FORMS = {form: columns for forms in SUBJECTS.values() for form, columns in forms.items()}
# Bongaarts and Feeney's change in the mean age runs from the year before to the year after.
YEARS_TO_ADJUST = 3


@dataclass(frozen=True)
class TempoFacts(Facts):
    subject: str
    given: str
    """The form of the input."""
    paper: str = ""
    """Set by the build when the inputs are the paper's own."""

    @property
    def from_rates(self) -> bool:
        """Whether marriages or births come as rates by age, which are followed along each cohort."""
        return self.given in ("first_marriage_rate", "fertility")

    @property
    def from_shares(self) -> bool:
        """Whether marriage comes as the share never married, or as the counts behind that share."""
        return self.given in ("share_single", "single", "statuses")

    @property
    def input_names(self) -> Sequence[str]:
        return STATUSES if self.given == "statuses" else FORMS[self.given]


@dataclass(frozen=True)
class ScopeFacts(Facts):
    closed: bool = False
    """Whether mortality is closed by q = 1, at one more age than the inputs have."""
    ages: str = ""
    """The axis that counts are added up into. Empty if the first input already has those ages."""


def scopes_of(recipe: Recipe | RecipeBuilder) -> list[Scope]:
    """The series that stand side by side: sexes, scenarios or birth orders."""
    axes = recipe.axes
    if "sex" in axes:
        return [Scope(str(sex), SEX_NAMES[str(sex)], {"sex": sex}) for sex in axes["sex"]]
    if "scenario" in axes:
        return [Scope(str(i), plain(key), {"scenario": key}) for i, key in enumerate(axes["scenario"], 1)]
    orders = enumerate(axes.get("order", ()), 1)
    return [Scope(str(i), _order_label(str(key)), {"order": key}) for i, key in orders] or [WHOLE]


def _order_label(order: str) -> Text:
    label = tr("Order {order}+") if order.endswith("+") else tr("Order {order}")
    return label.format(order=order.rstrip("+"))


def year_label(year: Key) -> Text:
    return tr_in("a year in a label", "{year}", year=year)


def axes_of(recipe: Recipe, scope: Scope) -> tuple[Axis, ...]:
    """The ages of a scope's inputs, if they have any, and then their years."""
    axes = input_axes(recipe, scope.name(TempoFacts.of(recipe).input_names[0]))
    common_ages = ScopeFacts.of(recipe, scope).ages
    return (axis_of(recipe, common_ages), axes[-1]) if common_ages else axes


def counts_of(recipe: Recipe, scope: Scope, name: str) -> AdjustedCounts:
    age = axes_of(recipe, scope)[0]
    return AdjustedCounts(recipe, name, age, scope, years_apart=True, unknown_by_factor=True)


def rates_before(recipe: Recipe | RecipeBuilder) -> str:
    """What is assumed of the years before the first."""
    return recipe.settings.get("before", BEFORE[0])


def split_form(recipe: Recipe) -> str:
    return recipe.settings.get("form", "corrected")


def conversion_of(recipe: Recipe | RecipeBuilder) -> str:
    return recipe.settings.get("conversion", "constant")


def _years_followed(recipe: Recipe, year: Axis, span: int) -> tuple[int, ...]:
    """The years in which every cohort has been followed from its first age, over `span` ages."""
    return tuple(map(int, year.keys if rates_before(recipe) == "constant" else year.keys[span:]))


def _single_ages(name: str, first: int, last: int, *, ends_open: bool = False) -> Axis:
    return interval_axis(name, "x", AGE, [*map(str, range(first, last)), f"{last}+" if ends_open else last])


@dataclass(frozen=True)
class MortalityShape:
    """The axes of one scope's mortality, and the names under which its d and q stand."""

    scope: Scope
    given_age: Axis
    """The ages of the inputs."""
    age: Axis
    """Those of d and q, with the age that closes the table."""
    exact_age: Axis
    """Those of l. An unclosed table has one more, which nobody should reach."""
    year: Axis
    known_years: tuple[int, ...]
    closed: bool
    d: str
    q: str

    @classmethod
    def of(cls, recipe: Recipe, scope: Scope) -> MortalityShape:
        form, closed = TempoFacts.of(recipe).given, ScopeFacts.of(recipe, scope).closed
        given_age, year = axes_of(recipe, scope)
        oldest = len(given_age) if closed else len(given_age) - 1
        age = _single_ages(scope.name("age_table"), 0, oldest, ends_open=closed)
        return cls(
            scope=scope,
            given_age=given_age,
            age=age,
            exact_age=age if closed else _single_ages(scope.name("age_exact"), 0, oldest + 1),
            year=year,
            known_years=_years_followed(recipe, year, oldest),
            closed=closed,
            d="cohort_dx" if form == "cohort_dx" else "d",
            q="qx" if form == "qx" and not closed else "q",
        )

    @property
    def oldest(self) -> int:
        return len(self.age) - 1


def exact_ages(recipe: Recipe, scope: Scope) -> Axis:
    """From the first age of the marriage or birth rates to ω."""
    age = axes_of(recipe, scope)[0]
    return _single_ages(scope.name("age_exact"), int(age.start), int(age.start) + len(age))


def has_split(recipe: Recipe, scope: Scope) -> bool:
    """Whether tempo and quantum can be told apart. That takes rates, or levels at two dates."""
    facts = TempoFacts.of(recipe)
    return facts.from_rates or (facts.given != "tfr" and len(axes_of(recipe, scope)[-1]) > 1)


def years_with_split(recipe: Recipe, scope: Scope) -> tuple[int, ...]:
    *ages, year = axes_of(recipe, scope)
    if TempoFacts.of(recipe).from_rates:
        return _years_followed(recipe, year, len(ages[0]))
    return tuple(map(int, year.keys[:-1]))


def has_tfr(recipe: Recipe) -> bool:
    return TempoFacts.of(recipe).from_rates or "tfr_1" in recipe.inputs


def has_adjusted_tfr(recipe: Recipe) -> bool:
    return has_tfr(recipe) and len(recipe.axes["year"]) >= YEARS_TO_ADJUST


def ages_followed(recipe: Recipe, scope: Scope) -> Axis:
    """The age groups that have a closed group after them, into which their cohort can be followed."""
    age = axes_of(recipe, scope)[0]
    closed = age.without_last() if last_width(age) == OPEN else age
    return replace(closed.without_last(), name=scope.name("age_followed"))


def growth_periods(recipe: Recipe, scope: Scope) -> dict[int, int]:
    """The pairs of years between which a cohort moves up one age group, as positions: earlier to later."""
    age, year = axes_of(recipe, scope)
    return dict(zip(*years_apart(np.array(year.keys), age.points[0].width), strict=True))
