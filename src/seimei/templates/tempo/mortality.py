"""M1, M2, M3, T1, T2 and T3: the paper's discrete model, as formulas and from the engine."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from seimei.engine.intervals import OPEN
from seimei.engine.tempo import (
    HUMAN_SPAN,
    MEASURES,
    MOST_AT_LAST_AGE,
    annual_probabilities,
    tempo,
    tempo_from_deaths,
)
from seimei.model import units
from seimei.model.axes import input_axes
from seimei.model.quantities import At, Check, Quantity, in_scope
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.axes import given
from seimei.templates.template import EngineValues
from seimei.templates.tempo import lexis
from seimei.templates.tempo.mortality_inputs import FORMS
from seimei.templates.tempo.strands import Strand, locating_in, strands_of
from seimei.text import Text, tr

LABELS = {
    "d": tr("Cohort deaths"),
    "l": tr("Cohort survivors"),
    "q": tr("Probability of dying"),
    "period_l": tr("Period survivors"),
    "D": tr("Period deaths"),
    "M1": tr("Mean age from cohort survivors (CAL)"),
    "M2": tr("Mean age of cohort deaths"),
    "M3": tr("Period life expectancy"),
    "T1": tr("Deaths of the year's birth cohort"),
    "T2": tr("Total mortality rate"),
    "T3": tr("Deaths in the period table"),
    "M1_change": tr("Change in M1"),
    "T2_from_M1": tr("One less the change in M1"),
}
_HEADLINES = ("M1", "M2", "M3", "T2", "T3")
_UNITS = {
    **dict.fromkeys(("M1", "M3"), units.YEARS),
    "M2": units.AGE,
    **dict.fromkeys(("T1", "T2", "T3", "T2_from_M1"), units.PER_PERSON),
    "M1_change": units.YEARS_A_YEAR,
}
_SYMBOLS = {"M1_change": "M1′", "T2_from_M1": "1 − M1′"}
# Those at the last age would live about two years more, so this share shortens M3 by about 0.05 years.
_FEW_AT_LAST_AGE = 0.03


class Mortality:
    """One strand's axes and formulas."""

    def __init__(self, recipe: Recipe, strand: Strand) -> None:
        self.recipe, self.strand, self.form = recipe, strand, recipe.facts["given"]
        self.given_age, self.year = input_axes(recipe, strand.name(FORMS[self.form][0]))
        self.closed = strand.name("closed") in recipe.facts
        self.oldest = len(self.given_age) - (not self.closed)
        self.age = lexis.single_age_axis(strand.name("age_table"), 0, self.oldest, self.closed)
        self.exact = (
            self.age if self.closed else lexis.single_age_axis(strand.name("age_exact"), 0, self.oldest + 1)
        )
        self.known = lexis.known_years(recipe, self.year, self.oldest)
        self.before = lexis.before_of(recipe)
        self.conversion = recipe.settings.get("conversion", "constant")
        self.d = "cohort_dx" if self.form == "cohort_dx" else "d"
        self.q = "qx" if self.form == "qx" and not self.closed else "q"

    def quantities(self) -> list[Quantity]:
        label, function = self._label("l"), self._panel("lx") if self.closed else None
        cohorts = lexis.followed(self.recipe, self.exact, self.year, self.d, label, function, not self.closed)
        survive = "period_l[x - 1] - D[x - 1]"
        period = [
            self._grid("period_l", "l*x", survive, self._panel("period_lx"), first="1"),
            self._grid("D", "Dx", f"period_l * {self.q}", self._panel("period_dx")),
        ]
        return in_scope(self.strand.scope, [*self._start(), *cohorts, *period, *self._measures()])

    def _label(self, name: str) -> Text:
        return self.strand.words(LABELS[name])

    def _grid(self, name: str, symbol: str, formula: str, function: str | None, **ends: str) -> Quantity:
        unit = units.PROBABILITY if name == "q" else units.SHARE
        grid = Quantity(
            name,
            self._label(name),
            formula,
            over=(self.age, self.year),
            symbol=symbol,
            function=function,
            unit=unit,
        )
        return replace(grid, first=ends.get("first"), last=ends.get("last"))

    def _panel(self, panel: str) -> str:
        values, kind = (self.d, self.d) if self.form == "cohort_dx" else (self.q, "qx")
        return f"TEMPO_PANEL({self.age.name}, year, {values}, '{kind}', '{panel}', '{self.before}')"

    def _start(self) -> list[Quantity]:
        """The inputs, and from them q and d."""
        recipe, strand = self.recipe, self.strand
        if self.form == "cohort_dx":
            return [
                given(
                    recipe, "cohort_dx", self._label("d"), strand.scope, symbol="dx", most=1, unit=units.SHARE
                ),
                self._grid("q", "qx", "IF(l > 0, cohort_dx / l, 0)", self._panel("qx")),
            ]
        deaths = self._grid("d", "dx", f"l * {self.q}", self._panel("dx"))
        if self.form == "qx":
            typed = given(
                recipe, "qx", self._label("q"), strand.scope, symbol="qx", most=1, unit=units.PROBABILITY
            )
            return [typed, *[self._grid("q", "qx", "qx", None, last="1")] * self.closed, deaths]
        label = strand.words(tr("Death rate"))
        steps: list[Quantity]
        if self.form == "mx":
            steps = [given(recipe, "mx", label, strand.scope, symbol="mx", unit=units.RATE)]
        else:
            died = lexis.counted(recipe, strand, "deaths", tr("Deaths"), "")
            lived = lexis.counted(recipe, strand, "population", tr("Population"), "")
            steps = [
                *died,
                *lived,
                Quantity(
                    "mx", label, f"{died[-1].name} / {lived[-1].name}", over=died[0].over, unit=units.RATE
                ),
            ]
        formula = "mx / (1 + mx / 2)" if self.conversion == "half" else "1 - EXP(-mx)"
        function = f"TEMPO_QX({self.given_age.name}, year, mx, '{self.conversion}', {self.oldest})"
        return [*steps, self._grid("q", "qx", formula, function, last="1"), deaths]

    def _measures(self) -> list[Quantity]:
        ages, oldest = "" if self.closed else "[x.first:x.last - 1]", self.oldest

        def cohort_total(at: At) -> str:
            if at["y"].number + oldest >= len(self.year):
                return "NA()"
            return f"1 - (l[x({oldest}), y + {oldest}] - {self.d}[x.last, y + {oldest}])"

        rules = {
            "M1": f"SUM(l{ages}) - 0.5",
            "M2": f"IF(T2 > 0, SUMPRODUCT(mid, {self.d}) / T2, NA())",
            "M3": "IF(T3 > 0, SUMPRODUCT(mid, D) / T3, NA())",
            "T1": "",
            "T2": f"SUM({self.d})",
            "T3": "SUM(D)",
            "M1_change": "M1[y + 1] - M1",
            "T2_from_M1": "1 - M1_change",
        }
        # Cohort deaths alone leave q unknown in the early years, and TEMPO_MEASURE needs every q.
        has_q = self.form != "cohort_dx" or self.before == "constant"
        measures = [
            Quantity(
                name,
                LABELS[name],
                rule or cohort_total,
                over=self.year,
                last="M1_next - M1" if name == "M1_change" else None,
                symbol=_SYMBOLS.get(name),
                decimals=2 if name in ("M1", "M2", "M3") else 3,
                function=f"TEMPO_MEASURE({self.age.name}, year, {self.q}, '{name}', '{self.before}')"
                if has_q
                else None,
                unit=_UNITS[name],
            )
            for name, rule in rules.items()
        ]
        after, words = int(self.year.keys[-1]) + 1, self.strand.words
        return [
            lexis.midpoints(self.age),
            *measures,
            Quantity(
                "M1_next",
                words(tr("M1 at the start of {after}", after=after)),
                f"SUM(l_next{ages}) - 0.5",
                unit=units.YEARS,
            ),
            Quantity(
                "gap",
                words(tr("Gap in the theorem")),
                "ABS(T2 - T2_from_M1)",
                over=self.year,
                decimals=9,
                unit=units.PER_PERSON,
            ),
        ]

    def results(self) -> list[Quantity]:
        last, strand = self.year.keys[-1], self.strand
        return [
            strand.result(
                name.lower(),
                Text(f"{LABELS[name].ja}、{last}年", f"{LABELS[name].en}, {last}"),
                f"{strand.name(name)}[y.last]",
                2 if name.startswith("M") else 3,
                name,
                unit=_UNITS[name],
            )
            for name in _HEADLINES
        ]

    def checks(self) -> list[Check]:
        strand, checks = self.strand, []
        if self.known:
            label = strand.words(tr("Largest gap in the theorem T2 = 1 − M1′"))
            checks.append(Check(label, f"MAX({strand.name('gap')}[y({self.known[0]}):])"))
        if self.form != "cohort_dx" and (self.closed or self.oldest >= HUMAN_SPAN):
            reaching = f"MAX({strand.name('period_l')}[x.last, y.all])"
            ja, en = f"{self.oldest}歳に達する割合の最大", f"Largest share who reach age {self.oldest}"
            short = strand.words(
                Text(
                    f"{ja}（大きいと平均がやや短く出る）",
                    f"{en} (the means are a little short if it is large)",
                )
            )
            checks += [
                Check(strand.words(Text(ja, en)), reaching, MOST_AT_LAST_AGE),
                Check(short, reaching, _FEW_AT_LAST_AGE, warning=True),
            ]
        return checks

    def answers(self, inputs: Inputs) -> EngineValues:
        strand, ages, years = self.strand, np.arange(self.oldest + 1), self.year.keys
        column = FORMS[self.form][0]
        values = lexis.counted_values(inputs, strand, column)
        with locating_in(strand, (self.year, self.age), qx=column, mx=column):
            if self.form == "counts":
                values = values / lexis.counted_values(inputs, strand, "population")
            if self.form in ("mx", "counts"):
                values = annual_probabilities(ages[:-1], values, self.conversion, self.oldest).qx
            elif self.closed:
                values = np.append(values, np.ones_like(values[..., :1]), axis=-1)
            method = tempo_from_deaths if self.form == "cohort_dx" else tempo
            found = method(ages, years, values, self.before, last_width=OPEN if self.closed else 1)
        panels = {self.q: found.qx, self.d: found.dx, "period_l": found.period_lx, "D": found.period_dx}
        if self.closed:
            panels["l"] = found.lx
        answers: EngineValues = {strand.name(name): lexis.turned(panel) for name, panel in panels.items()}
        answers |= {strand.name(name): getattr(found, name) for name in MEASURES}
        return answers | {
            f"result_{strand.name(name.lower())}": getattr(found, name)[..., -1] for name in _HEADLINES
        }


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    found = (Mortality(recipe, strand).answers(inputs) for strand in strands_of(recipe))
    return {name: values for answers in found for name, values in answers.items()}
