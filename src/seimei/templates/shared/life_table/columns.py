"""The usual columns of a life table, each with its one symbol, label, unit and number of decimals."""

from __future__ import annotations

from typing import NamedTuple, Unpack

from seimei.model import units
from seimei.model.equations import Details, Equations
from seimei.model.quantities import Quantity
from seimei.text import Text, tr, tr_in


class UsualColumn(NamedTuple):
    symbol: str
    label: Text
    unit: units.Unit
    decimals: int


COLUMNS = {
    "m": UsualColumn("nmx", tr("Death rate"), units.RATE, 5),
    "a": UsualColumn("nax", tr("Years lived by those who die"), units.YEARS, 3),
    "q": UsualColumn("nqx", tr("Probability of dying"), units.PROBABILITY, 5),
    "l": UsualColumn("lx", tr("Survivors"), units.TABLE_PERSONS, 0),
    "d": UsualColumn("ndx", tr("Dying"), units.TABLE_PERSONS, 0),
    "L": UsualColumn("nLx", tr_in("life table", "Person-years"), units.TABLE_YEARS, 0),
    "T": UsualColumn("Tx", tr_in("life table", "Person-years above x"), units.TABLE_YEARS, 0),
    "e": UsualColumn("ex", tr("Life expectancy"), units.YEARS, 2),
}
DEATHS, POPULATION = tr("Deaths"), tr("Population")
LAST_EX_LABEL = tr("Life expectancy at the last age")


def column(equations: Equations, equation: str, **details: Unpack[Details]) -> Quantity:
    """Declare one of them, as in `column(table, "d = l * q")`."""
    usual = COLUMNS[equation.partition(" = ")[0]]
    details.setdefault("decimals", usual.decimals)
    return equations.let(equation, usual.symbol, usual.label, usual.unit, **details)
