"""Part 5's models: their levels, their fertility, their rates and their working."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.model.blocks import Column, Columns, Group, Table, Total
from seimei.model.book import Page
from seimei.model.recipe import Recipe
from seimei.model.scope import Scope
from seimei.templates.stable.equations.paper import DAUGHTER_RATE, GRR, NRR
from seimei.templates.stable.pages import net_maternity_table
from seimei.templates.stable_series.equations.models import MODEL_AXIS
from seimei.templates.stable_series.equations.rates import INTRINSIC_RATES
from seimei.templates.stable_series.facts import (
    AGE_PATTERN,
    MODEL_1,
    MODELS,
    SCALED,
    central_ages,
    fertility_line,
    life_line,
    line_of,
    lines_of,
    model_ages,
    year_of,
)
from seimei.text import COLON, Text, joined, plain, tr


def pages(recipe: Recipe) -> Iterator[Page]:
    title, notes = tr("Part 5. Three stable population models"), list(_descriptions(recipe))
    columns: Columns = [Column("R0_model", symbol="NRR"), "GRR_model"]
    yield Page("Part5Models", [Table(title, MODEL_AXIS, columns, notes=notes, numbered=False)])
    yield Page("Part5Table2", list(_fertility_tables(recipe)))

    labels = {rate: joined(label, "(‰)", between=" ") for rate, label in INTRINSIC_RATES.items()}
    rates = [Column(f"{rate}_1000_model", label) for rate, label in labels.items()]
    columns = [*rates, Column("T_lotka_model", decimals=2), Column("alpha_model", decimals=2)]
    title = tr("Part 5, Table 3. Intrinsic rates of the models")
    yield Page("Part5Table3", [Table(title, MODEL_AXIS, columns, transposed=True)])

    title = tr("Moments of net maternity")
    models = (MODEL_1, replace(AGE_PATTERN, label=tr("The age pattern")), *SCALED)
    tables = [
        net_maternity_table(joined(title, model.label, between=COLON), model_ages(recipe, model), model)
        for model in models
    ]
    yield Page("ModelSteps", tables)


def _fertility_tables(recipe: Recipe) -> Iterator[Table]:
    """One table, or two if Model I has other age groups than the others."""
    title: Text | None = tr("Part 5, Table 2. Fertility of the models")
    are_alike = recipe.axes["age_model"] == recipe.axes["age_pattern"]
    for models in [list(MODELS)] if are_alike else [[MODEL_1], list(SCALED)]:
        columns = [Column(model.name("f"), model.label, symbol="") for model in models]
        totals = [
            Total({model.name("f"): model.name(name) for model in models}, plain(label))
            for name, label in (("sum_f", "Σ"), ("GRR", "Σ n·f"))
        ]
        rows = replace(model_ages(recipe, models[0]), name=models[0].name("age_of"))
        yield Table(title, rows, [Group(DAUGHTER_RATE, columns)], totals=totals, numbered=False)
        title = None


def _descriptions(recipe: Recipe) -> Iterator[Text]:
    def year_of_fertility(model: Scope) -> Text:
        line = fertility_line(recipe, model)
        return (line if line in lines_of(recipe) else line_of(year_of(line))).label

    yield tr(
        "Model I has the fertility of {year}. Every model has the life table of {life_year}.",
        year=year_of_fertility(MODEL_1),
        life_year=life_line(recipe).label,
    )
    for model, (measure, _) in SCALED.items():
        yield tr(
            "{model} has the age pattern of {year}, with its {symbol} scaled to {level}.",
            model=model.label,
            year=year_of_fertility(AGE_PATTERN),
            symbol=measure.upper(),
            name=GRR if measure == "grr" else NRR,  # The Japanese spells the measure out.
            level=tr("the target on Input")
            if f"target_{measure}" in recipe.inputs
            else tr("that of Model I"),
        )
    if any(central_ages(recipe, model) for model in (MODEL_1, AGE_PATTERN)):
        yield tr(
            "As in the paper, the person-years of a five-year group are 5 times those of its middle age."
        )
