"""The intrinsic rates and the stable age composition."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_allclose

from seimei import InputError
from seimei.engine.intrinsic_rate import METHODS, intrinsic_rate
from seimei.engine.life_table import life_table
from seimei.engine.stable_population import stable_population
from tests.support.needs import case
from tests.support.printed import japan_1960, printed

FERTILE = np.arange(15, 50, 5)
LIVED = np.linspace(4.8, 4.2, 7)
PATTERNS = arrays(float, 7, elements=st.floats(0.005, 0.15))


def test_egypt_in_1997():
    box = case("preston_box7_1_egypt_1997")
    for method in ("exact", "coale"):
        result = intrinsic_rate(box["age"], box["maternity_female_births"], box["nLx_radix1"], 1, method)
        assert result.r == pytest.approx(0.01424406, abs=5e-9)
        assert result.nrr == pytest.approx(1.527414, abs=5e-7)


@pytest.mark.parametrize(
    ("method", "r", "tolerance"),
    # The paper rounds f L to five decimals first, which moves its r by 7e-7.
    [
        ("exact", -0.0035275, 8e-7),
        ("lotka", -0.0035275, 8e-7),
        ("coale", -0.0035275, 8e-7),
        ("rough", -0.00353, 6e-6),
    ],
)
def test_japan_in_1960(method, r, tolerance):
    result = intrinsic_rate(range(101), *japan_1960(), 1, method)
    assert result.r == pytest.approx(r, abs=tolerance)
    assert (result.grr, result.nrr) == pytest.approx((0.95915, 0.90631), abs=2e-5)
    assert_allclose(result.T, 27.85 if method == "rough" else 27.89, atol=0.005)


@pytest.mark.parametrize("method", ["exact", "series"])
def test_the_stable_population_of_1960(method):
    result = stable_population(range(101), japan_1960()[1], -0.0035275, method)
    assert (result.b, result.d) == pytest.approx((0.0124334, 0.0159609), abs=1e-7)
    assert_allclose(result.cx, printed("kobayashi1964", "part1-table3", slice(101))["c"], atol=1e-6)


@given(st.floats(0.01, 1), st.sampled_from(["exact", "lotka", "coale"]))
def test_with_births_at_one_age_the_generation_is_that_age(rate, method):
    result = intrinsic_rate([25, 30], [rate, 0], [4, 4], 1, method)
    assert_allclose([result.r, result.T], [np.log(4 * rate) / 27.5, 27.5], atol=1e-9)


@pytest.mark.parametrize("method", METHODS)
def test_replacement_gives_no_growth_and_a_finite_generation(method):
    result = intrinsic_rate([20, 30], [0.05, 0.05], [10, 10], 1, method)
    assert (result.r, result.T) == pytest.approx((0, 30), abs=1e-12)


@given(PATTERNS)
def test_a_population_projected_for_long_enough_grows_at_r(fertility):
    # Steps of 2.5 years put every midpoint on the grid.
    net, births = np.zeros(19), [1.0] * 19
    net[6::2] = fertility * LIVED
    for _ in range(3000):
        births.append(net @ births[:-20:-1])
    growth = np.log(births[-1] / births[-3]) / 5
    assert growth == pytest.approx(intrinsic_rate(FERTILE, fertility, LIVED, 1).r, abs=1e-8)


@given(PATTERNS, PATTERNS, st.sampled_from(METHODS))
def test_a_batch_equals_its_tables_on_any_radix(first, second, method):
    batch = intrinsic_rate(FERTILE, [first, 2 * second], [LIVED, 1e5 * LIVED], [1, 0.5], method)
    assert_allclose(
        batch.r, [intrinsic_rate(FERTILE, f, LIVED, 1, method).r for f in (first, second)], atol=1e-13
    )


def test_a_constant_hazard_gives_a_death_rate_equal_to_it():
    ages = np.arange(0, 150, 0.1)
    lived, rates = life_table(ages, np.full(ages.size, 0.1), nax="constant", radix=1).nLx, [-0.02, 0, 0.03]
    result = stable_population(ages, lived, rates, last_ex=10)
    assert_allclose(result.d, 0.1, atol=1e-5)
    assert_allclose(result.cx.sum(axis=-1), 1)
    assert_allclose(result.cx, [stable_population(ages, lived, r, last_ex=10).cx for r in rates])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fertility": [0] * 7}, "no births"),
        ({"fertility": [51.16] * 7}, "per 1,000"),
        ({"girl_share": 48.8}, "girl_share"),
        ({"girl_share": 1.05}, "girl_share"),
        ({"person_years": LIVED / 5}, "cover the whole group"),
        ({"person_years": LIVED[::-1]}, "cannot rise"),
        ({"person_years": 1e5 * LIVED, "input_radix": 1}, "input_radix"),
        ({"last_width": np.inf}, "open group"),
        ({"method": "newton"}, "exact, lotka"),
    ],
)
def test_bad_reproduction_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        intrinsic_rate(FERTILE, **{"fertility": [0.05] * 7, "person_years": LIVED, "girl_share": 1} | change)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ages": [15, 55, 95]}, "from 0"),
        ({"r": -3.53}, "per 1,000"),
        ({"last_ex": None, "last_width": np.inf}, r"life expectancy at the last age \(last_ex\)"),
        ({"last_ex": None, "person_years": [39, 38, 30]}, "still alive"),
        ({"last_width": 40}, "closed"),
    ],
)
def test_a_bad_stationary_population_is_refused(change, message):
    good = {"ages": [0, 40, 80], "person_years": [39, 30, 2], "r": 0.01, "last_ex": 5}
    with pytest.raises(InputError, match=message):
        stable_population(**good | change)
