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


def test_more_deaths_than_people_are_refused(seimei, tmp_path):
    run = seimei("build", "life-table", fault("files/deaths-gt-pop.csv"), "-o", tmp_path / "a.xlsx")
    assert (run.status, "35-39" in run.err) == (2, True)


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


@pytest.mark.parametrize(
    ("text", "first_row"),
    [
        ("age,population,ex\n(years),('000),years\n0,4.1,80", {"age": "0", "population": 4100, "ex": 80}),
        ("age,Multiplier,population\n0,Thousands,4", {"age": "0", "population": 4000}),
        ("人口（千人）\n年次,中位,高位\n2030,1,2", {"year": 2030, "heading": "中位", "population": 1000}),
        ("死亡数\n年齢,病院,自宅,総数\n0,4,3,7", {"heading": "病院", "age": "0", "deaths": 4}),
        ("人口\n区分,値\n女 0～4歳,1\n女 5歳以上,3", {"sex": "female", "age": "0-4", "population": 1}),
        ("age,qx\n0 (weeks),0.1\n4,0.1\n0 (years),0.3\n1,1", {"age": "0", "qx": 0.3}),
        ("日付,x,人口\n2020-04-01,0,1", {"year": 2020, "日付": "2020-04-01", "age": "0", "population": 1}),
        ("area,age,deaths\nＮorth,0,1\nNorth,1,2", {"area": "North", "age": "0", "deaths": 1}),
    ],
)
def test_other_files_of_the_same_kinds(text_file, text, first_row):
    assert read(text_file(text + "\n")).to_dict("records")[0] == first_row


@pytest.mark.parametrize(
    ("text", "kept"),
    [
        ("人口\n市町村,総数,世帯数,面積\n甲市,100,40,3.5", "面積"),
        ("年次,0～14歳人口,15～64歳人口,65歳以上人口,出生数\n2020,10,60,30,1", "births"),
    ],
)
def test_columns_that_are_no_classes_of_one_measure_stay_apart(text_file, text, kept):
    assert kept in read(text_file(text + "\n"))
