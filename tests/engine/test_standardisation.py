"""Direct and indirect standardisation, and the built-in standards."""

import numpy as np
import pytest
from scipy import stats

from seimei import InputError
from seimei.engine.confidence import poisson_limits
from seimei.engine.intervals import OPEN
from seimei.engine.standardisation import direct_rate, indirect_rate
from seimei.engine.standards import STANDARDS, standard_population
from tests.support.needs import case

TO_90 = range(0, 95, 5)


def tables(columns, count, *names):
    """Stacked tables as a batch. A blank count is 0, as in the source."""
    return [np.reshape([value or 0 for value in columns[name]], (-1, count)) for name in names]


@pytest.mark.parametrize(
    ("year", "ages", "exposure", "gap"),
    [(1985, range(0, 90, 5), "population", 0.05), (2015, [0, 1, *range(5, 100, 5)], "exposure", 0.055)],
)
def test_reaches_japans_official_rates(year, ages, exposure, gap):
    """The 2015 case has other denominators than the ministry's: 13.35 for its 13.3."""
    names = "deaths", exposure, f"standard_{year}", "expected_asr_per1000"
    deaths, people, model, official = tables(
        case(f"japan_standardised_rates_{year}_model"), len(ages), *names
    )
    assert standard_population(ages, f"japan-{year}").tolist() == model[0].tolist()
    rates = direct_rate(ages, deaths, people, f"japan-{year}").rate
    assert 1000 * rates == pytest.approx(official[:, 0], abs=gap)


def test_reaches_public_health_england():
    names = "count", "pop", "refcount", "refpop", "esp2013"
    deaths, people, events, reference, esp = tables(case("phe_standardisation_input"), 19, *names)
    published = case("phe_standardisation_expected")
    rows = list(zip(published["value"], published["lower95_0cl"], published["upper95_0cl"], strict=True))
    assert standard_population(TO_90, "europe-2013").tolist() == esp[0].tolist()
    big = direct_rate(TO_90, deaths[0], people[0], "Europe 2013")
    assert [1e5 * big.rate, 1e5 * big.lower, 1e5 * big.upper] == pytest.approx(rows[0], abs=1e-5)
    tiny = direct_rate(TO_90, deaths[1], people[0], "europe-2013")
    assert np.isnan([tiny.lower, tiny.upper]).all()
    both = indirect_rate(TO_90, deaths, people, events[0], reference[0])
    ratios = np.column_stack([both.smr, both.smr_lower, both.smr_upper])
    assert ratios == pytest.approx(np.array(rows[2:]), abs=1e-9)


def test_reaches_sweden_and_kazakhstan():
    ages = [0, 1, *range(5, 90, 5)]
    names = "deaths", "population", "expected_cdr", "expected_standardised"
    deaths, people, crude, standardised = tables(case("preston_table2_1_standardisation"), 19, *names)
    direct = direct_rate(ages, deaths, people, (people / people.sum(axis=1, keepdims=True)).mean(axis=0))
    assert 1000 * direct.rate == pytest.approx(standardised[:, 0], abs=1e-5)
    assert 1000 * direct.crude == pytest.approx(crude[:, 0], abs=1e-5)
    indirect = indirect_rate(ages, deaths[0].sum(), people[0], deaths[1], people[1])
    assert indirect.smr == pytest.approx(1.7671271, abs=1e-6)
    assert 1000 * indirect.rate == pytest.approx(1.7671271 * crude[1, 0], abs=1e-4)
    assert (len(direct.to_frame()), len(indirect.to_frame())) == (38, 19)


def test_the_standards_have_their_published_totals():
    totals = {name: sum(standard.population) for name, standard in STANDARDS.items()}
    assert totals == {
        "japan-1985": 120_287_000,
        "japan-2015": 125_319_000,
        "europe-2013": 100_000,
        "who-2000": 100_035,
    }
    assert all(len(standard.ages) == len(standard.population) for standard in STANDARDS.values())


def test_a_part_of_the_ages_takes_that_part_of_the_standard():
    assert standard_population([40, 65], "europe-2013", last_width=10).tolist() == [33_500, 10_500]
    assert standard_population([40, 65], "europe-2013", last_width=OPEN).tolist() == [33_500, 19_500]


def test_exact_limits_for_none_and_for_one():
    lower, upper = poisson_limits(np.array([0.0, 1.0]), 0.95)
    assert lower == pytest.approx([0, -np.log(0.975)])
    assert upper == pytest.approx([-np.log(0.025), 5.5716], abs=1e-4)


@pytest.mark.parametrize("level", [0.5, 0.9, 0.95, 0.99, 0.999999, 1 - 1e-15])
def test_exact_limits_are_the_gamma_quantiles_that_scipy_gives(level):
    counts, tail = np.r_[1e-300, 1e-9, 1e-4, np.linspace(0.001, 9.999, 500), 1:10], (1 - level) / 2
    lower, upper = poisson_limits(counts, level)
    assert lower == pytest.approx(stats.gamma.ppf(tail, counts), rel=1e-13, abs=1e-30)
    assert upper == pytest.approx(stats.gamma.isf(tail, counts + 1), rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("ages", "width", "message"),
    [
        ([0, 1, 5], OPEN, "position 1: japan-1985 has no group that starts here"),
        ([80, 85, 90], None, "position 2: japan-1985 has no group that starts here"),
        ([80, 85], 5, "ends where this one does"),
        ([60, 65, 70], None, "Write it as a label"),
    ],
)
def test_a_standard_is_never_split_or_guessed(ages, width, message):
    with pytest.raises(InputError, match=message):
        standard_population(ages, "japan-1985", last_width=width)


def test_refuses_a_standard_or_a_reference_with_nothing_in_it():
    with pytest.raises(InputError, match="standard"):
        direct_rate([0, 50], [1, 1], [9, 9], [0, 0])
    with pytest.raises(InputError, match="no deaths are expected"):
        indirect_rate([0, 50], 3, [9, 9], [0, 0], [9, 9])
