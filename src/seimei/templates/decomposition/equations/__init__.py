"""Every method that the inputs allow, with its results and checks."""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.quantities import Round
from seimei.model.recipe import Recipe
from seimei.templates.decomposition.equations import causes, deleted, differences, life_tables
from seimei.templates.decomposition.facts import (
    KITAGAWA_RESULTS,
    causes_of,
    common_ages,
    has_arriaga,
    has_kitagawa,
    headlines,
    scope_labels,
)
from seimei.text import joined, tr

SOURCES = (differences.ARRIAGA, causes.SOURCE, differences.KITAGAWA, deleted.SOURCE)


def equations_of(recipe: Recipe) -> Equations:
    equations = Equations(recipe)
    life_tables.declare_life_tables(equations)
    if has_arriaga(recipe):
        differences.declare_arriaga(equations)
    if has_kitagawa(recipe):
        differences.declare_kitagawa(equations)
    if causes_of(recipe):
        causes.declare_shares(equations)
        deleted.declare_deleted_tables(equations)
        if has_arriaga(recipe):
            causes.declare_parts(equations)
    _declare_results(equations)
    return equations


def _declare_results(equations: Equations) -> None:
    recipe, declared = equations.recipe, {quantity.full_name: quantity for quantity in equations.quantities}
    for name, holder in headlines(recipe).items():
        own, digits = declared[holder], 7 if name in KITAGAWA_RESULTS else 2
        formula, label = holder, own.label
        if own.axes:
            formula = f"{holder}[x.first]"
            label = tr("{label} at age {x} (years)", label=label, x=f"{common_ages(recipe).start:g}")
            if cause := causes_of(recipe).get(own.name.partition("_")[2]):
                label = joined(label, tr("without {cause}", cause=cause))
            label = joined(label, scope_labels(recipe)[own.scope])
        equations.result(f"{name} = {formula}", "", label, own.unit, decimals=digits, printed=Round(digits))
