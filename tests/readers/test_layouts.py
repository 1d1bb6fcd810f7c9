"""One small table of our own, in the layouts that publishers use."""

import datetime

import pytest

from seimei import InputError, read
from tests.support.paths import read_table

DEATHS = {
    "age": ["0", "1-4", "5+"] * 2,
    "sex": ["female"] * 3 + ["male"] * 3,
    "deaths": [11, 12, 13, 21, 22, 23],
}
BY_SEX = {
    "any order and case": "SEX,Age,DEATHS\nM,5+,23\nF,1-4,12\nMale,0,21\nf,0,11\n男,1-4,22\n女,5+,13",
    "keys on the right": "deaths,age,sex\n11,0,F\n12,1-4,F\n13,5+,F\n21,0,M\n22,1-4,M\n23,5+,M",
    "sexes across, measure in the title": "Deaths by age\n\nAge,Male,Female\n0,21,11\n1-4,22,12\n5+,23,13",
    "sexes in brackets": "年齢,死亡数（男）,死亡数（女）\n0歳,21,11\n1～4歳,22,12\n5歳以上,23,13",
    "sexes as suffixes": "age,deaths_male,deaths_female\n0,21,11\n1-4,22,12\n5+,23,13",
    "two header rows": "年齢,死 亡 数,\n,男,女\n0,21,11\n1-4,22,12\n5+,23,13",
    "sex above the measure": ",Males,Females\nAge,Deaths,Deaths\n0,21,11\n1-4,22,12\n5+,23,13",
    "blank corner": "死亡数\n,男,女\n0,21,11\n1-4,22,12\n5+,23,13",
    "ages across": "Deaths\nSex,0,1-4,5+\nMale,21,22,23\nFemale,11,12,13",
    "ages across, blank corner": "Deaths\n,0歳,1～4歳,5歳以上\n男,21,22,23\n女,11,12,13",
    "sexes and ages across": "Deaths\n,男,,,女,,\n,0,1-4,5+,0,1-4,5+\n死亡数,21,22,23,11,12,13",
    "side by side": "男,,,女,\n年齢,死亡数,,年齢,死亡数\n0,21,,0,11\n1-4,22,,1-4,12\n5+,23,,5+,13",
    "stacked": "Males\nage,deaths\n0,21\n1-4,22\n5+,23\n\nFemales\nage,deaths\n0,11\n1-4,12\n5+,13",
    "sections": "年齢,死亡数\n男\n0,21\n1-4,22\n5+,23\n女\n0,11\n1-4,12\n5+,13",
    "sections over the numbers": "年齢,死亡数\n,男\n0,21\n1-4,22\n5+,23\n,女\n0,11\n1-4,12\n5+,13",
    "sex on the total's row": "年齢,死亡数\n男,66\n0,21\n1-4,22\n5+,23\n女,36\n0,11\n1-4,12\n5+,13",
    "labels not repeated": "sex,age,deaths\nM,0,21\n,1-4,22\n,5+,23\nF,0,11\n,1-4,12\n,5+,13",
    "header repeated on each page": "age,sex,deaths\n0,M,21\n0,F,11\nage,sex,deaths\n1-4,M,22\n1-4,F,12\n"
    "5+,M,23\n5+,F,13",
    "notes and empty rows": "Table 3,,\nDeaths,,\n,,\nAge,M,F\n(1),(2),(3)\n0,21,11\n,,\n1-4,22,12\n"
    "5+,23,13\n,,\n1) Provisional.,,\nSource:,Our own,\nPage,,",
    "row numbers": ",age,sex,deaths\n0,0,F,11\n1,1-4,F,12\n2,5+,F,13\n3,0,M,21\n4,1-4,M,22\n5,5+,M,23",
    "remarks": "age,sex,deaths,why\n0,F,11,checked\n1-4,F,12,\n5+,F,13,late\n0,M,21,\n1-4,M,22,\n5+,M,23,",
    "census codes": "死亡数\n年齢,1_男,2_女\n00_総数,66,36\n01_0歳,21,11\n02_1～4歳,22,12\n03_5歳以上,23,13\n"
    "R1_（再掲）5歳未満,43,23",
    "aligned, with spaces in labels": "Deaths by age\nAge          Male  Female\nunder 1        21      11\n"
    "1 to 4         22      12\n5 and over     23      13",
    "single spaces": "Deaths\nAge Male Female\n0 21 11\n1-4 22 12\n5+ 23 13",
}


@pytest.mark.parametrize("text", BY_SEX.values(), ids=BY_SEX)
def test_every_layout_gives_the_same_table(text_file, text):
    assert read(text_file(text + "\n")).to_dict("list") == DEATHS


def test_a_sheet_for_each_sex_among_sheets_of_notes(workbook):
    def page(*deaths):
        return [["年齢", "死亡数"], *zip([0, "1-4", "5+"], deaths, strict=True)]

    sheets = {"注": [["この表について"], ["版", 2]], "男": page(21, 22, 23), "女": page(11, 12, 13)}
    assert read(workbook(sheets)).to_dict("list") == DEATHS


def test_merged_cells(workbook):
    rows = [["性", "年齢", "死亡数"], ["男", 0, 21], [None, "1-4", 22], [None, "5+", 23]]
    rows += [["女", 0, 11], [None, "1-4", 12], [None, "5+", 13]]
    path = workbook(rows, lambda sheet: (sheet.merge_cells("A2:A4"), sheet.merge_cells("A5:A7")))
    assert read(path).to_dict("list") == DEATHS


BY_YEAR = {
    "across": "Deaths\nage,2020,2019\n0,3,1\n1+,4,2",
    "across, by era": "死亡数\n,令和元年,令和2年\n0歳,1,3\n1歳以上,2,4",
    "across, by letter": "死亡数\n年齢,R1,R2\n0歳,1,3\n1歳以上,2,4",
    "across, blank corner": "Deaths\n,2019,2020\n0,1,3\n1+,2,4",
    "above the measure": ",2019,2020\nage,deaths,deaths\n0,1,3\n1+,2,4",
    "down, with ages across": "Deaths\nYear,0,1+\n2019,1,2\n2020,3,4",
    "sections": "年齢,死亡数\n平成31(2019)年\n0,1\n1+,2\n令和2年\n0,3\n1+,4",
    "era in its own column": "元号,年,年齢,死亡数\n令和,元,0,1\n令和,元,1+,2\n令和,2,0,3\n令和,2,1+,4",
    "era named once": "年次,年齢,死亡数\n令和元年,0,1\n,1+,2\n2,0,3\n,1+,4",
    "dates": "year,age,deaths\n2019-10-01,0,1\n2019-10-01,1+,2\n2020-10-01,0,3\n2020-10-01,1+,4",
}


@pytest.mark.parametrize("text", BY_YEAR.values(), ids=BY_YEAR)
def test_years(text_file, text):
    expected = {"year": [2019, 2019, 2020, 2020], "age": ["0", "1+"] * 2, "deaths": [1, 2, 3, 4]}
    assert read(text_file(text + "\n")).to_dict("list") == expected


def test_a_sheet_for_each_year(workbook):
    sheets = {name: [["age", "deaths"], [0, n], ["1+", n + 1]] for name, n in (("R2", 3), ("2019年", 1))}
    assert read(workbook(sheets), where={"year": "令和2年"})["deaths"].tolist() == [3, 4]


@pytest.mark.parametrize(
    "text",
    [
        "age,0,1,5\ndeaths,1,2,3\npopulation,10,20,30",
        "age,measure,value\n0,deaths,1\n1,deaths,2\n5,deaths,3\n"
        "0,population,10\n1,population,20\n5,population,30",
        "age,deaths\n0,1\n1,2\n5,3\n\nage,population\n0,10\n1,20\n5,30",
        "age,deaths,population,,age,deaths,population\n0,1,10,,5,3,30\n1,2,20,,,,",
    ],
)
def test_measures_down_the_page_or_in_separate_tables(text_file, text):
    expected = {"age": ["0", "1", "5"], "deaths": [1, 2, 3], "population": [10, 20, 30]}
    assert read(text_file(text + "\n")).to_dict("list") == expected


@pytest.mark.parametrize("rows", ["0-4,1900,2100\n5+,1950,2000", "0,1900,2100\n5,1950,2000"])
def test_counts_that_look_like_years_are_counts(text_file, rows):
    assert read(text_file(f"age,deaths,population\n{rows}\n"))["deaths"].tolist() == [1900, 1950]


def test_statuses_and_their_totals(text_file):
    frame = read(
        text_file("人口\n年齢,総数,未婚,有配偶,死別,離別,不詳\n15～19歳,15,5,4,3,2,1\n20歳以上,5,1,1,1,1,1\n")
    )
    assert dict(frame[frame["age"] == "15-19"][["status", "population"]].to_numpy()) == {
        "total": 15, "never_married": 5, "married": 4, "widowed": 3, "divorced": 2, "unknown": 1,
    }  # fmt: skip


@pytest.mark.parametrize(
    "ages",
    [
        [["0週"], ["1週"], ["4週"], ["2月"], ["6月"], ["0年"], ["1"], ["2～"]],
        [["0 週"], [1], [4], ["2 月"], [6], ["0 年"], [1], ["2～"]],
        [["0日"], [7], [28], ["2月"], [6], [0], [1], ["2～"]],
        [[0, "週"], [1, None], [4, None], [2, "月"], [6, None], [0, "年"], [1, None], [2, "～"]],
    ],
)
def test_the_ministrys_life_table(workbook, ages):
    gap = [None] * (len(ages[0]) - 1)
    rows = [
        ["令和２年簡易生命表（男）"],
        ["年齢", *gap, "死亡率", "生存数", "死亡数", "定常人口", None, "平均余命"],
        ["x", *gap, "nqx", "lx", "ndx", "nLx", "Tx", "ex"],
        *([*age, i / 10, 100 - i, 1, 2, 3, 4] for i, age in enumerate(ages)),
    ]
    frame = read(workbook(rows))
    assert list(frame) == ["year", "sex", "age", "qx", "lx", "dx", "person_years", "Tx", "ex"]
    assert frame[["year", "sex", "age", "qx"]].to_numpy().tolist() == [
        [2020, "male", "0", 0.5], [2020, "male", "1", 0.6], [2020, "male", "2+", 0.7],
    ]  # fmt: skip


def test_a_death_rate_beside_survivors_is_a_probability(text_file):
    assert list(read(text_file("年齢,死亡率,生存数,死亡数\n0,0.5,100,50\n1,1,50,50\n"))) == [
        "age",
        "qx",
        "lx",
        "dx",
    ]


def test_life_tables_of_municipalities_one_under_another(workbook):
    rows = []
    for code, name, e in (("00000", "全国", 81), ("01100", "札幌市", 80)):
        rows += [[f"表{code}", name], ["年齢(x)", "死亡率", "平均余命"], [None, "nqx", "ex"]]
        rows += [["男"], [0, 0.1, e], ["1～", 1, 1], ["女"], [0, 0.1, e + 6], ["1～", 1, 1]]
    frame = read(workbook(rows), where={"area": "01100", "age": "0"})
    assert frame[["area", "sex", "ex"]].to_numpy().tolist() == [
        ["札幌市", "female", 86],
        ["札幌市", "male", 80],
    ]


@pytest.mark.parametrize("none", ["-", ""])
def test_a_register_of_prefectures_and_their_municipalities(text_file, none):
    frame = read(
        text_file(
            "年齢階級別人口\n,,,,総数,0歳～4歳,5歳以上\n団体コード,都道府県名,市区町村名,性別,人,人,人\n"
            f"010006,北海道,{none},計,30,10,20\n011002,北海道,札幌市,計,3,1,2\n020001,青森県,{none},計,9,4,5\n"
        )
    )
    assert frame["area"].tolist()[::2] == ["北海道", "札幌市", "青森県"]
    assert frame["population"].tolist() == [10, 20, 1, 2, 4, 5]


def test_tables_without_ages(text_file):
    assert read(text_file("年次,婚姻件数\n昭和63年,5\n平成元年,6\n2,7\n")).to_dict("list") == {
        "year": [1988, 1989, 1990],
        "marriages": [5, 6, 7],
    }
    assert read(
        text_file("同居期間,離婚件数\n総数,9\n1年未満,1\n1～2年,2\n2～3年,3\n3年以上,2\n不詳,1\n")
    ).to_dict("list") == {"duration": ["0", "1", "2", "3+", "unknown"], "divorces": [1, 2, 3, 2, 1]}


def test_names_of_the_users_own_pass_through(text_file):
    names = [
        "lx",
        "Lx",
        "R0",
        "R1",
        "L0",
        "r",
        "s>m",
        "m>d",
        "S_M",
        "q_husband",
        "q_wife",
        "divorce",
        "heads",
        "headship_rate",
        "migration",
        "f",
        "single",
    ]
    frame = read(text_file([["age", *names], [0, *range(1, len(names) + 1)], [1, *[1] * len(names)]]))
    assert list(frame) == ["age", "lx", "person_years", *names[2:]]


def test_lx_in_capitals_is_told_from_its_radix(text_file):
    assert list(read(text_file("AGE,LX,LX\n0,99500,100000\n1,98000,99000\n"))) == [
        "age",
        "person_years",
        "lx",
    ]


def test_other_text_columns_are_keys(text_file):
    table = read_table(text_file("Scenario Name,age,Net Migration\nlow,0,1\nlow,1,2\nhigh,0,3\nhigh,1,4\n"))
    assert (table.keys, table.values) == (("scenario_name", "age"), ("net_migration",))


@pytest.mark.parametrize(
    "dates",
    [
        [datetime.datetime(2026, 1, 4), datetime.datetime(2026, 5, 9), datetime.datetime(2026, 10, 14)],
        [datetime.datetime(2026, 4, 1), datetime.datetime(2026, 9, 5), datetime.datetime(2014, 10, 1)],
        ["1月4日", "5月9日", "10月14日"],
        ["04-Jan", "09-May", "Oct-14"],
        [46026, 46151, 46309],
    ],
)
@pytest.mark.parametrize("across", [False, True])
def test_labels_that_excel_turned_into_dates(workbook, dates, across):
    rows = [["age", 0, *dates, "15+"], ["deaths", 1, 2, 3, 4, 5]]
    frame = read(workbook(rows if across else list(zip(*rows, strict=True))))
    assert frame["age"].tolist() == ["0", "1-4", "5-9", "10-14", "15+"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,deaths\n0,1\n3月7日,2\n15+,3", "row 3, column A: 3月7日 is a date: Excel turns"),
        ("age,deaths\n0,1\n1,2\n1,3\n2,4", "age 1 is repeated, in row 3 and row 4"),
        ("age,deaths\n0-4,1\n3-9,2\n10+,3", "row 2, column A and row 3, column A: 0-4 and 3-9 overlap"),
        ("age,deaths\n0,1\nfive,2\n10,3", "row 3, column A: 'five' is not an age"),
        ("age,deaths\n0,1\n,2\n10,3", "row 3, column A: the age is missing"),
        ("year,age,deaths\n2020,0,1\n202O,1,2", "row 3, column A: '202O' is not a year"),
        ("age,deaths,deaths\n0,1,2\n1,3,4", "columns B and C both read as deaths"),
        ("age,deaths,population\n0,1,1,234\n1,3,400", "row 2, column D holds a number under no heading"),
        ("sex,0-4,5-g,10+\nM,1,2,3\nF,1,2,3", "column C stands among ages, but its heading '5-g'"),
        ("0,1,100\n1,2,200\n5,3,300", "no table was found"),
    ],
)
def test_what_would_need_a_guess_is_refused(text_file, text, message):
    with pytest.raises(InputError, match=message):
        read(text_file(text + "\n"))


def test_sheets_that_repeat_each_other_need_a_choice(workbook):
    path = workbook({name: [["age", "deaths"], [0, n], [1, 2]] for n, name in enumerate(["draft", "final"])})
    with pytest.raises(InputError, match=r"row 2 of sheet draft and row 2 of sheet final.*--sheet"):
        read(path)
    assert read(path, sheet="Final")["deaths"].tolist() == [1, 2]
    with pytest.raises(InputError, match="one of: draft, final"):
        read(path, sheet="other")


def test_hidden_sheets_are_read_only_when_named(workbook):
    sheets = {name: [["age", "deaths"], [0, n], [1, 2]] for n, name in enumerate(["old", "new"])}

    def hide(sheet):
        sheet.parent.active = 1
        sheet.sheet_state = "hidden"

    path = workbook(sheets, hide)
    assert (read(path)["deaths"][0], read(path, sheet="old")["deaths"][0]) == (1, 0)


def test_a_heading_centred_over_its_columns_without_merging(text_file):
    frame = read(text_file("Age,,Males,,,Females,\nx,mx,qx,lx,mx,qx,lx\n0,1,2,3,4,5,6\n"))
    assert frame.to_numpy().tolist() == [["female", "0", 4, 5, 6], ["male", "0", 1, 2, 3]]


def test_sections_that_name_a_measure_and_its_unit(text_file):
    frame = read(text_file("年齢,2020\n人口（千人）\n0,1\n1+,3\n割合（％）\n0,25\n1+,75\n"))
    assert frame.iloc[0].to_dict() == {"year": 2020, "age": "0", "population": 1000, "share": 0.25}


@pytest.mark.parametrize("area", ["Area", "Country", "NA", "x", "2020", "男"])
def test_an_area_may_have_any_name(text_file, area):
    frame = read(text_file(f"area,age,deaths,population\n{area},0,1,2\n{area},1,2,3\n"))
    assert frame.to_numpy().tolist() == [[area, "0", 1, 2], [area, "1", 2, 3]]


def test_person_years_that_equal_the_radix_are_still_person_years(text_file):
    assert list(read(text_file("age,fertility,Lx\n15,0,100000\n16,1,100000\n")))[-1] == "person_years"


def test_births_of_girls_are_not_taken_for_all_births(text_file):
    assert list(read(text_file("Age,Population,Female births\n15,9,1\n"))) == [
        "age",
        "population",
        "female_births",
    ]


def test_eurostats_open_group_starts_where_the_reported_ages_end(text_file):
    rows = "NR,Y_LT1,SE\t1\t1\nNR,Y1,SE\t2\t: \nNR,Y_OPEN,SE\t3\t5 p\nNR,TOTAL,SE\t6\t6\n"
    frame = read(text_file("unit,age,geo\\TIME_PERIOD\t2019\t2020\n" + rows), columns={"deaths": "value"})
    assert (frame["age"].tolist(), frame["deaths"].tolist()) == (["0", "1", "2+", "0", "1+"], [1, 2, 3, 1, 5])


def test_the_fertility_databases_youngest_age(text_file):
    frame = read(text_file("Year   Age   ASFR\n1950   12-   0.1\n1950   13    0.2\n1950   14+   0.3\n"))
    assert frame["age"].tolist() == ["12", "13", "14+"]


def test_a_sheet_with_a_measure_of_the_users_own_is_kept(workbook):
    sheets = {name: [["age", name], [0, 1], [1, 2]] for name in ("deaths", "migration")}
    assert list(read(workbook(sheets))) == ["age", "deaths", "migration"]


def test_a_last_row_with_neither_an_age_nor_a_number_is_not_lost(text_file):
    with pytest.raises(InputError, match="'older' is not an age"):
        read(text_file("age,deaths\n0,1\n1,2\nolder,n.a.\n"))


def test_a_column_headed_t_is_duration(text_file):
    frame = read(text_file("t,QH\n0,0.002\n1,0.003\n2,0.004\n"))
    assert list(frame) == ["duration", "QH"]


@pytest.mark.parametrize("numbers", [",(1),(2),(3)", ",(1),(2),(3)=(1)×(2)"])
def test_a_yearbooks_words_symbols_and_column_numbers(text_file, numbers):
    lines = [
        "Age,Probability of dying,Survivors,Dying",
        "x,nqx,lx,ndx",
        numbers,
        "0,0.5,1000,500",
        "1+,1,500,500",
    ]
    frame = read(text_file("\n".join(lines)))
    assert frame.to_dict("list") == {"age": ["0", "1+"], "qx": [0.5, 1], "lx": [1000, 500], "dx": [500, 500]}
