"""Birth rates, against the population institute's tables and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import seimei
from seimei import InputError, functions
from tests.support.needs import method_case

GROUPS = ["15-24", "25-34", "35-44"]


def test_japan_2023():
    case = method_case("ipss_fertility_2023")
    found = seimei.period_fertility(case["age"], case["fertility"])
    assert found.tfr == pytest.approx(case["expected_tfr"][0], abs=2.01e-5)
    assert found.mean_age == pytest.approx(case["expected_mean_age"][0], abs=0.0045)
    assert functions.SEIMEI_CHECK("FERTILITY_TFR", case["age"], case["fertility"]) == "OK"


def test_rates_of_2002_which_stop_too_early_for_a_tfr():
    case = method_case("ipss_fertility_2002_counts")
    rates = seimei.birth_rates(case["age"], case["births"], case["population"]).fertility
    assert_allclose(rates, case["expected_fertility"], rtol=0, atol=5e-6)
    assert "age 36" in functions.SEIMEI_CHECK("FERTILITY_TFR", case["age"], rates)


def test_orders_add_up_and_have_their_own_mean_ages():
    found = seimei.birth_rates(GROUPS, [[20, 20, 0], [0, 30, 30], [0, 0, 0]], [1000] * 3, 0.5, 10_000)
    assert_allclose(found.tfr, [0.4, 0.6, 0])
    assert_allclose(found.mean_age, [25, 35, np.nan])
    assert_allclose(found.grr, [0.2, 0.3, 0])
    assert_allclose(found.crude_rate, [0.004, 0.006, 0])
    assert_allclose(found.tfr_se, [40**0.5 / 100, 60**0.5 / 100, 0])
    assert found.crude_upper[2] == pytest.approx(-np.log(0.025) / 10_000)
    assert np.isnan(found.tfr_upper[2])
    assert len(found.to_frame()) == 9


def test_folded_births_need_no_women_outside_15_to_49():
    ages = ["0-14", "15-29", "30-49", "50+"]
    births = functions.FERTILITY_FOLD(ages, [20, 280, 390, 10])
    [[tfr, *_]] = functions.FERTILITY_CI(ages, births, [None, 10_000, 10_000, None])
    assert tfr == pytest.approx(15 * 0.03 + 20 * 0.04)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: seimei.birth_rates(GROUPS, [9, 9, 0], [99, 99, 0]), "age 35-44.*no rate"),
        (lambda: seimei.birth_rates(GROUPS, [99] * 3, [9] * 3), "more births than women"),
        (lambda: seimei.birth_rates(["15-49", "50+"], [9, 1], [99, 99]), "open group"),
        (lambda: seimei.birth_rates(GROUPS, [9] * 3, [99] * 3, total_population=50), "women alone"),
        (lambda: seimei.fold_births(["10-19", "20-49"], [1, 9]), "outside ages 15 to 49"),
        (lambda: functions.FERTILITY_MEAN_AGE(GROUPS, [0, 0, 0]), "no mean age"),
    ],
)
def test_refusals(call, words):
    with pytest.raises(InputError, match=words):
        call()
