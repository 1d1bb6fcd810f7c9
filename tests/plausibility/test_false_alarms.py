"""Real populations are never refused, and seldom warned of. docs/plausibility.md states these figures."""

import numpy as np
import pandas as pd
import pytest

import seimei
from seimei.engine.intervals import OPEN
from seimei.engine.life_table import life_table
from seimei.plausibility import counts, fertility, mortality, open_group, results
from seimei.plausibility.ages import Ages
from seimei.plausibility.judging import REFUSALS, WARNINGS, findings
from tests.support.needs import case, shared
from tests.support.slips import sound_table

SINGLE, ABRIDGED = np.arange(111), np.array([0, 1, *range(5, 105, 5)])


def read(name):
    """Of shape (sexes × years, ages): women, men and both."""
    table = pd.read_csv(shared(f"public/files/{name}_1x1.txt"), sep=r"\s+", skiprows=2, na_values=".")
    return table[["Female", "Male", "Total"]].fillna(0).to_numpy().T.reshape(-1, SINGLE.size)


def share_warned(kind, ages, **inputs):
    ages = Ages(ages, OPEN)
    assert not list(findings(kind, ages, inputs, REFUSALS))
    warned = {finding.table for finding in findings(kind, ages, inputs, WARNINGS)}
    share = len(warned) / len(next(iter(inputs.values())))
    print(f"{len(warned)} tables are warned of: {share:.2%}")
    return share


@pytest.mark.parametrize("ages", [SINGLE, ABRIDGED], ids=["single", "abridged"])
def test_every_year_of_japans_counts(ages):
    deaths, people = (np.add.reduceat(read(f"jmd_japan_{n}"), ages, axis=1) for n in ("Deaths", "Exposures"))
    deaths[people == 0] = 0  # The database's own few deaths among nobody, past 105.
    for kind in (counts.DEATHS, counts.CAUSE_DEATHS, open_group.FROM_COUNTS):
        assert share_warned(kind, ages, events=deaths, people=people) == 0
    assert share_warned(counts.POPULATION, ages, people=people) == 0


@pytest.mark.parametrize("name", ["jmd_japan_Mx", "hmd_sweden_Mx"])
def test_every_year_of_rates_in_each_form(name):
    rates = read(name)
    assert share_warned(mortality.DEATH_RATES, SINGLE, rate=rates) < 0.02
    ages = SINGLE[:91]
    table = seimei.life_table(ages, np.column_stack([rates[:, :90], rates[:, 90:95].mean(axis=1)]))
    for kind, values in [
        (mortality.PROBABILITIES, table.qx),
        (mortality.SURVIVORS, table.lx),
        (mortality.TABLE_DEATHS, table.dx),
        (mortality.PERSON_YEARS, table.nLx),
        (mortality.GUESSED_RADIX, table.nLx),
        (results.LIFE_EXPECTANCY, table.ex),
    ]:
        assert share_warned(kind, ages, values=values) < 0.02
    assert share_warned(mortality.GUESSED_RADIX, ages[15:50], values=table.nLx[:, 15:50]) < 0.02


def test_the_fertility_of_japan_and_the_world():
    japan = pd.DataFrame(case("japan_stable_population_input"))
    for _, year in japan.groupby("year"):
        rates = [year.asfr_both_sexes.fillna(0)]
        assert share_warned(fertility.FERTILITY, year.age, values=np.array(rates)) == 0
    world = pd.read_csv(shared("public/files/WPP2017_FERT_F07_AGE_SPECIFIC_FERTILITY.csv"), skiprows=12)
    rates = world.iloc[:, -7:].dropna().to_numpy(float) / 1000
    assert share_warned(fertility.FERTILITY, range(15, 50, 5), values=rates) == 0


@pytest.mark.parametrize("ages", [SINGLE[:101], ABRIDGED], ids=["single", "abridged"])
@pytest.mark.parametrize("level", [1, 3])
def test_villages_of_500(ages, level):
    random, region = np.random.default_rng(0), sound_table(0, ages, level)
    stationary = life_table(ages, region["mx"]).nLx
    people = random.multinomial(500, stationary / stationary.sum(), size=10_000)
    deaths, births = (random.poisson(people * region[rate]) for rate in ("mx", "fertility"))
    for kind in (counts.DEATHS, open_group.FROM_COUNTS):
        assert share_warned(kind, ages, events=deaths, people=people) < 0.005
    assert share_warned(counts.BIRTHS, ages, events=births, people=people) < 0.005
    assert share_warned(counts.POPULATION, ages, people=people) < 0.005
    seimei.expectancy_limits(ages, deaths, people)


@pytest.mark.parametrize("top", [80, 85, 90])
def test_japans_population_never_looks_reversed(top):
    ages = np.arange(0, top + 1, 5)
    people = np.add.reduceat(read("jmd_japan_Exposures"), ages, axis=1)
    assert share_warned(counts.POPULATION, ages, people=people) == 0


@pytest.mark.parametrize("size", [200, 2_000, 20_000])
def test_aged_villages_seldom_look_reversed(size):
    """Made up: 3% are children, and two in three are 65 or over."""
    shape = np.array([7, 10, 14, 18, 14, 13, 15, 20, 26, 33, 42, 56, 78, 108, 128, 122, 120, 176])
    people = np.random.default_rng(0).multinomial(size, shape / shape.sum(), size=10_000)
    assert share_warned(counts.POPULATION, np.arange(0, 90, 5), people=people) < 0.005
