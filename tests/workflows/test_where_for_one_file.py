"""`--where FILE:KEY=VALUE`. With one death rate at every age, e(0) is population over deaths."""

import pandas as pd
import pytest

from seimei import InputError, audit, batch, build, read, rollover
from tests.support.annual import done

AGES = ["0-19", "20-39", "40-59", "60-79", "80-89", "90+"]
CONSTANT = {"nax": "constant"}


def by_year(column, counts):
    return pd.DataFrame(
        [{"year": year, "age": age, column: count} for year, count in counts.items() for age in AGES]
    )


DEATHS = by_year("deaths", {2020: 100, 2021: 200, 2022: 400})
CENSUS = by_year("population", {2015: 4000, 2020: 8000, 2025: 6000})


@pytest.fixture
def book():
    files, where = {"deaths.csv": DEATHS, "census.csv": CENSUS}, {"year": 2021, "census.csv:year": 2020}
    return build("life-table", files, where=where, settings=CONSTANT)


@pytest.mark.parametrize("name", ["people/data.csv", "{folder}/people/data.csv", "population"])
def test_it_overrides_the_general_one_for_the_file_that_it_names(name, seimei, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for folder, frame in (("deaths", DEATHS), ("people", CENSUS)):
        (tmp_path / folder).mkdir()
        frame.to_csv(tmp_path / folder / "data.csv", index=False)
    census = ["--input", "population=people/data.csv"] if name == "population" else ["people/data.csv"]
    where = ["--where", f"{name.format(folder=tmp_path)}:年次=2015", "--where", "year=2021"]
    options = [*where, "--set", "nax=constant", "-o", "book.xlsx", "--json"]
    printed = done(seimei("build", "life-table", "deaths/data.csv", *census, *options))
    assert printed["results"]["e0"] == pytest.approx(4000 / 200)
    assert audit("book.xlsx", against=[DEATHS, CENSUS]).findings == []


def test_a_colon_after_anything_else_is_part_of_the_key():
    assert read({"a.csv": DEATHS}, where={"a.csv:year": 2022})["deaths"].tolist() == [400] * 6
    for key in ("other.csv:year", "a.csv:sex"):
        with pytest.raises(InputError, match=f"{key}=1 applies to no file"):
            build("life-table", {"a.csv": DEATHS, "b.csv": CENSUS}, where={key: 1})


def test_an_audit_finds_the_file_under_a_new_name(book):
    assert audit(book, against={"b.csv": CENSUS, "a.csv": DEATHS}).findings == []
    assert audit(book, against={"a.csv": DEATHS}).findings == []
    assert not audit(book, against={"b.csv": CENSUS}, where={"b.csv:year": 2015}).passed


@pytest.mark.parametrize(
    ("people", "where", "expected"),
    [
        (CENSUS, {}, 8000),
        (by_year("population", {2020: 8000, 2021: 7000, 2022: 5000}), {}, 7000),
        (CENSUS, {"b.csv:year": 2025}, 6000),
    ],
    ids=["the last census stays", "a yearly count moves on", "the user's own"],
)
def test_a_rollover_finds_the_file_under_a_new_name(people, where, expected, book):
    rolled = rollover(book, {"a.csv": DEATHS, "b.csv": people}, where=where)
    assert rolled.results["e0"] == pytest.approx(expected / 400)


def test_a_rollover_says_when_no_file_takes_the_place_of_the_old(book):
    people = by_year("population", {2022: 5000})
    young = people["age"] < "40"
    rolled = rollover(book, [DEATHS, people[young], people[~young]])
    assert any("Not carried over: --where census.csv:year=2020" in note for note in rolled.notes)


def test_in_a_batch_such_a_file_serves_every_group():
    files, where = {"deaths.csv": DEATHS, "census.csv": CENSUS}, {"census.csv:year": 2020}
    years = batch("life-table", files, by="year", where=where, settings=CONSTANT, summary_only=True)
    assert years.results["e0"].tolist() == pytest.approx([80, 40, 20])
