"""The mean age M1 and the share λ without the event at each date: as given, as SMAM, or from rates."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import require
from seimei.engine.smam import UPPER_AGE, SingulateMean, smam
from seimei.model import units
from seimei.model.axes import Axis, input_axes, last_width, lower_bounds
from seimei.model.quantities import Quantity, constant
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.axes import bounds_and_widths, given
from seimei.templates.shared.statuses import STATUS_NAMES, STATUSES
from seimei.templates.tempo import lexis
from seimei.templates.tempo.event_inputs import FERTILITY_FORMS, MARRIAGE_FORMS, RATES
from seimei.templates.tempo.strands import Strand, locating_in
from seimei.text import Text, joined, tr

UPPER = tr("Upper age")
MEAN = tr("Mean age")
SMAM = tr("Singulate mean age at marriage")
NEVER = tr("Share without the event")
SHARE_SINGLE = tr("Share never married")
WITHOUT = tr("Share of the cohort still without the event")
_YEARS = tr("Years without the event")
RATE = {"first_marriage_rate": tr("First marriage rate"), "fertility": tr("Fertility rate")}
_UNITS = {
    "never": units.SHARE,
    "I": units.YEARS,
    "mean_age": units.AGE,
    "mab": units.AGE,
    "tfr": units.PER_PERSON,
}
_HAJNAL = "(I{0} - upper_age * never{0}) / (1 - never{0})"


def axes_of(recipe: Recipe, strand: Strand) -> tuple[Axis, ...]:
    """Those of the strand's first input: any ages, then the years."""
    form = recipe.facts["given"]
    first = STATUSES[0] if form == "statuses" else (MARRIAGE_FORMS | FERTILITY_FORMS)[form][0]
    return input_axes(recipe, strand.name(first))


def exact_ages(recipe: Recipe, strand: Strand) -> Axis:
    """From the first age of the rates to ω."""
    age = axes_of(recipe, strand)[0]
    return lexis.single_age_axis(strand.name("age_exact"), int(age.start), int(age.start) + len(age))


def levels(recipe: Recipe, strand: Strand) -> list[Quantity]:
    """`mean_age`, `never` and, unless it is an input, `upper_age`."""
    form = recipe.facts["given"]
    if form != "means":
        return _from_rates(recipe, strand) if form in RATES else _from_shares(recipe, strand)
    return [
        given(recipe, "mean_age", strand.words(MEAN), strand.scope, symbol="M1", unit=units.AGE),
        given(recipe, "never", strand.words(NEVER), strand.scope, symbol="λ", most=1, unit=units.SHARE),
    ]


def _shares(recipe: Recipe, strand: Strand) -> list[Quantity]:
    form, label = recipe.facts["given"], strand.words(SHARE_SINGLE)
    if form == "share_single":
        return [given(recipe, form, label, strand.scope, symbol="", most=1, unit=units.SHARE)]
    names = {status: STATUS_NAMES[status] for status in STATUSES}
    formula = f"never_married / ({' + '.join(STATUSES)})"
    if form == "single":
        names = {"single": STATUS_NAMES["never_married"], "population": tr("Population")}
        formula = "single / population"
    counts = [
        given(recipe, name, strand.words(words), strand.scope, symbol="", unit=units.PERSONS)
        for name, words in names.items()
    ]
    return [
        *counts,
        Quantity("share_single", label, formula, over=counts[0].over, symbol="", unit=units.SHARE),
    ]


def _from_shares(recipe: Recipe, strand: Strand) -> list[Quantity]:
    age, year = axes_of(recipe, strand)
    younger, older = "[x.last - 1]", "[x.last]"
    never = f"(share_single{younger} + share_single{older}) / 2"
    if len(set((age.widths or ())[-2:])) > 1:
        never = (
            f"(share_single{younger} * n{older} + share_single{older} * n{younger}) / (n{younger} + n{older})"
        )
    lived = "x[x.first] + SUMPRODUCT(n[:x.last - 1], share_single[:x.last - 1])"
    call = f"({age.name}, share_single)"
    return [
        *_shares(recipe, strand),
        *bounds_and_widths(age),
        lexis.midpoints(age),
        constant("upper_age", strand.words(UPPER), UPPER_AGE, symbol="ω", unit=units.AGE),
        Quantity("I", _YEARS, lived, over=year, decimals=3, unit=units.YEARS),
        Quantity(
            "never",
            tr("Never married at 50"),
            never,
            over=year,
            symbol="λ",
            function=f"MARRIAGE_NEVER{call}",
            each=year,
            unit=units.SHARE,
        ),
        Quantity(
            "mean_age",
            SMAM,
            _HAJNAL.format(""),
            over=year,
            symbol="M1",
            decimals=3,
            function=f"MARRIAGE_SMAM{call}",
            each=year,
            unit=units.AGE,
        ),
    ]


def _from_rates(recipe: Recipe, strand: Strand) -> list[Quantity]:
    (age, year), form, exact = axes_of(recipe, strand), recipe.facts["given"], exact_ages(recipe, strand)
    after = int(year.keys[-1]) + 1
    lived = "first_age + SUM(l{0}) - (1 + never{0}) / 2"

    def yearly(
        name: str, label: Text, formula: str, symbol: str, decimals: int, measure: str = ""
    ) -> Quantity:
        function = events_call(recipe, strand, measure) if measure else None
        return Quantity(
            name,
            label,
            formula,
            over=year,
            symbol=symbol,
            decimals=decimals,
            function=function,
            unit=_UNITS[name],
        )

    def at_the_end(name: str, label: Text, formula: str, symbol: str) -> Quantity:
        words = joined(strand.words(label), tr("start of {after}", after=after))
        return Quantity(f"{name}_next", words, formula, symbol=symbol, unit=_UNITS[name])

    return [
        given(recipe, form, strand.words(RATE[form]), strand.scope, symbol="dx", most=1, unit=units.RATE),
        *lexis.followed(recipe, exact, year, form, strand.words(WITHOUT)),
        lexis.midpoints(age),
        constant("first_age", strand.words(tr("First age")), age.start, symbol="", unit=units.AGE),
        constant("upper_age", strand.words(UPPER), exact.points[-1].lower, symbol="ω", unit=units.AGE),
        yearly("never", NEVER, "l[x.last]", "λ", 5, "never"),
        yearly("I", _YEARS, lived.format(""), "I", 3),
        yearly("mean_age", MEAN, _HAJNAL.format(""), "M1", 3, "mean_age"),
        at_the_end("never", NEVER, "l_next[x.last]", "λ"),
        at_the_end("I", _YEARS, lived.format("_next"), "I"),
        at_the_end("mean_age", MEAN, _HAJNAL.format("_next"), "M1"),
        yearly("tfr", strand.words(tr("Sum of the rates")), f"SUM({form})", "Σd", 3, "total"),
        yearly(
            "mab",
            strand.words(tr("Mean age of the rates")),
            f"IF(tfr > 0, SUMPRODUCT(mid, {form}) / tfr, NA())",
            "M2",
            2,
            "period_mean",
        ),
    ]


def events_call(recipe: Recipe, strand: Strand, measure: str) -> str:
    choices = f"'{measure}', '{lexis.before_of(recipe)}', '{form_of(recipe)}'"
    return f"TEMPO_EVENTS({axes_of(recipe, strand)[0].name}, year, {recipe.facts['given']}, {choices})"


def form_of(recipe: Recipe) -> str:
    return recipe.settings.get("form", "corrected")


def run_smam(recipe: Recipe, inputs: Inputs, strand: Strand) -> SingulateMean:
    (age, year), form = axes_of(recipe, strand), recipe.facts["given"]
    names = STATUSES if form == "statuses" else MARRIAGE_FORMS[form]
    single, *others = (lexis.turned(inputs[strand.name(name)]) for name in names)
    with locating_in(strand, (year, age)):
        if others:
            everyone = np.sum(others, axis=0) + single * (form == "statuses")
            require(everyone > 0, "population", "nobody is of this age, so there is no share never married.")
            require(single <= everyone, "single", "{value} is more than the population.", single)
            single = single / everyone
        return smam(lower_bounds(age), single, last_width=last_width(age))
