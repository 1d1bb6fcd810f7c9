"""Regional projections, against the population institute's, the ministry's ratios and closed forms."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import seimei
from seimei import InputError, functions
from tests.support.needs import method_case

GROUPS = ["0-19", "20-39", "40-59", "60+"]
STEP = {"ages": GROUPS, "population": [[9, 9]] * 4, "ratios": [[1, 1]] * 4}
STEP |= {"child_woman_ratio": 1, "sex_ratio": 105, "mothers": "20-39"}


def test_tanabe_to_2050():
    given = pd.DataFrame(method_case("ipss_regional_2023_tanabe_input"))
    printed = method_case("ipss_regional_2023_tanabe_expected")
    sexes = [given[given.sex == sex] for sex in ("male", "female")]
    ages, base = list(sexes[0].age[:20]), [rows.population.dropna().to_numpy() for rows in sexes]
    ratios = [(rows.survival_ratio + rows.net_migration_rate).to_numpy().reshape(6, 20) for rows in sexes]
    children = printed["child_woman_ratio"], printed["sex_ratio_0_4"]
    found = seimei.project_region(ages, *base, *ratios, *children, (20, 44))
    assert found.rounded_total[1:-1].tolist() == printed["expected_total"][:-1]
    assert found.rounded_total[-1] == pytest.approx(42_309, abs=1)
    assert found.total[-1] == pytest.approx(42_309, abs=3)
    assert len(found.to_frame()) == 7 * 20

    in_sheet = np.transpose(base)
    for step, per_woman, boys in zip(np.stack(ratios, axis=-1), *children, strict=True):
        in_sheet = functions.PROJECT_REGION(ages, in_sheet, step, per_woman, boys, "20-44")
    assert np.sum(in_sheet) == pytest.approx(found.total[-1])


def test_the_ministrys_survival_ratios():
    case = method_case("mhlw_survival_ratios_1995_2000_male")
    found = seimei.survival_ratios(case["age_at_end"], [case["person_years_1995"], case["person_years_2000"]])
    by_age_at_end = np.column_stack([found.from_birth, found.ratios[:, :-1]])
    printed = [case[f"expected_ratio_{name}"] for name in ("1995", "2000", "period")]
    assert_allclose([*by_age_at_end, by_age_at_end.mean(axis=0)], printed, rtol=0, atol=5.01e-6)


def test_change_ratios_carry_one_count_into_the_next():
    males, females = [[100, 90, 80, 40], [63, 85, 95, 70]], [[100, 100, 90, 60], [60, 80, 110, 90]]
    ratios = seimei.cohort_change_ratios(GROUPS, [2000, 2020], [males, females])
    children = seimei.child_ratios(GROUPS, males[1], females[1], (20, 39))
    scenarios = children.child_woman_ratio * np.array([[1], [2]])
    found = seimei.project_region(
        GROUPS, males[0], females[0], *ratios, scenarios, children.sex_ratio, (20, 39)
    )
    assert_allclose([found.males[0], found.females[0]], [males, females])
    assert found.females[1, 1, 0] == pytest.approx(120)


def test_several_steps_are_averaged_and_an_empty_cohort_is_named():
    years, counts = [[2000, 2020, 2040]], [[100, 50, 9], [100, 80, 50], [50, 100, 80], [50, 50, 30]]
    assert_allclose(np.ravel(functions.PROJECT_CHANGE_RATIOS(GROUPS, years, counts)), [0.9, 1, 0.35, 0.35])
    counts[1][1] = 0
    with pytest.raises(InputError, match=r"2020, age 20-39.*no ratio"):
        functions.PROJECT_CHANGE_RATIOS(GROUPS, years, counts)


def test_households_leave_out_those_in_institutions():
    assert_allclose(
        seimei.households([20, 65], [100, 50], [[0.4, 0.5], [0.1, 0]], [0, 10]), [[40, 20], [10, 0]]
    )


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"sex_ratio": 1.05}, "sex_ratio: 1.05"),
        ({"child_woman_ratio": 267}, "child_woman_ratio: 267"),
        ({"mothers": "20-44"}, "whole age groups"),
        ({"mothers": 20}, "whole age groups"),
        ({"ratios": [[99, 99]] * 4}, "ratios: .*per cent"),
        ({"ratios": [[0.02, 0.02]] * 4}, "Include survival"),
        ({"ages": [0, 20, 40, 50]}, "age 40-49.*one width"),
        ({"ages": ["年齢", *GROUPS], "population": [["女", "男"]] + [[9, 9]] * 4}, "males first"),
    ],
)
def test_refusals(change, words):
    with pytest.raises(InputError, match=words):
        functions.PROJECT_REGION(**STEP | change)
