"""`explain` and `compare` on workbooks that seimei did not build."""

import json
import re

import pytest
from openpyxl import load_workbook

import seimei as package
from seimei import auditing
from seimei.errors import InputError
from seimei.functions import LT_EX
from tests.support.hand_made import file_of, halving_table, put, with_calls


def lines(explanation):
    return {caption.en: words.en for caption, words in explanation.lines}


def test_explain_gives_the_formula_and_its_precedents_with_their_labels():
    told = auditing.explain(file_of(put(halving_table(), E4=0.5001)), "LT!F6")
    assert (told.what.en, lines(told)["Formula"]) == ("lx, age 2", "=F5-G5")
    assert lines(told)["With numbers"] == "=49990-24995"
    assert [step.what.en for step in told.chain][:2] == ["lx, age 1", "dx, ages 0 to 1"]
    assert {"Deaths, age 1", "Population, age 1", "lx, age 0"} <= {step.what.en for step in told.inputs}


def test_explain_gives_the_method_and_source_of_a_call_and_the_findings_behind_it():
    told = auditing.explain(file_of(put(with_calls(), E9=0.7)), "B17")
    assert (LT_EX.help.en in lines(told)["Method"], lines(told)["Source"]) == (True, LT_EX.source)
    assert [finding.cell for finding in told.findings] == ["E9"]


@pytest.mark.parametrize(
    ("cell", "words"), [("Other!A1", "no such sheet"), ("LT!Z9", "empty"), ("e0", "name one")]
)
def test_explain_refuses_what_is_no_cell(cell, words):
    with pytest.raises(InputError, match=words):
        auditing.explain(file_of(halving_table()), cell)


def moved_down(book):
    """As a spreadsheet inserts two rows at the top."""

    def rewritten(content):
        is_formula = str(content).startswith("=")
        return re.sub(r"(?<=[A-Z$])\d+", lambda row: str(int(row[0]) + 2), content) if is_formula else content

    book.cells = {(s, row + 2, column): rewritten(held) for (s, row, column), held in book.cells.items()}
    return put(book, A1="Draft")


def test_compare_lists_changed_inputs_and_formulas_past_inserted_rows():
    halved = {f"H{row}": f"=F{row}-G{row}/2" for row in range(4, 15)}
    new = moved_down(put(halving_table(), B4=3_012, G8="=E8*F8", A1="Table of life", **halved))
    result = package.compare(halving_table().content(), new.content())
    assert result.inputs == [
        {"name": "Deaths, age 0", "place": "LT!B6", "old": 2008, "new": 3012, "change": 1004}
    ]
    assert [(one["place"], one["old"], one["new"]) for one in result.formulas] == [
        ("LT!H6:H16", "=(F4+F5)/2", "=F6-G6/2")
    ]
    # With m = 1, a third survive the first year: e(0) = 2/3 + 1.5/3.
    assert [(one["old"], one["new"]) for one in result.results.values()] == [pytest.approx((1.5, 7 / 6))] * 2


def test_compare_on_the_command_line(seimei, tmp_path):
    old, new, report = (tmp_path / name for name in ("old.xlsx", "new.xlsx", "changes.xlsx"))
    old.write_bytes(halving_table().content())
    new.write_bytes(put(halving_table(), F6=40_000).content())
    run = seimei("compare", old, new, "-o", report)
    assert (run.status, "=F5-G5 -> 40000" in run.out) == (0, True)
    cells = {cell.value: cell.data_type for cell in load_workbook(report)["Formulas"][3]}
    assert (cells["=F5-G5"], cells[40_000]) == ("s", "n")
    assert json.loads(seimei("compare", old, old, "--json").out)["formulas"] == []
    assert seimei("compare", old, new, "--result", "e0").status == 2
