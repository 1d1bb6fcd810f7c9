"""McKendrick's split of the growth of each age group, r = c + a (Appendix 1)."""

from __future__ import annotations

from seimei.model.axes import Axis
from seimei.model.equations import Equations
from seimei.model.quantities import At
from seimei.model.units import PER_YEAR, YEARS
from seimei.templates.shared.life_table.columns import POPULATION
from seimei.templates.tempo.equations.series import declare_counts
from seimei.templates.tempo.facts import ages_followed, axes_of, growth_periods
from seimei.text import tr

LABELS = {
    "r": tr("Growth of the age group"),
    "c": tr("Growth of the cohort"),
    "a": tr("Replacement by the younger cohort"),
}


def declare_growth(equations: Equations) -> None:
    recipe, scope = equations.recipe, equations.scope
    age, year = axes_of(recipe, scope)
    followed, periods = ages_followed(recipe, scope), growth_periods(recipe, scope)
    start, end = (year.keys[i] for i in max(periods.items()))
    N = declare_counts(equations, "population", POPULATION, "N")

    def rate(name: str, above: str, below: str, ages: Axis, part: str) -> None:
        """ln(above / below) / h, and a result for the first age. `later` is the year h years on."""

        def formula(at: At) -> str | None:
            now = at["y"].number
            if now not in periods or at["x"].number >= len(ages):
                return None
            ratio = f"IF({above} * {below} > 0, LN({above} / {below}) / h, NA())"
            return ratio.replace("later", f"y + {periods[now] - now}")

        call = f"TEMPO_GROWTH({age.name}, year, {N}, '{part}')"
        equations.let(name, None, LABELS[name], PER_YEAR, formula=formula, over=(age, year), function=call)
        label = tr("{label}, age {age}, {start}-{end}")
        label = scope.labelled(label.format(label=LABELS[name], age=age.keys[0], start=start, end=end))
        equations.result(f"{name} = {scope.name(name)}[x.first, y({start})]", name, label, PER_YEAR)

    rate("r", f"{N}[x, later]", N, age, "total")
    rate("c", f"{N}[x + 1, later]", N, followed, "cohort")
    rate("a", f"{N}[x, later]", f"{N}[x + 1, later]", followed, "age")
    equations.constant("h", None, "Width of an age group", YEARS, age.points[0].width)
    equations.section(over=age).intervals(width=None)
    r, parts = f"r[y({start})]", f"c[y({start})] + a[y({start})]"
    gap = f"gap = IF(ISNUMBER({parts}), ABS({r} - ({parts})), 0)"
    equations.let(gap, None, "r less c + a", PER_YEAR, over=followed, decimals=9)
    label = scope.labelled(tr("Largest gap between r and c + a in the last period"))
    equations.check(f"MAX({scope.name('gap')})", label)
