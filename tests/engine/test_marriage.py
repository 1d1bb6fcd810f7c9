import numpy as np
import pytest
from numpy.testing import assert_allclose

from seimei import InputError
from seimei.engine.adjust import scale_to_total
from seimei.engine.divorce import divorce_risks
from seimei.engine.intervals import OPEN
from seimei.engine.marital_status import marital_status_table
from seimei.engine.marriage import marriage_table, spouse_mortality
from tests.support.marital import CENSUS_AGES, counts_2020, kono
from tests.support.needs import case

YEARS = np.arange(1936, 1956)


def test_table_3_with_and_without_the_authors_slip():
    printed = kono("table3-1955")
    slipped = [0 if t == 19 else risk for t, risk in enumerate(printed["D"])]
    table = marriage_table(printed["t"], printed["QH"], printed["QW"], [printed["D"], slipped])
    assert table.ex[:, 0].round(2).tolist() == [35.30, 35.32]
    # The author rounded l at each step.
    assert_allclose(table.lx[:, [25, 50]], [[74_426, 19_994], [74_515, 20_017]], atol=2.2, rtol=0)
    assert_allclose(table.ex[1, :60], printed["e"][:60], atol=0.006, rtol=0)
    assert_allclose(table.share_husband + table.share_wife + table.share_divorce, 1)


def test_table_4():
    printed = kono("table4-1935")
    table = marriage_table(printed["t"], printed["QH"], printed["QW"], printed["D"])
    assert table.ex[0] == pytest.approx(27.85, abs=0.015)
    assert_allclose(table.lx, printed["l"], atol=49, rtol=0)


def test_constant_risks_share_the_endings_in_proportion():
    table = marriage_table(range(150), *np.full((3, 150), [[0.1], [0.06], [0.04]]))
    assert table.ex[0] == pytest.approx(1 / 0.2 - 0.5)
    assert_allclose(
        [table.share_husband, table.share_wife, table.share_divorce], np.full((3, 150), [[0.5], [0.3], [0.2]])
    )


def test_a_table_cut_short_has_survivors_but_no_expectancy():
    risks = ([0, 1], [0.1] * 2, [0.1] * 2, [0.1] * 2)
    with pytest.raises(InputError, match="Carry the table further"):
        marriage_table(*risks)
    table = marriage_table(*risks, expectancy=False)
    assert_allclose(table.lx, [100_000, 70_000])
    assert np.isnan([table.ex, table.share_wife]).all()


def test_risks_that_add_up_to_over_1_are_refused():
    with pytest.raises(InputError, match=r"add up to 1\.2"):
        marriage_table([0, 1], [0.6] * 2, [0.6] * 2, [0] * 2)


def test_spouse_mortality_is_that_of_simulated_lives():
    random, ages = np.random.default_rng(1955), np.arange(20, 100)
    q = 0.002 * 1.07 ** (ages - 20)
    age = random.choice(np.arange(15, 35), 200_000, p=np.repeat([0.1, 0.3, 0.4, 0.2], 5) / 5)
    risks = spouse_mortality(range(60), [15, 20, 25, 30], [10, 30, 40, 20], ages, q)
    for expected in risks.qx:
        dies = random.random(age.size) < q[(age - 20).clip(0)]
        assert dies.mean() == pytest.approx(expected, abs=4 * (expected / age.size) ** 0.5)
        age = age[~dies] + 1


def test_past_the_last_age_the_hazard_is_one_over_last_ex():
    risks = spouse_mortality(range(4), [84], [1], [84, 85], [0.1, 1], last_ex=5)
    assert_allclose(risks.qx, [0.1, *[1 - np.exp(-0.2)] * 3])


@pytest.mark.parametrize(
    ("married_at", "ages", "qx", "message"),
    [
        (84, [84, 85], [0.1, 1], r"life expectancy at the last age \(last_ex\)"),
        (30, [30, 31], [0.1, 0.1], "ends too early"),
        (20, [84, 85], [0.1, 0.1], "marriages start at age 20"),
        (80, [80, 85], [0.1, 0.1], "Give single years"),
    ],
)
def test_mortality_that_does_not_cover_the_spouses_is_refused(married_at, ages, qx, message):
    with pytest.raises(InputError, match=message):
        spouse_mortality(range(4), [married_at], [1], ages, qx)


def test_divorce_steps_on_an_exponential_curve():
    t, marriages = np.arange(100), np.linspace(500_000, 700_000, 20)
    curve = 0.014 * 0.87**t
    divorces = [*(curve[:20] * marriages[::-1]), 999]
    risks = divorce_risks(range(21), divorces, YEARS, marriages, 1955, last_width=OPEN)
    assert_allclose([risks.a, risks.b], [0.014, 0.87])
    assert_allclose(risks.crude, curve)
    assert_allclose(risks.graduated.reshape(-1, 5).sum(axis=1), curve.reshape(-1, 5).sum(axis=1))
    assert np.prod(1 - risks.divorce) == pytest.approx(1 - 0.014 * (1 - 0.87**100) / 0.13)


def test_konos_divorce_column_returns_from_the_rates_behind_it():
    printed = np.array(kono("table3-1955")["D"][:75])
    behind = printed * np.cumprod([1, *(1 - printed[:-1])])
    risks = divorce_risks(range(75), behind, 1955 - np.arange(75), np.ones(75), 1955, 74, last_width=1)
    assert_allclose(risks.divorce[:60], printed[:60], atol=1.2e-5, rtol=0)


def test_japan_runs_from_counts_to_the_marriage_table():
    divorces, married = case("japan_divorces_by_duration")["divorces"], case("japan_marriages_by_year")
    durations = np.arange(0, 40, 5)
    counts = scale_to_total(durations, divorces[:-1], sum(divorces))
    risks = divorce_risks(durations, counts, married["year"], married["marriages"], 2019, last_width=OPEN)
    assert risks.observed[0] == pytest.approx(counts[0] / sum(married["marriages"][-5:]))
    assert np.isnan(risks.observed).tolist() == [False] * 25 + [True] * 75
    # The fit never saw the divorces at 25-29. Their cohorts were about as large as that of 1995.
    assert risks.crude[25:30].sum() * married["marriages"][0] == pytest.approx(counts[5], rel=0.1)
    events, deaths_of = case("japan_2020_marital_counts"), []
    weddings = np.add(events["first_marriages"], events["remarriages"]).reshape(2, -1)[:, :-1]
    for sex, by_age in zip(("male", "female"), weddings, strict=True):
        deaths, _, population = counts_2020(sex)
        life = marital_status_table(CENSUS_AGES, deaths[1], population[1])
        spouse = spouse_mortality(
            risks.durations,
            range(15, 85, 5),
            by_age,
            life.ages,
            life.qx,
            life.ex[-1],
            last_marriage_width=OPEN,
        )
        deaths_of.append(spouse.qx)
    table = marriage_table(risks.durations, *deaths_of, risks.divorce)
    assert table.share_husband[0] > table.share_wife[0]
    assert 0.9 < table.share_divorce[0] / risks.graduated.sum() < 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"year": 1956}, "marriages of 1956, the year of the divorces, are missing"),
        ({"marriage_years": [1930, *YEARS[1:]]}, "1936 is missing"),
        ({"marriage_years": [1937, *YEARS[1:]]}, "1937 is repeated"),
        ({"divorces": [10, 20, 30, 40, 5]}, "do not fall with duration"),
        ({"divorces": [40, 0, 20, 10, 5]}, "no tail can be fitted"),
        ({"marriages": [1] * 20}, "more divorces than marriages"),
        ({"fit_from": 15}, "needs two closed groups"),
        ({"durations": [0, 5, 10, 15], "divorces": [40, 30, 20, 10], "last_width": None}, "Write a label"),
        ({"last_duration": 30.5}, "whole number"),
    ],
)
def test_bad_divorce_input_is_refused(change, message):
    given = {"durations": range(0, 25, 5), "divorces": [40, 30, 20, 10, 5], "last_width": OPEN}
    given |= {"marriage_years": YEARS, "marriages": [1000] * 20, "year": 1955}
    with pytest.raises(InputError, match=message):
        divorce_risks(**given | change)
