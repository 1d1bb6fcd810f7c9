"""Numbers, marks, units and totals, and the cell that each value came from."""

import math

import pytest

from seimei import InputError, read
from tests.support.paths import read_table


@pytest.mark.parametrize(
    ("cell", "number", "decimals"),
    [
        ("1,234", 1234, 0),
        ("100 000", 100_000, 0),
        ("1\u00a0234.50", 1234.5, 2),
        ("１２３", 123, 0),
        ("△20", -20, 0),
        ("▲20", -20, 0),
        ("−3.5", -3.5, 1),
        ("12.5%", 0.125, 3),
        ("83.0e", 83, 1),
        ("83.0 bp", 83, 1),
        ("1.50E-04", 0.00015, 6),
    ],
)
def test_numbers_as_text(text_file, cell, number, decimals):
    table = read_table(text_file([["age", "migration"], [0, cell], [1, 1]]))
    assert (table.frame["migration"][0], table.decimals(0, "migration")) == (number, decimals)


@pytest.mark.parametrize(
    "cell", ["…", "...", "・", "x", "***", ".", ":", ": c", "-", "#N/A", "many", "12¹", "inf"]
)
@pytest.mark.parametrize("age", [0, 1, 2])
def test_marks_and_words_are_missing_and_say_where(text_file, cell, age):
    labels = ["0", "1-4", "5+"]
    table = read_table(
        text_file([["age", "deaths"], *([x, cell if i == age else 7] for i, x in enumerate(labels))])
    )
    assert table.frame["deaths"].isna().tolist() == [i == age for i in range(3)]
    assert table.origin(age, "deaths").en == f"row {age + 2}, column B, which holds {cell!r}"
    assert table.origin(age, "deaths").en in table.decisions[-1].en


def test_a_blank_is_missing(text_file):
    table = read_table(text_file("age,deaths,population\n0,,5\n1-4,1,5\n5+,,\n"))
    assert table.frame["deaths"].isna().tolist() == [True, False, True]
    assert table.origin(2, "population").en == "row 4, column C, which is empty"


def test_a_gap_in_aligned_text_stays_in_its_column(text_file):
    frame = read(
        text_file(
            "age  deaths  population\n  0       1         100\n"
            "  1                 200\n  2       3         300\n"
        )
    )
    assert frame.fillna(-1).to_numpy().tolist() == [["0", 1, 100], ["1", -1, 200], ["2", 3, 300]]


def test_a_dash_is_zero_only_in_a_japanese_count(text_file):
    frame = read(text_file("年齢,死亡数,死亡率\n0,－,-\n1,…,0.1\n2,3,0.1\n"))
    assert frame.fillna(-1).to_numpy().tolist() == [["0", 0, -1], ["1", -1, 0.1], ["2", 3, 0.1]]


@pytest.mark.parametrize(
    ("header", "name", "value"),
    [
        ("age,fertility (‰)", "fertility", 0.0516),
        ("age,出生率（女性人口千対）", "fertility", 0.0516),
        ('age,"Fertility rate per 1,000 women"', "fertility", 0.0516),
        ("age,births per 1000 women", "fertility", 0.0516),
        ("age,mx_per_1000", "mx", 0.0516),
        ("age,死亡率（人口10万対）", "mx", 0.000516),
        ("age,prevalence (%)", "prevalence", 0.516),
        ("age,prevalence\n,%", "prevalence", 0.516),
        ("age,人口（千人）", "population", 51_600),
        (",（単位：千人）\nage,人口", "population", 51_600),
        ("（‰）\nage,出生率", "fertility", 0.0516),
        ("Population in thousands\nage,Female", "population", 51_600),
        ('"Deaths per 100,000 population"\nage,Female', "mx", 0.000516),
    ],
)
def test_a_stated_unit_is_converted_and_noted(text_file, header, name, value):
    table = read_table(text_file(f"{header}\n20,51.6\n21,50\n"))
    assert table.frame[name][0] == value
    assert name in table.adjustments[0].en
    assert table.decimals(0, name) == 1 - round(math.log10(value / 51.6))


def test_a_titles_unit_goes_to_its_own_measure_only(text_file):
    frame = read(text_file("Population in thousands\nage,deaths,population\n0,5,2\n1,5,2\n"))
    assert frame.iloc[0].tolist() == ["0", 5, 2000]
    frame = read(text_file('"Life table, per 100,000 born alive"\nage,qx,lx\n0,0.5,100000\n1,1,50000\n'))
    assert frame.iloc[0].tolist() == ["0", 0.5, 100_000]


def test_per_cent_is_never_applied_twice(text_file, workbook):
    assert read(text_file("age,share (%)\n0,94.6%\n1,50\n"))["share"].tolist() == [0.946, 0.5]

    def as_per_cent(sheet):
        sheet["B2"].number_format = sheet["B3"].number_format = "0.0%"

    table = read_table(workbook([["age", "share (%)"], [0, 0.946], [1, 0.5]], as_per_cent))
    assert (table.frame["share"].tolist(), table.decimals(1, "share")) == ([0.946, 0.5], 3)


def test_a_workbooks_cells_and_shown_decimals(workbook):
    rows = [["Life table"], ["age", "Male", "Female"], [None, "ex", "ex"], [0, 80, 86.25], [1, 79.5, 85.5]]
    path = workbook({"T 1": rows}, lambda sheet: setattr(sheet["B4"], "number_format", "#,##0.00_ "))
    table = read_table(path, where={"sex": "male"})
    first, second = table.frame.index
    assert (table.origin(first, "ex").en, table.cell(first, "ex")) == ("T 1!B4", ("T 1", "B4"))
    assert (table.decimals(first, "ex"), table.decimals(second, "ex")) == (2, 1)
    assert table.cell(second, "age") == ("T 1", "A5")


@pytest.mark.parametrize(
    ("typed", "standard"),
    [
        (
            ["0～4歳", "5〜9", "10 – 14", "[15-19]", "２０～２４", "25歳以上"],
            ["0-4", "5-9", "10-14", "15-19", "20-24", "25+"],
        ),
        (["<1", "01-4", "5 and over"], ["0", "1-4", "5+"]),
        (["Y_LT1", "Y1", "Y_GE2"], ["0", "1", "2+"]),
        (["0–1", "1–2", "2–3", "3 and over"], ["0", "1", "2", "3+"]),
        (["0-1", "1-5", "5-10", "10+"], ["0", "1-4", "5-9", "10+"]),
        (["0", "1", "5", "10"], ["0", "1", "5", "10"]),
    ],
)
def test_ages_get_standard_labels_in_order(text_file, typed, standard):
    frame = read(text_file([["age", "deaths"], *reversed([[age, i] for i, age in enumerate(typed)])]))
    assert frame.to_dict("list") == {"age": standard, "deaths": list(range(len(typed)))}


def test_totals_subtotals_and_repeats_are_never_counted(text_file):
    rows = "総数,15\n0～4歳,3\n0歳,1\n1～4歳,2\n小計,3\n5～9歳,4\n10歳以上,8\n"
    rows += "5歳以上,12\n（再掲）7歳以上,9\n平均年齢,8.5"
    frame = read(text_file(f"年齢,人口\n{rows}\n"))
    assert frame.to_dict("list") == {"age": ["0", "1-4", "5-9", "10+"], "population": [1, 2, 4, 8]}


def test_each_year_keeps_the_open_group_that_it_fills(text_file):
    frame = read(text_file("Population\nyear,75,80+,80,85+\n1980,1,2,…,…\n1990,3,…,4,5\n2000,6,15,7,8\n"))
    assert frame["age"].tolist() == ["75", "80+", "75", "80", "85+", "75", "80", "85+"]
    assert frame["population"].tolist() == [1, 2, 3, 4, 5, 6, 7, 8]


@pytest.mark.parametrize(
    ("more", "unknown"),
    [("不詳,3", 3), ("総数,101", 1), ("総数,103\n年齢不詳,3", 3), ("Total,105\nNot stated,3", 5)],
)
def test_unknown_age_is_a_row_of_its_own(text_file, more, unknown):
    frame = read(text_file(f"age,deaths\n0,40\n1+,60\n{more}\n"))
    assert frame.to_dict("list") == {"age": ["0", "1+", "unknown"], "deaths": [40, 60, unknown]}


@pytest.mark.parametrize("total", [99, 101])
def test_rounding_of_thousands_is_not_unknown_age(text_file, total):
    assert read(text_file(f"年齢,人口（千人）\n総数,{total}\n0,40\n1+,60\n"))["age"].tolist() == ["0", "1+"]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("total,90\n0,40\n1+,60", "row 2, column B: the total of deaths is 90, but its ages add up to 100"),
        ("total,110\n0-4,40\n5-9,60", "Some ages seem to be missing"),
        ("total,900\n0,40\n1+,60", "Some ages seem to be missing"),
        ("0-4,40\n5-9,60\n0-9,70\n15+,1", "row 4, column B: .* 0-9 overlaps"),
    ],
)
def test_a_total_that_does_not_fit_is_refused(text_file, rows, message):
    with pytest.raises(InputError, match=message):
        read(text_file(f"age,deaths\n{rows}\n"))


def test_a_total_of_rates_is_no_check(text_file):
    assert read(text_file("age,mx\ntotal,0.01\n0,0.002\n1+,0.02\n"))["mx"].tolist() == [0.002, 0.02]


def test_area_codes_keep_their_zero(text_file, workbook):
    assert read(text_file("area_code,age,deaths\n01100,0,1\n01100,1,2\n"))["area_code"][0] == "01100"
    rows = [["地域コード", "age", "deaths"], [1100, 0, 1], [1100, 1, 2]]
    path = workbook(rows, lambda sheet: setattr(sheet["A2"], "number_format", "00000"))
    assert read(path)["area_code"][0] == "01100"


@pytest.mark.parametrize(("total", "is_noted"), [(30, False), (39, True)])
def test_a_total_over_sex_is_compared_with_its_parts(text_file, total, is_noted):
    notes = read(text_file(f"Deaths\nage,Male,Female,Total\n0,10,20,{total}\n1,1,2,3\n")).attrs["notes"]
    assert any("row 3, column D: 39 against 30" in note for note in notes) == is_noted


def test_a_row_of_units_with_dashes_is_no_row_of_data(text_file):
    assert read(text_file("age,deaths\n-,-\n0,1\n1,2\n"))["deaths"].tolist() == [1, 2]
