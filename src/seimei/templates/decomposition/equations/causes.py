"""Each cause's share of the deaths, and its part in a difference in life expectancy."""

from __future__ import annotations

from seimei.engine.decomposition import SAME_RATE
from seimei.inputs.counts import AdjustedCounts
from seimei.model.axes import input_axes
from seimei.model.equations import Equations
from seimei.model.quantities import Quantity
from seimei.model.units import NUMBER, PERSONS, RATE, SHARE, YEARS
from seimei.templates.decomposition.facts import OTHER_CAUSES, causes_of, common_ages, of_side, sides_of
from seimei.templates.shared.life_table.columns import COLUMNS, DEATHS
from seimei.templates.shared.life_table.facts import LifeTableFacts
from seimei.text import COLON, Text, joined, tr

SOURCE = "Arriaga (1989)"
ALL_CAUSES = tr("All causes")
_OTHER = tr("Other causes")
# Years by which an age's parts may be in doubt before Checks warns of it.
_DOUBT = 0.05


def declare_shares(equations: Equations) -> None:
    """On each side: `D`, the deaths from all causes, and `share_cause1` and so on."""
    recipe = equations.recipe
    for side in sides_of(recipe):
        table = equations.section(scope=side, over=common_ages(recipe))
        deaths, listed = _all_deaths(table), []
        table.let(f"D = SUM({deaths.name})", None, DEATHS, PERSONS, decimals=deaths.decimals)
        for cause, name in causes_of(recipe).items():
            listed.append(_declare_deaths(table, cause, name).name)
            share = f"share_{cause} = IF(D > 0, {listed[-1]} / D, 0)"
            table.let(share, None, joined(name, tr("share of deaths")), SHARE)
        table.let(f"D_other = D - {' - '.join(listed)}", None, _OTHER, PERSONS, decimals=1)
        excess = tr("Deaths by which the causes pass all causes, at the worst age")
        table.check(f"MAX(0, -MIN({side.name('D_other')}))", of_side(excess, side), 1e-6)


def _declare_deaths(table: Equations, input_name: str, cause: Text) -> Quantity:
    deaths = AdjustedCounts(table.recipe, input_name, common_ages(table.recipe), table.scope)
    return deaths.declare(table, "D", joined(DEATHS, cause, table.scope.label))


def _all_deaths(table: Equations) -> Quantity:
    """The deaths from all causes. A life table from counts has declared them already."""
    recipe, side = table.recipe, table.scope
    if not LifeTableFacts.of(recipe, side).from_counts:
        return _declare_deaths(table, "deaths", ALL_CAUSES)
    own_ages = input_axes(recipe, side.name("deaths"))[0]
    name = AdjustedCounts(recipe, "deaths", own_ages, side).full_name
    return next(quantity for quantity in table.quantities if quantity.full_name == name)


def declare_parts(equations: Equations) -> None:
    recipe, causes = equations.recipe, causes_of(equations.recipe)
    age = common_ages(recipe)
    let, parts = equations.section(over=age).let, equations.section(over=age, decimals=3).let

    def alone(cause: Text) -> Text:
        return joined(tr("Contribution to the difference in life expectancy"), cause, between=COLON)

    equations.constant("same_rate", "", "Relative gap between equal rates", NUMBER, SAME_RATE)
    # The sign turns a ratio of changes into a ratio of sums where the rate from all causes stands still.
    sign = "sign = IF(ABS(M_to - M_from) > same_rate * (M_to + M_from), -1, 1)"
    let(sign, None, "−1, or +1 if m is unchanged", NUMBER, decimals=0)
    let("change = M_to + sign * M_from", "Δm", "Change in the death rate", RATE, decimals=7)
    for cause, name in causes.items():
        for side in sides_of(recipe):
            rates = equations.section(scope=side, over=age, decimals=7)
            rates.let(f"M_{cause} = M * share_{cause}", None, joined(name, COLUMNS["m"].label), RATE)
        ratio = f"ratio_{cause} = IF(change == 0, 0, (M_{cause}_to + sign * M_{cause}_from) / change)"
        let(ratio, None, joined(name, tr("share of the change")), NUMBER)
        part = f"part_{cause} = contribution * ratio_{cause}"
        call = f"DECOMP_CAUSE(age_common, contribution, M_from, M_to, M_{cause}_from, M_{cause}_to)"
        parts(part, "", name, YEARS, source=SOURCE, function=call, full_label=alone(name))
    listed = " - ".join(f"part_{cause}" for cause in causes)
    parts(f"part_{OTHER_CAUSES} = contribution - {listed}", "", _OTHER, YEARS, full_label=alone(_OTHER))
    for cause, name in (causes | {OTHER_CAUSES: _OTHER}).items():
        label = joined(tr("Contribution (years)"), name, between=COLON)
        equations.let(f"sum_{cause} = SUM(part_{cause})", None, label, YEARS, decimals=3)
    _declare_doubt(equations.section(over=age))


def _declare_doubt(table: Equations) -> None:
    """What the change in m does not explain comes from nax or rounding, and a large ratio magnifies it."""
    rest = "unexplained = contribution + (M_to - M_from) * LS_from * (eS_to + eS_to[x + 1]) / 2"
    table.let(rest, None, "Contribution that the change in m does not explain", YEARS, last="0")
    ratios = ", ".join(f"ABS(ratio_{cause})" for cause in causes_of(table.recipe))
    table.let(f"doubt = ABS(unexplained) * (MAX(1, {ratios}) - 1)", None, "Doubt in the parts", YEARS)
    label = tr("Years of doubt in the causes' parts, at an age whose rate from all causes barely changes")
    table.check("MAX(doubt)", label, _DOUBT, warning=True)
