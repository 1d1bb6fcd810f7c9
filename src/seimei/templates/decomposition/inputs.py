"""The two populations to compare, or the only one, and the life table of each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from seimei.engine.cause_deleted import METHODS
from seimei.engine.intervals import OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.populations import choices_among, population_named, populations
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups
from seimei.labels.sexes import sex_or_none
from seimei.labels.years import year_or_none
from seimei.model.axes import Key
from seimei.model.quantities import scoped
from seimei.model.scope import Where
from seimei.model.settings import Setting
from seimei.templates.decomposition import cause_inputs
from seimei.templates.decomposition.cause_inputs import ALL_CAUSES
from seimei.templates.shared import mortality_intake
from seimei.templates.shared.counts import EMPTY, TOP_AGES, add_deaths_and_population, position_of
from seimei.text import tr

SIDES = ("from", "to")
FORMS = {"counts": mortality_intake.FORMS["counts"], "ex": ("lx", "ex"), **mortality_intake.FORMS}
NEEDS = tr(
    "age, with lx and ex, or {needs}; for two years, sexes or areas. For causes, deaths by cause",
    needs=mortality_intake.NEEDS,
)
SETTINGS = (
    Setting("from", tr("The year, sex or area to compare from")),
    Setting("to", tr("The year, sex or area to compare to")),
    Setting("causes", tr("The causes to use, separated by commas, or none. Default all")),
    Setting("deleted_nax", tr("nax in the cause-deleted tables. Default graduated"), METHODS),
    mortality_intake.GIVEN._replace(words=tuple(FORMS)),
    mortality_intake.NAX,
    mortality_intake.LAST_AGE,
    mortality_intake.LAST_EX,
    mortality_intake.SEX,
)


def take(builder: RecipeBuilder) -> None:
    sides = _sides(builder)
    causes = cause_inputs.causes_of(builder, sides)
    if len(sides) == 1 and not causes:
        raise InputError(
            "the files hold one population and no causes of death, so there is nothing to decompose. "
            "Give two, told apart by a year, sex or area column, or add deaths by cause."
        )
    # The rounding of a printed e is too coarse to give back the L that removing a cause needs.
    forms = mortality_intake.FORMS if causes else FORMS
    chosen = builder.settings.get("given")
    if chosen == "ex" and causes:
        raise InputError("causes need the whole life table. Use lx, or add --set causes=none.", "--set given")
    used = {builder.files.choose(forms, chosen, where, ALL_CAUSES) for where in sides.values()}
    if "ex" in used and len(used) > 1:
        raise InputError(
            "one population has lx and ex, and the other another form. Choose one that both have.",
            "--set given",
        )
    if used == {"ex"}:
        _take_published(builder, sides)
    elif used == {"counts"}:
        _take_counts(builder, sides)
    else:
        _take_rates(builder, sides)
    cause_inputs.take_causes(builder, sides, causes)


def _sides(builder: RecipeBuilder) -> dict[str, Where]:
    """The rows of each population, by its scope. The scope of a population that stands alone is empty."""
    files, named = builder.files, {side: builder.settings[side] for side in SIDES if side in builder.settings}
    if len(named) == 1:
        raise InputError("give both --set from and --set to, or neither.", f"--set {next(iter(named))}")
    if files.blank:
        if not named and builder.settings.get("causes", "none") != "none":
            return {"": {}}
        pairs = [_understood(text) for text in named.values() or ("male", "female")]
    else:
        form = files.choose(FORMS, builder.settings.get("given"))
        found = populations(files, FORMS[form][0])
        if not (named or found):
            return {"": {}}
        pairs = [population_named(found, text, side) for side, text in named.items()] or _only_pair(found)
    (key, first), (other, second) = pairs
    if key != other or first == second:
        raise InputError("from and to must be two years, two sexes or two areas.", "--set to")
    builder.facts |= {"between": key, "from": str(first), "to": str(second)}
    return {"from": {key: first}, "to": {key: second}}


def _understood(text: str) -> tuple[str, Key]:
    if sex := sex_or_none(text):
        return "sex", sex
    return ("year", year) if (year := year_or_none(text)) else ("area", text)


def _only_pair(found: dict[str, list[Key]]) -> list[tuple[str, Key]]:
    """The earlier year to the later, males to females, or else the first in the files to the second."""
    key, values = next(iter(found.items()))
    if key == "sex" and {"male", "female"} <= set(values):
        values = ["male", "female"]
    if len(found) > 1 or len(values) > 2:
        raise InputError(
            f"the files hold more than two populations: {choices_among(found)}. Choose two, as in "
            f"--set from={values[0]} --set to={values[-1]}, and settle the rest with --where."
        )
    return [(key, value) for value in (sorted(values, key=str) if key == "year" else values)]


def _sex(where: Where) -> str | None:
    return str(where["sex"]) if "sex" in where else None


def _take_counts(builder: RecipeBuilder, sides: Mapping[str, Where]) -> None:
    """Both populations on one set of ages, which Kitagawa's method needs."""
    files = builder.files
    pairs = {
        side: (files.take("deaths", where=where, prefer=ALL_CAUSES), files.take("population", where=where))
        for side, where in sides.items()
    }
    _same_start([series.groups for pair in pairs.values() for series in pair])
    add_deaths_and_population(builder, pairs)
    for side, where in sides.items():
        mortality_intake.settle_life_table(builder, "counts", side, "age", _sex(where))
        if "last_ex" in builder.settings:
            raise InputError(
                "with counts, life expectancy in the open group is 1/m. Leave it out.", "--set last_ex"
            )
    builder.axis("age_common", builder.axes["age"])


def _take_rates(builder: RecipeBuilder, sides: Mapping[str, Where]) -> None:
    for side, where in sides.items():
        mortality_intake.take_mortality(builder, side, scoped("age", side), where, ALL_CAUSES, _sex(where))
    _meet(builder, [age_groups(builder.axes[scoped("age", side)]) for side in sides])


def _take_published(builder: RecipeBuilder, sides: Mapping[str, Where]) -> None:
    """l and e as printed, so that the parts add up to the published difference."""
    if unused := [name for name in ("nax", "last_ex") if name in builder.settings]:
        raise InputError(
            "it does not apply to lx and ex. Choose another input with --set given.", f"--set {unused[0]}"
        )
    tables = []
    for side, where in sides.items():
        alive, expected = (builder.files.take(column, where=where) for column in FORMS["ex"])
        if alive.groups.bounds != expected.groups.bounds:
            raise InputError("its ages are not those of lx.", "ex")
        stop = len(alive.groups) if builder.files.blank else _alive_to(builder, alive, expected)
        for series in (alive, expected):
            series = replace(series, unknown=None).part(0, stop).opened()
            builder.add(
                scoped(series.column, side), series, [builder.axis_like(scoped("age", side), series.keys[0])]
            )
        builder.facts[scoped("given", side)] = "ex"
        tables.append(series.groups)
    _meet(builder, tables)


def _alive_to(builder: RecipeBuilder, alive: LabelledArray, expected: LabelledArray) -> int:
    """How many ages have survivors and a life expectancy. Only the top ages may lack them."""
    bounds, last_age = alive.groups.bounds, builder.number("last_age")
    stop = len(bounds) if last_age is None else position_of(bounds, last_age) + 1
    for series in (alive, expected):
        lacking = np.flatnonzero(~(series.values[:stop] > 0))
        if lacking.size:
            stop = int(lacking[0])
            if bounds[stop] < TOP_AGES or (series.values[stop:] > 0).any():
                raise series.fault((stop,), EMPTY if np.isnan(series.values[stop]) else "it must be above 0.")
    return stop


def _same_start(groups: list[AgeGroups]) -> None:
    starts = sorted({one.bounds[0] for one in groups})
    if len(starts) > 1:
        raise InputError(
            f"some inputs start at age {starts[0]:g}, and others at {starts[-1]:g}. Give the same ages."
        )


def _meet(builder: RecipeBuilder, tables: list[AgeGroups]) -> None:
    """l and e hold at exact ages, so two life tables meet at every age that both have."""
    _same_start(tables)
    bounds = tuple(sorted(set.intersection(*(set(table.bounds) for table in tables))))
    if len(bounds) < 2:
        raise InputError("the two life tables have fewer than two ages in common.")
    labels = AgeGroups(bounds, OPEN).labels
    builder.axis("age_common", labels)
    if any(table.bounds != bounds for table in tables):
        builder.note(
            tr(
                "The two life tables are compared on the {count} groups that both allow, {labels} to "
                "{labels_2}.",
                count=len(labels),
                labels=labels[0],
                labels_2=labels[-1],
            )
        )
