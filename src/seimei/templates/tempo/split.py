"""The theorem for an event that not all experience: its total rate, as tempo and quantum (Appendix 2)."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats
from seimei.engine.cohort_events import cohort_events
from seimei.engine.smam import UPPER_AGE
from seimei.engine.tempo_quantum import PARTS, tempo_quantum
from seimei.model import units
from seimei.model.axes import last_width, lower_bounds
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.tempo import lexis
from seimei.templates.tempo.event_inputs import RATES
from seimei.templates.tempo.levels import axes_of, events_call, form_of, run_smam
from seimei.templates.tempo.strands import Strand, locating_in
from seimei.text import Text, tr, tr_in

LABELS = {
    "total": tr_in("tempo", "Total rate"),
    "tempo": tr("Tempo effect"),
    "quantum": tr("Quantum effect"),
    "tempo_free": tr("Total rate without tempo"),
}
SYMBOLS = {"total": "T2", "tempo": "T", "quantum": "Q", "tempo_free": "T2 − T"}
_UNITS = {
    "ever": units.SHARE,
    "never_change": units.PER_YEAR,
    "mean_mid": units.YEARS,
    "mean_change": units.YEARS_A_YEAR,
}
_BETWEEN = "各行はその年次から次の年次までの値。λ と平均年齢は両端の平均、′ は1年あたりの変化。"
_BETWEEN_EN = (
    "Each line is for the time from its year to the next. λ and the mean are the means of the two ends, "
    "and ′ is the change a year. "
)
CONVENTIONS = {
    "corrected": tr(
        "{between_en}T = −(1 − λ) M1′; Q = −λ′(ω − M1); T2 = (1 − λ) + T + Q. M1 = (I − ωλ) / (1 − "
        "λ) is the mean age of those who have the event. This is the corrected form of the paper's "
        "equations.",
        between_en=_BETWEEN_EN,
        between=_BETWEEN,
    ),
    "printed": tr(
        "{between_en}This is the form that the paper prints: P = I / (1 − λ); T = −(1 − λ) P′; Q = "
        "λ′ P; T2 = (1 − λ) + T + Q. P counts the years of those who never have the event, so it "
        "is no mean age. T2 is as in the corrected form, but T and Q are not.",
        between_en=_BETWEEN_EN,
        between=_BETWEEN,
    ),
}


def has_split(recipe: Recipe, strand: Strand) -> bool:
    """Rates settle the start of the next year. Shares at one date show no change."""
    form = recipe.facts["given"]
    return form in RATES or (form != "tfr" and len(axes_of(recipe, strand)[-1]) > 1)


def split(recipe: Recipe, strand: Strand) -> list[Quantity]:
    year, from_rates = axes_of(recipe, strand)[-1], recipe.facts["given"] in RATES
    is_printed = form_of(recipe) == "printed"
    mean, symbol = ("P", "P") if is_printed else ("mean_age", "M1")

    def step(
        name: str, label: Text, symbol: str, formula: str, function: str | None = None, of: str = ""
    ) -> Quantity:
        """In the formula, {0} is the quantity `of`, and {1} its value at the next date."""
        last = formula.format(of, f"{of}_next") if from_rates else ""
        rule, decimals = formula.format(of, f"{of}[y + 1]"), 3 if name == "mean_mid" else 5
        return Quantity(
            name,
            label,
            rule,
            over=year,
            last=last,
            symbol=symbol,
            decimals=decimals,
            function=function,
            unit=_UNITS.get(name, units.PER_PERSON),
        )

    def part(name: str, formula: str) -> Quantity:
        function: str | None = (
            f"TEMPO_SPLIT({year.name}, mean_age, never, '{name}', upper_age, '{form_of(recipe)}')"
        )
        if from_rates:
            function = None if name == "total" else events_call(recipe, strand, name)
        return step(name, LABELS[name], SYMBOLS[name], formula, function)

    change = "{1} - {0}" if from_rates else "({1} - {0}) / (date[y + 1] - date)"
    quantities = [
        lexis.dates(year),
        step("ever", tr("Share with the event"), "1 − λ", "1 - ({0} + {1}) / 2", of="never"),
        step("never_change", tr("Change in λ"), "λ′", change, of="never"),
        step("mean_mid", tr("Mean over the period"), symbol, "({0} + {1}) / 2", of=mean),
        step("mean_change", tr("Change in {symbol}", symbol=symbol), f"{symbol}′", change, of=mean),
        part("tempo", "-ever * mean_change"),
        part(
            "quantum", "never_change * mean_mid" if is_printed else "-never_change * (upper_age - mean_mid)"
        ),
        part("total", "ever + tempo + quantum"),
        part("tempo_free", "total - tempo"),
    ]
    if is_printed:
        label, formula = (tr("The paper's mean"), "mean_age{0} + upper_age * never{0} / (1 - never{0})")
        quantities.append(Quantity("P", label, formula.format(""), over=year, decimals=3, unit=units.YEARS))
        quantities += [
            Quantity("P_next", strand.words(label), formula.format("_next"), symbol="P", unit=units.YEARS)
        ] * from_rates
    if from_rates:
        label = strand.words(tr("Gap in the theorem"))
        quantities.append(
            Quantity("gap", label, "ABS(total - tfr)", over=year, decimals=9, unit=units.PER_PERSON)
        )
    return quantities


def run_split(recipe: Recipe, inputs: Inputs, strand: Strand) -> dict[str, Floats]:
    """The engine's levels and parts, by their names within the strand."""
    axes, form = axes_of(recipe, strand), recipe.facts["given"]
    years = np.array(axes[-1].keys, dtype=np.float64)
    if form in RATES:
        with locating_in(strand, axes[::-1], rates=form):
            rates, choices = (
                lexis.turned(inputs[strand.name(form)]),
                (lexis.before_of(recipe), form_of(recipe)),
            )
            events = cohort_events(
                lower_bounds(axes[0]), years, rates, *choices, last_width=last_width(axes[0])
            )
        found = {name: getattr(events, name) for name in ("mean_age", "never", *PARTS)}
        total = events.tempo + events.tempo_free
        return found | {
            "l": lexis.turned(events.lx),
            "tfr": events.total,
            "mab": events.period_mean,
            "total": total,
        }
    if form == "means":
        found, upper = (
            {name: inputs[strand.name(name)] for name in ("mean_age", "never")},
            float(inputs["upper_age"]),
        )
    else:
        hajnal, upper = run_smam(recipe, inputs, strand), UPPER_AGE
        found = {"mean_age": hajnal.smam, "never": hajnal.never, "I": hajnal.years_single}
    if has_split(recipe, strand):
        with locating_in(strand, axes[-1:]):
            parts = tempo_quantum(years, found["mean_age"], found["never"], upper, form_of(recipe))
        found |= {name: getattr(parts, name) for name in PARTS}
    return found
