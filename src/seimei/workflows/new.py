"""An empty template to type into."""

from __future__ import annotations

import re

from seimei.errors import InputError
from seimei.inputs.source_tables import BlankTables
from seimei.labels.ages import age_groups
from seimei.labels.spelling import squeezed
from seimei.templates.template import Template
from seimei.text import tr
from seimei.workflows.build import Built, build_empty
from seimei.workflows.gather import Choices, gather

_RUN = re.compile(r"(\d{1,4})(?:\.\.|:)(\d{1,4})(\+?)")
_MOST_YEARS = 500


def new(template: Template, choices: Choices, ages: str | None = None, years: str | None = None) -> Built:
    listed = expand(years or template.years, "--years")
    if (
        not all(year.isdigit() for year in listed)
        or len(set(listed)) < len(listed)
        or len(listed) > _MOST_YEARS
    ):
        raise InputError(
            tr("expected up to {most} different years, as in 2015..2024 or 1990,2000.", most=_MOST_YEARS),
            "--years",
        )
    is_series = template.years or (template.series_if_several_years and len(listed) > 1)
    if listed and not is_series:
        if len(listed) > 1:
            raise InputError(tr("{template} is for one year.", template=template.name), "--years")
        choices = Choices(
            {"year": listed[0], **choices.settings}, choices.flavour, choices.rounding, choices.lang
        )
    try:
        groups = age_groups(expand(ages or template.ages, "--ages"))
    except InputError as error:
        raise error.at(None, "--ages", ()) from None
    return build_empty(gather(template, BlankTables(groups, sorted(map(int, listed))), choices))


def expand(text: str, option: str) -> list[str]:
    """A list such as `0..100+` (every year) or `0,1,5,10,...,85+` (the last step goes on)."""
    items = [item for item in squeezed(text).split(",") if item]
    if len(items) == 1:
        # One group alone is no table, so here 0-100 means the single years.
        items = [items[0].replace("-", "..")]
    labels: list[str] = []
    for number, item in enumerate(items):
        if run := _RUN.fullmatch(item):
            labels += [*map(str, range(int(run[1]), int(run[2]))), run[2] + run[3]]
        elif item == "...":
            starts = [
                re.match(r"\d{1,4}", label) for label in (*labels[-2:], *items[number + 1 : number + 2])
            ]
            known = [int(start[0]) for start in starts if start]
            if (
                len(known) != 3
                or not known[0] < known[1] < known[2]
                or (known[2] - known[1]) % (known[1] - known[0])
            ):
                raise InputError(
                    tr("... needs two steps before it and an end that they reach, as in 0,5,...,85+."), option
                )
            step, is_range = known[1] - known[0], "-" in labels[-1]
            labels += [
                f"{x}-{x + step - 1}" if is_range else str(x) for x in range(known[1] + step, known[2], step)
            ]
        else:
            labels.append(item)
    return labels
