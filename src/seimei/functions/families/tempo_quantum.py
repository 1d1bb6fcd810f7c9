"""Events that not all experience: SMAM, the total first marriage rate, and the TFR by birth order."""

from __future__ import annotations

from functools import partial
from typing import Any

from seimei.engine.adjusted_tfr import adjusted_tfr
from seimei.engine.cohort_events import EVENT_MEASURES, cohort_events
from seimei.engine.diagonals import BEFORE
from seimei.engine.intervals import intervals
from seimei.engine.smam import UPPER_AGE, never_married_at_50, smam
from seimei.engine.tempo_quantum import FORMS, PARTS, order_totals, tempo_quantum
from seimei.errors import InputError
from seimei.functions import samples
from seimei.functions.blocks import block, locating_block
from seimei.functions.cells import Rows, column, number_or, word
from seimei.functions.families.stable import AGES
from seimei.functions.families.tempo import BEFORE_HELP, SOURCE, YEARS
from seimei.functions.ranges import AgeRange
from seimei.functions.registry import Example, declare
from seimei.functions.series import YearRange
from seimei.text import tr

YOUNGEST_MARRIAGE = 15


def _singulate(name: str, ages: Any, share_single: Any) -> float:
    ages = AgeRange(ages)
    with ages.locating():
        lower, widths = intervals(ages.lower, ages.last_width)
        unused = (lower + widths <= YOUNGEST_MARRIAGE) | (lower > UPPER_AGE)
        single = ages.numbers(share_single, "share_single", blank=1, may_be_blank=unused)
        if name == "never":
            return float(never_married_at_50(lower, single, last_width=ages.last_width))
        return float(smam(lower, single, last_width=ages.last_width).smam)


def _first_marriage(years: Any, smam: Any, never: Any) -> Rows:
    dates = YearRange(years)
    with dates.locating(mean_age="smam"):
        result = tempo_quantum(dates.lower, dates.numbers(smam, "smam"), dates.numbers(never, "never"))
    return dates.beside(result.total, "tfmr")


def _split(years: Any, mean_age: Any, never: Any, part: Any, upper_age: Any, form: Any) -> Rows:
    dates, name = YearRange(years), word(part, "part", PARTS)
    means, shares = dates.lines(mean_age, "mean_age"), dates.lines(never, "never")
    if len(means) != len(shares):
        cause = tr("it has {count} orders, but mean_age has {other}.", count=len(shares), other=len(means))
        raise InputError(cause, "never")
    with dates.locating():
        upper = number_or(upper_age, "upper_age", UPPER_AGE)
        result = order_totals(dates.lower, means, shares, upper, word(form, "form", FORMS))
    return dates.beside(getattr(result, name), name)


def _events(ages: Any, years: Any, rates: Any, measure: Any, before: Any, form: Any) -> Rows:
    ages, dates, name = AgeRange(ages), YearRange(years), word(measure, "measure", EVENT_MEASURES)
    starts, numbers = dates.dates(step=1), block(ages, rates, "rates", dates.groups.labels)
    with locating_block(ages, "rates", dates.groups.labels):
        choices = word(before, "before", BEFORE), word(form, "form", FORMS)
        result = cohort_events(ages.lower, starts, numbers, *choices, last_width=ages.last_width)
    return dates.beside(getattr(result, name), name)


def _adjusted(years: Any, tfr: Any, mean_age: Any) -> Rows:
    dates = YearRange(years)
    with dates.locating():
        result = adjusted_tfr(dates.lower, dates.lines(tfr, "tfr"), dates.lines(mean_age, "mean_age"))
    return dates.beside(result.adjusted, "adjusted_tfr")


_HAJNAL = "Hajnal (1953), Population Studies 7(2)"
_SINGLE = {
    "ages": AGES,
    "share_single": tr("The share never married, from age 15 to the group that starts at 50"),
}
_TURKEY = {
    "ages": column(range(15, 55, 5)),
    "share_single": column([0.957392, 0.717982, 0.258267, 0.086207, 0.043234, 0.030598, 0.02364, 0.022984]),
}
_TURKEY_SOURCE = f"{samples.PRESTON}, Box 4.4"

declare(
    "MARRIAGE_SMAM",
    tr("The singulate mean age at marriage (SMAM)."),
    _HAJNAL,
    _SINGLE,
    Example(_TURKEY, 25.003883, 2e-5, _TURKEY_SOURCE),
    partial(_singulate, "smam"),
)
declare(
    "MARRIAGE_NEVER",
    tr("The share never married at 50: the mean of the groups on either side of 50."),
    _HAJNAL,
    _SINGLE | {"share_single": tr("The share never married. The two groups on either side of 50 are enough")},
    Example(_TURKEY, 0.023312, 1e-9, f"The mean of 45-49 and 50-54, from {_TURKEY_SOURCE}"),
    partial(_singulate, "never"),
)

_CENSUSES = column([2000, 2005, 2010])
_MEANS, _NEVER = column([28, 29, 29.5]), column([0.08, 0.12, 0.16])
_APPENDIX = f"{SOURCE}, Appendix 2, with the mean age as Hajnal defines it"
_FORM = tr("corrected (default), or printed: the paper's split, whose mean counts those without the event")

declare(
    "MARRIAGE_TFMR",
    tr("The total first marriage rate from each year to the next, from SMAM and the share never married."),
    _APPENDIX,
    {
        "years": YEARS,
        "smam": tr("SMAM in each year"),
        "never": tr("The share never married at 50 in each year"),
    },
    Example(
        {"years": _CENSUSES, "smam": _MEANS, "never": _NEVER},
        column([0.548, 0.608, None]),
        1e-9,
        "In closed form: 0.9 × (1 − 0.2) − 0.008 × (50 − 28.5), and 0.86 × (1 − 0.1) − 0.008 × (50 − 29.25)",
    ),
    _first_marriage,
)
declare(
    "TEMPO_SPLIT",
    tr(
        "The total rate from each year to the next, or its tempo or quantum effect. Columns for "
        "birth orders are added up, which gives the TFR."
    ),
    _APPENDIX,
    {
        "years": YEARS,
        "mean_age": tr(
            "The mean age of those who have the event, found as SMAM is. One column for each birth order"
        ),
        "never": tr(
            "The share of all who have not had the event by upper_age. One column for each birth order"
        ),
        "part": tr("The value to give, one of: {names}", names=", ".join(PARTS)),
        "[upper_age]": tr("The age ω at which events end. Default 50"),
        "[form]": _FORM,
    },
    Example(
        {"years": _CENSUSES, "mean_age": _MEANS, "never": _NEVER, "part": "tempo"},
        column([-0.18, -0.086, None]),
        1e-9,
        "In closed form: −0.9 × 0.2 and −0.86 × 0.1",
    ),
    _split,
)
declare(
    "TEMPO_EVENTS",
    tr(
        "The total rate, its tempo or quantum effect, or a mean age, from rates of first marriage "
        "or of one birth order by age and year."
    ),
    _APPENDIX,
    {
        "ages": tr("Single ages. ω is the end of the last"),
        "years": YEARS,
        "rates": tr("Events per person of that age, not per person at risk, with ages down and years across"),
        "measure": tr("The value to give, one of: {names}", names=", ".join(EVENT_MEASURES)),
        "[before]": BEFORE_HELP,
        "[form]": _FORM,
    },
    Example(
        {
            "ages": column([25, 26]),
            "years": [[2000, 2001, 2002]],
            "rates": [[0.8, 0, 0], [0, 0, 0.8]],
            "measure": "tempo",
            "before": "constant",
        },
        [[0, -0.8, 0]],
        1e-9,
        "In closed form: 80% have the event, and one cohort puts it off by a year",
    ),
    _events,
)
declare(
    "TEMPO_ADJUSTED_TFR",
    tr("Bongaarts and Feeney's tempo-adjusted TFR. The first and last years are #N/A."),
    "Bongaarts and Feeney (1998), Population and Development Review 24(2)",
    {
        "years": YEARS,
        "tfr": tr("The TFR: one column a birth order, and no total"),
        "mean_age": tr("The mean age at birth: one column a birth order"),
    },
    Example(
        {
            "years": column([2000, 2001, 2002]),
            "tfr": [[0.7, 0.5], [0.72, 0.45], [0.7, 0.5]],
            "mean_age": [[28, 30], [28.1, 30.1], [28.4, 30.2]],
        },
        column([None, 1.4, None]),
        1e-9,
        "In closed form: 0.72 / (1 − 0.2) + 0.45 / (1 − 0.1)",
    ),
    _adjusted,
)
