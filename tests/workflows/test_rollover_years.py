"""Rollover of workbooks that hold several years: a series, a base year, a standard."""

import numpy as np
import pytest

from seimei import InputError, rollover
from tests.fixtures import V1
from tests.support.annual import AGES, MX, done, edited, words
from tests.support.paths import open_workbook
from tests.support.workbooks import built_from, saved, tidy_file, typing

QX = (0.1, 0.2, 0.4, 1)


def probabilities(folder, years, times=1, name="qx.csv", **keys):
    """A made-up species that lives up to four years, a little longer each year."""
    lines = [(year, age) for year in years for age in range(len(QX))]
    qx = [1 if age == 3 else times * QX[age] * 0.98 ** ((year or 2005) - 2000) for year, age in lines]
    stated = {"year": [year for year, _ in lines]} if years[0] else {}
    fixed = {key: [value] * len(lines) for key, value in keys.items()}
    return tidy_file(folder, name, **stated, **fixed, age=[age for _, age in lines], qx=qx)


def counts(folder, years, name):
    return tidy_file(
        folder,
        name,
        year=[year for year in years for _ in AGES],
        age=AGES * len(years),
        deaths=[m * 1e5 * 0.98 ** (year - 2000) for year in years for m in MX],
        population=[1e5 + year for year in years for _ in AGES],
    )


def series(folder, years):
    return built_from("tempo", probabilities(folder, years, name="fresh.csv"), before="constant")


@pytest.fixture
def old(tmp_path):
    return saved(series(tmp_path, range(2001, 2005)), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("years", "more", "last", "said"),
    [
        ([2005], (), 2005, ""),
        ([None], (), 2005, ""),
        (range(2001, 2007), (), 2006, ""),
        (range(1999, 2007), (), 2006, "are not added: 1999, 2000"),
        (range(1999, 2007), ("--where", "year=2005"), 2005, ""),
    ],
)
def test_a_series_gains_the_later_years(years, more, last, said, old, roll, tmp_path):
    results, notes = roll(old, probabilities(tmp_path, years), *more)
    assert results == series(tmp_path, range(2001, last + 1)).results
    assert f"2001-{last}" in words(tmp_path / "new.xlsx", "About")
    assert (said in notes, "WARN" in notes, "Revised" in notes) == (True, False, False)


@pytest.mark.slow
def test_a_correction_stays_until_a_file_revises_its_year(old, roll, tmp_path):
    edited(old, {"input_qx": 0.15})
    roll(old, probabilities(tmp_path, [2005]))
    assert open_workbook(tmp_path / "new.xlsx").inputs["qx"][0, 0] == 0.15
    results, notes = roll(old, probabilities(tmp_path, range(2001, 2006)))
    assert results == series(tmp_path, range(2001, 2006)).results
    assert "Revised from the new files: qx; 2001 (1 cells)" in notes


def test_a_series_warns_of_a_jump_and_refuses_what_does_not_fit(old, roll, seimei, tmp_path):
    assert "a wrong unit" in roll(old, probabilities(tmp_path, [2005], 0.1))[1]
    run = seimei("rollover", old, counts(tmp_path, [2005], "counts.csv"), "-o", tmp_path / "bad.xlsx")
    assert (run.status, "nothing in the new files fits" in run.err) == (2, True)
    run = seimei("rollover", old, "--set", "year=2003", "-o", tmp_path / "bad.xlsx")
    assert (run.status, "has 2003 already" in run.err) == (2, True)


def test_a_year_typed_into_a_series_carries_on(old, roll, office, tmp_path):
    roll(old)
    empty, typed = open_workbook(tmp_path / "new.xlsx"), tmp_path / "typed.xlsx"
    assert np.isnan(empty.inputs["qx"]).all(axis=0).tolist() == [False] * 4 + [True]
    whole = series(tmp_path, range(2001, 2006))
    office.recalculate(empty.saved.file.path, typing(empty.built.layout, whole.inputs), typed)
    results, notes = roll(typed, probabilities(tmp_path, [2006]))
    assert results == pytest.approx(series(tmp_path, range(2001, 2007)).results)
    assert "Not carried over" not in notes


def test_a_series_that_rests_on_its_history_is_split_with_nothing_left_over(old, roll, seimei, tmp_path):
    roll(old, probabilities(tmp_path, [2005]))
    split = done(seimei("compare", old, tmp_path / "new.xlsx", "--json"))["split"]
    assert split["by_kind"] == pytest.approx({"mortality": split["change"]})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("template", "settings", "moved"),
    [
        ("standardised-rates", {"reference": 2000}, {"reference": 2000}),
        ("decomposition", {"from": 2000, "to": 2010}, {"from": 2000, "to": 2011}),
    ],
)
@pytest.mark.parametrize("years", [[2011], [2000, 2010, 2011]])
def test_a_base_year_stays_and_need_not_be_given_again(template, settings, moved, years, roll, tmp_path):
    old = saved(built_from(template, counts(tmp_path, [2000, 2010], "old.csv"), **settings), tmp_path)
    results, notes = roll(old, counts(tmp_path, years, "new.csv"))
    assert results == built_from(template, counts(tmp_path, [2000, 2011], "fresh.csv"), **moved).results
    assert ("Inputs kept" in notes, "WARN: " in notes and "previous" in notes) == (years == [2011], False)


def test_the_base_year_is_not_passed_off_as_the_new_one(tmp_path):
    """Rates cannot be set against the counts kept for 2000, whose causes alone would make a workbook."""
    rates = tidy_file(tmp_path, "rates.csv", year=[2021] * len(AGES), age=AGES, mx=MX)
    with pytest.raises(InputError, match="nothing in the new files can be used"):
        rollover(V1 / "decomposition.xlsx", rates)
