"""`--summary-only` answers for many groups at once. Each answer must be that of the group's own workbook."""

import codecs
import io

import numpy as np
import pandas as pd
import pytest

import seimei
from benchmarks.country import ABRIDGED, CASES, FIVE_YEARS, NATION, SEXES, Country, town
from seimei.long_columns import ROWS_AT_ONCE
from seimei.printed import INPUTS
from seimei.templates import registered
from seimei.workflows import batch
from seimei.workflows.batch import like_workbooks
from seimei.workflows.build import build

LARGE = ("life-table, 101 ages", "marital-status", "multistate", "projection", "stable")


@pytest.fixture
def both_ways(monkeypatch):
    """Compare the quick summary with that of real builds. Returns it, and how many builds it needed."""

    def run(template, files, **options):
        built = []
        with monkeypatch.context() as patch:
            patch.setattr(like_workbooks, "build", lambda given, _: built.append(given) or build(given))
            quick = seimei.batch(template, files, summary_only=True, **options)
        with monkeypatch.context() as patch:
            patch.setattr(batch, "vectorised_outcomes", lambda *_: ())
            slow = seimei.batch(template, files, summary_only=True, **options)
        pd.testing.assert_frame_equal(quick.results, slow.results, rtol=1e-9)
        assert quick.exceptions == slow.exceptions
        return quick.results, len(built)

    return run


def run_case(both_ways, case, files):
    inputs = {case.last_file_is: files.pop()} if case.last_file_is else None
    return both_ways(case.template, files, inputs=inputs, by=case.by, settings=case.settings)


def test_there_is_a_case_for_every_template_that_takes_one_period():
    one_period = {name for name, one in registered().items() if not one.years or one.pools_into_one_period}
    assert {case.template for case in CASES.values()} == one_period - {"small-areas"}


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] if name in LARGE else []) for name in CASES]
)
def test_no_template_needs_a_build(name, both_ways):
    files = list(CASES[name].tables(3))
    if "sex" in CASES[name].by:
        files = [frame[frame["sex"] == "female"] for frame in files]
    files = [frame[frame["cause"] < "Cause C"] if "cause" in frame else frame for frame in files]
    results, builds = run_case(both_ways, CASES[name], files)
    assert (builds, set(results["outcome"]) - {"ok", "warning"}) == (0, set())


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_villages_and_slips_have_the_outcomes_of_their_workbooks(name, both_ways):
    case = CASES[name]
    files = list(case.files(Country(6 if "cause" in case.by else 10, case.smallest / 100)))
    files = [frame[frame["cause"] < "Cause C"] if "cause" in frame else frame for frame in files]
    first, column = files[0], files[0].columns[-1]
    decimals, first[column] = 0 if first[column].dtype.kind == "i" else 5, first[column].astype(float)
    for number, factor in enumerate([1000, 0.001, 0, 4]):
        first.loc[first["area"] == town(number), column] *= factor
    first[column] = first[column].round(decimals)
    for number, value in ((4, np.nan), (5, 0)):
        first.loc[first.index == first.index[first["area"] == town(number)][7], column] = value
    results, builds = run_case(both_ways, case, files)
    assert builds <= results["outcome"].isin(["refused", "failed"]).sum()


@pytest.mark.slow
@pytest.mark.parametrize(
    "settings", [{}, {"method": "skeleton"}, {"last_age": 80, "level": 0.9}, {"law": "kannisto"}], ids=str
)
def test_life_tables_of_villages(settings, both_ways):
    random, ages, rows = np.random.default_rng(1), np.r_[0, 1, 5:105:5], []
    for area in range(20 if not settings else 6):
        for sex in SEXES:
            people = random.poisson(random.choice([30, 300, 30_000]) * np.exp(-((ages / 75) ** 5)))
            deaths = random.poisson(people * (0.003 * (ages == 0) + 2e-5 * np.exp(0.1 * ages)))
            rows += [[area, sex, *cells] for cells in zip(ages, deaths, people, strict=True)]
            rows.append([area, sex, "unknown", area % 3, 0])
    frame = pd.DataFrame(rows, columns=["area", "sex", "age", "deaths", "population"])
    results, builds = both_ways("life-table", frame, by=["area", "sex"], settings=settings)
    assert builds <= (results["outcome"] == "refused").sum() < len(results) / 2
    # Many live to 80, so an open group there is always warned of.
    assert set(results["outcome"]) >= ({"warning"} if "last_age" in settings else {"ok", "warning"})


def test_each_area_has_its_own_name_in_notes_where_files_spell_it_differently(both_ways):
    counts = Country(4).counts(["deaths", "population"], ABRIDGED, unknown=False)
    counts["area_code"] = pd.factorize(counts["area"])[0] + 13201
    people = counts.drop(columns="deaths")
    people["area"] = ("North " + people["area"]).replace("North Town D", "Elsewhere")
    results, builds = both_ways("life-table", [counts.drop(columns="population"), people], by="area")
    assert ("North Town C" in results["notes"][2], builds) == (True, 0)
    assert "but the population is for Elsewhere" in results["notes"][3]


def test_each_table_is_compared_with_its_own_stated_expectancy(both_ways):
    frame = pd.DataFrame(
        [
            [town(number), age, rate, 1 / rate + (number == 2)]
            for number, rate in enumerate([0.02, 0.021, 0.022, 0.023])
            for age in [*FIVE_YEARS[:-1], "90+"]
        ],
        columns=["area", "age", "mx", "ex"],
    )
    results, builds = both_ways("life-table", frame, by="area", settings={"nax": "constant"})
    assert (results["notes"].str.contains("own ex is 46.45").tolist(), builds) == ([0, 0, 1, 0], 0)


@pytest.mark.slow
def test_small_areas_for_each_cause_and_sex(both_ways):
    deaths, people = (INPUTS / f"made-up-towns-{name}.csv" for name in ("deaths", "population"))
    settings = {"measure": "smr", "reference": NATION}
    results, _ = both_ways(
        "small-areas", deaths, inputs={"population": people}, by=["sex", "cause"], settings=settings
    )
    assert "refused" not in set(results["outcome"])


def test_each_fertility_table_is_compared_with_the_tfr_in_its_own_total_row(both_ways):
    rows = []
    for number, stated in enumerate([1.4, 1.4, 1.9, 1.4]):
        rows += [[town(number), f"{age}-{age + 4}", 0.04 + number / 1e5] for age in range(15, 50, 5)]
        rows.append([town(number), "total", stated])
    results, builds = both_ways(
        "fertility", pd.DataFrame(rows, columns=["area", "age", "fertility"]), by="area"
    )
    assert (results["notes"].fillna("").str.contains("1.900").tolist(), builds) == ([0, 0, 1, 0], 0)


@pytest.mark.parametrize("reference", [town(0), town(2), town(3)])
def test_a_reference_may_stand_anywhere_among_the_areas(reference, both_ways):
    counts = Country(4, smallest=1e5).counts(["deaths", "population"], FIVE_YEARS, year=(2019, 2020))
    settings = {"reference": reference, "pool": "years"}
    results, builds = both_ways("standardised-rates", counts, by="area", settings=settings)
    assert (results.set_index("area")["smr"][reference], builds) == (pytest.approx(1), 0)


def test_a_long_summary_has_every_groups_own_figures_in_both_files():
    """Town n has n deaths in each of two age groups of 100,000 people, so its crude rate is n in 100,000."""
    names = [f'町 "{number}", <&>' for number in range(2 * ROWS_AT_ONCE + 1)]
    rows = [[name, age, number, 100_000] for number, name in enumerate(names) for age in ("0-64", "65+")]
    frame = pd.DataFrame(rows, columns=["area", "age", "deaths", "population"])
    settings = {"standard": "europe-2013"}
    files = seimei.batch("standardised-rates", frame, by="area", settings=settings, summary_only=True).files
    assert files["summary.csv"].startswith(codecs.BOM_UTF8)
    listed = pd.read_csv(io.BytesIO(files["summary.csv"]))
    assert listed["area"].tolist() == names
    assert listed["crude"].tolist() == pytest.approx(np.arange(len(names)) / 100_000)
    assert np.flatnonzero(listed["direct_upper"].isna()).tolist() == [0, 1, 2, 3, 4]
    sheet = pd.read_excel(io.BytesIO(files["summary.xlsx"]), engine="openpyxl", header=1, names=list(listed))
    pd.testing.assert_frame_equal(sheet, listed, rtol=1e-9, atol=0)


def test_an_exception_from_progress_stops_the_run():
    def stop(done, count):
        if done:
            raise InterruptedError

    counts = Country(4).counts(["deaths", "population"], FIVE_YEARS, nation=True)
    for summary_only in (True, False):
        with pytest.raises(InterruptedError):
            seimei.batch(
                "standardised-rates",
                counts,
                by="area",
                settings={"reference": NATION},
                summary_only=summary_only,
                progress=stop,
            )
