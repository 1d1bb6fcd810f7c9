"""What a user of the worksheet functions and the Python methods is told."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import seimei
from seimei import InputError
from seimei import functions as f
from seimei.labels.units import count_multiplier, rate_divisor
from tests.support.needs import case
from tests.support.slips import sound_table

AGES = [0, 1, *range(5, 105, 5)]
TABLE = {name: values.tolist() for name, values in sound_table(0, AGES).items()}
DEATHS, PEOPLE = TABLE["deaths"], TABLE["population"]


def headed(heading, values):
    return [heading, *values]


@pytest.mark.parametrize(
    "call",
    [
        lambda d, p: f.STD_DIRECT(AGES, d, p, "who-2000"),
        lambda d, p: f.STD_SMR(AGES, d, p, DEATHS, PEOPLE),
        lambda d, p: f.STD_INDIRECT(AGES, DEATHS, PEOPLE, d, p),
        lambda d, p: f.DECOMP_KITAGAWA(AGES, DEATHS, PEOPLE, d, p),
        lambda d, p: seimei.direct_rate(AGES, d, p, "who-2000"),
        lambda d, p: seimei.indirect_rate(AGES, d, p, DEATHS, PEOPLE),
        lambda d, p: seimei.kitagawa(AGES, [DEATHS, d], [PEOPLE, p], DEATHS, PEOPLE),
    ],
)
def test_counts_that_are_swapped_or_in_thousands_are_refused_for_one_cause_as_for_all(call):
    for deaths in (np.add(DEATHS, 1), np.add(TABLE["cause_deaths"], 1) * 2):
        call(deaths, PEOPLE)
        for wrong in [(PEOPLE, deaths), (deaths, np.divide(PEOPLE, 1000))]:
            with pytest.raises(InputError, match="swapped, or is the population in thousands"):
                call(*wrong)


def test_a_total_of_deaths_is_judged_too():
    assert f.SEIMEI_CHECK("STD_SMR", AGES, sum(DEATHS), PEOPLE, DEATHS, PEOPLE) == "OK"
    assert "10 times as many" in f.SEIMEI_CHECK("STD_SMR", AGES, 10 * sum(DEATHS), PEOPLE, DEATHS, PEOPLE)
    for method in (f.STD_SMR, seimei.indirect_rate):
        with pytest.raises(InputError, match="thousands"):
            method(AGES, sum(DEATHS), np.divide(PEOPLE, 1000), DEATHS, PEOPLE)


def test_more_deaths_than_people_at_one_age():
    ages, deaths, people = ["30-34", "35-39", "40+"], [4, 4700, 70], [4473, 4424, 4339]
    with pytest.raises(InputError, match=r"deaths, age 35-39 \(row 2\)") as caught:
        f.SKELETON_EX(ages, deaths, people)
    assert caught.value.kind == "more_events_than_people"
    with pytest.raises(InputError, match=r"deaths, age 35-39 \(position 1\)"):
        seimei.skeleton(ages, deaths, people)
    assert f.SKELETON_EX(ages, [4, 2, 70], [4473, 1, 4339])  # Chance can do this.


def test_check_gives_warnings_a_refusal_or_ok():
    rates = list(TABLE["mx"])
    assert f.SEIMEI_CHECK("LT_EX", AGES, rates, "mx") == f.SEIMEI_CHECK_JA("LT_EX", AGES, rates, "mx") == "OK"
    rates[11] *= 10
    assert f.SEIMEI_WHY("LT_EX", AGES, rates, "mx") == "OK"
    assert f.SEIMEI_CHECK("LT_EX", AGES, rates, "mx").startswith("values, age 50-54 (row 12): a death rate")
    assert f.SEIMEI_CHECK_JA("LT_EX", AGES, rates, "mx").endswith("桁の過不足がないかを確認してください。")
    assert f.SEIMEI_CHECK("LT_EX", AGES, rates) == f.SEIMEI_WHY("LT_EX", AGES, rates)


def test_a_large_open_group_is_warned_of_unless_its_life_expectancy_is_given():
    ages, rates = AGES[:19], [*TABLE["mx"][:18], 0.13]
    assert "age 85 (row 19): this is taken as the open group" in f.SEIMEI_CHECK("LT_EX", ages, rates, "mx")
    assert f.SEIMEI_CHECK("LT_EX", ages, rates, "mx", None, None, 7) == "OK"


def test_a_radix_that_is_no_power_of_ten():
    call = "STABLE_R", AGES, TABLE["fertility"], np.multiply(TABLE["person_years"], 0.488), 0.488
    assert "the radix was taken to be 100,000" in f.SEIMEI_CHECK(*call)
    assert f.SEIMEI_CHECK(*call, None, 48_800) == "OK"


def test_the_share_of_boys():
    assert "share of boys" in f.SEIMEI_CHECK("STABLE_GRR", AGES, TABLE["fertility"], 0.512)


@pytest.mark.parametrize(
    ("heading", "multiplier", "divisor"),
    [
        *[(text, 100, 1) for text in ("人口(百人)", "単位：百人", "Population (hundreds)", "pop ×100")],
        *[(text, 1000, 1) for text in ("Population x1000", "人口（×1,000）", "N (x 10^3)", "in 1000s")],
        *[(text, 1, 1000) for text in ("qx x1000", "Death rate × 1,000", "死亡率×1000")],
        *[(text, 1, 1) for text in ("人口10万人以上の市", "qx1000M", "Index100", "Deaths 1x1", "5x10")],
        ("人口（十万人）", 100_000, 1),
        ("人口百人あたり", 1, 1),
    ],
)
def test_units_in_a_heading(heading, multiplier, divisor):
    assert (count_multiplier(heading), rate_divisor(heading)) == (multiplier, divisor)


@pytest.mark.parametrize(("heading", "unit"), [("人口(百人)", 100), ("Population x1000", 1000)])
def test_a_range_is_converted_as_its_heading_says(heading, unit):
    people = headed(heading, [8000 / unit, 2000 / unit])
    answer = f.STD_DIRECT(["age", "0-64", "65+"], ["deaths", 20, 80], people, ["w", 8, 2])
    assert answer[0][0] == pytest.approx(0.01)


def test_austrias_q_passed_as_m():
    austria = case("preston_box3_1_austria_1992")
    ages, q = headed("age", austria["age"]), headed("qx", austria["expected_nqx"])
    with pytest.raises(InputError, match="values: the range is headed 'qx', but is used as mx"):
        f.LT_EX(ages, q, "mx")
    assert f.LT_EX(ages, q, "qx", None, "male", 5.247)[1][0] == pytest.approx(72.889, abs=0.02)


@pytest.mark.parametrize(
    ("deaths", "people", "is_refused"),
    [("population", "P", True), ("D", "死亡数", True), ("死亡率", "人口", True), ("Dx", "Ex", False)],
)
def test_a_heading_against_its_use(deaths, people, is_refused):
    said = f.SEIMEI_WHY("SKELETON_EX", headed("age", AGES), headed(deaths, DEATHS), headed(people, PEOPLE))
    assert "is headed" in said if is_refused else said == "OK"


@pytest.mark.parametrize(
    ("heading", "given", "scale"),
    [("死亡率", "qx", 1), ("死亡率", "mx", 1), ("死亡数", "dx", 1), ("Deaths (per 1,000)", "mx", 1000)],
)
def test_a_heading_with_two_fair_readings_is_accepted(heading, given, scale):
    values = headed(heading, np.multiply(TABLE[given], scale))
    assert f.SEIMEI_WHY("LT_LX", headed("age", AGES), values, given) == "OK"


def test_bare_ages_before_one_last_label():
    totals = [15, 40, 65, 90, 115]  # The numbers 1 to 25, summed in fives.
    assert_allclose(np.ravel(f.AGE_SPLIT([45, 50, 55, 60, "65-69"], totals)), range(1, 26))
    with pytest.raises(InputError, match="missing"):
        f.AGE_SPLIT([40, 45, 50, 55, "65-69"], totals)


def test_groups_finer_than_the_standards_are_added_up():
    # The WHO standard has 8,860 at 0-4, and 91,175 above.
    answer = f.STD_DIRECT(["0", "1-4", "5+"], [30, 20, 200], [1000, 4000, 10_000], "who-2000")
    assert answer[0][0] == pytest.approx((8860 * 0.01 + 91_175 * 0.02) / 100_035)
    with pytest.raises(InputError, match=r"population, age 5\+ \(row 3\)"):
        f.STD_DIRECT(["0", "1-4", "5+"], [30, 20, 0], [1000, 4000, 0], "who-2000")


def test_the_share_never_married_needs_only_two_groups():
    assert f.MARRIAGE_NEVER(["45-49", "50-54"], [0.26, 0.21]) == pytest.approx(0.235)
    with pytest.raises(InputError, match="each side of 50"):
        f.MARRIAGE_NEVER(["50-54", "55-59"], [0.26, 0.21])
