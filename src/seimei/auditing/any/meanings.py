"""What the columns of a table mean. A heading suggests it, and the values must bear it out.

`Dx` may be deaths, the life table's d or an actuary's discounted survivors, and `ax` may be an annuity.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np

from seimei.auditing.any.identities import COLUMNS, DERIVED, IDENTITIES, RELATED_COLUMNS, Identity
from seimei.engine.arrays import Floats
from seimei.labels.headings import measure_or_none, symbol_or_none
from seimei.labels.spelling import squeezed
from seimei.model.quantities import decimals_needed
from seimei.text import Text, tr

Key = TypeVar("Key", bound=Hashable)
SYMBOLS = {name: symbol for symbol, name in (COLUMNS | RELATED_COLUMNS).items()}
_UNITS_OF_RATES = (1, 100, 1_000, 10_000, 100_000)
_MOST_TRIED, _UNROUNDED = 40, 10
_COUNTS = re.compile(r"(?:[n15]_?)?([DPNB])(?:_?x|\(x\))")
_PREVALENCE = re.compile(
    r"prevalence|π|(?:proportion|share|%).*(?:disab|limit|unhealth)|(?:不健康|制限).*割合"
)


@dataclass
class Meanings(Generic[Key]):
    columns: dict[str, Key] = field(default_factory=dict)
    """By their symbols."""
    scales: dict[str, float] = field(default_factory=dict)
    """1,000 for a rate per 1,000."""
    doubted: dict[Key, str] = field(default_factory=dict)
    """The columns whose values cannot be what their headings suggest, each with that symbol."""
    is_one_of_several: bool = False
    """Whether other columns of the table have the same headings, so that these may not belong together."""

    def identities(self, scaled: bool) -> list[Identity]:
        """Those that link the columns. Unless `scaled`, a life table's own take its figures as they are."""
        return [
            identity.scaled(self.scales) if scaled or identity in DERIVED else identity
            for identity in (*IDENTITIES, *DERIVED)
            if identity.applies_to(self.columns)
        ]


@functools.lru_cache(maxsize=4096)
def symbols_in(heading: str) -> tuple[str | None, str | None]:
    """What a heading such as "Survivors lx" says by its symbol, and by its words."""
    *words, last = heading.split() or [""]
    by_words = measure_or_none(heading) or measure_or_none(" ".join(words))
    # "Healthy Lx" and "Lx (1 - π)" are not L.
    if not words or by_words or "\n" in heading:
        if count := _COUNTS.fullmatch(last):
            return count[1].replace("N", "P"), None
        if name := symbol_or_none(last):
            return SYMBOLS[name], None
    if (
        by_words is None
        and _PREVALENCE.search(heading.lower())
        and not re.search("[*×(]1", squeezed(heading))
    ):
        return None, "u"
    return None, SYMBOLS.get(by_words or "")


def symbol_suggested_by(heading: str) -> str | None:
    """For a column that the reader has not named: only counts and prevalence are looked for."""
    suggested = next(filter(None, symbols_in(heading.replace("_", " "))), None)
    return suggested if suggested in RELATED_COLUMNS else None


def doubted_column(name: str) -> Text:
    return tr(
        "{column}, whose values cannot be the life-table column that its heading suggests.", column=name
    )


def settle(named: Mapping[Key, str | None], figures: Mapping[Key, Floats], n: Floats) -> Meanings[Key]:
    """`named` gives the symbol that each heading suggests, if any. `n` is the width of each age group."""
    meanings: Meanings[Key] = Meanings()
    for key, symbol in named.items():
        if symbol and np.isfinite(figures[key]).any():
            meanings.columns.setdefault(symbol, key)
    with np.errstate(all="ignore"):
        _tell_deaths_apart(meanings, figures)
        _tell_annuity_apart(meanings, figures, n)
        if "u" in meanings.columns and np.nanmedian(figures[meanings.columns["u"]]) > 1:
            meanings.scales["u"] = 100
        _recognise_by_values(meanings, figures, n)
    return meanings


def _tell_deaths_apart(meanings: Meanings[Key], figures: Mapping[Key, Floats]) -> None:
    columns = meanings.columns
    found: dict[str, Key] = {symbol: columns.pop(symbol) for symbol in ("d", "D") if symbol in columns}
    if "l" not in columns:
        columns.update({"D": found["d"]} if "P" in columns and list(found) == ["d"] else found)
        return
    survivors = figures[columns["l"]]
    dying = survivors[:-1] - survivors[1:]
    for key in found.values():
        if np.mean(np.abs(figures[key][:-1] - dying) <= 0.01 * dying + 1e-5 * np.nanmax(survivors)) > 0.5:
            columns.setdefault("d", key)
    for symbol, key in found.items():
        if key == columns.get("d"):
            continue
        # A column that has slipped by a row still adds up to the radix, and its failure is a finding.
        adds_up = 0.8 < np.nansum(figures[key][:-1]) / np.nansum(dying) < 1.25
        if "D" not in columns and (symbol == "D" or ("P" in columns and "D" not in found)):
            columns["D"] = key
        elif symbol == "d" and adds_up and "d" not in columns:
            columns["d"] = key
        else:
            meanings.doubted[key] = symbol


def _tell_annuity_apart(meanings: Meanings[Key], figures: Mapping[Key, Floats], n: Floats) -> None:
    """Those who die in an age group cannot live longer in it than it is wide."""
    if "a" in meanings.columns and np.mean(figures[meanings.columns["a"]] > n) > 0.5:
        meanings.doubted[meanings.columns.pop("a")] = "a"


def _recognise_by_values(meanings: Meanings[Key], figures: Mapping[Key, Floats], n: Floats) -> None:
    """Find the unit of each rate, and the columns that follow from the known ones under any heading."""
    columns, scales = meanings.columns, meanings.scales
    roundings: dict[Key, float] = {}
    for identity in DERIVED:
        subject, others = identity.subject, {symbol for symbol, _ in identity.terms} - {identity.subject}
        if identity.rows == "open" or not others <= columns.keys() or subject in scales:
            continue
        free = [key for key in figures if key not in columns.values() and key not in meanings.doubted]
        known = {symbol: figures[columns[symbol]] / scales.get(symbol, 1) for symbol in others}
        for key in [columns[subject]] if subject in columns else free[:_MOST_TRIED]:
            units = _UNITS_OF_RATES if subject in ("m", "f") else (1,)
            if key not in roundings:
                decimals = decimals_needed(figures[key][2:-1], _UNROUNDED)
                roundings[key] = 0 if decimals == _UNROUNDED else 0.5 * 10.0**-decimals
            fitting = (
                unit
                for unit in units
                if _nearly_holds(identity, known | {subject: figures[key] / unit}, n, roundings[key] / unit)
            )
            if unit := next(fitting, None):
                columns[subject], scales[subject] = key, unit
                break


def _nearly_holds(identity: Identity, figures: Mapping[str, Floats], n: Floats, rounding: float) -> bool:
    """Whether, at most ages, the subject is what the other columns make it, allowing for rounding."""
    terms = {(symbol, step): figures[symbol][step : len(n) - 1 + step] for symbol, step in identity.terms}
    own = terms[identity.subject, 0]
    at_zero, at_one = (identity.residual(n[:-1], *{**terms, identity.terms[0]: v}.values()) for v in (0, 1))
    implied = at_zero / (at_zero - at_one)
    counted = np.isfinite(implied) & np.isfinite(own) & (np.abs(implied) > 4 * rounding)
    close = counted & (np.abs(own - implied) <= rounding + (2e-3 if rounding else 1e-6) * np.abs(implied))
    return bool(close.sum() >= max(3, 0.6 * counted.sum()))
