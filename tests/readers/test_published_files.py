"""Real downloads, unedited. Every expected figure is in the sources' own notes or printed in the file."""

import numpy as np
import pytest

from seimei import InputError, read
from tests.support.needs import case, shared
from tests.support.paths import read_table


def published(name, **where):
    return read(shared(f"public/files/{name}"), where=where)


def test_jmd_deaths_over_exposures_are_its_rates():
    deaths, exposures, rates = (
        published(f"jmd_japan_{name}_1x1.txt") for name in ("Deaths", "Exposures", "Mx")
    )
    assert len(deaths) == (2024 - 1946) * 111 * 3
    young = deaths["age"].isin([str(age) for age in range(100)])
    assert (deaths["deaths"] / exposures["population"] - rates["mx"])[young].abs().max() < 0.00035


def test_census_by_prefecture_has_unknown_ages_and_changing_open_groups():
    frame = published("estat_census_c03_prefectures_sjis.csv", sex="total")
    unknown = frame[frame["age"] == "unknown"].groupby("year")["population"].max()
    assert unknown[2015] == 257_470
    assert not {1920, 1930, 1970} & set(unknown.index)
    assert frame.query("area_code == '47' and year == 1950 and age != 'unknown'")["age"].iloc[-1] == "70+"


@pytest.mark.parametrize(("sex", "per_cent"), [("male", 28.25), ("female", 17.81)])
def test_census_never_married_at_50(sex, per_cent):
    frame = published("estat_census_marital_status_2020.csv", sex=sex, year="2020")
    people = frame.pivot_table("population", "age", "status")
    shares = people["never_married"] / people["total"]
    assert round(100 * shares[["45-49", "50-54"]].mean(), 2) == per_cent
    assert frame.query("status == 'never_married'")["share"].tolist() == pytest.approx(
        shares.tolist(), abs=1e-7
    )


def test_deaths_by_marital_status():
    frame = published("estat_deaths_marital_status_2020.csv")
    sums = frame.groupby(["sex", "status"])["deaths"].sum()
    assert set(frame["year"]) == {2020}
    assert frame["deaths"].notna().all()
    assert (sums["total", "total"], sums["male", "unknown"], sums["female", "unknown"]) == (
        1_369_606,
        635,
        324,
    )
    assert sums.drop("total", level="status").sum() == 1_369_606


def test_births_give_the_printed_sex_ratio():
    frame = published("estat_births_FEH_00450011.csv").pivot(index="year", columns="sex")
    ratio = 100 * frame["births", "male"] / frame["births", "female"]
    assert (ratio - frame["sex_ratio", "total"]).abs().max(skipna=False) <= 0.05
    assert list(frame.index) == [year for year in range(1899, 2024) if year not in (1944, 1945, 1946)]


def test_ipss_projection_adds_up_to_its_totals():
    sums = published("ipss_pp2017_1-9a.xls", sex="total").groupby("year")["population"].sum()
    assert list(sums.index) == list(range(2015, 2066, 5))
    assert [sums[2020], sums[2065]] == pytest.approx([125_324_842, 88_076_506], abs=3)


def test_ipss_pyramid():
    men = published("ipss_pyramidDataPP29J.xls", sex="male", year="2020")
    assert (len(men), men["population"].sum()) == (101, pytest.approx(60_896_666, abs=6))


def test_hmd_life_tables():
    frame = published("hmd_uk_fltper_1x1.txt", sex="female")
    assert list(frame)[3:] == ["mx", "qx", "nax", "lx", "dx", "person_years", "Tx", "ex"]
    assert (frame["year"].nunique(), frame.query("year == 2018")["ex"].iloc[0]) == (97, 82.95)


def test_hmd_rates_keep_zero_and_missing_apart():
    rates = published("hmd_sweden_Mx_1x1.txt", year="2016", sex="male")["mx"]
    np.testing.assert_array_equal(rates[-3:], [0, np.nan, 0])


def test_hfd_orders_add_up():
    tfr = published("hfd_JPNtfrRRbo.txt").pivot(index="year", columns="order", values="tfr")
    assert (tfr[["1", "2", "3", "4", "5+"]].sum(axis=1) - tfr["total"]).abs().max() < 0.0011
    assert published("hfd_JPNmabRRbo.txt", year="2016", order="1")["mab"].tolist() == [30.07]


def test_ons():
    frame = published("ons_nationallifetables3yearuk.xlsx")
    assert (frame["year"].nunique(), frame["age"].iloc[-1]) == (38, "100")
    assert frame.query("year == '2017-2019' and age == '0'")["ex"].tolist() == [83.06, 79.37]


def test_nchs():
    table = read_table(shared("public/files/nchs_2019_Table02_males.xlsx"))
    assert table.frame["age"].tolist() == [*map(str, range(100)), "100+"]
    assert (round(table.frame["ex"][0], 4), table.cell(0, "ex")) == (76.3113, ("Table 2", "G4"))


def test_eurostat():
    frame = published("eurostat_demo_mlexpec.tsv", sex="F").set_index(["area", "year", "age"])["value"]
    assert (frame["SE", 2018, "0"], frame["EU27_2020", 2014, "1"]) == (84.3, 83.0)


def test_wpp():
    rates = published("WPP2017_FERT_F07_AGE_SPECIFIC_FERTILITY.csv", area="World", year="1950-55")
    assert rates["fertility"].tolist()[:2] == [0.0864, 0.2345]
    women = published("WPP2017_POP_F15_3_ANNUAL_POPULATION_BY_AGE_FEMALE.csv", sex="female")
    assert women.query("area == 'WORLD' and year == 1950").iloc[-1].tolist()[-2:] == ["80+", 8_715_000]
    assert women.iloc[-1].tolist()[-2:] == ["100+", 2000]


def test_every_case_reads_with_all_its_rows():
    for path in sorted(shared("public/cases").glob("*.csv")):
        if path.stem == "phe_standardisation_input":
            # The publisher's own test figures have 55-69 for 55-59.
            with pytest.raises(InputError, match="55-69 and 60-64 overlap"):
                read(path)
        elif path.stem != "phe_standardisation_expected":
            figures = [cell for column in list(case(path.stem).values())[1:] for cell in column]
            found = set(read(path).select_dtypes("number").to_numpy().ravel())
            assert {cell for cell in figures if isinstance(cell, float) and cell % 1} <= found, path.name
            assert found & set(figures), path.name
