"""One file for each kind of layout that once failed, and the layouts of twelve offices' downloads."""

import json

import pytest

from seimei import InputError, read
from tests.readers.offices import OFFICES
from tests.support.needs import shared

MALE = {"sex": "male"}
BOYS = {"sex": "male", "age": "0-4"}
FIGURES = [
    ("files/unit-row-no.xlsx", {}, {"area": "Ashby", **BOYS}, "population", 411),
    ("files/scale-column.csv", {"population": "VALUE"}, BOYS, "population", 411_000),
    ("files/caption-unit.xlsx", {}, {"year": 2028, "heading": "出生中位"}, "population", 5_111_400),
    ("files/centred-heading.xlsx", {}, {"year": 2024, "sex": "total"}, "births", 1800),
    ("files/centred-heading.xlsx", {}, {"year": 2024, "sex": "total"}, "deaths", 1500),
    ("files/numbered-census.csv", {}, {"status": "never_married", "age": 16, **MALE}, "population", 840),
    ("files/prefixed-age.csv", {}, {"age": "20-24", "spouse_age": "25-29"}, "deaths", 12),
    ("files/age-by-years-ago.csv", {}, {"age": 19, "前の結婚が終わった年": "調査年の1年前"},
     "remarriages", 7),
    ("files/measure-and-sex-stub.csv", {}, {"year": 2027, "age": "85+", **MALE}, "deaths", 230),
    ("files/group-over-sex.xlsx", {}, {"nationality": "総人口", "sex": "F", "age": 0}, "population", 833_000),
    ("files/age-sex-heading.csv", {}, {"area": "北町", "year": 2027, **BOYS}, "population", 411),
    ("files/shares-below.xlsx", {}, BOYS, "population", 4011),
    ("files/rounded-total.csv", {"population": "value"}, {"year": 2026, **BOYS}, "population", 401_000),
    ("files/total-rows.txt", {}, {"sex": "female", "age": 0}, "deaths", 2),
    ("files/check-digit.xlsx", {}, {"area": "99201", "sex": "female", "age": "0-4"}, "population", 8237),
    ("files/sheet-name-underscore.xlsx", {}, {"area": "甲野市", "year": 2020, "sex": "F", "age": "0-4"},
     "population", 8237),
    ("files/years-over-unknown.xlsx", {"age": "연령별"}, {"year": 2027, "age": 1}, "생존자_여자", 99_853),
    ("office/care-levels.xlsx", {}, {"area": "青葉市", "age": "65-69", "care_level": "要支援1"},
     "certified", 60),
    ("office/register-2024.xlsx", {}, {"year": 2024, "area": "00000", **BOYS}, "population", 1_987_000),
]  # fmt: skip
LIFE_TABLES = [
    ("unit-row-years.xlsx", ["--where", "sex=female"], 86.00),
    ("contradicts-own-ex.csv", [], 78.81),
    ("bracket-age.csv", [], 78.81),
    ("series-id.csv", [], 78.81),
    ("series-id.csv", ["--where", "element=Death probability between age x and x+1 (qx)",
                       "--column", "qx=VALUE"], 78.81),
    ("per-100000.csv", ["--column", "qx=column B", "--column", "ex=column C"], 78.81),
    ("advice-loops.xlsx", ["--column", "qx=column B", "--column", "ex=column C"], 78.81),
]  # fmt: skip


def fault(name):
    return shared(f"faults/{name}")


@pytest.mark.parametrize(("name", "columns", "where", "value", "figure"), FIGURES)
def test_each_kind_gives_its_figure(name, columns, where, value, figure):
    frame = read(fault(name), columns=columns, where=where)
    assert (frame[value].tolist(), frame.attrs["warnings"]) == ([figure], [])


@pytest.mark.parametrize(("name", "options", "e0"), LIFE_TABLES)
def test_each_kind_gives_its_life_table(seimei, tmp_path, name, options, e0):
    run = seimei("build", "life-table", fault(f"files/{name}"), *options, "-o", tmp_path / "a.xlsx", "--json")
    assert run.status == 0, run.err
    assert json.loads(run.out)["results"]["e0"] == pytest.approx(e0, abs=0.005)


def test_totals_and_shares_are_no_ages():
    assert len(read(fault("files/shares-below.xlsx"), where=MALE)) == 18
    assert read(fault("files/total-rows.txt"), where={"sex": "female"})["deaths"].sum() == 3305
    assert "unknown" not in set(read(fault("files/unit-row-no.xlsx"))["age"])


def test_an_annuity_is_not_the_years_lived_by_those_who_die(seimei):
    assert seimei("audit", fault("files/annuity-ax.csv")).status == 0


def test_a_year_split_by_a_change_of_borders():
    with pytest.raises(InputError, match=r"1990-, 1990\+"):
        read(fault("files/split-year.txt"), where={"year": 1990})


def test_remarriages_by_sex_status_left_age_and_duration():
    frame = read(fault("office/remarriages.csv"), where={"status": "divorced"})
    assert list(frame) == ["year", "sex", "status", "age", "duration", "remarriages"]
    assert frame.groupby("sex")["remarriages"].sum().tolist() == [7560, 7560]


def test_a_batch_joins_six_digit_codes_to_five(seimei, tmp_path):
    files = fault("files/check-digit.xlsx"), fault("files/check-digit-deaths.csv")
    run = seimei("batch", "life-table", *files, "--by", "area", "--where", "sex=male", "-o", tmp_path / "b")
    assert run.status == 0, run.out
    assert len((tmp_path / "b/summary.csv").read_text("utf-8-sig").splitlines()) == 3


def test_an_area_in_capitals_is_the_same_area():
    assert set(read(fault("numbers/area-case.csv"))["area"]) == {"Belgium"}


@pytest.mark.parametrize("office", [name for name in OFFICES if name != "US Census Bureau"])
def test_offices_downloads(text_file, office):
    text, keys = OFFICES[office]
    frame = read(text_file(text + "\n"), where=keys)
    [figures] = frame.select_dtypes(float).dropna(axis=1).to_numpy().tolist()
    assert (figures[0], frame.attrs["warnings"]) == (411, [])


def test_a_download_whose_labels_are_codes_needs_a_layout(text_file):
    layout = b'[labels]\nsex = { 1 = "male", 2 = "female" }\nage = { 1 = "1+", 999 = "total" }'
    text, keys = OFFICES["US Census Bureau"]
    frame = read(text_file(text + "\n"), layout=layout, where=keys, columns={"population": "POPEST2027_CIV"})
    assert frame["population"].tolist() == [411]


def test_a_column_that_the_user_names_stays_a_column_of_its_own(text_file):
    path = text_file("年齢,総人口,日本人人口\n0,5,4\n1+,7,6\n")
    assert list(read(path)) == ["nationality", "age", "population"]
    frame = read(path, columns={"population": "日本人人口"})
    assert frame[["age", "population"]].to_numpy().tolist() == [["0", 4], ["1+", 6]]


def test_a_unit_that_was_not_applied_is_a_warning(seimei, text_file):
    run = seimei("read", text_file("Population in thousands\nage,Urban,Rural\n0,5,4\n1+,7,6\n"))
    assert "Warning: 'Population in thousands' seems to state a unit" in run.err


def test_the_loss_of_most_numbers_is_a_warning(text_file):
    years = "\n".join(f"{year},1,2,3" for year in range(2000, 2010))
    frame = read(text_file(f"age,deaths\n0,5\n1+,7\n\nyear,births,marriages,divorces\n{years}\n"))
    assert "Most of the file's numbers were set aside" in frame.attrs["warnings"][0]
