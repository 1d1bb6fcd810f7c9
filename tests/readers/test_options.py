"""`where`, `columns` and `select`."""

import pytest

from seimei import InputError, read
from seimei.readers import select
from tests.support.paths import read_table

AREAS = "year,area,area_code,sex,age,deaths\n" + "".join(
    f"{year},{area},{code},{sex},{age},{n}\n"
    for n, (year, (area, code), sex) in enumerate(
        (year, area, sex)
        for year in (2019, 2020)
        for area in (("札幌市", "01100"), ("Naha", "47201"))
        for sex in "FM"
    )
    for age in (0, 1)
)


@pytest.mark.parametrize(
    "where",
    [
        {"year": "2020", "sex": "female", "area": "札幌市"},
        {"year": "令和2年", "sex": "女", "area": "01100"},
        {"年次": "R2", "Sex": "F", "area_code": "1100"},
        {"year": 2020, "sex": "女性", "area": "札幌 市"},
    ],
)
def test_values_are_understood_like_cells(text_file, where):
    assert read(text_file(AREAS), where=where).to_numpy().tolist() == [
        [2020, "札幌市", "01100", "female", age, 4] for age in "01"
    ]


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ({"year": "2021"}, "no row has year 2021. The choices are: 2019, 2020"),
        ({"area": "Kobe"}, "The choices are: 札幌市, Naha"),
        ({"status": "married"}, "Choose by one of: year, area, area_code, sex, age"),
    ],
)
def test_a_choice_that_matches_nothing_lists_the_choices(text_file, where, message):
    with pytest.raises(InputError, match=message):
        read(text_file(AREAS), where=where)


def test_lenient_reading_says_which_options_applied(text_file):
    options = {
        "where": {"year": "2020", "status": "married"},
        "columns": {"heads": "deaths", "births": "出生"},
    }
    table = read_table(text_file(AREAS), **options, sheet="other", lenient=True)
    assert (table.used, table.values, len(table.frame)) == ({"year", "heads"}, ("heads",), 8)


def test_origins_hold_after_selecting(text_file):
    table = select(read_table(text_file(AREAS)), {"year": "2020", "area": "naha", "sex": "male"})
    assert table.cell(table.frame.index[-1], "deaths") == (None, "F17")


@pytest.mark.parametrize("bad", ["2019,Naha,47201,M,1,7", "2019,Naha,47201,M,old,7", "2019,Naha,47201,?,2,7"])
def test_a_fault_stops_only_the_selections_that_hold_it(text_file, bad):
    path = text_file(f"{AREAS}{bad}\n")
    assert len(read(path, where={"year": "2020"})) == 8
    table = read_table(path, checked=False)
    assert len(select(table, {"area": "札幌市"}).frame) == 8
    with pytest.raises(InputError, match="row 18"):
        select(table, {"area": "Naha", "sex": "male"})


def test_numbers_of_no_stated_kind_wait_to_be_named(text_file):
    path = text_file("age,Female,Male\n0,1,2\n1,3,4\n")
    assert read_table(path).values == ("value",)
    assert read(path, columns={"deaths": "value"})["deaths"].tolist() == [1, 3, 2, 4]


def test_columns_name_keys_and_values(text_file):
    path = text_file("Alter,Kreis,Tote,Anteil (%)\n0,01,1,50\n1,01,2,25\n0,02,3,50\n1,02,4,25\n")
    frame = read(path, columns={"age": "Alter", "area": "kreis", "deaths": "Tote", "share": "Anteil (%)"})
    assert frame.iloc[-1].to_dict() == {"area": "02", "age": "1", "deaths": 4, "share": 0.25}


def test_a_chosen_column_displaces_the_one_of_that_name(text_file):
    path = text_file("age,deaths,adjusted\n0,1,2\n1,3,4\n")
    assert read(path, columns={"deaths": "adjusted"})["deaths"].tolist() == [2, 4]
    path = text_file("age,deaths,deaths\n0,1,2\n1,3,4\n")
    assert read(path, columns={"deaths": "column C"})["deaths"].tolist() == [2, 4]
    path = text_file("year,age,entry,deaths\n2020,0,5,2\n2020,1,6,4\n")
    assert read(path, columns={"age": "entry"})["age"].tolist() == ["5", "6"]


def test_sections_can_be_named(text_file):
    path = text_file("age,deaths\nNorth\n0,1\n1,2\nSouth\n0,3\n1,4\n")
    assert read(path, columns={"area": "section"}, where={"area": "South"})["deaths"].tolist() == [3, 4]


def test_an_unknown_heading_lists_the_columns(text_file):
    with pytest.raises(InputError, match=r"no column is headed 'Tote'. The columns are: year, area"):
        read(text_file(AREAS), columns={"deaths": "Tote"})


def test_the_command_takes_the_options(seimei, text_file):
    options = ["--where", "year=R2", "--where", "area=Naha", "--where", "sex=男", "--column", "heads=deaths"]
    run = seimei("read", text_file(AREAS), *options)
    assert (
        run.out == "year,area,area_code,sex,age,heads\n2020,Naha,47201,male,0,7\n2020,Naha,47201,male,1,7\n"
    )
    assert "Read as UTF-8, separated by commas." in run.err


def test_only_case_tells_survivors_from_person_years_at_the_end_of_a_heading(text_file):
    path = text_file("age,own_lx,own_Lx\n0,1000,990\n1,980,975\n")
    frame = read(path, columns={"lx": "own_lx", "person_years": "own_Lx"})
    assert frame.iloc[0].tolist() == ["0", 1000, 990]


def test_a_files_own_series_column_is_kept(text_file):
    assert list(read(text_file("year,series,R0\n1940,reference,1.4\n1950,main,1.5\n"))) == [
        "year",
        "series",
        "R0",
    ]
