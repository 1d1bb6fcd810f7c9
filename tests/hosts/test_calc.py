"""Formulas with no stored values, calculated by a real LibreOffice through the extension."""

import math
import os
import signal
import sys
from pathlib import Path

import pytest
from openpyxl import Workbook, load_workbook
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

from seimei import functions
from seimei.functions import samples
from seimei.functions.registry import registered
from tests.support.libreoffice import office  # noqa: F401

EGYPT = functions.STABLE_R.example.arguments
STABLE_B = "STABLE_B(Stable!A1:A2,Stable!B1:B2,{r},,20)"
# Two groups, with 39 and 30 person-years at midpoints 20 and 60.
B_AT_0, B_AT_1_PER_CENT = 1 / 69, 1 / (39 * math.exp(-0.2) + 30 * math.exp(-0.6))


def side_by_side(*columns):
    return [[cell for [cell] in cells] for cells in zip(*columns, strict=True)]


@pytest.fixture
def calculate(office, tmp_path):  # noqa: F811
    """The values of sheet Out, whose formulas are given by cell, or by range for an array formula."""

    def run(formulas, edits=None, **options):
        book = Workbook()
        out = book.active
        out.title = "Out"
        for title, rows in {
            "Austria": side_by_side(samples.AUSTRIA_AGES, samples.AUSTRIA_DEATHS, samples.AUSTRIA_POPULATION),
            "Egypt": side_by_side(EGYPT["ages"], EGYPT["fertility"], EGYPT["person_years"]),
            "Stable": [["0-39", 39], ["40+", 30]],
            "It's 空": [],
        }.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.defined_names["rate"] = DefinedName("rate", attr_text="Stable!$H$1")
        for address, formula in formulas.items():
            out[address.partition(":")[0]] = ArrayFormula(address, formula) if ":" in address else formula
        out.auto_filter.ref = "A19:A20"
        out.auto_filter.add_filter_column(0, ["shown"])
        out.row_dimensions[20].hidden = "A20" in formulas
        book.save(tmp_path / "book.xlsx")
        return office.recalculate(tmp_path / "book.xlsx", edits, **options)["Out"]

    return run


BOTH = {
    "A1:A4": "=SKELETON_LX(Austria!A1:A4,Austria!B1:B4,Austria!C1:C4)",
    "B1": "=STABLE_R(Egypt!A1:A7,Egypt!B1:B7,Egypt!C1:C7,1)",
}


def survivors(deaths):
    """With separation ½, p = (1 − n m / 2) / (1 + n m / 2)."""
    lx = [100_000]
    for died, [people] in zip(deaths, samples.AUSTRIA_POPULATION, strict=False):
        lx.append(lx[-1] * (1 - 2.5 * died / people) / (1 + 2.5 * died / people))
    return pytest.approx(lx, rel=1e-12)


def test_plain_formulas_fill_their_ranges(calculate):
    values = calculate(BOTH)
    assert [values[row, 1] for row in range(1, 5)] == survivors([4337, 5279, 6460])
    assert values[1, 2] == pytest.approx(0.01424406, abs=1e-8)
    assert values[1, 2] == functions.STABLE_R(**EGYPT)


def test_a_changed_input_changes_them(calculate):
    values = calculate(BOTH, {("Austria", "B2"): 6000, ("Egypt", "B3"): 0.2}, hard=False)
    assert [values[row, 1] for row in range(1, 5)] == survivors([4337, 6000, 6460])
    assert values[1, 2] > 0.02


@pytest.mark.parametrize("fault", [None, "word", "=NA()", "=1/0"])
def test_a_bad_input_gives_error_values(calculate, fault):
    values = calculate(BOTH, {("Austria", "B2"): fault, ("Egypt", "B3"): fault}, hard=False)
    assert len(values) == 5
    assert all(value.startswith("#") for value in values.values())


def test_a_failure_is_a_value_error_and_why_explains_it(calculate):
    why = '=SEIMEI_WHY("STABLE_R",Egypt!A1:A7,Egypt!B1:B7,Egypt!C1:C7,1)'
    values = calculate({**BOTH, "C1": why, "D1": '=IFERROR(B1,"caught")'}, {("Egypt", "B3"): None})
    assert values[1, 2] == "#VALUE!"
    assert "fertility, age 25-29 (row 3): the cell is empty" in values[1, 3]
    assert values[1, 4] == "caught"


def test_why_answers_in_japanese_under_its_other_name(calculate):
    why = '=SEIMEI_WHY_JA("STABLE_R",Egypt!A1:A7,Egypt!B1:B7,Egypt!C1:C7,1)'
    said = calculate({"A1": why}, {("Egypt", "B3"): None})[1, 1]
    assert said.startswith("fertility, 年齢 25-29（3 行目）: セルが空欄です。")


def test_omitted_arguments_array_constants_and_rows(calculate):
    values = calculate({"A1:B1": '=LT_LX({0,10},{0.02,0.1},"mx","half",,,1000)'})
    assert values == {(1, 1): 1000, (1, 2): pytest.approx(1000 * 0.9 / 1.1)}


def test_a_formula_typed_as_an_edit(calculate):
    typed = {("Out", "A1"): BOTH["B1"], ("Out", "A2"): "=IF(A1>0,SUM({1,2},Stable!B1),0)"}
    assert calculate({}, typed) == {(1, 1): pytest.approx(0.01424406, abs=1e-8), (2, 1): 42}


def test_whole_columns(calculate):
    values = calculate({"A1": "=STABLE_R(Egypt!A:A,Egypt!B1:B9000,Egypt!C1:C7,1)"})
    assert values[1, 1] == pytest.approx(0.01424406, abs=1e-8)


@pytest.mark.parametrize("blank", ["H1", "$H$1", "(H1)", "Stable!H1", "'It''s 空'!A1", "rate"])
def test_one_blank_cell_is_never_zero(calculate, blank):
    call = STABLE_B.format(r=blank)
    why = call.replace("STABLE_B(", 'SEIMEI_WHY("STABLE_B",')
    values = calculate({"A1": f"=1000*{call}", "A2:A2": f"={why}", "A3": "=" + STABLE_B.format(r=0.01)})
    assert values == {
        (1, 1): "#VALUE!",
        (2, 1): "r: it is empty, but this argument is required.",
        (3, 1): pytest.approx(B_AT_1_PER_CENT),
    }


def test_a_blank_is_found_from_a_row_that_a_filter_hides(calculate):
    assert calculate({"A19": "b", "A20": "=" + STABLE_B.format(r="H1")})[20, 1] == "#VALUE!"


def test_calc_answers_for_why_when_an_argument_holds_an_error(calculate):
    why = '=SEIMEI_WHY("STABLE_R",Egypt!A1:A7,Egypt!B1:B7,Egypt!C1:C7,1)'
    assert calculate({"A1": why}, {("Egypt", "B3"): "=NA()"})[1, 1] == "#Err:504"


def test_a_cell_with_no_answer_is_not_available(calculate):
    values = calculate({"A1:A3": "=TEMPO_ADJUSTED_TFR({2000;2001;2002},{1;1;1},{30;30.5;31})"})
    assert values == {(1, 1): "#N/A", (2, 1): pytest.approx(1 / (1 - 0.5)), (3, 1): "#N/A"}


def test_a_cell_that_is_cleared_or_given_a_zero(calculate):
    formulas = {"A1": "=" + STABLE_B.format(r="B1"), "B1": 0.01}
    assert calculate(formulas, {("Out", "B1"): 0}, hard=False)[1, 1] == pytest.approx(B_AT_0)
    assert calculate(formulas, {("Out", "B1"): None}, hard=False)[1, 1] == "#VALUE!"


def test_a_blank_optional_argument_takes_its_default_beside_a_real_zero(calculate):
    call = '=LT_LX({{0;10}},{{0.02;0.1}},"mx",{nax},,,{radix})'
    values = calculate({"A1:A2": call.format(nax="H1", radix=1), "B1:B2": call.format(nax=0, radix=2)})
    assert values[2, 1] == functions.LT_LX([0, 10], [0.02, 0.1], "mx", radix=1)[1][0]
    assert values[2, 2] == pytest.approx(2 / 1.2)


def test_twin_calls_that_differ_only_in_blank_and_zero_never_guess(calculate):
    values = calculate({"A1": "=" + STABLE_B.format(r="H1"), "A2": "=" + STABLE_B.format(r=0)})
    assert values[1, 1] == "#VALUE!"
    assert values[2, 1] in ("#VALUE!", pytest.approx(B_AT_0))


def test_saved_formulas_keep_their_bare_names(calculate, office, tmp_path):  # noqa: F811
    calculate(BOTH, save_as=tmp_path / "saved.xlsx")
    assert load_workbook(tmp_path / "saved.xlsx")["Out"]["B1"].value == BOTH["B1"]


def test_the_function_wizard_has_every_function_and_argument(office):  # noqa: F811
    for name, function in registered().items():
        arguments = [(argument.name, argument.help.en) for argument in function.arguments]
        assert office.ask("wizard", name) == (function.help.en, arguments)


def test_a_dead_worker_is_started_again(calculate, office):  # noqa: F811
    def descendants(pid):
        lists = Path(f"/proc/{pid}/task").glob("*/children")
        for child in " ".join(path.read_text(encoding="ascii") for path in lists).split():
            yield int(child)
            yield from descendants(child)

    if sys.platform != "linux":
        pytest.skip("finds the worker through /proc")
    before = calculate(BOTH)
    ours = descendants(office.soffice.pid)
    [worker] = [pid for pid in ours if b"seimei_addin" in Path(f"/proc/{pid}/cmdline").read_bytes()]
    os.kill(worker, signal.SIGKILL)
    assert calculate(BOTH) == before
