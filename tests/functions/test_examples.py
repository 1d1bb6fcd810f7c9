"""Every registered function gives its published example, and obeys the rules that all share."""

import pytest

from seimei import InputError
from seimei.functions.cells import as_rows
from seimei.functions.registry import registered

pytestmark = pytest.mark.parametrize("function", registered().values(), ids=registered())


def test_gives_its_worked_example(function):
    example = function.example
    answer, expected = as_rows(function(**example.arguments)), as_rows(example.expected)
    assert [len(row) for row in answer] == [len(row) for row in expected]
    pairs = [pair for rows in zip(answer, expected, strict=True) for pair in zip(*rows, strict=True)]
    known = [(got, wanted) for got, wanted in pairs if wanted is not None]
    assert known
    for got, wanted in known:
        assert got == (wanted if isinstance(wanted, str) else pytest.approx(wanted, abs=example.tolerance))
    assert {type(got) for got, _ in pairs} <= {float, str}


def test_has_at_most_seven_arguments_with_the_optional_ones_last(function):
    flags = [argument.optional for argument in function.arguments]
    assert flags == sorted(flags)
    assert len(flags) <= 7 + (function.family == "SEIMEI")


@pytest.mark.parametrize("fault", [None, "#N/A", "word", -2146826243, True])
def test_a_bad_cell_in_any_range_is_refused(function, fault):
    if function.family == "SEIMEI":
        assert function("STABLE_R", fault) != "OK"
        return
    for name, value in function.example.arguments.items():
        rows = as_rows(value)
        if len(rows) < 3 or not isinstance(rows[1][0], int | float):
            continue
        rows[1][0] = fault
        with pytest.raises(InputError, match=name):
            function(**{**function.example.arguments, name: rows})
