"""What the worksheet functions add to the everyday methods: headers, units, blanks and error places."""

import math

import pytest

from seimei import InputError, functions
from tests.support.needs import case

AGES = ["0-19", "20-39", "40-59", "60+"]
LIVED = [19, 17.1, 15.39, 15.39]


def test_limits_read_published_labels_and_stand_under_a_header():
    phe = case("phe_life_expectancy_ci")
    columns = phe["label_variant"], phe["deaths"], phe["population"], [0.1, 2, *[2.5] * 17, None]
    ages, deaths, people, nax = (["head", *values] for values in columns)
    answer = functions.LT_CI(["age", *ages[1:]], deaths, people, None, nax)
    assert answer[0] == ["ex", "lower", "upper"]
    assert answer[1] == pytest.approx([80.16961, 79.88269, 80.45653], abs=1e-5)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("LT_CI", (AGES, [1, 1, 1, 0], [900] * 4), r"deaths, age 60\+ \(row 4\): there are no deaths"),
        ("LT_CI", (AGES, [1, 0, 1, 9], [900, 0, 900, 90]), r"population, age 20-39 \(row 2\): nobody lives"),
        ("LT_ABRIDGE", ([10, 15], [490, 900], [100, 96], [10, 12]), r"new_ages, age 12 \(row 2\)"),
        ("STD_DIRECT", (["0", "1-6", "7+"], [1] * 3, [9] * 3, "who-2000"), r"ages, age 1-6 \(row 2\)"),
        ("STD_SMR", (AGES, -3, [9] * 4, [1] * 4, [99] * 4), "deaths: -3 is negative"),
        ("PROJECT_MALES", (AGES, [9] * 4, [5, None, 5], LIVED, 0.5), "births, step 2: the cell is empty"),
        ("PROJECT_MALES", (AGES, [9] * 4, [5, -5], LIVED, 0.5), "births, step 2: -5 is negative"),
    ],
)
def test_a_fault_is_placed(name, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(functions, name)(*arguments)


def test_prevalence_in_per_cent_is_converted_where_the_header_says_so():
    answer = functions.SULLIVAN_EX(["age", "85+"], ["%", 25], ["L", 600], ["l", 100])
    assert answer == [["healthy_ex"], [4.5]]


def test_few_deaths_give_a_rate_but_no_limits():
    [[rate, *limits]] = functions.STD_DIRECT(["0-49", "50+"], [1, 3], [100, 100], [3, 1])
    assert rate == pytest.approx(0.015)
    assert all(map(math.isnan, limits))


def test_rates_above_the_fitted_ages_may_be_blank():
    answer = functions.OLDAGE_MX([90, 91, 92, 93, 94], [0.1, 0.2, 0.4, None, None], "gompertz", 90, 92, 94)
    assert answer[4] == [93, pytest.approx(0.8)]


def test_emigrants_and_blank_fertility_in_a_row():
    answer = functions.PROJECT_FEMALES(
        [AGES], [1000, 900, 800, 400], [0, 0.1, 0, None], LIVED, 0.5, 20, [0, 0, 0, "△100"]
    )
    assert answer == [pytest.approx([855, 900, 810, 525])]
