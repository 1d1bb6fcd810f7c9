"""Bayesian rates, against published estimates, closed forms and a simulation."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import seimei
from seimei import InputError, functions
from tests.support.needs import method_case
from tests.support.slips import sound_table

AGES = [0, 1, *range(5, 100, 5)]


def test_the_ministrys_smr_for_ishikawa():
    case = pd.DataFrame(method_case("mhlw_bayes_smr_2018_2022_ishikawa"))
    expected, pool = 100 * case.deaths / case.smr, case.cause + case.sex
    found = 100 * np.ravel(functions.BAYES_RATE(case.deaths, expected, "ministry", pool))
    assert_allclose(found, case.expected_bayes_smr, rtol=0, atol=0.095)
    [village] = case.index[(case.area == "川北町") & (pool == "allmale")]
    assert (case.smr[village], round(found[village], 1)) == (66.7, 86.5)
    assert_allclose(100 * seimei.bayes_rate(case.deaths, expected, "ministry", pool).rate, found)


def test_marshalls_prior_for_auckland():
    case = method_case("marshall_auckland")
    found = seimei.bayes_rate(case["deaths"], case["person_years"], "marshall")
    assert_allclose(found.prior_mean, case["expected_prior_mean"][0], rtol=2e-7)
    assert_allclose(found.prior_variance, case["expected_prior_variance"][0], rtol=2e-7)


def test_the_binomial_form_for_huddersfield():
    case = method_case("empirical_bayes_binomial_huddersfield")
    found = seimei.bayes_rate(case["cases"], case["population"], "binomial")
    assert_allclose(100 * found.rate, case["expected_percent"], rtol=0, atol=0.005)


@pytest.mark.parametrize(("level", "suffix"), [(0.95, "95"), (0.998, "998")])
def test_englands_funnel(level, suffix):
    case = method_case("phe_funnel_ratio")
    found = seimei.funnel_limits(case["observed"], level)
    assert_allclose(100 * found.lower, case[f"expected_lower_smr_{suffix}"], rtol=5.5e-5)
    assert_allclose(100 * found.upper, case[f"expected_upper_smr_{suffix}"], rtol=5.5e-5)


def test_the_beta_prior():
    # M = 0.2 and V = 0.01, so s = 15, α = 3 and β = 12.
    found = seimei.bayes_rate([1, 3, 0], [10, 10, 0], "beta")
    posterior = stats.beta([4, 6, 3], [21, 19, 12])
    assert_allclose([found.lower, found.upper], posterior.interval(0.95))
    assert_allclose(found.rate, posterior.mean())


@pytest.mark.parametrize(
    ("events", "method"), [([10, 11], "marshall"), ([0, 0], "ministry"), ([7, 7], "beta")]
)
def test_with_no_spread_every_area_has_the_pools_rate_and_no_limits(events, method):
    found = seimei.bayes_rate(events, [100, 100], method)
    assert_allclose(found.rate, sum(events) / 200)
    assert np.isnan([found.lower, found.upper]).all()


def test_the_tfr_and_its_variance():
    # Each posterior is gamma, with shape 6 or 10 and rate 200.
    found = seimei.bayes_fertility(["15-29", "30-44"], [[2, 2], [6, 6]], [100, 100], "ministry")
    assert_allclose([found.crude_tfr, found.tfr], [[0.6, 1.8], [0.9, 1.5]])
    assert_allclose(found.se, 15 * np.sqrt([12, 20]) / 200)


def test_births_give_q_at_age_0_and_the_last_ex_may_be_the_prefectures():
    found = seimei.bayes_life_table(
        [0, 1], [[1, 5], [3, 5]], [7, 400], "beta", births=[10, 10], nax=0.2, last_ex=70
    )
    q = np.array([0.16, 0.24])
    assert_allclose(found.qx[:, 0], q)
    assert_allclose(found.ex[:, 0], 71 - 70.8 * q)
    assert_allclose(found.se[:, 0], 70.8 * stats.beta([4, 6], [21, 19]).std())


@pytest.mark.parametrize(
    ("method", "errors", "covered"), [("beta", (2.1, 1.0), 0.97), ("marshall", (2.1, 1.0), 0.65)]
)
def test_villages_have_a_smaller_error_than_by_their_own_rates(method, errors, covered):
    """The figures that docs/methods/bayes.md quotes: 100 pools of 30 villages, with three years of deaths."""
    random, region = np.random.default_rng(1), sound_table(0, AGES)
    people = np.exp(random.uniform(np.log(500), np.log(5000), (100, 30, 1)))
    exposure = 3 * people * region["population"] / region["population"].sum()
    rates = region["mx"] * random.lognormal(0, 0.1, people.shape)
    deaths, truth = random.poisson(rates * exposure), seimei.life_table(AGES, rates).ex[..., 0]
    crude = seimei.expectancy_limits(AGES, deaths, exposure).ex[..., 0]
    bayes = seimei.bayes_life_table(AGES, deaths, exposure, method)
    both = np.isfinite(crude)
    found = [np.sqrt(np.mean((e - truth)[both] ** 2)) for e in (crude, bayes.ex[..., 0])]
    inside = np.mean((bayes.lower[..., 0] < truth) & (truth < bayes.upper[..., 0]))
    assert np.isfinite(bayes.ex).all()
    assert found[1] < found[0]
    assert found == pytest.approx(errors, abs=0.05)
    assert inside == pytest.approx(covered, abs=0.02)


def test_a_sheet_names_the_area_and_the_age():
    ages, deaths = ["age", "80-84", "85+"], [["North", "South"], [1, 2], [3, 4]]
    with pytest.raises(InputError, match=r"population, south, age 85\+"):
        functions.BAYES_EX(ages, deaths, [["North", "South"], [50, 50], [30, 0]], "beta")
    with pytest.raises(InputError, match="Use one order"):
        functions.BAYES_EX(ages, deaths, [["South", "North"], [50, 50], [30, 30]], "beta")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (([5, 9], [6, 8], "binomial"), "events, row 2.*for shares"),
        (([5, 9], [6, 0], "ministry"), "exposure, row 2.*nobody lives"),
        (([5, 9], [6, 8], "ministry", ["a", None]), "pool, area 2"),
        (([5, 9], [6, 8], "ministry", ["a", "a", "b"]), "3 values, but there are 2 areas"),
        (([5, 0], [6, 0], "ministry", ["a", "b"]), "whole pool"),
        (([5, 9], [6, 8], None), "required"),
    ],
)
def test_refusals(arguments, words):
    with pytest.raises(InputError, match=words):
        functions.BAYES_RATE(*arguments)
