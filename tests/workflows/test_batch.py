import json
import os
import pickle
import signal
import subprocess
import sys
import time
import zipfile

import pandas as pd
import pytest
from openpyxl import load_workbook
from openxml_audit import OpenXmlValidator

from seimei import read
from seimei.csv_text import csv_bytes
from seimei.printed import INPUTS
from seimei.templates import registered
from seimei.workflows.batch import like_workbooks
from seimei.workflows.build import build
from seimei.workflows.demo import gather_demo
from tests.support.needs import shared
from tests.support.paths import open_saved

AGES = ["0-19", "20-39", "40-59", "60-79", "80-89", "90+"]


def counts(folder, areas, name="counts.csv", **keys):
    """Each area has one death rate at every age, so with a constant hazard e(0) is its reciprocal."""
    rows = [
        [*(labels[i] for labels in keys.values()), area, age, rate * people, people]
        for i, (area, rate, people) in enumerate(areas)
        for age in AGES
    ]
    path = folder / name
    path.write_bytes(csv_bytes([[*keys, "area", "age", "deaths", "population"], *rows]))
    return path


def table(path):
    return pd.read_csv(path, dtype={"area_code": str}, keep_default_na=False)


@pytest.fixture
def run(seimei, tmp_path):
    def run(*arguments, by="area"):
        options = ["--by", by, "-o", tmp_path / "out", "--set", "nax=constant"]
        return seimei("batch", "life-table", *arguments, *options)

    return run


def test_a_workbook_for_each_area_and_a_summary(run, tmp_path):
    done = run(counts(tmp_path, [("North", 0.25, 8000), ("South", 0.2, 9000)]))
    out = tmp_path / "out"
    assert (done.status, "2 of 2" in done.err) == (0, True)
    summary = table(out / "summary.csv")
    assert summary["e0"].tolist() == pytest.approx([4, 5])
    assert summary[["area", "outcome", "workbook"]].to_numpy().tolist() == [
        ["North", "warning", "North.xlsx"],
        ["South", "warning", "South.xlsx"],
    ]
    # No real population has such rates, and nothing else is wrong.
    assert set(table(out / "exceptions.csv")["reason"].str.contains("higher than in any known")) == {True}
    recipe = open_saved(out / "South.xlsx").recipe
    assert (recipe.facts["area"], recipe.options["where.area"]) == ("South", "South")
    assert OpenXmlValidator().validate(out / "summary.xlsx").errors == []
    chart = load_workbook(out / "summary.xlsx")["Chart"]
    assert [row[0] for row in chart.iter_rows(values_only=True)][-2:] == ["South", "North"]
    assert len(chart._charts) == 1


@pytest.mark.parametrize("options", [[], ["--summary-only"]])
def test_one_bad_area_never_stops_the_rest(options, run, tmp_path):
    path = counts(tmp_path, [(name, 0.25, 8000) for name in "ABCDEF"])
    text = path.read_text().replace("B,40-59,2000", "B,40-59,").replace("C,20-39", "C,0-19")
    path.write_text(text.replace("D,20-39,2000,8000", "D,20-39,2000,0").replace("E,90+,2000", "E,90+,-1"))
    done = run(path, *options, "--json")
    reasons = {one["area"]: one["reason"] for one in json.loads(done.out)["exceptions"]}
    assert done.status == 1
    assert table(tmp_path / "out/summary.csv")["outcome"].tolist() == ["warning", *["refused"] * 4, "warning"]
    for area, words in {"B": "row 10", "C": "0-19", "D": "nobody lives", "E": "negative"}.items():
        assert words in reasons[area]
    books = {path.stem for path in (tmp_path / "out").glob("*.xlsx")}
    assert books == ({"summary"} if options else {"summary", "table", "A", "F"})


def test_a_fault_of_our_own_in_one_area_is_its_exception(run, tmp_path, monkeypatch):
    monkeypatch.setattr(
        like_workbooks,
        "build",
        lambda given, _: build(given) if "B" in given.recipe.facts.values() else 1 / 0,
    )
    done = run(counts(tmp_path, [("A", 0.25, 8000), ("B", 0.25, 8000)]))
    assert (done.status, "ZeroDivisionError" in done.out) == (1, True)
    assert (tmp_path / "out/B.xlsx").exists()


@pytest.mark.slow
def test_names_stay_text_and_inside_the_folder(run, tmp_path):
    names = ["=1+1", "+81", "@x", "a/b", "a\\b", "CON", "../up", "summary", "髙松 市", "x" * 300, "?"]
    assert run(counts(tmp_path, [(name, 0.25, 8000) for name in names]), "--jobs", 2).status == 0
    out = tmp_path / "out"
    files = table(out / "summary.csv")["workbook"].tolist()
    assert {path.name for path in out.iterdir()} == {
        *files,
        "summary.csv",
        "summary.xlsx",
        "exceptions.csv",
        "table.xlsx",
    }
    assert files[:8] == [f"{s}.xlsx" for s in ("1-1", "81", "x", "a-b", "a-b-2", "CON_", "up", "summary-2")]
    assert table(out / "summary.csv")["area"].tolist()[:3] == ["'=1+1", "'+81", "'@x"]
    cells = load_workbook(out / "summary.xlsx")["Summary"]["A"][2:]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]


def test_towns_that_share_a_name_go_by_their_codes_across_files(run, tmp_path):
    both = read(
        counts(tmp_path, [("府中市", 0.25, 8000), ("府中市", 0.2, 9000)], area_code=["01206", "34208"])
    )
    both.drop(columns="population").to_csv(tmp_path / "d.csv", index=False)
    people = both.drop(columns=["deaths", "area"]).astype({"area_code": int})
    people[::-1].to_csv(tmp_path / "p.csv", index=False)
    assert run(tmp_path / "d.csv", tmp_path / "p.csv", "--summary-only").status == 0
    summary = table(tmp_path / "out/summary.csv")
    assert dict(zip(summary["area_code"], summary["e0"], strict=True)) == pytest.approx(
        {"01206": 4, "34208": 5}
    )


def test_counts_without_areas_are_shared_only_on_request(run, tmp_path):
    both = read(counts(tmp_path, [("A", 0.25, 8000), ("B", 0.2, 8000)]))
    both.drop(columns="population").to_csv(tmp_path / "d.csv", index=False)
    both[both["area"] == "A"][["age", "population"]].to_csv(tmp_path / "p.csv", index=False)
    done = run(tmp_path / "d.csv", tmp_path / "p.csv")
    assert (done.status, "every area would get the same population" in done.err) == (2, True)
    assert (
        run(tmp_path / "d.csv", "--input", f"population={tmp_path / 'p.csv'}", "--summary-only").status == 0
    )
    assert table(tmp_path / "out/summary.csv")["e0"].tolist() == pytest.approx([4, 5])
    both[both["area"] == "A"].drop(columns="deaths").to_csv(tmp_path / "p.csv", index=False)
    assert "p.csv: it has no rows for B" in run(tmp_path / "d.csv", tmp_path / "p.csv", "--force").out


@pytest.mark.parametrize(("national", "status"), [(20_000, 0), (20_004, 1)])
def test_areas_are_reconciled_with_their_totals(national, status, run, tmp_path):
    areas = {
        "00000": ("全国", national),
        "01000": ("北海道", 12_000),
        "01100": ("札幌市", 8000),
        "01101": ("中央区", 4000),
        "01110": ("清田区", 4000),
        "01202": ("函館市", 4000),
        "02000": ("青森県", 8000),
    }
    path = counts(tmp_path, [(name, 0.25, people) for name, people in areas.values()], area_code=list(areas))
    done = run(path, "--summary-only")
    assert done.status == status
    assert f"add up to {6 - 2 * status} of the 6 totals" in done.out
    assert ("add up to 120,000, and the total is 120,024" in done.out) == bool(status)


def test_a_prefectures_own_row_is_the_total_of_its_towns(run, tmp_path):
    areas = [("全国", 12_000), ("東京都", 12_000), ("府中市", 8000), ("町田市", 4000)]
    regions = ["全国", *["東京都"] * 3]
    done = run(
        counts(tmp_path, [(name, 0.25, size) for name, size in areas], region=regions), "--summary-only"
    )
    assert (done.status, "add up to 4 of the 4 totals" in done.out) == (0, True)


def test_subtotals_with_no_codes_and_no_nation_are_not_added_up(run, tmp_path):
    areas = [("東京都", 0.25, 8000), ("市部", 0.25, 8000), ("府中市", 0.25, 8000)]
    assert run(counts(tmp_path, areas, region=["東京都"] * 3), "--summary-only").status == 0


@pytest.mark.parametrize("options", [[], ["--summary-only"]])
def test_a_population_of_a_towns_namesake_is_warned_of(options, run, tmp_path):
    """The third file has no codes, so the files are joined by name."""
    names = ["府中市", "町田市", "日野市", "立川市"]
    areas, files = [(name, 0.25, 8000) for name in names], []
    for column, first in (("deaths", "13206"), ("population", "34208")):
        files.append(counts(tmp_path, areas, f"{column}.csv", area_code=[first, "13209", "13212", "13202"]))
        table(files[-1])[["area_code", "area", "age", column]].to_csv(files[-1], index=False)
    files.append(tmp_path / "births.csv")
    table(files[0]).drop(columns="area_code").rename(columns={"deaths": "births"}).to_csv(
        files[-1], index=False
    )
    run(*files, *options)
    exceptions = table(tmp_path / "out/exceptions.csv")
    [reason] = exceptions["reason"][exceptions["reason"].str.contains("same area")]
    assert "for 13206 府中市, but the population is for 34208 府中市" in reason


def test_ages_that_differ_from_the_total_are_found_though_their_sum_agrees(run, tmp_path):
    path = counts(tmp_path, [("Total", 0.25, 16_000), ("A", 0.25, 8000), ("B", 0.25, 8000)])
    path.write_text(
        path.read_text().replace("A,0-19,2000", "A,0-19,2005").replace("A,90+,2000", "A,90+,1995")
    )
    assert "They differ most at age 0-19 (+5)" in run(path, "--summary-only").out


def test_nothing_is_replaced_without_force_and_a_stale_workbook_is_named(run, tmp_path):
    path = counts(tmp_path, [("A", 0.25, 8000), ("B", 0.25, 8000)])
    run(path)
    path.write_text(path.read_text().replace("B,40-59,2000", "B,40-59,"))
    assert run(path).status == 2
    assert "B.xlsx is from an earlier run" in run(path, "--force").out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--by", "town"], "split by: area, age"), (["--by", "area", "--set", "nux=1"], "no setting 'nux'")],
)
def test_a_bad_option_stops_the_run_once(arguments, message, seimei, tmp_path):
    done = seimei(
        "batch", "life-table", counts(tmp_path, [("A", 0.25, 8000)]), "-o", tmp_path / "o", *arguments
    )
    assert (done.status, message in done.err, (tmp_path / "o").exists()) == (2, True, False)


@pytest.mark.slow
@pytest.mark.parametrize("how", ["terminate", "kill"])
def test_an_interruption_leaves_only_whole_files(how, tmp_path):
    path, out = counts(tmp_path, [(f"A{i}", 0.25, 8000) for i in range(2000)]), tmp_path / "out"
    command = [sys.executable, "-m", "seimei", "batch", "life-table", path, "--by", "area", "-o", out]
    with subprocess.Popen([*command, "--jobs", "2"], stderr=subprocess.PIPE) as process:
        while process.poll() is None and len(list(out.glob("*.xlsx"))) < 3:
            time.sleep(0.02)
        getattr(process, how)()
        # The pipe closes only when the workers have ended too.
        said = process.communicate(timeout=60)[1]
    assert process.returncode != 0
    assert not (out / "summary.csv").exists()
    for book in out.glob("*.xlsx"):
        assert zipfile.ZipFile(book).testzip() is None
    if how == "terminate" and os.name == "posix":
        assert (process.returncode, b"Traceback" in said) == (128 + signal.SIGINT, False)
        assert {path.suffix for path in out.iterdir()} == {".xlsx"}


@pytest.mark.slow
@pytest.mark.parametrize("name", registered())
def test_every_template_runs_for_several_areas(name, seimei, tmp_path):
    demo, files = registered()[name].demo, []
    # These demos need their own areas, so their copies are told apart by another key.
    by = "edition" if name in ("fertility", "small-areas") else "area"
    for file in demo.files:
        frame = read(INPUTS / file).drop(columns=by, errors="ignore")
        pd.concat(frame.assign(**{by: value}) for value in "AB").to_csv(tmp_path / file, index=False)
        files.append(tmp_path / file)
    pairs = [("--where", demo.where), ("--set", demo.settings)]
    options = [
        word for flag, given in pairs for key, value in given.items() for word in (flag, f"{key}={value}")
    ]
    assert seimei("batch", name, *files, *options, "--by", by, "-o", tmp_path / "out").status == 0
    gathered = gather_demo(registered()[name])
    expected = {key: value for key, value in build(gathered).results.items() if value is not None}
    for row in pd.read_csv(tmp_path / "out/summary.csv").to_dict("records"):
        assert {key: row[key] for key in expected} == pytest.approx(expected)
    assert pickle.loads(pickle.dumps(gathered.recipe)) == gathered.recipe


def test_every_year_and_sex_of_the_japanese_mortality_database(seimei, tmp_path):
    files = [shared(f"public/files/jmd_japan_{name}_1x1.txt") for name in ("Deaths", "Exposures")]
    done = seimei(
        "batch", "life-table", *files, "--by", "year", "--by", "sex", "-o", tmp_path, "--summary-only"
    )
    e0 = table(tmp_path / "summary.csv").set_index(["year", "sex"])["e0"]
    assert (done.status, len(e0)) == (0, 78 * 3)
    assert [e0[2020, "female"], e0[2020, "male"]] == pytest.approx([87.74, 81.58], abs=0.03)


def test_each_area_is_set_against_a_reference_that_is_one_of_the_groups(seimei, tmp_path):
    """Where every age has the same rate, the SMR is the ratio of two rates."""
    path = counts(tmp_path, [("North", 0.03, 8000), ("Japan", 0.02, 90_000), ("South", 0.01, 9000)])
    out, options = tmp_path / "out", ["--by", "area", "--set", "reference=Japan"]
    assert seimei("batch", "standardised-rates", path, *options, "-o", out).status == 0
    smr = table(out / "summary.csv")["smr"]
    assert smr.tolist() == pytest.approx([1.5, 1, 0.5])
    rolled = seimei("rollover", out / "South.xlsx", path, "-o", tmp_path / "next.xlsx", "--json")
    assert json.loads(rolled.out)["results"]["smr"] == pytest.approx(0.5)
    assert seimei("audit", out / "North.xlsx", "--against", path).status == 0


@pytest.mark.parametrize(
    "keys", [{"area_code": ["13206", "34208"]}, {"region": ["東京都", "広島県"]}], ids=str
)
def test_a_reference_whose_name_two_areas_have_is_refused(keys, seimei, tmp_path):
    def run(*names):
        path = counts(tmp_path, [(names[0], 0.03, 8000), (names[1], 0.02, 9000)], **keys)
        options = ["--by", "area", "--set", f"reference={names[1]}", "--summary-only"]
        return seimei("batch", "standardised-rates", path, *options, "-o", tmp_path / "out")

    refused, [(first, second)] = run("府中市", "府中市"), keys.values()
    assert refused.status == 2
    assert f"several areas have that name: {first} 府中市, {second} 府中市." in refused.err
    assert run("府中市", "広島県府中市").status == 0
    assert table(tmp_path / "out/summary.csv")["smr"].tolist() == pytest.approx([1.5, 1])


@pytest.mark.slow
def test_pooled_deaths_by_area_and_cause_over_one_census(seimei, tmp_path):
    """The expected figures are those of faults/README.md, which came by another route."""
    causes, census = (shared(f"faults/office/{name}.csv") for name in ("causes", "census"))
    where = ["sex=男", "year=2018-2022", "国籍総数か日本人=うち日本人"]
    settings = ["pool=years", "reference=全国", "standard=japan-2015"]
    done = seimei(
        *("batch", "standardised-rates", causes, "--input", f"population={census}"),
        *("--by", "area", "--by", "cause", "--summary-only", "--jobs", 1, "-o", tmp_path),
        *(word for one in where for word in ("--where", one)),
        *(word for one in settings for word in ("--set", one)),
    )
    summary = table(tmp_path / "summary.csv")
    assert (done.status, "only 1 of the 47 prefectures" in done.out) == (0, True)
    assert (len(summary), set(summary["outcome"]) - {"ok", "warning"}) == (30, set())
    smr = summary.set_index(["area", "cause"])["smr"] * 100
    assert [smr["青葉市", "total"], smr["青葉市", "自殺"]] == pytest.approx([98.95, 93.93], abs=0.005)
    assert smr["全国"].tolist() == pytest.approx([100] * len(smr["全国"]))
