import csv
import json
import re
from dataclasses import replace

import pytest

from seimei.printed import FOLDER, INPUTS
from seimei.templates.stable.equations import growth
from seimei.workflows.verify import verify
from seimei.workflows.verify.papers import stable, stable_series
from seimei.workflows.verify.report import report_of
from seimei.workflows.verify.tally import Tally
from seimei.workflows.verify.tolerances import Tolerance
from tests.support.needs import ROOT, columns_of, shared
from tests.support.workbooks import built_from, tidy_file
from tests.workflows.papers_page import PAGE, papers_page

# The columns that name a row, and so hold no figures.
ROW_NAMES = {"age", "year", "t", "row", "group"}


def tables_in(folder):
    return {
        path.relative_to(folder): path.read_text(encoding="utf-8").splitlines()
        for path in folder.glob("*/*.csv")
        if not path.name.startswith("errata") and path.parent != INPUTS
    }


@pytest.fixture(scope="module")
def tallies():
    return verify()


@pytest.fixture(scope="module")
def report(tallies):
    return report_of(tallies)


@pytest.fixture
def run_verify(seimei, tallies, monkeypatch):
    """The command, without building the workbooks again."""
    monkeypatch.setattr("seimei.workflows.verify.verify", lambda: tallies)
    return lambda *options: seimei("verify", *options)


def figures_in(paper, table):
    """Counted from the file, without the code under test."""
    with (FOLDER / paper / f"{table}.csv").open(encoding="utf-8") as file:
        cells = [
            cell for line in csv.DictReader(file) for name, cell in line.items() if name not in ROW_NAMES
        ]
    return sum(bool(re.fullmatch(r"[-+]?[\d.]+", cell)) for cell in cells)


def test_nothing_is_unexplained(run_verify, report):
    run = run_verify("--json")
    assert [table for table in report["tables"] if table["unexplained"]] == []
    assert (run.status, json.loads(run.out)) == (0, report)


def test_every_printed_figure_is_in_exactly_one_class(report):
    assert len(report["tables"]) == len(tables_in(FOLDER))
    for table in report["tables"]:
        assert (
            sum(table["classes"].values()) == table["figures"] == figures_in(table["paper"], table["table"])
        )
    for key, total in report["classes"].items():
        assert total == sum(table["classes"][key] for table in report["tables"])
    assert sum(report["classes"].values()) == sum(report["totals"].values()) == report["figures"]


def test_each_total_says_what_it_counts(report):
    parts = report["classes_in_totals"]
    assert sorted(key for keys in parts.values() for key in keys) == sorted(report["classes"])
    for totals, classes in [
        (report["totals"], report["classes"]),
        *((t, t["classes"]) for t in report["tables"]),
    ]:
        for verdict, keys in parts.items():
            assert totals[verdict] == sum(classes[key] for key in keys)
    assert report["class_meanings"].keys() == report["classes"].keys()


def test_scripts_get_the_totals_of_the_first_release(report):
    assert list(report["totals"].items()) == [
        ("reproduced", 6082),
        ("close", 3563),
        ("erratum", 141),
        ("unresolved", 130),
        ("input", 9341),
        ("not_recomputable", 151),
        ("unexplained", 0),
    ]
    assert sum(table["after_replaying_a_slip"] for table in report["tables"]) == 510


@pytest.mark.parametrize(
    ("table", "row", "column", "expected"),
    [
        ("part1-table1", "20", "f", "input"),
        ("part1-table1", "total", "fL", "direct_exact"),
        ("part2-table2", "1950", "R0", "starting_point"),
        ("part2-table4", "40", "1950", "starting_point"),
        ("part2-table4", "45", "1949", "unresolved"),
        ("part3-table1", "1950", "NRR", "starting_point"),
        ("table2-married-male", "40", "q", "starting_point"),
        ("table3-1955", "19", "l", "direct_exact"),
        ("table3-1955", "20", "l", "erratum"),
        ("table3-1955", "25", "l", "replayed_exact"),
        ("text-figures", "M1_change 1999 male", "value", "replayed_exact"),
        ("table2-8-1990-female", "0", "l", "input"),
        ("table2-8-1990-female", "25", "d_sm", "starting_point"),
        ("table2-1-1975-male", "45", "l", "starting_point"),
    ],
)
def test_the_class_of_a_figure(tallies, table, row, column, expected):
    (tally,) = (tally for tally in tallies if tally.table == table)
    assert tally.verdicts[row, column].figure_class == expected


def test_every_match_in_the_multistate_paper_and_no_other_is_a_round_trip(report):
    for table in report["tables"]:
        round_trips = table["classes"]["round_trip_exact"] + table["classes"]["round_trip_close"]
        matches = table["reproduced"] + table["close"]
        assert round_trips == (matches if table["paper"] == "ikenoue-multistate" else 0)


def test_a_column_that_nothing_judges_is_unexplained_and_not_an_input(monkeypatch):
    monkeypatch.delitem(stable_series._GROWTH, "beta")
    growth = next(tally for tally in stable_series.tallies() if tally.table == "part2-table2")
    assert [figure["column"] for figure in growth.summary()["unexplained_figures"]] == ["beta"] * 17


def test_every_close_figure_is_within_a_listed_tolerance(tallies):
    def lists(entry, row, column):
        runs = [name.split("..") for name in entry["rows"] or [row]]
        in_a_run = row.isdigit() and any(int(run[0]) <= int(row) <= int(run[1]) for run in runs if run[1:])
        return column in entry["columns"] and ([row] in runs or in_a_run)

    for tally in tallies:
        tolerances = tally.summary()["tolerances"]
        for (row, column), verdict in tally.verdicts.items():
            if verdict.kind == "close":
                (entry,) = (entry for entry in tolerances if lists(entry, row, column))
                scale = tally.printed(row, entry["times_column"]) if entry["times_column"] else 1
                half_a_digit = 0.5 * 10.0 ** -len(tally.figures[row, column].partition(".")[2])
                gap = abs(tally.printed(row, column) - verdict.computed)
                assert half_a_digit < gap <= (entry["tolerance"] * scale + half_a_digit) * (1 + 1e-6)


@pytest.mark.parametrize(
    ("lang", "direct", "tolerance"),
    [("en", "direct exact", "±0.0004 for beta"), ("ja", "直接 一致", "beta：±0.0004")],
)
def test_the_terminal_shows_the_classes_and_tolerances(run_verify, report, lang, direct, tolerance):
    out = run_verify("--lang", lang).out
    assert re.search(rf"{direct} +{report['classes']['direct_exact']:,} ", out)
    assert tolerance in out


def test_the_documents_give_the_present_counts(report):
    assert PAGE.read_text("utf-8") == papers_page(report), "python -m tests.workflows.papers_page"
    for name in ("README.md", "README.ja.md"):
        text = (ROOT / name).read_text("utf-8")
        for count in (report["figures"], report["classes"]["direct_exact"], report["classes"]["unresolved"]):
            assert f"{count:,}" in re.findall(r"\d+(?:,\d{3})*", text), name


def test_every_printed_table_is_bundled_unchanged():
    assert tables_in(FOLDER) == tables_in(shared("printed"))


def test_a_formula_changed_on_purpose_fails(seimei, monkeypatch):
    sound = growth.declare_net_maternity

    def altered(equations, fertile):
        sound(equations, fertile)
        declared = equations.quantities
        declared[:] = [replace(q, formula="x_fertile * fL") if q.name == "xfL" else q for q in declared]

    monkeypatch.setattr(growth, "declare_net_maternity", altered)
    monkeypatch.setattr("seimei.workflows.verify.verify", lambda: list(stable.tallies()))
    run = seimei("verify")
    assert run.status == 1
    assert re.search(r"unexplained: \d+, x_fL: printed [\d.]+, computed", run.out)


@pytest.mark.parametrize(
    ("figure", "options", "verdict"),
    [
        ((0, "c", 0.0121934), {}, "direct_exact"),
        ((0, "c", 0.0121936), {}, "unexplained"),
        ((0, "c", 0.0121936), {"tolerance": 1e-6}, "direct_close"),
        ((0, "c", float("nan")), {"tolerance": 1}, "unexplained"),
        ((0, "c", 0.5), {"replayed": 0.012193}, "replayed_exact"),
        ((0, "c", 0.5), {"replayed": 0.012194, "tolerance": 1e-6}, "replayed_close"),
        ((0, "c", 0.012194), {"replayed": 0.012194, "tolerance": 1e-6}, "direct_close"),
        ((0, "c", 0.5), {"replayed": 0.4}, "unexplained"),
        ((97, "L", 0.00042), {}, "erratum"),
        ((97, "L", 0.00099), {}, "unexplained"),
    ],
)
def test_verdicts(figure, options, verdict):
    tally = Tally("kobayashi1964", "part1-table3")
    tally.compare(*figure, **options)
    assert [found.figure_class for found in tally.verdicts.values()] == [verdict]


@pytest.mark.parametrize(
    ("gap", "used_as", "verdict"),
    [
        (0.4, None, "round_trip_exact"),
        (1000.4, None, "round_trip_close"),
        (1000.6, None, "unexplained"),
        (0, "starting_point", "starting_point"),
        (1000.6, "starting_point", "unexplained"),
    ],
)
def test_verdicts_of_a_round_trip(gap, used_as, verdict):
    tally = Tally("ikenoue-multistate", "table2-2-1975-female")
    tally.compare_round_trip("0", "T", 7694205 + gap, Tolerance(0.01, times_column="l"), used_as=used_as)
    assert tally.verdicts["0", "T"].figure_class == verdict


def test_only_the_papers_own_numbers_get_an_errata_sheet(tmp_path):
    paper = columns_of(INPUTS / "kobayashi-1960.csv")
    columns = {name: paper[name] for name in ("age", "daughter_fertility", "person_years")}
    cells = built_from("stable", tidy_file(tmp_path, **columns)).layout.sheets["Errata"].cells.values()
    assert {"0.00043", "0.00042"} <= {cell.content for cell in cells}
    columns["daughter_fertility"][26] = 0.1
    assert "Errata" not in built_from("stable", tidy_file(tmp_path, **columns)).layout.sheets
