"""The four marital states, and the nine moves between them and to death."""

from __future__ import annotations

from seimei.engine.life_cycle import MARITAL_MOVES
from seimei.model.axes import Axis
from seimei.templates.shared.statuses import STATUS_NAMES
from seimei.text import tr, tr_in

# The paper's letters, in the order of its Table 2.
STATUS = {"s": "never_married", "m": "married", "v": "divorced", "w": "widowed"}
STATE_NAMES = {state: STATUS_NAMES[status] for state, status in STATUS.items()}
# In a quantity's name, s>m is sm.
MOVES = {move.replace(">", ""): move for move in MARITAL_MOVES}
MOVE_NAMES = {
    "sm": tr("First marriage"),
    "sd": tr("Death, never married"),
    "mv": tr_in("multistate states", "Divorce"),
    "mw": tr("Widowing"),
    "md": tr("Death, married"),
    "vm": tr("Remarriage, divorced"),
    "vd": tr("Death, divorced"),
    "wm": tr("Remarriage, widowed"),
    "wd": tr("Death, widowed"),
}
EVENT_NAMES = {
    "first_marriages": tr("First marriages"),
    "remarriages": tr("Remarriages"),
    "remarriages_of_widowed": tr("Remarriages of the widowed"),
    "remarriages_of_divorced": tr("Remarriages of the divorced"),
    "remarried_widowed": tr("Remarriages by age when widowed"),
    "remarried_divorced": tr("Remarriages by age when divorced"),
    "divorces": tr_in("multistate", "Divorces"),
    "widowings": tr("Widowings"),
    "couples": tr("Couples"),
}
MOVE_AXIS = Axis("move", "k", tr("Move"), MARITAL_MOVES)
# Younger than this, everyone has never married.
MARRIAGE_AGE = 15


def leaving(state: str) -> list[str]:
    return [move for move in MOVES if move[0] == state]


def entering(state: str) -> list[str]:
    return [move for move in MOVES if move[1] == state]
