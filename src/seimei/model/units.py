"""The units that a quantity may have. Each is that of the figure itself, however a table scales it."""

from __future__ import annotations

import math

from seimei.text import Text, tr


class Unit(Text):
    __slots__ = ()


PERSONS = Unit(*tr("persons"))
PERSON_YEARS = Unit(*tr("person-years"))
EVENTS = Unit(*tr("events"))
COUPLES = Unit(*tr("couples"))

YEARS = Unit(*tr("years"))
YEARS_2 = Unit(*tr("years²"))
YEARS_3 = Unit(*tr("years³"))
YEARS_4 = Unit(*tr("years⁴"))
AGE = Unit(*tr("years of age"))
MONTHS = Unit(*tr("months"))
MONTH = Unit(*tr("month of the year, 1 to 12"))
DATE = Unit(*tr("calendar year"))

TABLE_PERSONS = Unit(*tr("persons, on the table's radix"))
TABLE_EVENTS = Unit(*tr("events, on the table's radix"))
TABLE_COUPLES = Unit(*tr("couples, on the table's radix"))
TABLE_YEARS = Unit(*tr("person-years, on the table's radix"))
TABLE_YEARS_2 = Unit(*tr("person-years squared, on the table's radix"))
TABLE_FLOW = Unit(*tr("persons, on the table's radix, from one age group to the next"))
YEARS_A_BIRTH = Unit(*tr("person-years, on a radix of 1"))

PROBABILITY = Unit(*tr("probability"))
SHARE = Unit(*tr("proportion, per 1"))
FLOW_SHARE = Unit(*tr("proportion, per 1, from one age group to the next"))
PER_CENT = Unit(*tr("per cent"))
RATIO = Unit(*tr("ratio, 1 if equal"))
INDEX = Unit(*tr("ratio, 100 if equal"))
NUMBER = Unit(*tr("pure number"))

RATE = Unit(*tr("per person-year"))
RATE_2 = Unit(*tr("(per person-year)²"))
PER_YEAR = Unit(*tr("per 1, a year"))
YEARS_A_YEAR = Unit(*tr("years a year"))
PER_PERSON = Unit(*tr("events per person"))
PER_MARRIAGE = Unit(*tr("events per marriage"))
BIRTHS = Unit(*tr("births per woman"))
DAUGHTERS = Unit(*tr("daughters per woman"))
DAUGHTER_YEARS = Unit(*tr("daughters per woman × years"))
DAUGHTER_YEARS_2 = Unit(*tr("daughters per woman × years²"))


def rate_per(base: int) -> Unit:
    """Of a rate that its formula multiplies by `base`."""
    return RATE if base == 1 else Unit(*tr("per {base:,} person-years", base=base))


def scaled(unit: Text, scale: float) -> Text:
    """The unit of a figure that is printed times `scale`."""
    if scale == 1:
        return unit
    if unit == RATE and scale > 1:
        return rate_per(round(scale))
    if unit == RATE_2 and scale > 1:
        return tr("({unit})²", unit=rate_per(round(math.sqrt(scale))))
    if math.isclose(scale, 100) and unit in (SHARE, PROBABILITY, RATIO):
        return INDEX if unit == RATIO else PER_CENT
    return tr("{unit}, times {scale:,.15g}", unit=unit, scale=scale)


def unless_in_label(unit: Text, label: Text) -> Text:
    """The unit to print beside a label, which is none where that reads "Life expectancy (years)"."""
    return Text("", "") if f"({unit.en})" in label.en else unit
