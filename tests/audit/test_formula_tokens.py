"""Formulas as spreadsheets spell them, and as they should not."""

import pytest

from seimei.auditing.formula_tokens import moved, other_files, tokens
from seimei.sheets.grid import Area


def test_case_spaces_dollars_and_marks_change_no_token():
    expected = ["SUM", "(", Area("Sato's", 1, 1, 2, 2), ")", "<=", 0.001, "&", '"A1"']
    assert tokens("=+_xlfn.sum( 'Sato''s'!$b$2:a1 )<=1E-3&\"A1\"", "Table") == expected


@pytest.mark.parametrize("formula", ['="abc', "=A1))", "=#SPILL!", "=[1", "=SUM(1}"])
def test_a_malformed_formula_is_one_token_and_stays_as_it_is(formula):
    assert len(tokens(formula, "Table")) == 1
    assert moved(formula, "Table", lambda area: None) == formula


def test_moving_keeps_the_dollars_and_leaves_text_alone():
    def down(area):
        return area._replace(top=area.top + 1, bottom=area.bottom + 1) if area.sheet == "Table" else None

    assert moved('=SUM($B$2:B5)&"B2"&Gone!A1', "Table", down) == '=SUM($B$3:B6)&"B2"&#REF!'


def test_other_files_are_named_but_not_the_add_in():
    formula = r"='C:\old\[2019.xlsx]Table'!A1+[2]Sheet1!#REF!+[1]!LT_EX(A1)+seimei.xlam!LT_EX(A1)"
    assert other_files(formula, {"[1]"}) == [r"C:\old\[2019.xlsx]", "[2]"]
