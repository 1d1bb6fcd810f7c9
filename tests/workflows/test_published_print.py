"""The published pages on paper: their breaks, their charts' scales and their small print."""

import functools
import io
import re
import subprocess

import pytest
from openpyxl import load_workbook

import seimei
from seimei.printed.errata import errata
from seimei.sheets.values_only import sheets_bytes
from seimei.templates import registered
from seimei.workflows.build import build
from seimei.workflows.demo import gather_demo
from seimei.workflows.publish import wording
from seimei.workflows.publish.errata_places import place_in_a_paper
from seimei.workflows.publish.office import OfficeStyle
from seimei.workflows.publish.own_sheets import own_sheet
from seimei.workflows.publish.pages import Pages
from seimei.workflows.publish.printed import Printed
from tests.support.paths import open_saved


def published(built, for_pdf=False):
    return load_workbook(io.BytesIO(Pages(Printed(built, (), ()), OfficeStyle()).workbook(for_pdf=for_pdf)))


@functools.cache
def demo(name, for_pdf=False):
    return published(build(gather_demo(registered()[name], lang="en")), for_pdf)


def words(sheet):
    return [value for row in sheet.values for value in row if isinstance(value, str)]


def scale(chart):
    return chart.y_axis.scaling.min, chart.y_axis.scaling.max


def test_a_long_table_has_its_title_on_each_page_and_breaks_evenly_at_a_fifth_age():
    table = demo("life-table")["Table"]
    assert table.print_title_rows == "$1:$5"
    assert [table.cell(one.id + 1, 1).value for one in table.row_breaks.brk] == [40, 80]


def test_long_tables_that_share_a_sheet_each_have_their_title_and_header_on_every_page():
    """Part 1's worked example has a table of 35 ages, and then one of 101."""
    sheets = [one for one in demo("stable-series", for_pdf=True) if "1960 reference" in one["A1"].value]
    by_title = {one["A1"].value.partition(":")[0]: one for one in sheets}
    assert by_title["Moments of net maternity"].page_setup.fitToHeight == 1
    assert by_title["Moments of person-years, and ages"].print_title_rows == "$1:$5"
    assert "Year1960_reference" in demo("stable-series").sheetnames


def test_a_table_that_is_printed_apart_keeps_the_title_of_its_sheet():
    """The steps to b and d are three tables under one title. In two languages, one is over a page."""
    pages = published(build(gather_demo(registered()["stable-series"])), for_pdf=True)
    assert sum("From the moments to b and d" in sheet["A1"].value for sheet in pages) > 1


def test_a_remainder_below_zero_does_not_lower_a_charts_axis():
    """In simulation A nobody reaches age 4, and 1 less the deaths so far is a little below 0."""
    assert demo("tempo")["Figures"]._charts[1].y_axis.scaling.min == 0


def test_a_long_list_has_its_header_on_each_page():
    assert demo("tempo")["Errata"].print_title_rows == "$1:$2"


def test_a_table_in_two_panels_stands_upright_on_one_page():
    setup = demo("marriage", for_pdf=True)["Table3"].page_setup
    assert (setup.orientation, setup.fitToHeight) == ("portrait", 1)


def test_a_unit_ends_where_its_table_does():
    sheet = demo("regional-projection")["Males"]
    assert sheet["A2"].value == "Unit: persons"
    # The ages, and the five years from 2020 to 2040.
    assert "A2:F2" in map(str, sheet.merged_cells.ranges)


def test_pyramids_share_a_scale_that_is_the_same_on_both_sides():
    """The widest bar is that of 1,238 women among 22,027 people, or 5.6%."""
    _, *pyramids = demo("regional-projection")["Figures"]._charts
    assert [scale(chart) for chart in pyramids] == [(-0.06, 0.06)] * 3


def test_a_ranked_charts_scale_takes_in_the_limits():
    book = demo("small-areas")
    females = [row[11:13] for row in book["Areas"].values if isinstance(row[11], float)]
    least, most = scale(book["Ranking"]._charts[1])
    assert 0 < least <= min(lower for lower, _ in females)
    assert max(upper for _, upper in females) <= most <= 160


def test_a_page_with_limits_states_their_level():
    stating = [sheet.title for sheet in demo("small-areas") if "The confidence level is 95%." in words(sheet)]
    assert stating == ["About", "Areas", "Areas2", "Areas3", "Ranking"]


def test_what_was_done_to_both_sexes_is_not_said_of_males():
    notes = [line for line in words(demo("regional-projection")["About"]) if "in every step" in line]
    assert len(notes) == 3
    assert not any("males" in note for note in notes)
    note = "Deaths: the sum over all ages is used, with those of unknown age."
    assert note in words(demo("small-areas")["About"])


@pytest.mark.parametrize(
    ("written", "printed"),
    [
        ("nax is half the interval.", "ₙaₓ is half the interval."),
        ("s>m", "s→m"),
        ("求めない (#N/A)。\nnone (#N/A).", "求めない (「…」)。\nnone (“…”)."),
        ("Banax", "Banax"),
    ],
)
def test_notes_have_the_tables_own_notation(written, printed):
    assert wording.label(written, ()) == printed


def test_the_places_of_errata_are_in_the_pages_language():
    assert place_in_a_paper("table2-married-male: 21..45, l", "ja") == "表2, 有配偶, 男: 21-45, l"
    assert place_in_a_paper("part2-table1: 1952, d_per1000", "en") == "Part 2, Table 1: 1952, d (‰)"
    places = [wording.label(f"{one.table}: {one.row}, {one.column}", ()) for one in errata()]
    assert re.findall(r"[a-z]{3,}|[_*]", " ".join(place_in_a_paper(one, "ja") for one in places)) == []


@pytest.mark.usefixtures("office")
def test_no_page_of_the_pdf_loses_its_last_line():
    """In Japanese, the source starts just at the foot of the page that has the limits step by step."""
    content = build(gather_demo(registered()["standardised-rates"], lang="ja")).content()
    pdf = seimei.publish(content).files["tables.pdf"]
    text = subprocess.run(["pdftotext", "-", "-"], input=pdf, capture_output=True, check=True).stdout.decode()
    assert ["an extract" in " ".join(page.split()) for page in text.split("\f")[:-1]] == [True] * 6


def with_own_sheet(folder, rows):
    """The page that an office's own sheet becomes."""
    workbook = load_workbook(io.BytesIO(build(gather_demo(registered()["life-table"], lang="en")).content()))
    sheet = workbook.create_sheet("Ours")
    for row in rows:
        sheet.append(row)
    workbook.save(folder / "book.xlsx")
    return own_sheet(open_saved(folder / "book.xlsx"), "Ours", ())


def printed_sheets(page):
    layout = build(gather_demo(registered()["life-table"], lang="en")).layout
    return load_workbook(io.BytesIO(sheets_bytes(layout, [page], for_pdf=True))).worksheets


def test_long_tables_of_the_offices_each_keep_their_own_title_and_header(tmp_path):
    towns = [[f"Town {number}", number, 2] for number in range(120)]
    first, second = [["Table 10"], [], ["Area", "Men", "Women"]], [[], ["Table 11"], ["Area", "Rate", "Rank"]]
    untitled = [[], ["Area", "Lower", "Upper"]]
    sheets = printed_sheets(with_own_sheet(tmp_path, [*first, *towns, *second, *towns, *untitled, *towns]))
    assert [(one["A1"].value, one["B2"].value, one.print_title_rows) for one in sheets] == [
        ("Table 10", "Men", "$1:$2"),
        ("Table 11", "Rate", "$1:$2"),
        ("Table 11", "Lower", "$1:$2"),
    ]


def test_a_wide_table_by_year_has_its_years_and_its_areas_on_every_page(tmp_path):
    towns = [[f"Town {number}", *range(1000, 1031)] for number in range(120)]
    [sheet] = printed_sheets(with_own_sheet(tmp_path, [["Deaths"], ["Area", *range(1990, 2021)], *towns]))
    assert (sheet.print_title_rows, sheet.print_title_cols, sheet["B2"].value) == ("$1:$2", "$A:$A", "1990")
