import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from seimei import InputError
from seimei.printed import INPUTS
from seimei.sheets.calculate import calculate, value_of
from seimei.templates import template_named
from seimei.templates.shared.statuses import STATUSES
from seimei.workflows.gather import Choices
from seimei.workflows.new import new
from tests.support.needs import shared
from tests.support.workbooks import assert_libreoffice_agrees, built_from, gathered_from, quantity, tidy_file

NAME = "marital-status"
KONO = INPUTS / "kono-1955-qx.csv"
GROUPS = [*(f"{x}-{x + 4}" for x in range(20, 85, 5)), "85+"]
RATES = np.array([0.0004 * 1.5**i for i in range(len(GROUPS))])
EXCESS = dict(zip(STATUSES, (2, 1, 1.5, 2.5), strict=True))


def counts_file(folder, sexes=("male",), groups=GROUPS, rates=RATES, **changed):
    """10,000 of each status at each age. A change is a column's new value at (status, age)."""
    rows = [(sex, status, age) for sex in sexes for status in STATUSES for age in groups]
    columns = {
        "deaths": {row: 10_000 * EXCESS[row[1]] * rates[groups.index(row[2])] for row in rows},
        "population": dict.fromkeys(rows, 10_000),
    }
    values = {
        name: [changed.get(name, {}).get(row[1:], value) for row, value in column.items()]
        for name, column in columns.items()
    }
    return tidy_file(
        folder, **dict(zip(("sex", "status", "age"), zip(*rows, strict=True), strict=True)), **values
    )


def qx_file(folder, ages, qx, **more):
    return tidy_file(
        folder, sex=["male"] * len(ages), status=["married"] * len(ages), age=ages, qx=qx, **more
    )


def typed_case(folder, flavour):
    path = counts_file(folder, ("male", "female"))
    return new(template_named(NAME), Choices(flavour=flavour)), gathered_from(NAME, path, flavour=flavour)


def skeleton_q(m):
    return 5 * m / (1 + 2.5 * m)


def test_konos_q_give_table_2():
    built = built_from(NAME, KONO, rounding="printed")
    # Married and divorced women are printed as 54.69 and 47.94, after the slips that Errata lists.
    assert list(built.results.values()) == [34.05, 50.68, 42.01, 40.28, 37.72, 54.67, 51.67, 47.84]
    assert built.results["e20_male_married"] == 50.68
    assert {"6087", "5087"} <= {cell.content for cell in built.layout.sheets["Errata"].cells.values()}


def test_japans_two_downloads_as_they_are():
    """The expected values are an independent recomputation, not published ones."""
    files = (shared(f"public/files/estat_{name}_marital_status_2020.csv") for name in ("deaths", "census"))
    built = built_from(NAME, *files)
    skeleton = [value for name, value in built.results.items() if name.startswith("skeleton")]
    assert_allclose(skeleton, [58.214, 65.153, 58.191, 52.226, 65.219, 76.193, 66.838, 63.305], atol=5e-4)
    assert quantity(built, "e_female_married")[-1] == pytest.approx(17.9, abs=0.05)
    married, everybody = (label.en for label in built.checks("WARN"))
    assert married.startswith("Females, married: life expectancy at 85+")
    assert everybody.startswith("Deaths: Females, all statuses, age 85+: this is taken as the open group")
    assert built.passed


@pytest.mark.parametrize("flavour", ["formulas", "addin"])
def test_every_correction_against_its_closed_form(flavour, office, tmp_path):
    reference = 0.001 * 1.08 ** np.arange(70)
    separation = [0.5] * 11 + [0.48, 0.45]
    built = built_from(
        NAME,
        counts_file(tmp_path),
        tidy_file(tmp_path, "r.csv", age=GROUPS[:2], registered_share=[0.9, 0.95]),
        tidy_file(tmp_path, "c.csv", age=GROUPS[:-1], separation=separation),
        tidy_file(tmp_path, "q.csv", sex=["male"] * 70, age=range(20, 90), reference_qx=reference),
        flavour=flavour,
    )
    assert_allclose(quantity(built, "m_male_married")[:3], RATES[:3] / [0.9, 0.95, 1])
    assert_allclose(quantity(built, "m_male_never_married")[:3], 2 * RATES[:3] / [1.1, 1.05, 1])

    everyone, widowed = (
        5 * m / (1 + 5 * (1 - np.array(separation)) * m) for m in (1.75 * RATES[:-1], 1.5 * RATES[:-1])
    )
    standard = 1 - (1 - reference[:65]).reshape(-1, 5).prod(axis=1)
    assert built.results["distance_male"] == pytest.approx(((everyone - standard) ** 2 / standard).sum())
    l = quantity(built, "l_male_widowed")
    assert_allclose(1 - l[5::5] / l[:-1:5], widowed * standard / everyone)
    assert built.passed
    assert_libreoffice_agrees(office, built, tmp_path)


def test_a_constant_rate_gives_a_constant_q(tmp_path):
    built = built_from(NAME, counts_file(tmp_path, rates=[0.1] * 14))
    assert_allclose(quantity(built, "q_male_married")[:-1], 1 - 0.6**0.2)
    assert built.results["skeleton_e20_male_married"] == pytest.approx(10)
    # With n·m over 1 the hazard is constant, and q stays under 1.
    assert_allclose(quantity(built, "q_male_divorced")[:-1], 1 - math.exp(-0.25))


def test_a_group_with_no_deaths_keeps_q_at_zero(tmp_path):
    built = built_from(NAME, counts_file(tmp_path, deaths={("widowed", "30-34"): 0}))
    q = quantity(built, "q_male_widowed")
    assert (q[10:15].tolist(), q.min()) == ([0] * 5, 0)
    assert built.passed


def test_single_ages_are_pooled_into_fives_and_empty_top_ages_into_the_open_group(tmp_path):
    ages = [*map(str, range(15, 95)), "95+"]
    nobody = {("divorced", age): 0 for age in ages[-6:]}
    built = built_from(
        NAME, counts_file(tmp_path, groups=ages, rates=[0.02] * 81, deaths=nobody, population=nobody)
    )
    assert built.layout.recipe.axes["age"] == tuple(GROUPS)
    assert_allclose(quantity(built, "q5_male_married")[:-1], skeleton_q(0.02))
    assert any("the open group starts at 85" in note.en for note in built.layout.recipe.notes)


def test_unknown_ages_and_statuses_are_shared_out(tmp_path):
    path = counts_file(tmp_path)
    with path.open("a") as file:
        file.write(f"male,married,unknown,{1000 * RATES.sum()},0\n")
        file.writelines(f"male,unknown,{age},0,10000\n" for age in GROUPS)
    assert_allclose(quantity(built_from(NAME, path), "m_male_married"), RATES * 1.1 / 1.25)


def test_the_first_and_last_ages_can_be_chosen(tmp_path):
    built = built_from(NAME, counts_file(tmp_path), first_age=30, last_age=70, last_ex=12)
    e = quantity(built, "e_male_married")
    assert (len(e), e[0], e[-1]) == (41, built.results["e30_male_married"], 12)


@pytest.mark.parametrize("flavour", ["formulas", "addin"])
@pytest.mark.parametrize(("top", "q"), [(60, None), (60, 1), ("60+", 0.3)])
def test_the_top_age_takes_the_files_own_expectancy(top, q, flavour, tmp_path):
    path = qx_file(tmp_path, [*range(20, 60), top], [0.1] * 40 + [q], ex=[None] * 40 + [9.5])
    assert built_from(NAME, path, flavour=flavour).results == pytest.approx(
        {"e20_male_married": 1 / 0.1 - 0.5}
    )


def test_typing_q_that_leaves_many_alive_fails_the_checks():
    built = built_from(NAME, KONO)
    cells = calculate(built.layout, {**built.inputs, "qx_male_married": built.inputs["qx_male_married"] / 4})
    assert value_of(built.layout, cells, "result_verdict") == "FAIL"


@pytest.mark.parametrize(
    ("ages", "qx", "message"),
    [
        (range(20, 60), [0.01] * 40, r"married, age 60: over 1% are alive.*--set last_ex"),
        (range(20, 60), [0.2] * 9 + [None] + [0.2] * 30, r"male, married, age 29 \(data.csv.*empty"),
        (range(20, 60), [2.36] * 40, "per 1,000"),
        (range(20, 60), [0.2] * 9 + [1] + [0.2] * 30, "age 29: nobody survives"),
        (GROUPS, [0.2] * 14, "age 20-24.*no single age"),
    ],
)
def test_bad_q_is_refused(ages, qx, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from(NAME, qx_file(tmp_path, ages, qx))


@pytest.mark.parametrize(
    ("changed", "settings", "message"),
    [
        ({"population": {("widowed", "20-24"): 0}}, {}, "male, widowed, age 20-24.*--set first_age"),
        ({"deaths": {("married", "40-44"): None}}, {}, "deaths, male, married, age 40-44.*empty"),
        ({"deaths": {("married", "40-44"): -3}}, {}, "age 40-44.*negative"),
        ({"groups": [*GROUPS[:-1], "85-89"]}, {}, "last group is closed"),
        ({"groups": ["20-29", "30-39", "40-49", "50+"]}, {}, "no age group starts at 25"),
        ({}, {"last_age": 40}, "needs five five-year groups"),
        ({}, {"first_age": 22}, "cannot start at 22"),
        ({"rates": [0.2] * 14}, {"separation": 0.5}, "never_married, age 20-24"),
    ],
)
def test_bad_counts_are_refused(changed, settings, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from(NAME, counts_file(tmp_path, **changed), **settings)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"age": GROUPS[:2], "registered_share": [92.8, 96.2]}, "per cent"),
        ({"age": GROUPS[1:3], "registered_share": [0.9, 0.9]}, "start with the group from 20"),
        ({"age": [20, 21], "registered_share": [0.9, 0.9]}, "tables' own groups"),
        ({"age": GROUPS, "reference_qx": [0.1] * 14}, "reference_qx .for sex male"),
        ({"sex": ["male"] * 5, "age": GROUPS[:5], "reference_qx": [0.1] * 5}, "cover 20 to 84"),
        ({"sex": ["male"] * 14, "age": GROUPS, "reference_qx": [0.99] * 14}, "takes q above 1"),
    ],
)
def test_bad_corrections_are_refused(columns, message, tmp_path):
    with pytest.raises(InputError, match=message):
        built_from(NAME, counts_file(tmp_path), tidy_file(tmp_path, "more.csv", **columns))


def test_a_file_with_no_status_is_refused():
    with pytest.raises(InputError, match="by status"):
        built_from(NAME, INPUTS / "japan-2020-qx.csv")
