import math

import pytest

from seimei import InputError
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables
from seimei.printed import INPUTS
from seimei.templates import template_named
from seimei.workflows.build import build
from seimei.workflows.gather import Choices, gather, read_tables
from seimei.workflows.new import new
from tests.support.needs import case, shared
from tests.support.paths import reading_of
from tests.support.workbooks import assert_libreoffice_agrees, built_from, gathered_from, quantity, tidy_file

AGES = [0, 1, *range(5, 90, 5)]


def jmd(*names):
    return [shared(f"public/files/jmd_japan_{name}_1x1.txt") for name in names]


def gompertz(folder, name="data.csv", ages=AGES, **replaced):
    """Counts from a smooth schedule. A keyword gives a column's own values, by position."""
    columns = {
        "population": [50_000] * len(ages),
        "deaths": [round(50_000 * (0.02 * (x == 0) + 0.0004 + 0.00003 * math.exp(0.1 * x))) for x in ages],
    }
    for column, cells in replaced.items():
        for position, value in cells.items():
            columns[column][position] = value
    return tidy_file(folder, name, age=ages, **columns)


def typed_case(folder, flavour):
    empty = new(template_named("life-table"), Choices(flavour=flavour), "0,1,5,10,...,85+")
    return empty, gathered_from("life-table", gompertz(folder), flavour=flavour)


@pytest.mark.parametrize(("sex", "published"), [("female", 87.71), ("male", 81.56)])
def test_the_ministrys_2020_table(sex, published):
    built = built_from("life-table", INPUTS / "japan-2020-qx.csv", where={"sex": sex})
    assert built.results["e0"] == pytest.approx(published, abs=0.005)


@pytest.mark.parametrize(("sex", "published"), [("female", 87.74), ("male", 81.58)])
def test_the_japanese_mortality_database_for_2020(sex, published):
    built = built_from("life-table", *jmd("Deaths", "Exposures"), where={"year": "2020", "sex": sex})
    assert built.results["e0"] == pytest.approx(published, abs=0.03)
    assert (built.layout.recipe.facts["sex"], built.layout.recipe.facts["year"]) == (sex, "2020")


@pytest.mark.slow
@pytest.mark.parametrize("names", [("Deaths", "Exposures"), ("Mx",)])
@pytest.mark.parametrize("sex", ["female", "male"])
def test_every_year_of_the_japanese_mortality_database_builds(names, sex):
    tables = [Rows.of(table) for table in read_tables(reading_of(jmd(*names), where={"sex": sex}))]
    expected = case("jmd_japan_e0_expected")
    published = dict(zip(expected["year"], expected[f"expected_e0_{sex}"], strict=True))
    for year in range(1947, 2025):
        supply = SourceTables([rows[rows.keys["year"] == year] for rows in tables])
        built = build(gather(template_named("life-table"), supply, Choices()))
        assert built.passed, year
        if year in published:
            assert built.results["e0"] == pytest.approx(published[year], abs=0.04), year


@pytest.mark.parametrize("flavour", ["formulas", "addin"])
def test_austria_with_its_own_nax(flavour, office, tmp_path):
    austria = case("preston_box3_1_austria_1992")
    path = tidy_file(tmp_path, **{name: austria[name] for name in ("age", "deaths", "population", "nax")})
    built = built_from("life-table", path, flavour=flavour)
    assert quantity(built, "e") == pytest.approx(austria["expected_ex"], abs=0.0006)
    assert_libreoffice_agrees(office, built, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("flavour", ["formulas", "addin"])
@pytest.mark.parametrize(
    "ages", [AGES, list(range(0, 105, 5)), list(range(20, 111))], ids=["0,1,5", "0,5", "20"]
)
@pytest.mark.parametrize(
    "settings", [{}, {"sex": "male"}, {"method": "skeleton"}, {"nax": "constant"}], ids=str
)
def test_formulas_agree_with_the_engine_for_any_ages(flavour, ages, settings, office, tmp_path):
    # A rate too high for its interval. Below age 90, more deaths than people would be refused.
    path = gompertz(tmp_path, ages=ages, deaths={5: 0, -2: 110_000 if ages[-2] >= 90 else 30_000})
    built = built_from("life-table", path, flavour=flavour, **settings)
    assert built.passed
    assert quantity(built, "d").sum() == pytest.approx(100_000)
    if not settings or "method" in settings:
        assert_libreoffice_agrees(office, built, tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "rule", ["standard", "half", "constant", "andreev-kingkade", "coale-demeny", "greville"]
)
@pytest.mark.parametrize("form", ["mx", "qx", "lx", "dx"])
def test_each_column_gives_back_its_table(form, rule, tmp_path):
    first = built_from("life-table", gompertz(tmp_path), nax=rule)
    path = tidy_file(tmp_path, "again.csv", age=AGES, **{form: quantity(first, form[0]).tolist()})
    again = built_from("life-table", path, nax=rule, last_ex=quantity(first, "e")[-1])
    assert quantity(again, "l") == pytest.approx(quantity(first, "l"))
    # The rules in q are published apart from those in m, and differ slightly.
    assert again.results["e0"] == pytest.approx(first.results["e0"], abs=0.01)


def test_a_constant_hazard_gives_its_reciprocal(tmp_path):
    built = built_from("life-table", tidy_file(tmp_path, age=AGES, mx=[0.04] * len(AGES)), nax="constant")
    assert quantity(built, "e") == pytest.approx(25)


def test_the_skeleton_with_a_chosen_separation_factor(tmp_path):
    path = tidy_file(tmp_path, age=["20-24", "25+"], deaths=[100, 500], population=[1000, 1000])
    built = built_from("life-table", path, method="skeleton", separation=0.4)
    assert quantity(built, "L")[0] == pytest.approx(100_000 / (1 / 5 + 0.6 * 0.1))


@pytest.mark.parametrize(
    ("replaced", "last"),
    [
        ({"deaths": {-1: 0}}, "80+"),
        ({"deaths": {-1: 0, -2: 0}, "population": {-1: 0}}, "75+"),
        ({"deaths": {-1: None}, "population": {-1: None}}, "80+"),
        ({"population": {-2: 0}}, "80+"),
    ],
)
def test_empty_top_ages_are_pooled_and_about_says_so(replaced, last, tmp_path):
    built = built_from("life-table", gompertz(tmp_path, **replaced))
    assert built.layout.recipe.axes["age"][-1] == last
    assert any(f"open group starts at {last[:-1]}" in note.en for note in built.layout.recipe.notes)


def test_last_age_pools_the_counts_above_it(tmp_path):
    built = built_from("life-table", gompertz(tmp_path), last_age=75)
    assert quantity(built, "e")[-1] == pytest.approx(150_000 / built.inputs["deaths"][-3:].sum())


def test_counts_from_two_files_meet_on_common_groups_with_unknown_ages_shared_out(office, tmp_path):
    deaths = tidy_file(
        tmp_path, "d.csv", age=["0", "1-4", "5-9", "10-14", "15+", "unknown"], deaths=[8, 2, 1, 9, 80, 10]
    )
    people = tidy_file(tmp_path, "p.csv", age=["0-4", "5-9", "10+"], population=[1000, 1000, 4450])
    built = built_from("life-table", deaths, people)
    assert built.layout.recipe.axes["age"] == ("0-4", "5-9", "10+")
    assert quantity(built, "m") == pytest.approx([0.011, 0.0011, 0.022])
    assert_libreoffice_agrees(office, built, tmp_path)


@pytest.mark.parametrize(
    ("replaced", "message"),
    [
        ({"deaths": {6: None}}, r"deaths, age 25-29 \(data.csv, .*8.*empty"),
        ({"population": {-1: None}}, r"population, age 85\+ .*empty"),
        ({"deaths": {6: -4}}, r"deaths, age 25-29 .*-4 is negative"),
        ({"population": {6: 0}}, r"population, age 25-29: nobody lives here"),
        ({"population": dict.fromkeys(range(19), 50)}, "in thousands"),
    ],
)
def test_bad_counts_are_refused_with_their_place(replaced, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from("life-table", gompertz(tmp_path, **replaced))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"age": [0, 40, 80], "qx": [0.1, 0.5, 1]}, "--set last_ex"),
        ({"age": [0, 40, 80], "qx": [0.1, 50, 1]}, "above 1"),
        ({"age": [0, 40, 80], "mx": [0.01, None, 0.1]}, "age 40-79 .*empty"),
        ({"age": ["0-39", "40-79"], "mx": [0.001, 0.01]}, "last group is closed"),
        ({"age": ["0-39", "40-79"], "deaths": [1, 9], "population": [99, 99]}, "last group is closed"),
        ({"age": ["0-39", "45+"], "mx": [0.01, 0.1]}, "40-44 is missing"),
        ({"age": [0, 40, 80], "lx": [100, 101, 50], "ex": [1, 1, 5]}, "cannot rise"),
        (
            {"age": [0, 40, 0, 40], "year": [2019, 2019, 2020, 2020], "mx": [0.1] * 4},
            "2019, 2020.*--where year=2020",
        ),
        ({"age": [0, 40], "births": [1, 2]}, "needs deaths and population; or mx"),
    ],
)
def test_other_bad_input_is_refused(columns, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from("life-table", tidy_file(tmp_path, **columns))


def test_inputs_for_different_sexes_are_refused(tmp_path):
    deaths = tidy_file(tmp_path, "d.csv", sex=["male"] * 2, age=[0, 50], deaths=[1, 9])
    people = tidy_file(tmp_path, "p.csv", sex=["female"] * 2, age=[0, 50], population=[99, 99])
    with pytest.raises(InputError, match="deaths is for male, population is for female"):
        built_from("life-table", deaths, people)


def test_an_implausible_open_group_is_a_warning(tmp_path):
    built = built_from("life-table", gompertz(tmp_path, deaths={-1: 2000}))
    assert built.passed
    assert sum("open group" in label.en for label in built.checks("WARN")) == 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "where", "published"),
    [
        ("nchs_2019_Table02_males.xlsx", {}, 76.31),
        ("ons_nationallifetables3yearuk.xlsx", {"year": "2017-2019", "sex": "male"}, 79.37),
        ("ons_nationallifetables3yearuk.xlsx", {"year": "2017-2019", "sex": "female"}, 83.06),
        ("hmd_uk_fltper_1x1.txt", {"year": "2018"}, 82.95),
    ],
)
def test_published_life_tables_as_downloaded(name, where, published):
    built = built_from("life-table", shared(f"public/files/{name}"), where=where)
    assert built.results["e0"] == pytest.approx(published, abs=0.0075)
