"""What a file says beyond its keys: its date, whom it counts, and whose sex is meant."""

import datetime

import pytest

from tests.support.paths import read_table

ROWS = "\n年齢,人口\n0,1\n1+,2\n"


@pytest.mark.parametrize(
    ("title", "date"),
    [
        ("令和6年1月1日住民基本台帳年齢階級別人口", (2024, 1, 1)),
        ("年齢別人口（2027年10月１日現在）", (2027, 10, 1)),
        ("令和2年9月末現在", (2020, 9, 30)),
        ("Resident population at 30 June 2027", (2027, 6, 30)),
    ],
)
def test_a_date_in_the_title_gives_the_day_and_the_year(text_file, title, date):
    table = read_table(text_file(title + ROWS))
    assert (table.date, set(table.frame["year"])) == (datetime.date(*date), {date[0]})


def test_a_date_of_release_is_not_the_date_of_the_count(text_file):
    table = read_table(text_file("年齢別人口\n公開 令和6年7月24日" + ROWS))
    assert (table.date, table.keys) == (None, ("age",))


def test_a_register_serves_the_events_of_another_year(text_file):
    path = text_file("令和6年1月1日住民基本台帳年齢階級別人口" + ROWS)
    assert len(read_table(path, where={"year": "2023"}, lenient=True).frame) == 2


@pytest.mark.parametrize(
    ("title", "nationality"),
    [
        ("人口（日本人住民）", "japanese"),
        ("人口（総計）", "all"),
        ("人口動態調査", "japanese"),
        ("人口", None),
    ],
)
def test_the_title_says_who_is_counted(text_file, title, nationality):
    assert read_table(text_file(title + ROWS)).nationality == nationality


def test_the_chosen_rows_say_who_is_counted(text_file):
    path = text_file("国籍,年齢,人口\n総数,0,5\n総数,1+,5\nうち日本人,0,4\nうち日本人,1+,4\n")
    assert (read_table(path).nationality_key, read_table(path).nationality) == ("国籍", None)
    assert read_table(path, where={"国籍": "うち日本人"}).nationality == "japanese"
    assert read_table(path, where={"国籍": "総数"}).nationality == "all"


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("sex,age,births\nF,20,5\nM,20,6", {"births"}),
        ("性別,母の年齢,出生数\n女,20,5\n女,21,6", {"births"}),
        ("sex,age,births,population\nF,20,5,90\nM,20,,95", set()),
    ],
)
def test_births_by_the_sex_of_the_child(text_file, text, columns):
    assert read_table(text_file(text + "\n"), where={"sex": "F"}).by_childs_sex == columns


@pytest.mark.parametrize(("heading", "doubt"), [("死亡率", "死亡率"), ("中央死亡率", None), ("mx", None)])
def test_a_heading_that_may_mean_m_or_q(text_file, heading, doubt):
    assert read_table(text_file(f"年齢,{heading}\n0,0.1\n1,0.2\n")).read_as_mx == doubt
