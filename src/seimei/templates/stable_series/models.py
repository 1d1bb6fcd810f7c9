"""Part 5's models: one life table, with a year's fertility and with another age pattern at its level."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from seimei.model import units
from seimei.model.axes import Axis, axis_from, axis_of
from seimei.model.blocks import Block, Column, Group, Table, Total
from seimei.model.book import Page
from seimei.model.quantities import At, Quantity, Rule, in_scope, result, scoped
from seimei.model.recipe import Recipe
from seimei.templates.shared.axes import given
from seimei.templates.stable import birth_rate, growth, structure, workings
from seimei.templates.stable_series.rates import rates_from_moments
from seimei.templates.stable_series.years import MODEL, PATTERN, SERIES, Year, in_year, one_year, years_of
from seimei.text import COLON, Text, joined, plain, tr

NAMES = {f"model_{n}": tr("Model {roman}", roman=roman) for n, roman in enumerate(("I", "II", "III"), 1)}
MODELS = Axis("model", "model", tr("Model"), tuple(NAMES), dict(NAMES.items()))
# A scaled model: the measure that it is scaled by, and the quantity that holds that measure.
SCALED = {"model_2": ("nrr", "R0"), "model_3": ("grr", "GRR")}
_SOURCE = f"{growth.PAPER}, Part 5"
_TARGET = tr("Reproduction rate to reach")


def has_models(recipe: Recipe) -> bool:
    return MODEL in recipe.facts


def line(recipe: Recipe, role: str) -> Year:
    return Year.of(recipe.facts[role])


def scope_labels(recipe: Recipe) -> dict[str, Text]:
    """Of the models, and of every year, whether in the series or only behind a model."""
    lent = [line(recipe, role) for role in (MODEL, PATTERN, "model_life") if has_models(recipe)]
    years = {year.scope: year.label for year in (*years_of(recipe), *lent)}
    return years | NAMES | {PATTERN: SERIES[PATTERN]}


def ages(recipe: Recipe, scope: str) -> Axis:
    """Under a name of its own, by which the model's worksheet functions find its labels."""
    keys = recipe.axes[f"age_{MODEL if scope == 'model_1' else PATTERN}"]
    return axis_from(scoped("age_fertile", scope), keys)


def central_ages(recipe: Recipe, fertile: Axis) -> list[int] | None:
    """For five-year groups over a table of single ages, the paper takes L as 5 × L(17), 5 × L(22)..."""
    age = axis_of(recipe, line(recipe, "model_life").name("age"))
    spans = [age.match(point) or (0, 0) for point in fertile.points]
    if all(
        point.width == 5 == last - first + 1
        for point, (first, last) in zip(fertile.points, spans, strict=True)
    ):
        return [first + 2 for first, _ in spans]
    return None


def quantities(recipe: Recipe) -> Iterator[Quantity]:
    for scope, role in (("model_1", MODEL), (PATTERN, PATTERN)):
        year, fertile = line(recipe, role), ages(recipe, scope)
        own, rates = one_year(recipe, year), year.name("f")
        if year not in years_of(recipe):
            widths = growth.net_maternity(axis_of(own, "age_fertile"))[:2]
            yield from in_year(recipe, year, [*growth.fertility_quantities(own), *widths])
        if own.axes["age_fertile"] != fertile.keys:
            rates = f"SUMPRODUCT({rates}, {year.name('n_fertile')}) / n_fertile"
        yield from _model(recipe, scope, rates, None)
    for scope, (measure, level) in SCALED.items():
        target = f"target_{measure}"
        if target in recipe.inputs:
            yield given(
                recipe, target, joined(_TARGET, NAMES[scope]), least=1e-9, most=8, unit=units.DAUGHTERS
            )
        else:
            target = scoped(level, "model_1")
        factor = f"{target} / {scoped(level, PATTERN)}"
        yield Quantity(
            "factor", tr("Factor"), factor, symbol="k", source=_SOURCE, scope=scope, unit=units.RATIO
        )
        call = f"STABLE_RESCALE(age_fertile, f_pattern, 1, {target}, {measure!r}, L_fertile, 1)"
        yield from _model(recipe, scope, "factor * f_pattern", call)

    def moment(name: str) -> Rule:
        if name in structure.LIFE_MOMENTS:
            return line(recipe, "model_life").name(name)
        return lambda at: scoped(name, str(at["model"].key))

    gross = Quantity("GRR", growth.GROSS, moment("GRR"), over=MODELS, unit=units.DAUGHTERS)
    yield from in_scope(MODEL, [gross, *rates_from_moments(MODELS, MODELS, moment)])


def _model(recipe: Recipe, scope: str, rates: str, call: str | None) -> list[Quantity]:
    fertile, lived = ages(recipe, scope), line(recipe, "model_life").name("LF")
    central = central_ages(recipe, fertile)

    def person_years(at: At) -> str:
        return f"n_fertile * {lived}[x({int(at['x'].lower) + 2})]" if central else f"SUM({lived})"

    f = Quantity("f", growth.DAUGHTERS, rates, over=fertile, symbol="fF(x)", function=call, unit=units.RATE)
    net = [
        replace(quantity, formula=person_years) if quantity.name == "L_fertile" else quantity
        for quantity in growth.net_maternity(fertile)
    ]
    # Unlike Part 1, Part 5 does not round its products.
    return in_scope(scope, [f, *(replace(quantity, printed=None) for quantity in net)])


def results() -> Iterator[Quantity]:
    for scope, name in NAMES.items():
        at = f"[model({scope!r})]"
        yield result(
            f"nrr_{scope}",
            joined(growth.NET_MOMENTS["R0"], name),
            f"R0_model{at}",
            5,
            "R0",
            unit=units.DAUGHTERS,
        )
        yield result(f"r_{scope}", joined(growth.RATE, name), f"r_model{at}", 7, "r", unit=units.PER_YEAR)


def pages(recipe: Recipe) -> Iterator[Page]:
    levels = Table(
        tr("Part 5. Three stable population models"),
        MODELS,
        [Column("R0_model", symbol="NRR"), "GRR_model"],
        notes=list(_described(recipe)),
        numbered=False,
    )
    per_1000 = {"r": growth.RATE, "b": birth_rate.BIRTH_RATE, "d": birth_rate.DEATH_RATE}
    rates = Table(
        tr("Part 5, Table 3. Intrinsic rates of the models"),
        MODELS,
        [
            *(
                Column(f"{name}_1000_model", joined(label, "(‰)", between=" "))
                for name, label in per_1000.items()
            ),
            Column("T_lotka_model", decimals=2),
            Column("alpha_model", decimals=2),
        ],
        transposed=True,
    )
    yield Page("Part5Models", [levels])
    yield Page("Part5Table2", list(_fertility_tables(recipe)))
    yield Page("Part5Table3", [rates])
    names = {"model_1": NAMES["model_1"], PATTERN: tr("The age pattern"), **NAMES}
    title = tr("Moments of net maternity")
    tables = [
        workings.net_maternity_table(joined(title, name, between=COLON), ages(recipe, scope), scope)
        for scope, name in names.items()
    ]
    yield Page("ModelSteps", tables)


def _fertility_tables(recipe: Recipe) -> Iterator[Block]:
    title: Text | None = tr("Part 5, Table 2. Fertility of the models")
    shared = recipe.axes["age_model"] == recipe.axes["age_pattern"]
    for scopes in [list(NAMES)] if shared else [["model_1"], list(SCALED)]:
        columns = [Column(scoped("f", scope), NAMES[scope], symbol="") for scope in scopes]
        totals = [
            Total({scoped("f", scope): scoped(name, scope) for scope in scopes}, plain(label))
            for name, label in (("sum_f", "Σ"), ("GRR", "Σ n·f"))
        ]
        rows = replace(ages(recipe, scopes[0]), name=f"age_of_{scopes[0]}")
        yield Table(title, rows, [Group(growth.DAUGHTERS, columns)], totals=totals, numbered=False)
        title = None


def _described(recipe: Recipe) -> Iterator[Text]:
    model, pattern, life = (line(recipe, role) for role in (MODEL, PATTERN, "model_life"))
    first, second = (
        year.label if year in years_of(recipe) else Year(year.year).label for year in (model, pattern)
    )
    yield tr(
        "Model I has the fertility of {first}. Every model has the life table of {label}.",
        first=first,
        label=life.label,
    )
    for scope, (measure, level) in SCALED.items():
        name = growth.GROSS if level == "GRR" else growth.NET_MOMENTS[level]
        whose = tr("the target on Input") if f"target_{measure}" in recipe.inputs else tr("that of Model I")
        yield tr(
            "{names} has the age pattern of {second}, with its {upper} scaled to {whose}.",
            names=NAMES[scope],
            second=second,
            upper=measure.upper(),
            whose=whose,
            name=name,
        )
    if any(central_ages(recipe, ages(recipe, scope)) for scope in ("model_1", PATTERN)):
        yield tr(
            "As in the paper, the person-years of a five-year group are 5 times those of its middle age."
        )
