"""Events and population as the input: which columns there are, and a note of each adjustment."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seimei.errors import InputError
from seimei.inputs.labelled_array import LabelledArray
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.labels.ages import AgeGroups, age_groups, age_or_none
from seimei.model.quantities import scoped
from seimei.readers.table import UNKNOWN
from seimei.templates.multistate import cases
from seimei.templates.multistate.cases import SEXES, Case
from seimei.templates.multistate.count_ages import Counts, common_ages
from seimei.templates.multistate.late_registration import take_eventual
from seimei.templates.multistate.rate_inputs import from_childhood
from seimei.templates.multistate.states import MARRIAGE_AGE
from seimei.templates.shared.counts import add_counts
from seimei.templates.shared.statuses import STATUS_NAMES, STATUSES, add_by_status
from seimei.text import tr

SHARES = ("remarriages_of_widowed", "remarriages_of_divorced")
AT_END = "_by_age_at_end"
MOST_GROWTH = 0.1
MONTH = "population_month"
_OCTOBER = 10


def input_name(column: str) -> str:
    """The longest columns are shortened, as an input's name heads its column."""
    return f"remarried_{column.split('_')[2]}" if column.endswith(AT_END) else column


def take_counts(builder: RecipeBuilder, year: Sequence[Case]) -> list[Case]:
    """Add one year's counts, with the other sex's where the married are balanced or widowings derived.

    The answer is every case whose population was taken.
    """
    if not year[0].sex:
        raise InputError("the files do not say which sex they are for. Give it with --set sex=female.")
    counts = {case: _by_status(builder, case) for case in year}
    for case in year:
        counts[case].events |= _events(builder, case, counts[case].by_status["population"]["never_married"])
        if builder.settings.get("balance") == "yes" or "couples" in counts[case].events:
            counts[case.partner] = counts.get(case.partner) or _partner(builder, case)
    labels = common_ages(builder, list(counts.values())).labels
    for case, found in counts.items():
        axis = cases.add_ages(builder, case, labels)
        for column, by_status in found.by_status.items():
            opened = {status: series.opened() for status, series in by_status.items()}
            add_by_status(builder, scoped(column, case.period), case.sex, opened, axis)
        for column, series in found.events.items():
            _add(builder, case, column, series.opened(), axis)
    for case in year:
        take_eventual(builder, case)
    if builder.settings.get("balance") == "yes":
        builder.note(tr("The married of each sex are scaled to the mean of the two totals."))
    return list(counts)


def _by_status(builder: RecipeBuilder, case: Case) -> Counts:
    counts = Counts({})
    for column in ("population", "deaths"):
        found = {
            status: cases.take(builder, case, column, {"status": status})
            for status in STATUS_NAMES
            if status in STATUSES or cases.has(builder, case, column, {"status": status})
        }
        single = found["never_married"] = _with_children(builder, found["never_married"], found.get("total"))
        counts.by_status[column] = found | {
            status: from_childhood(builder, series, single.groups)
            for status, series in found.items()
            if status not in ("never_married", "total")
        }
    if cases.has(builder, case, "previous_population"):
        counts.events["previous_population"] = cases.take(builder, case, "previous_population")
    return counts


def _partner(builder: RecipeBuilder, case: Case) -> Counts:
    if case.sex not in SEXES or not (
        builder.files.blank or builder.files.has("population", {"sex": case.partner.sex})
    ):
        raise InputError(
            "balancing the married, and widowings from couples, need both sexes' deaths and population. "
            "For one sex's table from both sexes' counts, use --set sex=SEX in place of --where."
        )
    return _by_status(builder, case.partner)


def _with_children(
    builder: RecipeBuilder, single: LabelledArray, total: LabelledArray | None
) -> LabelledArray:
    """Tables by status start at 15. Below that, the total is the never married."""
    if (
        total is None
        or MARRIAGE_AGE not in total.groups.bounds[1:]
        or MARRIAGE_AGE not in single.groups.bounds
    ):
        return single
    young, adult = total.groups.bounds.index(MARRIAGE_AGE), single.groups.bounds.index(MARRIAGE_AGE)
    if np.nansum(single.values[:adult]):
        return single
    groups = AgeGroups(total.groups.bounds[:young] + single.groups.bounds[adult:], single.groups.last_width)
    return replace(
        single,
        keys=(groups.labels,),
        values=np.concatenate([total.values[:young], single.values[adult:]]),
        intervals=groups,
        origin=lambda at: total.origin(at) if at[0] < young else single.origin((at[0] - young + adult,)),
    )


def _events(builder: RecipeBuilder, case: Case, population: LabelledArray) -> dict[str, LabelledArray]:
    remarriages = {"now": SHARES, "at_end": ("remarriages", *(column + AT_END for column in SHARES))}
    form = cases.choose(builder, case, remarriages)
    widowings = cases.choose(builder, case, {column: [column] for column in ("widowings", "couples")})
    columns = ["first_marriages", "divorces", widowings, *remarriages[form]]
    columns += ["remarriages"] * (form == "now" and cases.has(builder, case, "remarriages"))
    events = {}
    for column in columns:
        if column == "couples":
            series = _in_order(builder, cases.take(builder, case, column, over=("age", "spouse_age")))
        elif column.endswith(AT_END) and cases.has_over(builder, case, column, "duration"):
            series = _in_order(builder, cases.take(builder, case, column, over=("age", "duration")))
        else:
            series = cases.take(builder, case, column)
        events[column] = from_childhood(builder, series, population.groups)
    return events


def _in_order(builder: RecipeBuilder, series: LabelledArray) -> LabelledArray:
    """A table with its second axis as ascending groups. It gives only shares, so unknowns are left out."""
    known = [key for key in series.keys[1] if key != UNKNOWN]
    known.sort(key=lambda key: age.lower if (age := age_or_none(key)) else -1)
    order = [series.keys[1].index(key) for key in known]
    try:
        groups = age_groups(known, series.over[1])
    except InputError as error:
        raise InputError(error.cause, series.column, place=series.over[1]) from None
    if series.unknown is not None or len(known) < len(series.keys[1]):
        builder.note(
            tr("{column}: only its shares are used, so the unknown are left out.", column=series.column)
        )
    return replace(
        series,
        keys=(series.keys[0], groups.labels),
        values=series.values[:, order],
        origin=lambda at: series.origin((at[0], order[at[1]])),
        unknown=None,
    )


def _add(builder: RecipeBuilder, case: Case, column: str, series: LabelledArray, axis: str) -> None:
    name = case.name(input_name(column))
    if len(series.over) == 1:
        add_counts(builder, name, series, axis)
    else:
        own = axis if series.keys[0] == builder.axes[axis] else f"age_{name}"
        builder.add(name, series, [own, f"{series.over[1]}_{name}"])
    if column == "couples":
        builder.note(
            tr("Widowings are deaths of the married of the other sex, shared by the ages of couples.")
        )
    elif column == SHARES[0] and cases.has(builder, case, "remarriages"):
        builder.note(tr("Remarriages are split at each age as those of the widowed and the divorced are."))
    elif column.endswith(AT_END) and len(series.over) == 1:
        builder.note(
            tr(
                "Remarriages are split by the widowed and divorced shares at the age when the last "
                "marriage ended. With no years since (duration), these are not moved to the age at "
                "remarriage."
            )
        )
    elif column.endswith(AT_END):
        builder.note(
            tr(
                "Remarriages are split as those of the widowed and the divorced are, once these are "
                "moved to the age at remarriage."
            )
        )


def take_mid_year(builder: RecipeBuilder, counted: Sequence[Case]) -> None:
    """If any population is moved to mid-year, all are: by `previous_population`, or else by `growth`."""
    lacking = [case for case in counted if case.name("previous_population") not in builder.sources]
    if len(lacking) == len(counted) and not builder.settings.keys() & {"growth", MONTH}:
        return
    growth, month = builder.number("growth"), float(builder.settings.get(MONTH, _OCTOBER))
    if month not in range(1, 13):
        raise InputError(f"{month:g} is not a month, from 1 to 12.", f"--set {MONTH}")
    if growth is not None and not lacking:
        raise InputError("the files have previous_population, which gives it. Use only one.", "--set growth")
    if growth is not None and abs(growth) > MOST_GROWTH:
        cause = f"{growth:g} is no population's yearly growth. If it is in per cent, divide by 100."
        raise InputError(cause, "--set growth")
    if lacking:
        why = f"moving to mid-year needs it, or previous_population for {lacking[0].whom.en}."
        builder.add_setting("growth", why=why)
    builder.add_setting(MONTH, _OCTOBER)
    builder.note(
        tr(
            "The population on the first day of month {month:g} is moved to 1 July, at its rate of growth.",
            month=month,
        )
    )
