"""BAYES_ and FUNNEL_LIMITS: many small areas side by side."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import zip_longest
from typing import Any

from seimei.engine.bayes_fertility import bayes_fertility
from seimei.engine.bayes_life_table import bayes_life_table
from seimei.engine.confidence import LEVEL
from seimei.engine.empirical_bayes import METHODS, bayes_rate
from seimei.engine.funnel import funnel_limits
from seimei.errors import InputError
from seimei.functions.blocks import block, locating_block
from seimei.functions.cells import Rows, as_rows, column, number_or, word
from seimei.functions.families import life_tables, stable
from seimei.functions.families.small_areas import LEVEL_HELP
from seimei.functions.ranges import AgeRange, filled_length, line
from seimei.functions.registry import Example, declare
from seimei.functions.series import NumberRange
from seimei.labels.numbers import is_error, number_or_none
from seimei.labels.sexes import is_total
from seimei.labels.spelling import is_blank, squeezed
from seimei.text import tr


def _label(cell: Any) -> str:
    value = number_or_none(cell)
    return squeezed(cell) if value is None else f"{value:.15g}"


def _pools(pool: Any, skipped: int, areas: int) -> list[str] | None:
    """The label of each area's pool, after `skipped` cells of headings."""
    if pool is None:
        return None
    cells = line(pool, "pool")[0][skipped:]
    cells = cells[: max(filled_length(cells), areas)]
    for number, cell in enumerate(cells, 1):
        if is_blank(cell) or is_error(cell):
            cause = tr("this area has no pool. Name one for every area.")
            raise InputError(cause, "pool", place=tr("area {number}", number=number))
    return [_label(cell) for cell in cells]


def _rates(
    names: tuple[str, ...], events: Any, exposure: Any, method: Any, pool: Any, level: Any = None
) -> Rows:
    areas = NumberRange(events, "events")
    with areas.locating():
        rates = bayes_rate(
            areas.numbers(events, "events"),
            areas.numbers(exposure, "exposure"),
            word(method, "method", METHODS),
            _pools(pool, areas.start, len(areas)),
            number_or(level, "level", LEVEL),
        )
    return areas.columns({name: getattr(rates, name) for name in names})


def _area_names(ages: AgeRange, counts: Any) -> list[str]:
    """The heads of a block's lines if they tell the areas apart, and otherwise #1, #2 and so on."""
    rows = as_rows(counts)
    lines = rows if ages.across else [list(cells) for cells in zip_longest(*rows)]
    while len(lines) > 1 and not filled_length(lines[-1]):
        lines = lines[:-1]
    names = ["" if is_blank(cells[0]) else _label(cells[0]) for cells in lines]
    headed = ages.start > 0 and not is_total(ages.cells[0])
    if headed and len(names) > 1 and all(names) and len(set(names)) == len(names):
        return names
    return [f"#{number}" for number in range(1, len(lines) + 1)]


def _each_area(
    estimate: Callable[..., Any],
    ages: Any,
    population: Any,
    method: Any,
    pool: Any,
    level: Any,
    **events: Any,
) -> Rows:
    """An estimate and its limits for each area, running as the areas do. `events` is births or deaths."""
    axis, [(argument, counts)] = AgeRange(ages), events.items()
    names = _area_names(axis, counts)
    happened, exposed = block(axis, counts, argument, names), block(axis, population, "population", names)
    try:
        found = estimate(
            axis.lower,
            happened,
            exposed,
            word(method, "method", METHODS),
            _pools(pool, 0, len(names)),
            number_or(level, "level", LEVEL),
            last_width=axis.last_width,
        )
    except InputError as error:
        with locating_block(axis, error.argument or "", names):
            raise
    if argument == "births":
        lines = [found.tfr, found.lower, found.upper]
    else:
        lines = [found.ex[:, 0], found.lower[:, 0], found.upper[:, 0]]
    rows = [values.tolist() for values in lines]
    return [list(cells) for cells in zip(*rows, strict=True)] if axis.across else rows


def _funnel(observed: Any, level: Any) -> Rows:
    counts = NumberRange(observed, "observed")
    with counts.locating():
        limits = funnel_limits(counts.numbers(observed, "observed"), number_or(level, "level", LEVEL))
    names = ("lower_expected", "lower", "upper_expected", "upper")
    return counts.columns({name: getattr(limits, name) for name in names})


_SOURCE = "Japan's health ministry, municipal vital statistics; Marshall (1991); Martuzzi and Elliott (1996)"
_PRIOR = {
    "method": tr("How the prior is estimated: {names}", names=", ".join(METHODS)),
    "[pool]": tr("Each area's prefecture or other pool. Default: all the areas are one pool"),
}
_LEVEL = {"[level]": LEVEL_HELP}
_ONE_RATE = {
    "events": tr("Deaths, births or other events in each area, with no total among them"),
    "exposure": tr("Each area's person-years, or its expected deaths for an SMR"),
    **_PRIOR,
}
_BY_AREA = tr("Person-years, with the ages down and one column for each area")
_TWO_AREAS = {"events": column([0, 2]), "exposure": column([1, 1]), "method": "ministry"}
_CLOSED_FORM = "Closed form: M = 1 and V = 1, so the first area's posterior is exponential with mean 0.5"

declare(
    "BAYES_RATE",
    tr("Each area's rate, drawn towards its pool's. With expected deaths as exposure, its SMR as a ratio."),
    _SOURCE,
    _ONE_RATE,
    Example(_TWO_AREAS, column([0.5, 1.5]), 1e-12, _CLOSED_FORM),
    partial(_rates, ("rate",)),
)
declare(
    "BAYES_CI",
    tr("BAYES_RATE with its lower and upper posterior limits. They are #N/A if the prior has no variance."),
    _SOURCE,
    _ONE_RATE | _LEVEL,
    Example(_TWO_AREAS, [[0.5, 0.012659, 1.84444], [1.5, None, None]], 1e-6, _CLOSED_FORM),
    partial(_rates, ("rate", "lower", "upper")),
)
declare(
    "BAYES_TFR",
    tr("Each area's Bayesian TFR, above its lower and upper limits. Not confirmed against official figures."),
    _SOURCE,
    {
        "ages": stable.AGES,
        "births": tr("Births, with the mother's ages down and one column for each area"),
        "population": tr("Woman-years, with the ages down and one column for each area"),
        **_PRIOR,
        **_LEVEL,
    },
    Example(
        {
            "ages": column(["15-29", "30-44"]),
            "births": [[2, 6], [2, 6]],
            "population": [[100, 100], [100, 100]],
            "method": "ministry",
        },
        [[0.9, 1.5], [None, None], [None, None]],
        1e-12,
        "Closed form: M = 0.04 and V = 0.0004, so each rate moves half way to M",
    ),
    partial(_each_area, bayes_fertility),
)
declare(
    "BAYES_EX",
    tr(
        "Each area's Bayesian life expectancy at the first age, above its lower and upper limits. "
        "Not confirmed against official figures."
    ),
    _SOURCE,
    {
        "ages": life_tables.AGES,
        "deaths": tr("Deaths, with the ages down and one column for each area"),
        "population": _BY_AREA,
        **_PRIOR,
        **_LEVEL,
    },
    Example(
        {
            "ages": column(["84", "85+"]),
            "deaths": [[0, 0], [2, 6]],
            "population": [[5, 5], [25, 25]],
            "method": "ministry",
        },
        [[1 + 1 / 0.12, 6], [None, None], [None, None]],
        1e-12,
        "Closed form: nobody dies at 84, and the rates at 85+ move half way to 0.16, to 0.12 and 0.2",
    ),
    partial(_each_area, bayes_life_table),
)
declare(
    "FUNNEL_LIMITS",
    tr("Points of a funnel plot: expected deaths and SMR on the lower curve, then on the upper."),
    "Spiegelhalter (2005)",
    {"observed": tr("Numbers of deaths at which to draw the curves, from 1 up"), **_LEVEL},
    Example(
        {"observed": column([1, 10])},
        [[5.5716, 0.1795, 0.0253, 39.4979], [18.3904, 0.5438, 4.7954, 2.0853]],
        1e-4,
        "Tables of the Poisson distribution: the 95% limits of 1 and of 10",
    ),
    _funnel,
)
