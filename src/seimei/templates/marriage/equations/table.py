"""The table by duration, for the year that is the scope of the equations."""

from __future__ import annotations

from seimei.engine.arrays import NEXT_TO_NOBODY
from seimei.model.axes import Axis
from seimei.model.equations import Equations
from seimei.model.quantities import At, Digits, Round
from seimei.model.units import PER_CENT, PROBABILITY, SHARE, TABLE_COUPLES, YEARS
from seimei.plausibility import mortality
from seimei.templates.marriage import facts
from seimei.templates.marriage.facts import CAUSES, RISKS
from seimei.text import COLON, Text, joined, tr

SURVIVORS = tr("Marriages lasting")
EXPECTANCY = tr("Years left")
ENDED_BY = Axis("cause", "c", tr("Ended by"), tuple(CAUSES), dict(CAUSES.items()))
_SHARES = {
    "husband": tr("Share ended by the husband's death"),
    "wife": tr("Share ended by the wife's death"),
    "divorce": tr("Share ended by divorce"),
}
# Σl shows its decimals from this many rows before l does.
_SUMS_EARLIER = 4


def _decimals(equations: Equations, earlier: int = 0) -> Digits:
    """None while whole marriages are left, and two from there on."""
    start = facts.Fractions.of(equations.recipe, equations.scope).fractions_from
    if start < 0 or facts.is_rounded_up(equations.recipe, equations.scope):
        return 0
    return lambda at: 2 if at["t"].number >= start - earlier else 0


def declare_table(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    durations, is_rounded_up = facts.durations(recipe, scope), facts.is_rounded_up(recipe, scope)
    let, digits = equations.section(over=durations).let, _decimals(equations)
    call = f"({durations.name}, q_husband, q_wife, divorce, radix)"

    for name, symbol, label in RISKS:
        if scope.name(name) in recipe.inputs:
            equations.given(name, symbol, facts.with_year(recipe, scope, label), PROBABILITY, most=1)
            kind = mortality.DIVORCE_RISKS if name == facts.DIVORCE.name else mortality.SPOUSE_RISKS
            equations.judge(kind, name)
        else:
            let(f"{name} = {name}_all", symbol, label, PROBABILITY, printed=Round(5))
    alone = tr("Probability that a marriage ends, by any cause")
    let("q = q_husband + q_wife + divorce", "q(t)", "Any of the three", PROBABILITY, full_label=alone)

    let = equations.section(over=durations, source="Kono, equation 4", decimals=digits).let
    lasting, rounded = "l = l[t - 1] * (1 - q[t - 1])", Round(digits, "ROUNDUP" if is_rounded_up else "ROUND")
    let(
        lasting,
        "l(t)",
        SURVIVORS,
        TABLE_COUPLES,
        first="radix",
        printed=rounded,
        function=f"MARRIAGE_LX{call}",
    )

    let = equations.section(over=durations, decimals=_decimals(equations, _SUMS_EARLIER)).let
    last, alone = "l + l_after" if is_rounded_up else "l", tr("Marriages lasting, summed from t")
    let("sum_l = l + sum_l[t + 1]", "Σl(t)", "Sum from t", TABLE_COUPLES, last=last, full_label=alone)

    let = equations.section(over=durations, source="Kono, equation 5", decimals=2).let
    rounded, alone = (
        Round(2, "ROUNDDOWN" if is_rounded_up else "ROUND"),
        tr("Expected years of marriage left"),
    )
    expectancy, call = "e = sum_l / l - 1 / 2", f"MARRIAGE_EX{call}"
    let(expectancy, "e(t)", EXPECTANCY, YEARS, printed=rounded, function=call, full_label=alone)

    if is_rounded_up:
        after, label = "l_after = l[t.last] * MAX(0, 1 - q[t.last])", tr("Lasting a year past the last row")
        equations.let(after, "l", label, TABLE_COUPLES, decimals=0, printed=Round(0, "ROUNDUP"))
    _declare_causes(equations.section(over=durations))


def _declare_causes(table: Equations) -> None:
    for (cause, label), risk in zip(CAUSES.items(), RISKS, strict=True):
        ended, alone = f"l * {risk.name}", joined(tr("Marriages ended in the year"), label, between=COLON)
        last = f"{ended} / q"
        table.let(f"by_{cause} = {ended}", "", label, TABLE_COUPLES, last=last, decimals=1, full_label=alone)
        alone = joined(tr("Share of marriages that will end"), label, between=COLON)
        table.let(f"share_{cause} = SUM(by_{cause}[t:]) / l", "", label, SHARE, decimals=4, full_label=alone)


def declare_endings(equations: Equations) -> None:
    """The per cent of all marriages that each cause ends."""

    def share(at: At) -> str:
        return f"100 * share_{at['c'].key}[t.first]"

    let, label = equations.section(decimals=1).let, tr("Marriages ended by each cause (%)")
    let("ended", "%", label, PER_CENT, formula=share, over=ENDED_BY)
    let("ended_all = SUM(ended)", "%", label, PER_CENT, full_label=tr("Marriages ended by all causes"))


def check_table(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    q, l = scope.name("q"), scope.name("l")
    shares = " + ".join(scope.name(f"share_{cause}") + "[t.first]" for cause in CAUSES)

    def check(formula: str, label: Text, limit: float) -> None:
        equations.check(formula, facts.with_year(recipe, scope, label), limit)

    certain, left = (
        f"SUMPRODUCT(({q}[:t.last - 1] >= 1) * 1)",
        f"IF({q}[t.last] >= 1, 0, {l}[t.last] / radix)",
    )
    check(certain, tr("Durations before the last at which the three risks reach 1"), 0)
    check(left, tr("Share of marriages that last to the final row"), NEXT_TO_NOBODY)
    check(f"{shares} - 1", tr("The shares of the three causes, less 1"), 0.001 if recipe.printed else 1e-9)


def declare_results(equations: Equations) -> None:
    recipe, scope, result = equations.recipe, equations.scope, equations.result
    label = facts.with_year(recipe, scope, tr("Expected years of marriage"))
    result(f"e0 = {scope.name('e')}[t(0)]", "e(0)", label, YEARS, decimals=2)
    for t in facts.anniversaries(recipe, scope):
        label = facts.with_year(recipe, scope, facts.WEDDING_ANNIVERSARIES[t])
        result(f"l{t} = {scope.name('l')}[t({t})]", f"l({t})", label, TABLE_COUPLES, decimals=0)
    for cause, words in _SHARES.items():
        name, label = f"share_{cause}", facts.with_year(recipe, scope, words)
        result(f"{name} = {scope.name(name)}[t(0)]", "", label, SHARE, decimals=4)
