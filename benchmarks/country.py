"""Made-up counts for every municipality of a country, as each template that takes one period needs them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

NATION = "Whole country"
SINGLE_AGES, ABRIDGED, FIVE_YEARS = np.arange(101), np.r_[0, 1, 5:100:5], np.arange(0, 95, 5)
SEXES, THREE_YEARS = ("female", "male"), (2019, 2020, 2021)
CAUSES = tuple(f"Cause {letter}" for letter in "ABCDEFGHIJ")
_AGE = SINGLE_AGES
_MORTALITY = 0.002 * (_AGE == 0) + 1e-4 + 8e-6 * np.exp(0.108 * _AGE)
_COMPOSITION = np.exp(-np.cumsum(_MORTALITY)) / np.exp(-np.cumsum(_MORTALITY)).sum()
_FERTILITY = 0.1 * np.exp(-(((_AGE - 31) / 7.5) ** 2)) * ((_AGE >= 15) & (_AGE < 50))
_ADULT = np.clip((_AGE - 17) / 20, 0, 1)
_WIDOWED = 0.4 * _ADULT * (_AGE / 100) ** 3 + 0.02 * _ADULT
_STATUSES = {
    "never_married": 1 - 0.85 * _ADULT,
    "married": 0.79 * _ADULT - _WIDOWED,
    "divorced": 0.06 * _ADULT,
    "widowed": _WIDOWED,
}
# For each person of an age.
_RATES = {
    "deaths": _MORTALITY,
    "births": _FERTILITY,
    "heads": 0.55 * _ADULT,
    "sample_size": np.full(101, 0.2),
    "unhealthy": 0.2 * (0.02 + 0.5 * (_AGE / 100) ** 3),
    "first_marriages": 0.5 * _FERTILITY * (_AGE >= 18) + 1e-4 * _ADULT,
    "divorces": 0.004 * _ADULT,
    "widowings": _MORTALITY * _STATUSES["married"],
    "remarriages_of_divorced": 0.002 * _ADULT,
    "remarriages_of_widowed": 0.002 * _WIDOWED,
}
_SHARE_UNKNOWN = {"population": 0.002, "deaths": 0.0005, "births": 0.0005}


def town(number: int) -> str:
    """Town A, Town B and so on."""
    return f"Town {str(number).translate(str.maketrans('0123456789', 'ABCDEFGHIJ'))}"


class Country:
    """Towns of `smallest` to a million people of each sex, with Poisson counts at rates like Japan's."""

    def __init__(self, areas: int, smallest: float = 3e3) -> None:
        self.random = np.random.default_rng(0)
        self.areas = [town(number) for number in range(areas)]
        self.sizes = np.exp(self.random.uniform(np.log(smallest), np.log(max(1e6, 3 * smallest)), areas))

    def counts(
        self,
        columns: Sequence[str],
        ages: Any,
        *,
        unknown: bool = True,
        nation: bool = False,
        share: Any = 1,
        **keys: Sequence[object],
    ) -> pd.DataFrame:
        """A row for each area, each combination of `keys` and each age, for a `share` of the people."""
        shape = (len(self.areas), int(np.prod([len(labels) for labels in keys.values()])), len(ages))
        found, areas = {}, [NATION, *self.areas] if nation else self.areas
        for column in columns:
            by_age = np.add.reduceat(_COMPOSITION * share * _RATES.get(column, 1), ages)
            counts = self.random.poisson(self.sizes[:, None, None] * by_age, shape)
            if unknown:
                expected = counts.sum(axis=-1, keepdims=True) * _SHARE_UNKNOWN.get(column, 0)
                counts = np.concatenate([counts, self.random.poisson(expected)], axis=-1)
            found[column] = np.concatenate([counts.sum(axis=0)[None], counts]) if nation else counts
        labels = [*map(str, ages[:-1]), f"{ages[-1]}+", *(["unknown"] if unknown else [])]
        index = pd.MultiIndex.from_product([areas, *keys.values(), labels], names=["area", *keys, "age"])
        return pd.DataFrame({name: counts.ravel() for name, counts in found.items()}, index).reset_index()

    def by_status(self, ages: Any, **keys: Sequence[object]) -> pd.DataFrame:
        parts = (
            self.counts(["deaths", "population"], ages, share=share, **keys).assign(status=status)
            for status, share in _STATUSES.items()
        )
        return pd.concat(parts)[["area", *keys, "status", "age", "deaths", "population"]]

    def by_cause(self, causes: Sequence[str], **keys: Sequence[object]) -> list[pd.DataFrame]:
        """Deaths by cause, and in a file of its own the population."""
        deaths = self.counts(["deaths"], FIVE_YEARS, nation=True, share=0.1, **keys, cause=causes)
        return [deaths, self.counts(["population"], FIVE_YEARS, nation=True, **keys)]

    def marriage_risks(self) -> pd.DataFrame:
        years = np.arange(80)
        wives = 8e-6 * np.exp(0.108 * (years + 28))
        usual = {"q_husband": 0.5 * wives**0.8, "q_wife": 0.5 * wives, "divorce": 0.02 * 0.9**years}
        index = pd.MultiIndex.from_product([self.areas, years], names=["area", "duration"])
        own = {
            name: (risks * self.random.uniform(0.9, 1.1, (len(self.areas), 1))).round(5).ravel()
            for name, risks in usual.items()
        }
        return pd.DataFrame(own, index).reset_index()


class Case(NamedTuple):
    template: str
    files: Callable[[Country], Sequence[pd.DataFrame]]
    by: Sequence[str]
    settings: Mapping[str, str] = {}
    smallest: float = 3e3
    """Some methods need more people than a village has."""
    last_file_is: str = ""
    """The column for which the last file is given with `--input`, so that groups can share it."""

    def tables(self, areas: int) -> Sequence[pd.DataFrame]:
        return self.files(Country(areas, self.smallest))


def _pooled(columns: Sequence[str], ages: Any, sexes: Sequence[str] = SEXES) -> Callable[[Country], Any]:
    return lambda country: [country.counts(columns, ages, sex=sexes, year=THREE_YEARS)]


def _with_births_apart(country: Country) -> list[pd.DataFrame]:
    births = country.counts(["births"], FIVE_YEARS, year=THREE_YEARS)
    return [country.counts(_COUNTS, FIVE_YEARS, sex=SEXES, year=THREE_YEARS), births]


def _marital_moves(country: Country) -> list[pd.DataFrame]:
    moves = [
        name
        for name in _RATES
        if name.endswith(("marriages", "divorces", "widowings", "divorced", "widowed"))
    ]
    keys: dict[str, Any] = {"sex": ["female"], "year": THREE_YEARS[:2]}
    ages = SINGLE_AGES[:91]
    return [country.by_status(ages, **keys), country.counts(moves, ages, unknown=False, **keys)]


_COUNTS, _POOL, _BOTH = ["deaths", "population"], {"pool": "years"}, ("area", "sex")
_AGAINST_THE_NATION = {"reference": NATION, "standard": "japan-2015"}
_WITH_GIRLS = {**_POOL, "girl_share": "0.488"}
CASES = {
    "life-table, 101 ages": Case(
        "life-table", lambda country: [country.counts(_COUNTS, SINGLE_AGES, unknown=False, sex=SEXES)], _BOTH
    ),
    "life-table": Case("life-table", _pooled(_COUNTS, ABRIDGED), _BOTH, _POOL),
    "standardised-rates": Case(
        "standardised-rates",
        lambda country: [country.counts(_COUNTS, FIVE_YEARS, nation=True, sex=SEXES, year=THREE_YEARS)],
        _BOTH,
        _AGAINST_THE_NATION | _POOL,
    ),
    "standardised-rates, ten causes": Case(
        "standardised-rates",
        lambda country: country.by_cause(CAUSES, sex=SEXES),
        (*_BOTH, "cause"),
        _AGAINST_THE_NATION,
        last_file_is="population",
    ),
    "healthy-life": Case(
        "healthy-life", _pooled([*_COUNTS, "unhealthy", "sample_size"], FIVE_YEARS[:-1]), _BOTH, _POOL
    ),
    "headship": Case("headship", _pooled([*_COUNTS, "heads"], FIVE_YEARS[:-1]), _BOTH, _POOL),
    "fertility": Case("fertility", _with_births_apart, ["area"], _POOL),
    "stable": Case("stable", _pooled([*_COUNTS, "births"], ABRIDGED, ["female"]), ["area"], _WITH_GIRLS),
    "projection": Case("projection", _with_births_apart, ["area"], _WITH_GIRLS),
    "regional-projection": Case(
        "regional-projection",
        lambda country: [country.counts(["population"], FIVE_YEARS, sex=SEXES, year=(2015, 2020))],
        ["area"],
    ),
    "decomposition": Case("decomposition", _pooled(_COUNTS, ABRIDGED), ["area"], _POOL),
    "marital-status": Case(
        "marital-status",
        lambda country: [country.by_status(FIVE_YEARS[4:-1], sex=SEXES, year=THREE_YEARS[:2])],
        ["area"],
        _POOL,
        smallest=3e5,
    ),
    "marriage": Case("marriage", lambda country: [country.marriage_risks()], ["area"]),
    "multistate": Case("multistate", _marital_moves, ["area"], _POOL, smallest=3e5),
}
"""`small-areas` has all areas in one workbook, and the other templates are series."""


def write_case(name: str, areas: int, folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for number, frame in enumerate(CASES[name].tables(areas), 1):
        frame.to_csv(folder / f"{number}.csv", index=False)
