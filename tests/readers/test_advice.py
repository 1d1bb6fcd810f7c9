"""Each option that a refusal suggests is followed, and must not bring the same refusal back."""

import pytest

import seimei
from seimei import InputError
from tests.support.needs import shared

# A value in capitals stands for one that only the user knows. These are the answers that they would give.
CASES = [
    (["office/deaths.csv", "office/census.csv"], {}),
    (["office/deaths.csv", "office/register-2024.xlsx"], {}),
    (["files/advice-loops.xlsx"], {}),
    (["files/unit-row-years.xlsx"], {}),
    (["files/per-100000.csv"], {"--column": ("qx", "column B")}),
    (["files/years-over-unknown.xlsx"], {"--column": ("age", "연령별")}),
    (["files/group-over-sex.xlsx", "files/total-rows.txt"], {}),
    (["files/last-age-advice.txt"], {}),
]
ARGUMENTS = {"--where": "where", "--column": "columns", "--set": "settings"}


def refusal(files, options):
    try:
        seimei.build("life-table", files, **options)
    except InputError as error:
        return error
    return None


def followed(options, remedy, answers):
    """The options with the remedy's added, or None if it needs an answer that the case does not give."""
    options = {name: dict(own) for name, own in options.items()}
    for option in remedy.options:
        name, value = option.name, str(option.value).strip('"')
        if value.isupper() and value.isascii():
            name, value = answers.get(option.flag, (None, None))
        if name is None or option.flag not in ARGUMENTS:
            return None
        options.setdefault(ARGUMENTS[option.flag], {})[name] = value
    return options if remedy.options else None


@pytest.mark.parametrize(("names", "answers"), CASES)
def test_no_advice_brings_its_refusal_back(names, answers):
    files, options = [shared(f"faults/{name}") for name in names], {}
    error = refusal(files, options)
    assert error is not None
    assert error.remedies
    for remedy in error.remedies:
        if (tried := followed(options, remedy, answers)) is not None:
            assert str(refusal(files, tried)) != str(error)


def test_every_missing_choice_is_listed_at_once_and_the_nationalities_agree():
    files = [shared("faults/office/deaths.csv"), shared("faults/office/census.csv")]
    options = followed({}, refusal(files, {}).remedies[0], {})
    assert options["where"] == {
        "year": "2020",
        "area": "全国",
        "sex": "female",
        "国籍総数か日本人": "うち日本人",
    }
    assert refusal(files, options) is None


@pytest.mark.parametrize("settings", [{}, {"last_age": 85}])
def test_counts_that_end_early_are_not_mended_by_ending_the_table_earlier(settings):
    path = shared("faults/files/last-age-advice.txt")
    [remedy] = refusal([path], {"settings": settings}).remedies
    assert (remedy.options, "give it one row, such as 85+" in remedy.advice.en) == ((), True)
    lines = path.read_text().splitlines()[:86]
    assert refusal(["\n".join([*lines, "85+\t4000\t20000\n"]).encode()], {"settings": settings}) is None


def test_the_column_that_a_refusal_offers_settles_it():
    text = b"age,qx,qx\n0,0.5,0.4\n1,1,1\n"
    with pytest.raises(InputError) as refused:
        seimei.read(text)
    options = followed({}, refused.value.remedies[0], {})
    assert seimei.read(text, **options)["qx"].tolist() == [0.5, 1]


def test_a_scale_that_no_heading_states_can_be_given_in_the_layout_that_the_refusal_offers():
    text = b"age,qx,ex\n0,1000,\n1,100000,50\n"
    assert refusal([text], {}).remedies[-1].options[0].flag == "--layout"
    layout = b'[[table]]\nheading_rows = 1\nrows = "2-"\n'
    layout += b'columns = [{ column = "B", value = "qx", scale = 1e-5 }]'
    assert seimei.read(text, layout=layout)["qx"].tolist() == [0.01, 1]


def test_a_population_of_another_year_is_named_and_the_right_one_asked_for():
    files = [shared("faults/office/deaths.csv"), shared("faults/office/register-2024.xlsx")]
    options = {"where": {"area": "青葉市", "sex": "男"}, "settings": {"year": 2023, "population_month": 1}}
    assert "only for 2024. Add a file with the count for 2023." in str(refusal(files, options))


def test_each_share_takes_the_sex_of_the_column_on_its_left():
    text = "年齢,総数,構成比,男,構成比,女,構成比\n0-4,40,0.2,10,0.1,30,0.3\n5-9,160,0.8,90,0.9,70,0.7\n"
    youngest = seimei.read(text.encode()).query("age == '0-4'")
    assert youngest.set_index("sex")["share"].to_dict() == {"total": 0.2, "male": 0.1, "female": 0.3}


def test_a_cell_with_two_numbers_is_named_and_the_layout_is_guessed(seimei, text_file, tmp_path):
    path, layout = text_file("年齢,死亡数\n0-4,100(5)\n5-9,90(4)\n"), tmp_path / "layout.toml"
    assert "row 2, column B holds 100(5)" in seimei("read", path, "--save-layout", layout).err
    assert 'heading = "死亡数", value = "deaths"' in layout.read_text(encoding="utf-8")


def test_a_table_that_needs_its_last_expectancy_is_offered_the_files_own_column():
    text = b"age,qx,vie\n0,0.1,70\n40,0.5,36\n80,0.9,6\n"
    options = followed({}, refusal([text], {}).remedies[-1], {"--column": ("ex", "vie")})
    assert options == {"columns": {"ex": "vie"}}
    assert refusal([text], options) is None
