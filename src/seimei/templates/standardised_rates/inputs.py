"""The counts, the standard and the reference, and the age groups on which they meet."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from seimei.engine.confidence import LEVEL
from seimei.engine.intervals import OPEN
from seimei.engine.standards import STANDARDS, SURELY_OPEN
from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.populations import population_named, populations
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups, age_label
from seimei.model.axes import axis_from, sum_into
from seimei.model.scope import Where
from seimei.model.settings import Setting
from seimei.templates.shared import limits, mortality_intake, years
from seimei.templates.shared.counts import TOP_AGES, add_counts, position_of
from seimei.text import clean, tr

OWN, NONE = "own", "none"
STANDARD = "standard_population"
SUBJECT_KEYS = ("cause", "status")
REFERENCE = ("reference_deaths", "reference_population")
NEEDS = tr(
    "age, deaths and population. Direct: --set standard, or standard_population. Indirect: --set "
    "reference, or reference_deaths and reference_population"
)
SETTINGS = (
    Setting(
        "standard",
        tr("The standard for the direct method. Default: own, if there is a standard_population column"),
        (*STANDARDS, OWN, NONE),
    ),
    Setting(
        "reference", tr("The area, year or sex in the files that is the reference for the indirect method")
    ),
    Setting("ages", tr("The ages to cover, as 0-74 or 65+. Default all")),
    mortality_intake.LAST_AGE,
    years.POOL,
    limits.LEVEL,
    Setting(
        "per",
        tr("The unit of the rates in the tables. Default 100000"),
        ("1000", "10000", "100000"),
        number=True,
    ),
    mortality_intake.SEX,
)


def take(builder: RecipeBuilder) -> None:
    files = builder.files
    own, other = _populations(builder)
    by_age = files.blank or bool(files.distinct("age", "deaths", own)) or not files.has("deaths", own)
    if by_age:
        with years.suggesting_a_pool(builder):
            counts = dict(zip(("deaths", "population"), years.take_counts(builder, "", own), strict=True))
    else:
        builder.add("deaths", files.take("deaths", (), own))
        counts = {"population": files.take("population", where=own)}
    for key in SUBJECT_KEYS:
        if (value := next(iter(files.described.get(key, ())), "total")) != "total":
            builder.facts[key] = clean(str(value))

    standard = builder.settings.get("standard", OWN if files.blank or files.has(STANDARD) else NONE)
    builder.facts["standard"] = standard
    if not by_age and (standard != NONE or builder.settings.keys() & {"ages", "pool"}):
        raise InputError("a total alone serves only the indirect method, as it stands.", "deaths")
    if standard == OWN:
        sexes = [*files.described.get("sex", {}), *filter(None, [own.get("sex")])]
        where = own if files.has(STANDARD, own) else {}
        counts[STANDARD] = files.take(STANDARD, where=where, prefer={"sex": ("total", *sexes)})
    counts |= _reference(builder, other, standard)

    counts = {name: _settled(builder, series, counts) for name, series in counts.items()}
    groups = _groups(builder, counts, standard)
    builder.axis("age", groups.labels)
    for name, series in counts.items():
        add_counts(builder, name, _within(series, groups), "age")
    builder.add_setting("level", LEVEL)


def _reference(builder: RecipeBuilder, where: Where, standard: str) -> dict[str, LabelledArray]:
    """The reference's deaths and population, if there is one."""
    files = builder.files
    if where:
        counts = years.take_counts(builder, "reference", where)
        if repeats := builder.facts.pop("repeats_population_reference", None):
            builder.facts[f"repeats_{REFERENCE[1]}"] = repeats
        return dict(zip(REFERENCE, counts, strict=True))
    wanted = files.blank and (standard == NONE or "reference" in builder.settings)
    if wanted or any(map(files.has, REFERENCE)):
        return {name: files.take(name) for name in REFERENCE}
    if standard == NONE:
        raise InputError(
            f"there is nothing to standardise on. Choose a standard ({', '.join(STANDARDS)}), or give a "
            "standard_population column, or a reference for the indirect method.",
            "--set standard",
        )
    return {}


def _populations(builder: RecipeBuilder) -> tuple[Where, Where]:
    """The rows of the population to standardise, and those of a reference among the same columns."""
    if "reference" not in builder.settings:
        return {}, {}
    if builder.files.blank:
        builder.facts["reference"] = builder.settings["reference"]
        return {}, {}
    found = populations(builder.files, "population")
    found = {key: found[key] for key in ("area", "year", "sex") if key in found}
    key, reference = population_named(found, builder.settings["reference"], "reference")
    if key == "year" and years.POOL.name in builder.settings:
        raise InputError("a year cannot be the reference while years are added up.", "--set reference")
    others = [value for value in found[key] if value != reference]
    if key in builder.settings:
        others = [population_named({key: found[key]}, builder.settings[key], key)[1]]
    if len(others) > 1:
        raise InputError(
            f"the files have {len(others)} other values of {key}. Choose the one to standardise, as in "
            f"--set {key}={others[-1]}.",
            "--set reference",
        )
    builder.facts |= {key: str(others[0]), "reference": str(reference), "reference_key": key}
    return {key: others[0]}, {key: reference}


def _settled(
    builder: RecipeBuilder, series: LabelledArray, counts: Mapping[str, LabelledArray]
) -> LabelledArray:
    """With a known end. The weight of the last group depends on it, so it is never guessed."""
    last = series.groups.bounds[-1]
    if builder.number("last_age") == last:
        return series.opened()
    if series.groups.last_width is not None:
        return series
    if "ages" in builder.settings and _span(builder, counts)[1] != OPEN and last < SURELY_OPEN:
        return series.settled(open_last=False)
    labelled = {other.groups.last_width for other in counts.values() if other.groups.bounds[-1] == last}
    if labelled == {None} and last < SURELY_OPEN:
        raise series.fault(
            (len(series.groups) - 1,),
            f"it is not clear where this group ends. Write it as a label, or, if it is open, give "
            f"--set last_age={last:g}.",
        )
    return series.settled(open_last=labelled <= {None, OPEN})


def _edges(groups: AgeGroups) -> list[float]:
    return [*groups.bounds, groups.bounds[-1] + (groups.last_width or 1)]


def _within(series: LabelledArray, groups: AgeGroups) -> LabelledArray:
    """Only the ages to cover, unless the others are needed to share out unknown ages."""
    start, end = map(_edges(series.groups).index, (groups.bounds[0], _edges(groups)[-1]))
    return series if series.unknown is not None else series.part(start, end)


def _span(builder: RecipeBuilder, counts: Mapping[str, LabelledArray]) -> tuple[float, float]:
    """The ages to cover: as set, or else all that the deaths and the population have."""
    if "ages" in builder.settings:
        try:
            start, *_, end = _edges(age_groups([builder.settings["ages"]]))
        except InputError as error:
            raise InputError(error.cause, "--set ages") from None
        return start, end
    edges = [_edges(counts[name].groups) for name in ("deaths", "population") if name in counts]
    return min(found[0] for found in edges), max(found[-1] for found in edges)


def _groups(builder: RecipeBuilder, counts: Mapping[str, LabelledArray], standard: str) -> AgeGroups:
    """The finest groups that every input allows. No input may stop short of the ages to cover."""
    start, end = _span(builder, counts)
    span = age_label(start, end - start)
    edges = {name: _edges(series.groups) for name, series in counts.items()}
    if standard in STANDARDS:
        edges[standard] = [*STANDARDS[standard].ages, OPEN]
    for name, found in edges.items():
        if start not in found or end not in found:
            labels = AgeGroups(tuple(found[:-1]), found[-1] - found[-2]).labels
            raise InputError(
                f"its groups, {labels[0]} to {labels[-1]}, do not make up the ages {span}. Give those ages, "
                "or choose ages that every input has, as in --set ages=40-74.",
                name,
            )
    shared = set.intersection(*map(set, edges.values()))
    bounds = tuple(sorted(edge for edge in shared if start <= edge < end))
    if (last_age := builder.number("last_age")) is not None and end == OPEN:
        bounds = bounds[: position_of(bounds, last_age) + 1]
    if len(bounds) < 2:
        raise InputError(f"the inputs share only the one group {span}, so there is nothing to standardise.")
    if not builder.files.blank:
        divisors = ["population"] * (standard != NONE) + [REFERENCE[1]] * (REFERENCE[1] in counts)
        bounds = _peopled(builder, AgeGroups(bounds, end - bounds[-1]), [counts[name] for name in divisors])
    if (start, end) != (0, OPEN):
        builder.facts["ages"] = span
        builder.note(tr("The rates are for ages {span} only.", span=span))
    return AgeGroups(bounds, end - bounds[-1])


def _peopled(builder: RecipeBuilder, groups: AgeGroups, divisors: list[LabelledArray]) -> tuple[float, ...]:
    """The bounds, with top ages at which nobody lives pooled into the last group."""
    axis, count = axis_from("age", groups.labels), len(groups)
    for series in divisors:
        every_year = series.values.reshape(len(series.groups), -1).sum(axis=1)
        people = sum_into(every_year, axis_from("age", series.keys[0]), axis)
        empty = np.flatnonzero((people == 0) & (groups.lower >= TOP_AGES))
        if empty.size:
            count = min(count, max(int(empty[0]) + bool(people[empty[0] :].any()), 2))
    if count < len(groups):
        last = groups.bounds[count - 1]
        builder.note(tr("The top ages lack population, so the last group starts at {last:g}.", last=last))
    return groups.bounds[:count]
