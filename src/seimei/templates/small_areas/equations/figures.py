"""What the ranked chart and the funnel plot draw. Both are made from the published figures alone."""

from __future__ import annotations

from seimei.model.axes import Axis
from seimei.model.equations import Equations
from seimei.model.recipe import Recipe
from seimei.model.units import INDEX, NUMBER, PERSONS, PROBABILITY
from seimei.templates.small_areas.equations.measures import BAYESIAN, CRUDE, measure_of
from seimei.templates.small_areas.equations.withholding import MARK
from seimei.templates.small_areas.facts import AreaFacts, area_axis, causes_of
from seimei.text import tr

SPIEGELHALTER = "Spiegelhalter (2005)"
_POINTS = 24
POINT = Axis("point", "point", tr("Point of the curve"), tuple(range(1, _POINTS + 1)))
_LEVELS = {"95%": 0.95, "99.8%": 0.998}
BAND = Axis("band", "band", tr("Control limits"), tuple(_LEVELS))


def rank_axis(recipe: Recipe) -> Axis:
    return Axis("rank", "k", tr("Rank"), tuple(range(1, len(area_axis(recipe)) + 1)))


def charted(recipe: Recipe, name: str, *spans: str) -> str:
    """How a formula names a quantity's figures for the cause that is charted."""
    spans += tuple(f"c({axis.keys[AreaFacts.of(recipe).charted]!r})" for axis in causes_of(recipe))
    return f"{name}[{', '.join(spans)}]" if spans else name


def declare_constants(equations: Equations) -> None:
    area, ranks = area_axis(equations.recipe), rank_axis(equations.recipe)
    equations.let("name", "", "Area", NUMBER, over=area, formula=lambda at: repr(at["a"].key), decimals=None)
    equations.constant("rank", "", "Rank", NUMBER, ranks.keys, over=ranks)
    steps = [number / (_POINTS - 1) for number in range(_POINTS)]
    equations.constant(
        "along",
        "",
        "Share of the way along the curve",
        NUMBER,
        [round(step, 4) for step in steps],
        over=POINT,
    )
    equations.constant("centre_line", "", "As expected", INDEX, [100] * _POINTS, over=POINT)
    equations.constant(
        "band", "", "Level of the control limits", PROBABILITY, list(_LEVELS.values()), over=BAND
    )
    equations.let("band_tail = (1 - band) / 2", "α/2", "Probability in each tail", PROBABILITY, over=BAND)


def declare(equations: Equations) -> None:
    _declare_ranking(equations)
    _declare_funnel(equations)


def _declare_ranking(equations: Equations) -> None:
    recipe, measure = equations.recipe, measure_of(equations.recipe)
    each = equations.section(over=area_axis(recipe), decimals=0).let
    ranked = equations.section(over=rank_axis(recipe), decimals=measure.decimals).let
    ends = ("crude", "bayes", "lower", "upper")
    crude, bayes, lower, upper = (charted(recipe, f"{AreaFacts.of(recipe).stem}_{end}") for end in ends)

    def at_rank(name: str, formula: str = "{}") -> str:
        value = f"INDEX({name}, position)"
        return f"IF(ISNUMBER({value}), {formula.format(value)}, NA())"

    # Spreadsheets differ on whether two all but equal numbers are equal. A withheld area comes last.
    each(
        f"order = IF(ISNUMBER({bayes}), ROUND({bayes}, 8), -1)",
        "",
        tr("Value to rank by"),
        NUMBER,
        decimals=4,
    )
    each(
        "place = SUMPRODUCT((order[a.all] > order) * 1) + SUMPRODUCT((order[:a] == order) * 1)",
        "",
        tr("Rank"),
        NUMBER,
    )
    ranked("position = MATCH(rank, place, 0)", "", tr("Position among the areas"), NUMBER, decimals=0)
    # A name at the end of the order would pass for the lowest.
    named = f'IF(ISNUMBER(ranked), INDEX(name, position), "{MARK}")'
    ranked(f"ranked_name = {named}", "", tr("Area"), NUMBER, decimals=None)
    ranked(f"ranked = {at_rank(bayes)}", "", BAYESIAN, measure.unit)
    ranked(
        f"ranked_below = {at_rank(lower, 'ranked - {}')}", "", tr("Distance to the lower limit"), measure.unit
    )
    ranked(
        f"ranked_above = {at_rank(upper, '{} - ranked')}", "", tr("Distance to the upper limit"), measure.unit
    )
    ranked(f"ranked_crude = {at_rank(crude)}", "", CRUDE, measure.unit)


def _declare_funnel(equations: Equations) -> None:
    """For a whole number of events O near each curve, the E at which O is just significant."""
    recipe, label = equations.recipe, measure_of(equations.recipe).expected
    each = equations.section(over=area_axis(recipe), decimals=1).let
    curves = equations.section(over=(POINT, BAND), source=SPIEGELHALTER, decimals=1).let
    O, E = charted(recipe, "observed"), charted(recipe, "expected")
    each(f"funnel_x = IF(ISNUMBER({E}), IF({E} > 0, {E}, NA()), NA())", "", label, PERSONS)
    each(
        f"funnel_y = IF(ISNUMBER({O}), 100 * {O} / funnel_x, NA())",
        "",
        tr("Observed, per 100 expected"),
        INDEX,
    )
    equations.let(f"funnel_from = MAX(1, MIN({E}))", "", "Where the curves start", PERSONS, decimals=1)
    equations.let(
        f"funnel_to = MAX(2 * funnel_from, MAX({E}))", "", "Where the curves end", PERSONS, decimals=1
    )
    equations.let(
        "grid = funnel_from * (funnel_to / funnel_from)**along", "", label, PERSONS, over=POINT, decimals=1
    )
    reach = "NORMSINV(1 - band_tail) * SQRT(grid)"
    curves(
        f"O_lower = MAX(0, ROUND(grid - {reach}, 0) - 1)",
        "O",
        tr("Events on the lower curve"),
        PERSONS,
        decimals=0,
    )
    curves(
        f"O_upper = ROUND(grid + {reach}, 0) + 1", "O", tr("Events on the upper curve"), PERSONS, decimals=0
    )
    curves(
        "E_lower = GAMMAINV(1 - band_tail, O_lower + 1, 1)", "E", tr("Expected on the lower curve"), PERSONS
    )
    curves("E_upper = GAMMAINV(band_tail, O_upper, 1)", "E", tr("Expected on the upper curve"), PERSONS)
    curves("curve_lower = 100 * O_lower / E_lower", "", tr("Lower control limit"), INDEX)
    curves("curve_upper = 100 * O_upper / E_upper", "", tr("Upper control limit"), INDEX)
