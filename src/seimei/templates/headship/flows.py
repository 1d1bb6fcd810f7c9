"""Accessions, and separations by death and by retirement, from each group to the next."""

from __future__ import annotations

from itertools import pairwise

from seimei.functions.families.headship import SOURCE, YOUNGEST_HEAD
from seimei.model import units
from seimei.model.axes import axis_of
from seimei.model.quantities import At, Check, Quantity, Round
from seimei.model.recipe import Recipe
from seimei.model.units import Unit
from seimei.templates.headship.subjects import words_of
from seimei.templates.shared.weighted import person_decimals
from seimei.text import Text, tr, tr_in

ALL_CAUSES = tr_in("headship", "All causes")
DEATH = tr("Death")


def has_flows(recipe: Recipe) -> list[bool]:
    """For each group, whether the next can hold the same people one step later."""
    closed = [point.width for point in axis_of(recipe).points[:-1]]
    return [*(a == b for a, b in pairwise(closed)), recipe.facts["open_group_follows"] == "yes", False]


def flow_quantities(recipe: Recipe) -> list[Quantity]:
    words, age, flowing = words_of(recipe), axis_of(recipe), has_flows(recipe)

    def flow(
        name: str, label: Text, formula: str, symbol: str, digits: int = 5, unit: Unit = units.FLOW_SHARE
    ) -> Quantity:
        def rule(at: At) -> str | None:
            number = at["x"].number
            if not flowing[number]:
                return None
            # New inputs may lengthen the open group until it can no longer stand in.
            return f"IF(width[x + 1] <= width, {formula}, NA())" if number == len(age) - 2 else formula

        rounding = None if name == "survival" else Round(digits)
        return Quantity(
            name,
            label,
            rule,
            over=age,
            symbol=symbol,
            decimals=digits,
            printed=rounding,
            source=SOURCE,
            unit=unit,
        )

    def persons(name: str, label: Text, formula: str, symbol: str) -> Quantity:
        return flow(name, label, formula, symbol, person_decimals(recipe), unit=units.TABLE_FLOW)

    def by(cause: Text, ja: str, en: str) -> Text:
        return Text(f"{cause.ja}による{ja}", f"{en} by {cause.en.lower()}")

    rate, count = ("離脱率", "Separation rate"), ("離脱数", "Separations")
    dying = "IF(before_peak == 1, separation_rate, (1 - survival) * (2 - separation_rate) / (1 + survival))"
    return [
        flow("survival", tr("Survival ratio"), "lived[x + 1] / lived", "p"),
        persons("net_separations", tr("Net separations"), "nLh - nLh[x + 1]", ""),
        flow(
            "accession_rate",
            tr("Accession rate", members=words.members),
            "before_peak * (h[x + 1] - h) * survival",
            "nAx",
        ),
        persons("accessions", tr("Accessions"), "lived * accession_rate", ""),
        flow(
            "separation_rate",
            by(ALL_CAUSES, *rate),
            "IF(nLh_prime > 0, 1 - nLh_prime[x + 1] / nLh_prime, NA())",
            "nqsx",
        ),
        flow("death_rate", by(DEATH, *rate), dying, "nqdx"),
        flow("retirement_rate", by(words.retirement, *rate), "separation_rate - death_rate", "nqrx"),
        persons("separations", Text(*count), "nLh_prime - nLh_prime[x + 1]", "nSx"),
        persons(
            "separations_dying",
            by(DEATH, *count),
            "IF(OR(before_peak == 1, nLh_prime == 0), before_peak * separations, nLh_prime * death_rate)",
            "",
        ),
        persons("retirements", by(words.retirement, *count), "separations - separations_dying", ""),
        Quantity(
            "against",
            tr("1 if the rate turns back"),
            "IF(IF(before_peak == 1, h[x + 1] < h, h[x + 1] > h), 1, 0)",
            over=age,
            last="0",
            symbol="",
            decimals=0,
            unit=units.NUMBER,
        ),
    ]


def rate_checks(recipe: Recipe) -> list[Check]:
    turns = tr(
        "Ages at which the rate falls before its peak or rises after it (no accession assumes one peak)"
    )
    checks = [
        Check(tr("Ages at which the rate is above 1"), 'COUNTIF(h, ">1")', 0),
        Check(tr("1 if every rate is 0"), "IF(peak > 0, 0, 1)", 0),
        Check(turns, "SUM(against)", 0, warning=True),
    ]
    if axis_of(recipe).start > YOUNGEST_HEAD:
        missed = tr(
            "1 if the first group has the highest rate (the true peak may lie below the table's ages)"
        )
        checks.append(Check(missed, "1 - before_peak[x.first]", 0, warning=True))
    return checks
