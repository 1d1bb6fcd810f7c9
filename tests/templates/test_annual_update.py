"""Rollover, compare and publish, for every registered template."""

import functools
import math
from dataclasses import replace

import numpy as np
import pytest
from openpyxl import load_workbook

import seimei as package
from seimei.files import write_together
from seimei.inputs.source_tables import SourceTables
from seimei.readers.keys import KEY_ORDER
from seimei.sheets.calculate import calculate
from seimei.templates import registered
from seimei.workflows.build import Built, build
from seimei.workflows.compare import compare
from seimei.workflows.compare.cells import kind_of
from seimei.workflows.compare.changes import result_changes
from seimei.workflows.compare.report import report_bytes
from seimei.workflows.gather import Choices, gather, gather_files, read_tables, rows_of
from seimei.workflows.publish import publish
from seimei.workflows.publish.data import data_tables
from seimei.workflows.publish.printed import Printed
from seimei.workflows.publish.units import TableUnits, converted_columns
from seimei.workflows.rollover import Request, rollover
from seimei.workflows.rollover.calendar import standing
from seimei.workflows.tidy import end_of, entries, figures_of, years_of
from tests.fixtures import V1
from tests.fixtures.add import add, makers
from tests.support.annual import csv_rows, demo_files
from tests.support.paths import audit, open_saved, open_workbook, reading_of
from tests.support.workbooks import assert_same_cells, assert_units_are_stated, saved
from tests.templates.test_every_template import demo, own, scaled

every_template = pytest.mark.parametrize("name", registered())
every_series = pytest.mark.parametrize("name", [name for name, one in registered().items() if one.years])


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    @functools.cache
    def of(name):
        return open_workbook(saved(demo(name), tmp_path_factory.mktemp(name)))

    return of


def again(name):
    """The demo's own files, read as the demo reads them."""
    template = registered()[name]
    return Request(reading_of(demo_files(template), where=template.demo.where))


@pytest.mark.slow
@every_template
def test_with_no_files_the_new_year_is_empty_and_can_be_typed_in(name, opened, tmp_path):
    old = opened(name)
    rolled = rollover(old, Request())
    recipe, before = rolled.layout.recipe, figures_of(old.recipe, old.inputs)
    assert not rolled.passed
    report = audit(saved(rolled, tmp_path))
    assert ([finding.message.en for finding in report.findings], report.audited.saved.recipe) == ([], recipe)
    if old.template.years:
        # Fitted parameters follow the data, so their owner pastes the better estimates over them.
        fitted = {
            one for given, source in recipe.inputs.items() if source.fitted for one in entries(recipe, given)
        }
        after = figures_of(recipe, rolled.inputs)
        assert after == before | {one: after[one] for one in fitted}
        last = years_of(before)[-1]
        typed = {
            given: np.reshape(
                [before.get(one, before.get(one._replace(year=last))) for one in entries(recipe, given)],
                values.shape,
            )
            for given, values in rolled.inputs.items()
        }
        typed = old.template.refitted(recipe, typed)
        assert end_of(recipe.previous.added) == end_of(last) + 1
    else:
        renewed = [
            given for given, one in recipe.inputs.items() if one.column and given not in standing(recipe)
        ]
        assert renewed
        assert all(np.isnan(rolled.inputs[given]).all() for given in renewed)
        assert end_of(recipe.facts.get("year", "")) == (
            (year := end_of(old.recipe.facts.get("year", ""))) and year + 1
        )
        typed = old.inputs
    filled = Built(rolled.layout, typed, calculate(rolled.layout, typed))
    assert filled.passed
    assert any("the same file again" in label.en for label in filled.checks("WARN"))
    assert old.template.years or filled.results == old.built.results


@pytest.mark.slow
@every_series
def test_a_series_that_gains_its_last_year_equals_a_fresh_build(name, tmp_path):
    template, reading = registered()[name], again(name).reading
    if any("series" in table.keys for table in read_tables(reading)):
        reading = replace(reading, where={"series": "main"})
    choices = Choices({key: value for key, value in template.demo.settings.items() if "year" not in key})
    whole = build(gather_files(template, reading, choices))
    last = years_of(figures_of(whole.layout.recipe, whole.inputs))[-1]
    earlier = [rows[rows.keys["year"] != last] for rows in rows_of(reading, read_tables(reading))]
    short = build(gather(template, SourceTables(earlier), choices))
    old = open_workbook(saved(short, tmp_path))
    rolled = rollover(old, Request(reading))
    assert rolled.layout.recipe.previous.added == last
    np.testing.assert_equal(dict(rolled.inputs), dict(whole.inputs))
    pages = [page.name for page in whole.layout.book.pages if page.name != "Errata"]
    assert_same_cells({page: whole.values[page] for page in pages}, rolled.values)


@pytest.mark.slow
@every_template
def test_the_parts_of_a_change_add_up_with_nothing_left_over(name, opened):
    old = opened(name)
    inputs = own(name, "changed", scaled)(old.inputs)
    new = replace(old, built=Built(old.built.layout, inputs, calculate(old.built.layout, inputs)))
    largest = result_changes(old, new)[0].name
    comparison = compare(old, new, largest)
    change = new.built.results[largest] - old.built.results[largest]
    assert change != 0
    for sums in (comparison.by_cause(), comparison.by_kind(), comparison.by_age()):
        assert math.fsum(sums.values()) == pytest.approx(change, rel=1e-12, abs=1e-9)
    assert set(comparison.by_kind()) <= {kind_of(old, given) for given in inputs}
    assert any(part.age is not None for part in comparison.parts) or old.template.years
    assert report_bytes(comparison)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "table", "column", "label", "unit"),
    [
        ("standardised-rates", "by-age", "D", "Deaths", "persons"),
        # The tables print these two per 100,000 and per 100.
        ("standardised-rates", "results", "direct", "Directly standardised rate", "per person-year"),
        ("standardised-rates", "results", "smr", "Standardised mortality ratio", "ratio, 1 if equal"),
        ("standardised-rates", "by-measures", "measures=smr", "reference = 100", "ratio, 100 if equal"),
        ("headship", "by-age", "h", "Headship rate", "proportion, per 1"),
        ("headship", "by-case-headline", "everyone", "Expected years as a head: Everyone", "years"),
        ("decomposition", "by-age", "mx_from", "Death rate (nmx), 2000", "per person-year"),
        ("decomposition", "by-age", "person_years_to", "(nLx), 2020", "person-years, on a radix of 1"),
        ("marriage", "by-cause", "ended_compared", "Marriages ended by each cause (%), 1935", "per cent"),
        ("multistate", "by-age", "L_v_1985_female", "Divorced, Females, 1985", "on the table's radix"),
        ("stable-series", "by-age", "stable_share_1925", "Stable share", "proportion, per 1"),
        ("stable-series", "by-year-series", "b_1000_year", "Intrinsic birth rate", "per 1,000 person-years"),
    ],
)
def test_a_column_states_its_measure_and_the_unit_of_its_figures(name, table, column, label, unit, opened):
    lines = data_tables(Printed(opened(name).built, (), ()))["columns"]
    [(label_en, unit_en)] = [(line[3], line[5]) for line in lines if line[:2] == [table, column]]
    assert (label in label_en, unit_en.endswith(unit)) == (True, True), (label_en, unit_en)


def test_a_column_for_every_status_is_not_labelled_as_the_first(opened):
    lines = data_tables(Printed(opened("marital-status").built, (), ()))["columns"]
    assert ["by-sex-status-age", "qx", "死亡確率", "Probability of dying", "確率", "probability"] in lines


@pytest.mark.slow
@every_template
def test_the_published_files_hold_the_workbooks_figures(name, opened, tmp_path):
    book = opened(name)
    release = publish(book)
    # The source of the marriage table for 1955 names 1935 and 1952, and earlier years get a caution.
    cautions = ["Tachi and Kawakami, 1952" in note.en for note in release.notes]
    assert (release.refusals, cautions) == ([], [True] if name == "marriage" else [])
    write_together({tmp_path / name: content for name, content in release.files.items()})

    published = load_workbook(tmp_path / "tables.xlsx")
    pages = [page.name for page in book.built.layout.book.pages]
    assert published.sheetnames == ["About", *pages]
    cells = {sheet.title: {place: c.value for place, c in sheet._cells.items()} for sheet in published}
    shown = {page: dict(book.built.values[page]) for page in pages}
    printed = Printed(book.built, (), ())
    units = TableUnits(printed)
    for page, values in shown.items():
        for place, conversion in units.conversions(page).items():
            values[place] *= 10**conversion.power
        for column in converted_columns(book.built.layout.sheets[page], printed):
            values |= {place: values[place] * column.scale for place in column.places}
        values |= {place: "…" for place, value in values.items() if value == "#N/A"}
    assert_same_cells(shown, cells)
    assert not any(cell.data_type == "f" for sheet in published for cell in sheet._cells.values())

    dictionary = [line for line in csv_rows(tmp_path / "columns.csv") if "=" not in line["column"]]
    assert_units_are_stated(book.built.layout)
    assert all(all(line.values()) for line in dictionary)
    [results] = csv_rows(tmp_path / "results.csv")
    assert {
        key.removesuffix("_figure"): float(value) for key, value in results.items() if key not in KEY_ORDER
    } == {key: value for key, value in book.built.results.items() if value is not None}
    for table in {line["table"] for line in dictionary}:
        rows, frame = csv_rows(tmp_path / f"{table}.csv"), package.read(tmp_path / f"{table}.csv")
        columns = [line["column"] for line in dictionary if line["table"] == table]
        keys = [key for key in rows[0] if key not in columns]
        assert set(frame) == set(rows[0]), table
        written = {(tuple(row[k] for k in keys), c): float(row[c]) for row in rows for c in columns if row[c]}
        read = {
            (tuple(str(row[k]) for k in keys), c): row[c]
            for row in frame.to_dict("records")
            for c in columns
            if not math.isnan(row[c])
        }
        assert read == written, table


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(path.stem for path in V1.glob("*.xlsx")))
def test_a_version_1_workbook_still_audits_and_rolls_over(name):
    old = open_workbook(V1 / f"{name}.xlsx")
    stored = {}
    for result in old.built.results:
        area = old.saved.area(f"result_{result}")
        value = old.saved.values[area.sheet][area.top, area.left]
        stored[result] = None if value == "#N/A" else value
    assert [finding.message.en for finding in audit(old.saved.file.path).findings] == []
    rolled = rollover(old, again(name))
    assert rolled.layout.recipe.previous.results == pytest.approx(stored, rel=1e-9)
    assert {result: rolled.results[result] for result in stored} == pytest.approx(stored, rel=1e-9)
    assert (rolled.passed, rolled.layout.recipe.previous.lost) == (True, ())
    assert any("the same file again" in label.en for label in rolled.checks("WARN"))


def test_nothing_is_added_to_format_1(tmp_path):
    with pytest.raises(ValueError, match="format 1"):
        add(tmp_path / "v1")


def test_only_missing_fixtures_are_added(tmp_path):
    for name in makers().keys() - {"life-table"}:
        (tmp_path / f"{name}.xlsx").write_bytes(b"as released")
    assert add(tmp_path) == [tmp_path / "life-table.xlsx"]
    assert (tmp_path / "stable.xlsx").read_bytes() == b"as released"
    assert open_saved(tmp_path / "life-table.xlsx").recipe.template == "life-table"
