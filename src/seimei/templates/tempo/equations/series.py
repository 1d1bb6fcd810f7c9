"""What several subjects declare: counts, dates, midpoints, and cohorts followed along the diagonals."""

from __future__ import annotations

from seimei.engine.intervals import OPEN
from seimei.model.axes import YEAR, Axis
from seimei.model.equations import Equations
from seimei.model.quantities import At
from seimei.model.units import AGE, DATE, SHARE
from seimei.templates.tempo.facts import counts_of, rates_before
from seimei.text import Text, joined, tr


def declare_counts(equations: Equations, name: str, label: Text, symbol: str = "") -> str:
    """Declare a column of counts with its adjustments. Returns the name of the adjusted counts."""
    counts, label = counts_of(equations.recipe, equations.scope, name), equations.scope.labelled(label)
    return counts.declare(equations, symbol, label, name_as_symbol=False).name


def declare_dates(equations: Equations, name: str, year: Axis) -> None:
    equations.constant(name, "t", YEAR, DATE, year.keys, over=year, decimals=None)


def declare_midpoints(equations: Equations, age: Axis) -> None:
    """An open group counts as one year wide, since all in it die or have the event within the year."""
    middles = [point.lower + (1 if point.width == OPEN else point.width) / 2 for point in age.points]
    equations.constant("mid", "", "Middle of the interval", AGE, middles, over=age)


def after_last_year(label: Text, year: Axis) -> Text:
    return joined(label, tr("start of {after}", after=int(year.keys[-1]) + 1))


def declare_survivors(
    equations: Equations,
    label: Text,
    *,
    age: Axis,
    year: Axis,
    events: str,
    closed: bool = False,
    function: str | None = None,
) -> None:
    """`l` at the start of each year, and `l_next` at the end of the last.

    Unless the table is `closed`, `age` has one more age than `events` has.
    """

    def from_year(at: At, when: str) -> str:
        if at["x"].first:
            return "1"
        younger = "x.last" if at["x"].last and not closed else "x - 1"
        return f"l[x - 1, {when}] - {events}[{younger}, {when}]"

    def at_start(at: At) -> str:
        if not at["y"].first:
            return from_year(at, "y - 1")
        return from_year(at, "y") if rates_before(equations.recipe) == "constant" or at["x"].first else "NA()"

    let, at_end = equations.section().let, after_last_year(label, year)
    let("l", "lx", label, SHARE, formula=at_start, over=(age, year), function=function)
    let("l_next", "lx", at_end, SHARE, formula=lambda at: from_year(at, "y.last"), over=age)
