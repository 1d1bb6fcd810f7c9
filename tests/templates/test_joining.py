"""Counts across years, and the limits and warnings for small areas."""

import numpy as np
import pytest

from seimei import InputError
from tests.support.needs import case, shared
from tests.support.workbooks import assert_libreoffice_agrees, built_from, quantity, tidy_file

AGES = ["0-39", "40-79", "80+"]


def by_year(folder, column, counts, ages=AGES):
    years = [year for year in counts for _ in ages]
    values = [value for row in counts.values() for value in row]
    return tidy_file(folder, f"{column}.csv", year=years, age=ages * len(counts), **{column: values})


def notes(built):
    return " ".join(note.en for note in built.layout.recipe.notes)


@pytest.fixture
def deaths(tmp_path):
    counts = {2018: [1, 20, 70, 0], 2019: [2, 30, 68, 10], 2020: [3, 40, 90, 0], 2021: [9, 9, 9, 0]}
    return by_year(tmp_path, "deaths", counts, [*AGES, "unknown"])


@pytest.mark.parametrize("flavour", ["formulas", "addin"])
def test_years_are_added_up_after_each_has_its_unknown_ages(deaths, flavour, office, tmp_path):
    counts = {year: [1000, 1000, 2000 + year - 2019, 500] for year in (2018, 2019, 2020)}
    people = by_year(tmp_path, "population", counts, ["0-19", "20-39", "40-79", "80+"])
    built = built_from(
        "life-table", deaths, people, where={"year": "2018-2020"}, pool="years", flavour=flavour
    )
    assert quantity(built, "m") == pytest.approx([6.2 / 6000, 93 / 6000, 234.8 / 1500])
    assert built.inputs["deaths"].shape == (3, 3)
    assert built.layout.recipe.facts["year"] == "2018-2020"
    assert "2018, 2019, 2020 are added up" in notes(built)
    assert_libreoffice_agrees(office, built, tmp_path)


def test_one_census_serves_all_the_pooled_years(deaths, tmp_path):
    people = by_year(tmp_path, "population", {2020: [2000, 2000, 500]})
    built = built_from("life-table", deaths, people, year="2019-2021", pool="years")
    assert quantity(built, "m") == pytest.approx([14.2 / 6000, 82 / 6000, 173.8 / 1500])
    assert "multiplied by 3" in notes(built)
    assert "not the middle" not in notes(built)


def test_a_census_that_is_not_in_the_middle_of_the_pooled_years_is_noted(deaths, tmp_path):
    people = by_year(tmp_path, "population", {2020: [2000, 2000, 500]})
    built = built_from("life-table", deaths, people, year="2018-2020", pool="years")
    assert "that of 2020, which is not the middle of 2018-2020" in notes(built)


@pytest.mark.parametrize(
    ("month", "other", "power"),
    [(10, 2019, 1 / 4), (10, 2015, 1 / 20), (1, 2021, 1 / 2), (1, 2019, -1 / 2), (7, 2019, 0)],
)
def test_the_move_to_mid_year_follows_each_ages_growth(deaths, month, other, power, office, tmp_path):
    now, then = np.array([2000, 2000, 500]), np.array([2100, 2000, 400])
    people = by_year(tmp_path, "population", {2020: now, other: then})
    built = built_from("life-table", deaths, people, year=2020, population_month=month)
    assert quantity(built, "m") == pytest.approx([3, 40, 90] / (now * (then / now) ** power))
    assert "moved to 1 July" in notes(built)
    assert_libreoffice_agrees(office, built, tmp_path)


def test_january_counts_around_pooled_years(deaths, tmp_path):
    counts = {year: np.array([2000, 2000, 500]) * 1.21 ** (year - 2020) for year in range(2018, 2023)}
    people = by_year(tmp_path, "population", counts)
    built = built_from("life-table", deaths, people, year="2020-2021", pool="years", population_month=1)
    assert quantity(built, "m")[-1] == pytest.approx(99 / (500 * (1.1 + 1.1**3)))


@pytest.mark.parametrize(
    ("years", "settings", "message"),
    [
        ((2018, 2019), {}, r"--where year=2019.*add a run of years up.*--set pool=years"),
        ((2018, 2019), {"pool": "years"}, "population: there is none for 2020"),
        ((2010,), {"pool": "years"}, "2010, outside the years of the events"),
        ((2019, 2020), {"population_month": 10}, "--set year=2021"),
        (
            (2020,),
            {"population_month": 10, "year": 2020},
            "another year's count.*year=2015-2020 --set year=2020",
        ),
        ((2019, 2020), {"population_month": 13, "year": 2020}, "13 is not a month"),
        ((2019, 2020), {"pool": "years", "year": 1990}, "deaths: there are none for 1990"),
    ],
)
def test_years_that_do_not_fit_are_refused(deaths, years, settings, message, tmp_path):
    people = by_year(tmp_path, "population", {year: [2000, 2000, 500] for year in years})
    with pytest.raises(InputError, match=message):
        built_from("life-table", deaths, people, **settings)


def test_a_blank_in_one_pooled_year_is_refused_with_its_cell(deaths, tmp_path):
    people = by_year(tmp_path, "population", {2019: [2000, None, 500], 2020: [2000, 2000, 500]})
    with pytest.raises(InputError, match=r"age 40-79, year 2019 \(population.csv, row 3"):
        built_from("life-table", deaths, people, year="2019-2020", pool="years")


def test_pooled_years_of_real_counts_lie_among_the_single_years():
    files = [shared(f"public/files/jmd_japan_{name}_1x1.txt") for name in ("Deaths", "Exposures")]
    built = built_from("life-table", *files, where={"sex": "female", "year": "2019-2021"}, pool="years")
    # The database's own e(0) for 2020 is 87.74, the highest of the three years.
    assert 87.4 < built.results["e0"] < 87.74


@pytest.mark.parametrize("flavour", ["formulas", "addin"])
def test_public_health_englands_limits(flavour, office, tmp_path):
    phe = case("phe_life_expectancy_ci")
    widths = np.diff(phe["age"], append=np.nan)
    nax = [0.1, *(widths[1:-1] / 2), None]
    path = tidy_file(tmp_path, age=phe["age"], deaths=phe["deaths"], population=phe["population"], nax=nax)
    built = built_from("life-table", path, flavour=flavour)
    assert (built.results["e0_lower"], built.results["e0_upper"]) == pytest.approx(
        (79.88269, 80.45653), abs=1e-5
    )
    assert built.checks("WARN") == []
    assert_libreoffice_agrees(office, built, tmp_path)


@pytest.mark.parametrize(
    ("died", "lived", "reasons"),
    [
        ([20, 300, 300], [20_000, 20_000, 2000], []),
        ([20, 30, 30], [2000, 2000, 200], ["under 5,000 person-years"]),
        ([200, 3000, 0], [200_000, 20_000, 2000], ["no deaths in the open group"]),
        ([1, 1, 3], [90, 9000, 20], ["limits over 20 years apart"]),
    ],
)
def test_a_thin_table_is_flagged_with_the_reason(died, lived, reasons, tmp_path):
    built = built_from("life-table", tidy_file(tmp_path, age=AGES, deaths=died, population=lived))
    assert built.passed
    flags = [label.en for label in built.checks("WARN") if label not in built.layout.recipe.improbable]
    assert flags == [f"Small area: {reason}" for reason in reasons]
