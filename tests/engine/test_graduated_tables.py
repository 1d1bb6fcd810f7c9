"""The health ministry's table and the Human Mortality Database's, against what they published."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import seimei
from seimei import InputError, functions
from seimei.engine.first_year import POINTS
from seimei.engine.makeham import MakehamCurve
from seimei.engine.ministry_columns import ministry_columns
from seimei.engine.quartic import quartic_weights
from tests.support.needs import method_case

CURVES_2020 = {"male": (-0.2837383, 0.5417107, 0.0437306), "female": (-0.1969444, 0.3778218, 0.0617842)}
FITTED = {"male": (85, 102), "female": (90, 103)}
both_sexes = pytest.mark.parametrize("sex", FITTED)


def of_sex(name, sex):
    case = pd.DataFrame(method_case(name))
    return case[case.sex == sex].reset_index(drop=True)


def japan_2020(sex, variant="complete", **options):
    case = of_sex("mhlw_complete_2020_graduation", sex)
    counts, q = case.dropna(), case.expected_qx.dropna().to_numpy()
    options = {"infant_qx": q[0]} | options
    return q, seimei.ministry_table(
        counts.age, counts.deaths, counts.exposure, variant, 95, *FITTED[sex], **options
    )


def test_the_quartic_gives_the_first_years_of_2000():
    case = method_case("mhlw_complete_2000_female_infant")
    assert_allclose(POINTS, case["age_years"][:9], atol=1e-10)
    found = seimei.quartic(case["age_years"], case["lx"])
    assert found.mu[0] == pytest.approx(0.11126, abs=0.00075)
    assert_allclose(found.mu[1:-2], case["expected_mu"][1:-2], rtol=0, atol=0.000095)
    assert_allclose(found.nLx[:-2], case["expected_Lx"][:-2], rtol=0, atol=1.45)
    assert np.isnan([found.mu[-2:], found.nLx[-2:]]).all()


def test_evenly_spaced_points_have_the_textbook_weights():
    weights = quartic_weights(np.arange(5.0))
    assert_allclose(weights.for_mu[2] * 12, [-1, 8, 0, -8, 1], atol=1e-12)
    assert_allclose(weights.for_nLx[2] * 720, [11, -74, 456, 346, -19])


def test_the_bands_add_up_to_the_row_for_age_0():
    l = np.array(method_case("mhlw_complete_2000_female_infant")["lx"])
    q = 1 - l[1:] / l[:-1]
    years, bands = ministry_columns(q[:8], np.append(q[8:], [0.2] * 100), "complete", 20, "female")
    assert years.nLx[:3] == pytest.approx([99759, 99677, 99643], abs=1.45)
    assert (bands.nLx.sum(), bands.dx.sum(), bands.ex[0]) == pytest.approx((years.nLx[0], 298, years.ex[0]))


def test_infant_deaths_are_set_against_the_births_they_come_from():
    # Last December had 310 more births than any other month, which is 10 more a day.
    found = seimei.first_year([10] * 8, [1000] * 11 + [1310] + [1000] * 12)
    assert_allclose(found.births - 12_000, [35, 105, 175, 245, 295, 310, 310, 310])
    assert np.prod(1 - found.qx) == pytest.approx(1 - (10 / found.births).sum())


@both_sexes
def test_the_table_of_2020_from_the_mortality_databases_counts(sex):
    q, table = japan_2020(sex)
    published = ministry_columns(q[:1], np.append(q[1:], [q[-1]] * 15), "complete", 110, sex)[0]
    gaps = np.abs(table.qx[:106] / q[:106] - 1)
    assert_allclose(table.qx[:41], q[:41], rtol=0, atol=5.5e-6)
    assert gaps[41:85].max() < 0.0155
    assert gaps[85:95].max() < 0.0375
    assert gaps[95:].max() < 0.0965
    assert table.ex[0] == pytest.approx(published.ex[0], abs=0.035)
    assert np.abs(table.conditions).max() < 1e-9
    assert len(table.to_frame()) == 111


@both_sexes
def test_the_published_curve_gives_the_published_q_but_is_not_the_optimum_of_these_counts(sex):
    curve = MakehamCurve(*CURVES_2020[sex], origin=95)
    q, table = japan_2020(sex, curve=curve)
    assert_allclose(curve.qx(np.arange(95, q.size)), q[95:], rtol=0, atol=5.5e-6)
    assert table.ex[0] == pytest.approx({"male": 81.56, "female": 87.71}[sex], abs=0.035)
    assert np.abs(table.conditions).max() > 1e-3


def test_a_batch_of_curves_with_negative_a_is_recovered():
    ages, known = np.arange(85, 104), MakehamCurve(*np.array(list(CURVES_2020.values())).T, origin=95)
    found = seimei.fit_makeham(ages, known.mu(ages), 95)
    assert_allclose([found.A, found.B, found.C], [known.A, known.B, known.C], rtol=1e-8)
    moved = replace(found, C=found.C * 1.001).conditions(ages, known.mu(ages), np.ones(ages.size))
    assert (np.abs(moved).max(axis=-1) > 1e-4).all()


@pytest.mark.parametrize("mu", [[1, 2, 3, 4], [1, 3, 4, 4.5], [4, 3, 2, 1], [2] * 4, [0] * 4, [1, 1, 1, 9]])
def test_a_fit_that_does_not_converge_is_refused(mu):
    with pytest.raises(InputError, match="does not converge"):
        seimei.fit_makeham([90, 91, 92, 93], np.array(mu) / 10, 90)


def test_the_prefectural_table_of_2020():
    case = pd.DataFrame(method_case("mhlw_prefectural_2020_japan_male"))
    # The constant q beyond 100 that gives the printed L(100+)/l(100).
    q = np.append(case.qx[:100], [1 / (3947 / 1958 + 0.5)] * 40)
    table, _ = ministry_columns(q[:1], q[1:], "prefectural", 100, "male")
    printed = case.expected_ex.notna()
    assert_allclose(table.ex[printed], case.expected_ex[printed], rtol=0, atol=0.0055)
    assert_allclose(table.lx, case.expected_lx, rtol=0, atol=3.5)
    assert_allclose(table.nLx[1:], case.expected_Lx[1:], rtol=0, atol=3.5)
    assert table.qx[-1] == 1


def test_graduation_leaves_out_age_0_and_the_open_group():
    line = 0.001 * np.arange(12)
    found = seimei.graduate(range(12), [0.3, *line[1:-1], 1])
    assert_allclose(found, [0.3, *line[1:7], *[np.nan] * 5], atol=1e-8)
    assert np.isnan(seimei.graduate(range(20, 32), line)[:4]).all()
    with pytest.raises(InputError, match=r"age 1 .*too uneven"):
        functions.GRADUATE_QX(range(1, 10), [0, 0, 0, 0, 0.01, 0, 0, 0, 0])


def france(year, sex):
    name, other = f"hmd_v6_france_{year}", "male" if sex == "female" else "female"
    case = of_sex(name, sex)
    return case, seimei.hmd_table(case.age, case.deaths, case.exposure, sex, of_sex(name, other).deaths)


@both_sexes
def test_france_2019(sex):
    case, table = france(2019, sex)
    assert round(table.ex[0], 2) == {"female": 85.59, "male": 79.75}[sex]
    for name, within in {"ex": 0.0055, "mx": 7.5e-6, "qx": 7.5e-6, "lx": 0.65}.items():
        assert_allclose(getattr(table, name), case[f"expected_{name}"], rtol=0, atol=within)


@both_sexes
def test_the_fit_holds_where_the_top_ages_are_empty(sex):
    _, table = france(1950, sex)
    assert (table.level_condition, table.slope_condition) == pytest.approx((0, 0), abs=1e-9)


def test_either_sex_sets_the_age_from_which_both_are_smoothed():
    case = of_sex("hmd_v6_france_2019", "female")
    others = np.full((2, 111), 101.0)
    others[:, 79], others[1, 88] = 0, 100
    table = seimei.hmd_table(case.age, case.deaths, case.exposure, "female", others)
    assert table.law_from.tolist() == [95, 88]
    assert np.flatnonzero(table.mx[1] != case.deaths / case.exposure)[0] == 88


@pytest.mark.parametrize(("open_age", "by_law", "by_rate"), [(85, 0.84, 0.39), (95, 0.04, 0.07)])
def test_the_errors_of_closing_france_early_are_as_the_manual_says(open_age, by_law, by_rate):
    case, whole = france(2019, "female")
    starts = [0, 1, *range(5, open_age + 1, 5)]
    deaths, exposure = (np.add.reduceat(case[name].to_numpy(), starts) for name in ("deaths", "exposure"))
    closed = seimei.close_by_law(starts, deaths / exposure, "kannisto", open_age - 15, population=exposure)
    plain = seimei.life_table(starts, deaths / exposure)
    assert_allclose(closed.lx, plain.lx)
    assert [closed.ex[0] - whole.ex[0], plain.ex[0] - whole.ex[0]] == pytest.approx(
        [by_law, by_rate], abs=0.006
    )


@pytest.mark.parametrize("variant", ["complete", "abridged", "prefectural"])
def test_a_batch_with_bands_gives_each_table_as_if_alone(variant):
    counts = of_sex("mhlw_complete_2020_graduation", "male").dropna()
    deaths, bands = np.outer([1, 1.1], counts.deaths), np.full(8, 0.0002)
    both, alone = (
        seimei.ministry_table(counts.age, each, counts.exposure, variant, 95, 85, 102, infant_qx=bands)
        for each in (deaths, deaths[1])
    )
    assert_allclose(both.ex[1], alone.ex)
    assert_allclose(both.first_year.qx, [bands, bands])
    assert (alone.qx[-1] == 1) == (variant != "complete")
