"""SMAM, and from its course the total first marriage rate with its tempo and quantum effects."""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.model.units import AGE, PER_PERSON, SHARE
from seimei.templates.tempo.equations.levels import SMAM
from seimei.templates.tempo.equations.split import LABELS, Headline, declare_theorem, last_period
from seimei.templates.tempo.facts import TempoFacts, axes_of, has_split, scopes_of, year_label
from seimei.text import joined, tr

TFMR = tr("Total first marriage rate")


def declare_marriage(equations: Equations) -> None:
    declare_theorem(equations)
    for scope in scopes_of(equations.recipe):
        years, result = axes_of(equations.recipe, scope)[-1].keys, equations.section(scope=scope).result
        for name, (quantity, position, label) in headlines(equations.recipe, scope).items():
            unit, decimals = {"smam": (AGE, 2), "never": (SHARE, 3)}.get(name, (PER_PERSON, 3))
            equation = f"{name} = {scope.name(quantity)}[y({years[position]})]"
            result(equation, "", scope.labelled(label), unit, decimals=decimals)


def headlines(recipe: Recipe, scope: Scope) -> dict[str, Headline]:
    last = year_label(axes_of(recipe, scope)[-1].keys[-1])
    found = {
        "smam": Headline("mean_age", -1, joined(SMAM, last)),
        "never": Headline("never", -1, joined(tr("Share who never marry"), last)),
    }
    if has_split(recipe, scope):
        position, period = last_period(recipe, scope)
        total = "tfr" if TempoFacts.of(recipe).from_rates else "total"
        found["tfmr"] = Headline(total, position, joined(TFMR, period))
        for name in ("tempo", "quantum", "tempo_free"):
            found[name] = Headline(name, position, joined(LABELS[name], period))
    return found
