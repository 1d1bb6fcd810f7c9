"""The rules for nax, as plain formulas. They mirror `engine.nax` and `engine.childhood`."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.engine import childhood
from seimei.engine.nax import infant_rule, rule_by_age
from seimei.labels.sexes import SEX_NAMES
from seimei.model import units
from seimei.model.axes import Axis, Key, lower_bounds
from seimei.model.quantities import At, Quantity, constant
from seimei.text import Text, tr

LABEL = tr("Years lived by those who die")
# A sheet has no expm1, so it leaves the closed form for the series sooner than the engine does.
_SERIES_BELOW = 0.01
DESCRIPTIONS = {
    "standard": tr(
        "nax is Andreev-Kingkade at 0, Coale-Demeny at 1-4, Greville for five-year groups from 15, "
        "and otherwise half the interval; a constant hazard applies where those fail."
    ),
    "half": tr("nax is half the interval."),
    "constant": tr("nax follows from a constant hazard in each interval."),
    "andreev-kingkade": tr(
        "nax is Andreev-Kingkade at 0, Coale-Demeny at 1-4, and otherwise half the interval."
    ),
    "coale-demeny": tr("nax is Coale-Demeny under age 5, and otherwise half the interval."),
    "greville": tr("nax is Andreev-Kingkade at 0, Coale-Demeny at 1-4, and Greville from 5."),
}


def constant_hazard(age: Axis, rate: str) -> list[Quantity]:
    """`nm`, and `a_constant`: nax if the hazard is the same all through the interval."""
    return [
        Quantity(
            "nm",
            tr("Hazard over the interval"),
            f"n * {rate}",
            over=age,
            last="",
            symbol="n·m",
            unit=units.NUMBER,
        ),
        Quantity(
            "a_constant",
            tr("nax for a constant hazard"),
            f"n * IF(nm < {_SERIES_BELOW}, 1 / 2 - nm / 12 + nm**3 / 720, 1 / nm - 1 / (EXP(nm) - 1))",
            over=age,
            last="",
            symbol="a′",
            decimals=3,
            unit=units.YEARS,
        ),
    ]


def nax_by_rule(rule: str, age: Axis, given: str, sex: str) -> tuple[list[Quantity], str]:
    """Working quantities over `m` or `q`, and the formula that then gives nax in a closed interval."""
    rate = "m" if given == "mx" else "hazard"
    working = []
    if given == "qx" and rule in ("standard", "constant", "greville"):
        working = [
            Quantity(
                "hazard", tr("Mean hazard"), "-LN(1 - q) / n", over=age, last="", symbol="μ", unit=units.RATE
            )
        ]
    if rule == "half":
        return [], "n / 2"
    if rule == "constant":
        return [*working, *constant_hazard(age, rate)], "a_constant"
    working += rule_quantities(rule, age, given, sex)
    if rule != "standard":
        return working, "a_rule"
    sound = "a_rule > 0, a_rule < n" + ", a_rule * m < 1" * (given == "mx")
    return [*working, *constant_hazard(age, rate)], f"IF(AND({sound}), a_rule, a_constant)"


def rule_quantities(rule: str, age: Axis, given: str, sex: str) -> Iterator[Quantity]:
    """`a_rule`, the rule's own answer at each age, and what it needs."""
    widths = lower_bounds(age)[1:] - lower_bounds(age)[:-1]
    kinds = rule_by_age(rule, lower_bounds(age)[:-1], widths)
    rate = "m" if given == "mx" else "hazard"

    def neighbours(at: At) -> tuple[str, str]:
        number = at["x"].number
        return "x - 1" if number else "x", "x + 1" if number + 1 < len(kinds) else "x"

    def slope(at: At) -> str | None:
        before, after = neighbours(at)
        rise = f"LN({rate}[{after}] / {rate}[{before}]) / (centre[{after}] - centre[{before}])"
        return (
            f"IF({rate}[{before}] * {rate}[{after}] > 0, {rise}, 0)"
            if kinds[at["x"].number] == "greville"
            else None
        )

    def years(at: At) -> str:
        kind = kinds[at["x"].number]
        if kind == "greville":
            before, after = neighbours(at)
            failed = "0" if rule == "standard" else "NA()"
            return f"IF({rate}[{before}] * {rate}[{after}] > 0, n / 2 - n**2 / 12 * ({rate} - k), {failed})"
        under_five = "infant_share * a_infant + (1 - infant_share) * (1 + a_child)"
        return {"half": "n / 2", "0": "a_infant", "1-4": "a_child", "0-4": under_five}[kind]

    if "greville" in kinds:
        yield Quantity(
            "centre",
            tr("Midpoint"),
            "x + n / 2",
            over=age,
            last="",
            symbol="x+n/2",
            decimals=1,
            unit=units.AGE,
        )
        yield Quantity(
            "k", tr("Slope of ln m"), slope, over=age, last="", source="Greville (1943)", unit=units.PER_YEAR
        )
    if kinds[0] in ("0", "0-4"):
        yield from _childhood(rule, given, sex, kinds)
    yield Quantity(
        "a_rule", tr("nax by the rule"), years, over=age, last="", symbol="a″", decimals=3, unit=units.YEARS
    )


def _childhood(rule: str, given: str, sex: str, kinds: list[str]) -> Iterator[Quantity]:
    """`a_infant` and `a_child`: each is the piece of a broken line on which infant mortality falls."""
    infant = "m[x.first]" if given == "mx" else "q[x.first]"
    if kinds[0] == "0-4":
        share = tr("Infants' share of deaths under 5")
        yield constant("infant_share", share, childhood.INFANT_SHARE, unit=units.SHARE)
        infant = f"infant_share * {infant}" + " * n[x.first]" * (given == "mx")
    yield Quantity("infant", tr("Infant mortality"), infant, symbol=f"{given[0]}(0)")

    rules = {"a_infant": ("a(0)", infant_rule(rule))}
    if kinds[0] == "0-4" or "1-4" in kinds:
        rules["a_child"] = "a(1-4)", childhood.COALE_DEMENY_1_4
    sexes = ("female", "male") if sex == "total" else (sex,)
    pieces: dict[Key, childhood.Piece] = {}
    names: dict[Key, Text] = {}
    for name, (symbol, table) in rules.items():
        picks = []
        for one in sexes:
            keys = [f"{name} {one} {number}" for number in range(len(table[given, one]))]
            pieces |= dict(zip(keys, table[given, one], strict=True))
            names |= dict.fromkeys(keys, Text(f"{symbol} {SEX_NAMES[one].ja}", f"{symbol} {one}"))
            span = f"p({keys[0]!r}):p({keys[-1]!r})"
            picks.append(f"INDEX(piece_a[{span}], MATCH(infant, piece_start[{span}], 1))")
        source = (
            "Andreev and Kingkade (2015)"
            if table is childhood.ANDREEV_KINGKADE
            else "Coale and Demeny (1983)"
        )
        formula = picks[0] if len(picks) == 1 else f"({' + '.join(picks)}) / 2"
        yield Quantity(name, LABEL, formula, symbol=symbol, source=source, unit=units.YEARS)

    axis = Axis("piece", "p", tr("Rule under age 5"), tuple(pieces), names)
    starts, intercepts, slopes = zip(*pieces.values(), strict=True)
    yield constant("piece_start", tr("From infant mortality"), starts, over=axis, symbol="")
    yield constant("piece_intercept", tr("Intercept"), intercepts, over=axis, symbol="")
    yield constant("piece_slope", tr("Slope"), slopes, over=axis, symbol="")
    yield Quantity(
        "piece_a", LABEL, "piece_intercept + piece_slope * infant", over=axis, symbol="a", unit=units.YEARS
    )
