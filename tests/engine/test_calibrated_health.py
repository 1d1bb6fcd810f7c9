"""Healthy life calibrated on the nation."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import seimei
from seimei import InputError
from tests.support.needs import method_case


def arguments(sex="male"):
    case = pd.DataFrame(method_case("hashimoto_national_2010"))
    case = case[case.sex == sex]
    given = {
        f"reference_{name}": case[f"national_{name}"].to_numpy()
        for name in ("deaths", "population", "lx", "Tx")
    }
    given |= {"deaths": given["reference_deaths"], "population": given["reference_population"]}
    return given | {"ages": list(case.age), "unhealthy": np.arange(18) ** 2 / 2, "sample_size": [400] * 18}


@pytest.mark.parametrize(("sex", "e0"), [("male", 79.64), ("female", 86.39)])
def test_the_nations_counts_return_its_table(sex, e0):
    given = arguments(sex)
    found = seimei.calibrated_health(**given)
    assert round(found.ex[0], 2) == e0
    assert_allclose(found.ex, given["reference_Tx"] / given["reference_lx"])


def test_the_standard_errors_match_the_spread_of_simulated_towns():
    given, random = arguments(), np.random.default_rng(0)
    town = given | {"population": given["population"] / 1000, "deaths": given["deaths"] / 1000}
    drawn = {
        "deaths": random.poisson(town["deaths"], (4000, 18)),
        "unhealthy": random.binomial(400, town["unhealthy"] / 400, (4000, 18)),
    }
    expected, towns = seimei.calibrated_health(**town), seimei.calibrated_health(**town | drawn)
    spreads = [values[:, 0].std() for values in (towns.healthy_ex, towns.unhealthy_ex, towns.ex)]
    assert_allclose([expected.se[0], expected.unhealthy_se[0], expected.ex_se[0]], spreads, rtol=0.05)


@pytest.mark.parametrize(
    ("name", "factor", "words"),
    [
        ("reference_deaths", 3, "one year and sex"),
        ("reference_Tx", 10, "T does not fit"),
        ("unhealthy", 9, "swapped"),
    ],
)
def test_refusals(name, factor, words):
    given = arguments()
    with pytest.raises(InputError, match=f"{name}.*{words}"):
        seimei.calibrated_health(**given | {name: given[name] * factor})
