"""Saving a layout, correcting it, and reading by it: this year's file and next year's."""

import json
import tomllib

import pytest

import seimei as api
from seimei import InputError, read


def table(year=2026, notes=0, top="q"):
    """In words that the readers do not know, with a scale that they cannot read."""
    lines = [f"Taulu {year}", *["Huom"] * notes, f"Ikä;Miehet {top};Miehet e;Naiset {top};Naiset e"]
    return "\n".join([*lines, "alle 1;200;4;100;5", "1;500;3;400;4", "2 ja yli;1000;2;1000;3", ""])


LAYOUT = """
[labels]
age = { "alle 1" = "0", "2 ja yli" = "2+" }

[[table]]
title_rows = "1"
heading_rows = "2"
rows = "3-"
columns = [
  { column = "A", key = "age" },
  { column = "B", value = "qx", scale = 0.001, keys = { sex = "male" } },
  { column = "C", value = "ex", keys = { sex = "male" } },
  { column = "D", value = "qx", scale = 0.001, keys = { sex = "female" } },
  { column = "E", aside = true },
]
"""


def written(folder, name, text):
    (folder / name).write_text(text, "utf-8")
    return folder / name


@pytest.fixture
def saved(seimei, tmp_path):
    """The layout as `read` saves it for a text, with these replacements made."""

    def save(text, *changes, options=()):
        path = tmp_path / "saved.toml"
        seimei("read", written(tmp_path, "old.csv", text), "--save-layout", path, "--force", *options)
        layout = path.read_text("utf-8")
        for old, new in changes:
            assert old in layout
            layout = layout.replace(old, new)
        return written(tmp_path, "saved.toml", layout)

    return save


def test_a_layout_maps_labels_names_columns_and_gives_scales():
    frame = read(table().encode(), layout=LAYOUT.encode(), where={"sex": "male"})
    assert frame.to_numpy().tolist() == [
        [2026, "male", "0", 0.2, 4], [2026, "male", "1", 0.5, 3], [2026, "male", "2+", 1, 2],
    ]  # fmt: skip


def test_a_refused_file_still_gets_its_best_guess(seimei, tmp_path):
    run = seimei("read", written(tmp_path, "a.csv", table(year="")), "--save-layout", tmp_path / "a.toml")
    [guess] = tomllib.loads((tmp_path / "a.toml").read_text("utf-8"))["table"]
    assert (run.status, guess["heading_rows"], guess["rows"], len(guess["columns"])) == (2, "2", "3-", 5)
    assert run.err.rstrip().endswith("(--layout layout.toml).")


def test_labels_that_were_not_understood_wait_to_be_filled_in(saved, tmp_path):
    text = "age,sex,deaths\n0,mies,1\n0,nainen,2\n"
    layout = saved(text, ('# sex = { mies = "?", nainen = "?" }', 'sex = { mies = "M", nainen = "F" }'))
    assert read(tmp_path / "old.csv", layout=layout)["deaths"].tolist() == [2, 1]


def test_a_guess_is_never_taken_unread(saved, tmp_path):
    layout = saved("sex,0-4,5-g,10+\nM,1,2,3\nF,1,2,3\n")
    with pytest.raises(InputError, match="table 1, column C: the layout does not say what it holds"):
        read(tmp_path / "old.csv", layout=layout)


def test_next_years_file_has_its_own_year_rows_and_columns(saved):
    old = "Tote 2026\nage,2025,2026\n0,1,2\n1+,3,4\n"
    layout = saved(old, ('value = "value"', 'value = "deaths", scale = 10'))
    new = b"Tote 2027\n\nage,2025,2026,2027\n0,1,2,5\n1,3,4,6\n2+,7,8,9\n"
    frame = read(new, layout=layout, where={"year": 2027})
    assert (frame["deaths"].tolist(), frame.attrs["warnings"]) == ([50, 60, 90], [])


def test_a_row_set_aside_is_found_again_by_its_label(saved):
    layout = saved(
        "age,deaths\n0,1\n1+,2\nMuut,9\n", ('rows = "2-"', 'rows = "2-"\nset_aside = [{ rows = 4 }]')
    )
    complete = saved(
        "age,deaths\n0,1\n1+,2\nMuut,9\n", options=["--layout", layout.rename(layout.with_name("b"))]
    )
    assert read(b"age,deaths\n0,1\n1,5\n2+,2\nMuut,9\n", layout=complete)["deaths"].tolist() == [1, 5, 2]


def test_the_sex_in_one_title_is_not_carried_to_another(saved):
    frame = read(b"Females\nage,deaths\n0,5\n1+,6\n", layout=saved("Males\nage,deaths\n0,1\n1+,2\n"))
    assert set(frame["sex"]) == {"female"}
    assert "The title is not that of the file" in frame.attrs["warnings"][0]


def test_a_year_that_was_typed_in_is_not_carried_over(saved):
    layout = saved("age,deaths\n0,1\n1+,2\n", ("keys = {}", "keys = { year = 2026 }"))
    frame = read(b"age,deaths\n0,5\n1+,6\n", layout=layout)
    assert ("year" in frame, "2026, was not used" in frame.attrs["warnings"][0]) == (False, True)


def test_a_layout_for_other_headings_is_refused(saved):
    with pytest.raises(InputError, match=r"no table with the headings that the layout saved\.toml gives"):
        read(b"year,births\n2020,5\n2021,6\n", layout=saved("age,deaths\n0,1\n1+,2\n"))


def test_of_two_files_that_look_alike_a_layout_serves_its_own(saved, tmp_path):
    layout = saved("age,Male\n0,10\n1+,20\n", ('value = "value"', 'value = "deaths"'))
    people = written(tmp_path, "people.csv", "age,Male\n0,1000\n1+,1000\n")
    built = api.build("life-table", [tmp_path / "old.csv"], inputs={"population": people}, layout=layout)
    # Those who reach age 1, about 99%, then live 1 / 0.02 years.
    assert built.results["e0"] == pytest.approx(1 + 0.99 * 50, abs=0.02)


def test_record_keeps_the_layout_for_rollover_and_audit(seimei, tmp_path):
    old, book = written(tmp_path, "a.csv", table()), tmp_path / "2026.xlsx"
    layout = written(tmp_path, "a.toml", LAYOUT)
    run = seimei("build", "life-table", old, "--layout", layout, "--where", "sex=male", "-o", book)
    assert book.exists(), run.err
    assert json.loads(seimei("audit", book, "--against", old, "--json").out)["findings"] == []
    new = written(tmp_path, "b.csv", table(2027, notes=2).replace(";200;", ";100;"))
    rolled = seimei("rollover", book, new, "-o", tmp_path / "2027.xlsx", "--json")
    direct = seimei(
        "build", "life-table", written(tmp_path, "c.csv", table(2027).replace(";200;", ";100;")),
        "--layout", layout, "--where", "sex=male", "-o", tmp_path / "c.xlsx", "--json",
    )  # fmt: skip
    assert json.loads(rolled.out)["results"] == json.loads(direct.out)["results"]


def test_a_layout_is_never_written_over_a_file_unasked(seimei, tmp_path):
    path = written(tmp_path, "a.csv", "age,deaths\n0,1\n")
    assert "is also an input" in seimei("read", path, "--save-layout", path, "--force").err
    assert "exists" in seimei("read", path, "--save-layout", written(tmp_path, "b.toml", "")).err


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('rows = "3-"', 'rows = "3-', "line 8: it is not valid TOML"),
        ('rows = "3-"', 'rows = "9-3"', "table 1: rows cannot be '9-3'"),
        ('rows = "3-"', 'rows = "99-"', "names row 99, which is past the end"),
        ('rows = "3-"', "", "rows is not given"),
        ("scale = 0.001", "scale = 0", "table 1, column B: scale cannot be 0"),
        ("scale = 0.001", 'scale = "1000"', "scale cannot be '1000'"),
        ("scale = 0.001", "scael = 1", "no 'scael' here. Use one of: column"),
        ('column = "E"', 'column = "Z"', "names column Z, which is past the end"),
        ('"female"', '"male"', "columns B and D both read as qx"),
        ("[[table]]", '[[table]]\nsheet = "x"', "is for the sheets x"),
    ],
)
def test_a_faulty_layout_is_refused_with_its_place(old, new, message):
    with pytest.raises(InputError, match=message):
        read(table().encode(), layout=LAYOUT.replace(old, new).encode())
