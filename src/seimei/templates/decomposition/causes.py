"""Each cause's share of the deaths, and its part in a difference in life expectancy."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.engine.decomposition import SAME_RATE
from seimei.model import units
from seimei.model.axes import Axis
from seimei.model.blocks import Column, Table, Total
from seimei.model.book import Page
from seimei.model.quantities import Check, Quantity, constant, scoped
from seimei.model.recipe import Recipe
from seimei.templates.decomposition.tables import ALL_AGES, common_ages, of_side, sides_of, title_of, whom
from seimei.templates.shared.counts import counted
from seimei.templates.shared.mortality import LABELS
from seimei.text import COLON, Text, joined, plain, tr

SOURCE = "Arriaga (1989)"
OTHER = tr("Other causes")
ALL = tr("All causes")
# Years by which an age's parts may be in doubt before Checks warns of it.
_DOUBT = 0.05
_PART = tr("Contribution to the difference in life expectancy")


def causes_of(recipe: Recipe) -> dict[str, Text]:
    """Formulas know a cause by its number, since its name is the user's text."""
    return {f"cause{number}": plain(name) for number, name in enumerate(recipe.axes.get("cause", ()), 1)}


def deaths_steps(recipe: Recipe, name: str, side: str) -> list[Quantity]:
    """Deaths from one cause, or from all, and the steps that bring them onto the common ages."""
    label = joined(LABELS["deaths"], causes_of(recipe).get(name, ALL), whom(recipe, side))
    return counted(recipe, name, label, common_ages(recipe), side, "D")


def share_quantities(recipe: Recipe) -> Iterator[Quantity]:
    """`D`, deaths from all causes, and `share_cause1` and so on, in each scope."""
    age = common_ages(recipe)
    for side in sides_of(recipe):
        steps = deaths_steps(recipe, "deaths", side)
        if recipe.facts[scoped("given", side)] == "counts":
            # The life table has declared them, up to a pooling of its own.
            steps = [step for step in steps if step.name != "deaths_pooled"]
        else:
            yield from steps
        yield Quantity(
            "D",
            LABELS["deaths"],
            f"SUM({steps[-1].name})",
            over=age,
            decimals=steps[-1].decimals,
            scope=side,
            unit=units.PERSONS,
        )
        for cause, name in causes_of(recipe).items():
            steps = deaths_steps(recipe, cause, side)
            yield from steps
            label = joined(name, tr("share of deaths"))
            yield Quantity(
                f"share_{cause}",
                label,
                f"IF(D > 0, {steps[-1].name} / D, 0)",
                over=age,
                scope=side,
                unit=units.SHARE,
            )
        listed = " - ".join(deaths_steps(recipe, cause, side)[-1].name for cause in causes_of(recipe))
        yield Quantity(
            "D_other", OTHER, f"D - {listed}", over=age, decimals=1, scope=side, unit=units.PERSONS
        )


def share_checks(recipe: Recipe) -> Iterator[Check]:
    label = tr("Deaths by which the causes pass all causes, at the worst age")
    for side in sides_of(recipe):
        yield Check(of_side(recipe, label, side), f"MAX(0, -MIN({scoped('D_other', side)}))", 1e-6)


def part_quantities(recipe: Recipe) -> Iterator[Quantity]:
    age, causes = common_ages(recipe), causes_of(recipe)
    yield constant(
        "same_rate", tr("Relative gap between equal rates"), SAME_RATE, symbol="", unit=units.NUMBER
    )
    # The sign turns a ratio of changes into a ratio of sums where the rate from all causes stands still.
    sign = tr("−1, or +1 if m is unchanged")
    yield Quantity(
        "sign",
        sign,
        "IF(ABS(M_to - M_from) > same_rate * (M_to + M_from), -1, 1)",
        over=age,
        decimals=0,
        unit=units.NUMBER,
    )
    change = tr("Change in the death rate")
    yield Quantity(
        "change", change, "M_to + sign * M_from", over=age, symbol="Δm", decimals=7, unit=units.RATE
    )
    for cause, name in causes.items():
        for side in sides_of(recipe):
            yield Quantity(
                f"M_{cause}",
                joined(name, LABELS["m"]),
                f"M * share_{cause}",
                over=age,
                decimals=7,
                scope=side,
                unit=units.RATE,
            )
        formula = f"IF(change == 0, 0, (M_{cause}_to + sign * M_{cause}_from) / change)"
        yield Quantity(
            f"ratio_{cause}", joined(name, tr("share of the change")), formula, over=age, unit=units.NUMBER
        )
        yield Quantity(
            f"part_{cause}",
            name,
            f"contribution * ratio_{cause}",
            over=age,
            symbol="",
            decimals=3,
            source=SOURCE,
            function=f"DECOMP_CAUSE(age_common, contribution, M_from, M_to, M_{cause}_from, M_{cause}_to)",
            unit=units.YEARS,
            full_label=joined(_PART, name, between=COLON),
        )
    rest = " - ".join(f"part_{cause}" for cause in causes)
    yield Quantity(
        "part_other_causes",
        OTHER,
        f"contribution - {rest}",
        over=age,
        symbol="",
        decimals=3,
        unit=units.YEARS,
        full_label=joined(_PART, OTHER, between=COLON),
    )
    for cause, name in (causes | {"other_causes": OTHER}).items():
        label = joined(tr("Contribution (years)"), name, between=COLON)
        yield Quantity(f"sum_{cause}", label, f"SUM(part_{cause})", decimals=3, unit=units.YEARS)
    yield from _doubt(age, list(causes))


def _doubt(age: Axis, causes: list[str]) -> Iterator[Quantity]:
    """What the change in m does not explain comes from nax or rounding, and a large ratio magnifies it."""
    yield Quantity(
        "unexplained",
        tr("Contribution that the change in m does not explain"),
        "contribution + (M_to - M_from) * LS_from * (eS_to + eS_to[x + 1]) / 2",
        last="0",
        over=age,
        unit=units.YEARS,
    )
    largest = ", ".join(f"ABS(ratio_{cause})" for cause in causes)
    label = tr("Doubt in the parts")
    yield Quantity("doubt", label, f"ABS(unexplained) * (MAX(1, {largest}) - 1)", over=age, unit=units.YEARS)


def part_check() -> Check:
    return Check(
        tr("Years of doubt in the causes' parts, at an age whose rate from all causes barely changes"),
        "MAX(doubt)",
        _DOUBT,
        warning=True,
    )


def part_names(recipe: Recipe) -> list[str]:
    return [*causes_of(recipe), "other_causes"]


def parts_page(recipe: Recipe) -> Page:
    totals = {f"part_{cause}": f"sum_{cause}" for cause in part_names(recipe)}
    table = Table(
        title_of(recipe, tr("The difference in life expectancy, by age and cause")),
        common_ages(recipe),
        [*totals, Column("contribution", ALL, symbol="")],
        unit=tr("Unit: years"),
        totals=[Total(totals | {"contribution": "difference"}, ALL_AGES)],
        notes=[
            tr("Each age's contribution is shared out by each cause's part in the change of its death rate.")
        ],
    )
    return Page("Causes", [table])
