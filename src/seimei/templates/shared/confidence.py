"""The confidence level, which every template with limits takes in the same way."""

from __future__ import annotations

from seimei.model.equations import Equations
from seimei.model.settings import Setting
from seimei.model.units import PROBABILITY
from seimei.text import tr

LEVEL = Setting("level", tr("The confidence level. Default 0.95"), number=True)
ENDS = {"lower": tr("Lower confidence limit"), "upper": tr("Upper confidence limit")}


def declare_level(equations: Equations) -> None:
    equations.unscoped().given(LEVEL.name, "", "Confidence level", PROBABILITY, least=0.5, most=1)
    require_level(equations)


def require_level(equations: Equations) -> None:
    equations.require(f"{LEVEL.name} < 1", tr("The confidence level is below 1"))
