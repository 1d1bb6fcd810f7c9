"""The 18 life-cycle indicators of the paper's Table 1."""

from __future__ import annotations

import functools
from collections.abc import Iterator

from seimei.engine.life_cycle import INDICATORS
from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import Axis
from seimei.model.quantities import Quantity, in_scope, result
from seimei.model.recipe import Recipe
from seimei.templates.multistate.cases import Case, cases_of
from seimei.templates.multistate.states import MOVE_NAMES, MOVES, STATE_NAMES, STATUS, entering
from seimei.templates.multistate.table import call, method_of
from seimei.templates.shared.axes import given
from seimei.text import COLON, Text, joined, tr

SOURCE = "Ikenoue and Takahashi, notes to Table 1"
EVENT_AGE = tr("Age at the move")
_SUM_NAMES = {**MOVE_NAMES, "N": tr("All marriages")}
SUMS = Axis("sum", "j", tr("Move"), tuple(_SUM_NAMES), dict(_SUM_NAMES.items()))
# The paper's label, which {} opens with "at birth"; the English; the decimals printed.
_ROWS = {
    "e0": ("{}の平均寿命", "Life expectancy {}", 3),
    "PFM": ("{}の初婚確率", "Probability of first marriage {}", 5),
    "PVD": ("{}の離婚確率", "Divorces a person {}", 5),
    "PWI": ("{}の寡婦・寡夫確率", "Widowings a person {}", 5),
    "PMV": ("結婚が離婚に終わる確率", "Share of marriages that end in divorce", 5),
    "PMW": ("結婚が死別に終わる確率", "Share of marriages that end in widowhood", 5),
    "PMD": ("結婚が死亡に終わる確率", "Share of marriages that end in own death", 5),
    "AFM": ("平均初婚年齢", "Mean age at first marriage", 2),
    "ADV": ("平均離婚年齢", "Mean age at divorce", 2),
    "AWI": ("平均寡婦・寡夫年齢", "Mean age at widowing", 2),
    "DM": ("平均結婚期間", "Mean years of a marriage", 2),
    "DS": ("平均未婚期間", "Mean years never married", 2),
    "DW": ("平均寡婦・寡夫期間", "Mean years of a widowhood", 2),
    "DV": ("平均離婚期間", "Mean years divorced after a divorce", 2),
    "share_s": ("生涯の未婚期間割合", "Share of life never married", 5),
    "share_m": ("生涯の結婚期間割合", "Share of life married", 5),
    "share_w": ("生涯の寡婦・寡夫期間割合", "Share of life widowed", 5),
    "share_v": ("生涯の離婚期間割合", "Share of life divorced", 5),
}
_UNITS = {
    **dict.fromkeys(("e0", "DM", "DS", "DW", "DV"), units.YEARS),
    "PFM": units.PROBABILITY,
    **dict.fromkeys(("PVD", "PWI"), units.PER_PERSON),
    **dict.fromkeys(("AFM", "ADV", "AWI"), units.AGE),
    **dict.fromkeys(("PMV", "PMW", "PMD", *(f"share_{state}" for state in STATUS)), units.SHARE),
}


def first_age(recipe: Recipe, case: Case) -> int:
    return int(case.ages(recipe).points[0].lower)


def _label(indicator: str, start: int) -> Text:
    """A table that starts after birth says so wherever that changes the meaning."""
    ja, en, _ = _ROWS[indicator]
    if not start:
        return Text(ja.format("出生時"), en.format("at birth"))
    if indicator == "DS" or indicator.startswith("share"):
        return Text(f"{ja}（{start}歳以降）", f"{en}, from age {start}")
    return Text(ja.format(f"{start}歳時").replace("寿命", "余命"), en.format(f"at age {start}"))


def _symbol(indicator: str, start: int) -> str:
    return f"e{start}" if indicator == "e0" else indicator


@functools.cache
def indicator_axis(start: int) -> Axis:
    labels = {name: _label(name, start) for name in INDICATORS}
    names = {name: Text(*(f"{words} ({_symbol(name, start)})" for words in labels[name])) for name in labels}
    stub = tr("Life-cycle indicator")
    return Axis("indicator", "i", stub, INDICATORS, dict(names.items()))


def open_age_input(recipe: Recipe) -> list[Quantity]:
    label = tr("Mean age of moves in the open group")
    return (
        [given(recipe, "open_age", label, symbol="", unit=units.AGE)] if "open_age" in recipe.inputs else []
    )


def _per(amount: str, events: str) -> str:
    return f'IF(total[j("{events}")] > 0, {amount} / total[j("{events}")], NA())'


_FORMULAS = {
    "e0": "T[x.first] / radix",
    **{name: f'total[j("{move}")] / radix' for name, move in (("PFM", "sm"), ("PVD", "mv"), ("PWI", "mw"))},
    **{f"PM{end.upper()}": _per(f'total[j("m{end}")]', "N") for end in "vwd"},
    **{
        name: _per(f"SUMPRODUCT(a_{move[0]}, d_{move})", move)
        for name, move in (("AFM", "sm"), ("ADV", "mv"), ("AWI", "mw"))
    },
    "DM": _per("T_m[x.first]", "N"),
    "DS": "T_s[x.first] / radix",
    "DW": _per("T_w[x.first]", "mw"),
    "DV": _per("T_v[x.first]", "mv"),
    **{f"share_{state}": f"T_{state}[x.first] / T[x.first]" for state in STATUS},
}


def indicator_quantities(recipe: Recipe, case: Case) -> list[Quantity]:
    typed = "open_age" in recipe.inputs
    sums = {move: f"SUM(d_{move})" for move in MOVES}
    sums["N"] = " + ".join(f'total[j("{move}")]' for move in entering("m"))
    arguments = ("None", repr(method_of(recipe)), "open_age" if typed else "None")
    return in_scope(
        case.scope,
        [
            *(
                Quantity(
                    f"a_{state}",
                    joined(EVENT_AGE, STATE_NAMES[state]),
                    "x + n / 2",
                    over=case.ages(recipe),
                    last="open_age" if typed else f"x + 1 / M_{state}",
                    decimals=1,
                    source=SOURCE,
                    unit=units.AGE,
                )
                for state in "sm"
            ),
            Quantity(
                "total",
                case.labelled(tr("Moves at all ages")),
                lambda at: sums[str(at["j"].key)],
                over=SUMS,
                symbol="",
                decimals=0,
                source=SOURCE,
                unit=units.TABLE_EVENTS,
            ),
            Quantity(
                "life_cycle",
                case.labelled(tr("Life-cycle indicators")),
                lambda at: _FORMULAS[str(at["i"].key)],
                over=indicator_axis(first_age(recipe, case)),
                symbol="",
                decimals=lambda at: _ROWS[str(at["i"].key)][2],
                unit=lambda at: _UNITS[str(at["i"].key)],
                source=SOURCE,
                function=call(recipe, case, "LIFE_CYCLE", *arguments) + "[0, 2]",
            ),
        ],
    )


def headlines(recipe: Recipe) -> Iterator[tuple[Case, str, Quantity]]:
    """Each indicator in each sex's latest year. The name ends in the sex only where there are two."""
    latest = {case.sex: case for case in cases_of(recipe)}
    for case in sorted(latest.values(), key=lambda case: case.sex, reverse=True):
        start = first_age(recipe, case)
        whom = case.whom if len(recipe.axes.get("year", ())) > 1 else SEX_NAMES.get(case.sex, "")
        for indicator, (_, _, decimals) in _ROWS.items():
            symbol = _symbol(indicator, start)
            name = symbol.lower() + f"_{case.sex}" * (len(latest) > 1)
            label = joined(_label(indicator, start), whom, between=COLON)
            formula = f'{case.name("life_cycle")}[i("{indicator}")]'
            yield case, indicator, result(name, label, formula, decimals, symbol, unit=_UNITS[indicator])
