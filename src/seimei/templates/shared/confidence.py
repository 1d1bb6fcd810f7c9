"""The confidence level, which every template with limits takes in the same way."""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.settings import Setting
from seimei.model.units import NUMBER, PROBABILITY
from seimei.text import tr

LEVEL = Setting("level", tr("The confidence level. Default 0.95"), number=True)
ENDS = {"lower": tr("Lower confidence limit"), "upper": tr("Upper confidence limit")}
SHORT_ENDS = {"lower": tr("Lower limit"), "upper": tr("Upper limit")}


def declare_level(equations: Equations) -> None:
    equations.unscoped().given(LEVEL.name, "", "Confidence level", PROBABILITY, least=0.5, most=1)
    require_level(equations)


def require_level(equations: Equations) -> None:
    equations.require(f"{LEVEL.name} < 1", tr("The confidence level is below 1"))


def declare_quantile(equations: Equations) -> None:
    """`tail` and `z`, from the level."""
    let = equations.unscoped().let
    let("tail = (1 - level) / 2", "α/2", "Probability in each tail", PROBABILITY, decimals=4)
    let("z = NORMSINV(1 - tail)", None, "Normal quantile", NUMBER, decimals=6)


def poisson_limit(count: str, end: str) -> str:
    """The formula of a count's `lower` or `upper` limit: exact below the quantity `few`, or else Byar's."""
    if end == "lower":
        exact = f"IF({count} > 0, GAMMAINV(tail, {count}, 1), 0)"
        byar = f"{count} * (1 - 1 / (9 * {count}) - z / (3 * SQRT({count}))) ** 3"
    else:
        exact = f"GAMMAINV(1 - tail, {count} + 1, 1)"
        byar = f"({count} + 1) * (1 - 1 / (9 * ({count} + 1)) + z / (3 * SQRT({count} + 1))) ** 3"
    return f"IF({count} < few, {exact}, {byar})"
