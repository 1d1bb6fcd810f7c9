"""What the marriage and multistate functions add to the engine: layouts, and the places of faults."""

import math

import pytest

from seimei import InputError, functions
from seimei.engine.life_cycle import INDICATORS


def call(name, **changes):
    function = getattr(functions, name)
    return function(**{**function.example.arguments, **changes})


def test_rates_may_run_across_under_headers_in_any_spelling():
    answer = functions.MULTISTATE_LX(
        [["年齢", "0歳", "1歳", "2歳以上"]],
        ["Ｓ＞Ｍ", "s → d", "m->d", None],
        [["‰", 300, 300, 300], ["s→d", 0.1, 0.1, 0.1], [None, 0.05, 0.05, 0.05]],
        "S",
        "s",
        None,
        900,
    )
    assert answer == [["lx_s", *map(pytest.approx, (900, 600, 400))]]


def test_a_closed_last_group_has_survivors_but_no_expectancy():
    ages = ["0", "1", "2-4"]
    assert call("MULTISTATE_LX", ages=ages)[2] == [pytest.approx(40_000)]
    with pytest.raises(InputError, match="Label it as open"):
        call("MULTISTATE_EX", ages=ages)


def test_all_the_indicators_come_beside_their_names_and_a_mean_of_nothing_has_no_answer():
    rates = [[0.03, 0.01, 0, 0.02, 0.02, 0.1, 0.02, 0.01, 0.05]] * 3
    answer = dict(call("MULTISTATE_LIFE_CYCLE", rates=rates, indicator=None))
    assert tuple(answer) == INDICATORS
    assert answer["DS"] == pytest.approx(1 / 0.04)
    assert math.isnan(answer["ADV"])


def test_marriages_may_be_listed_newest_first_under_a_header():
    marriages = [1000 + 10 * i for i in range(25)]
    years = ["year", *range(2020, 1995, -1)]
    newest_first = call("MARRIAGE_DIVORCE", years=years, marriages=["marriages", *marriages[::-1]])
    assert newest_first == call("MARRIAGE_DIVORCE", marriages=marriages)


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("AGE_SPLIT", {"ages": [20, 25, 30, 35, 40, 45]}, r"ages, age 45 \(row 6\): a bare number"),
        ("AGE_SPLIT", {"totals": [900, 900, 0, 900, 900, 9]}, r"totals, age 30-34 \(row 3\): greville gives"),
        ("MARRIAGE_EX", {"divorce": [0.3, 8, 0]}, r"divorce, duration 1 \(row 2\): 8 is above 1"),
        ("MARRIAGE_LX", {"durations": [0, 1, "2+"]}, "give single years"),
        ("MARRIAGE_QX", {"marriages": [100, -1]}, r"marriages, age at marriage 31 \(row 2\): -1 is negative"),
        ("MARRIAGE_QX", {"qx": [0.1, 0.2, 1]}, r"qx, age 32\+ \(row 3\): q = 1"),
        ("MARRIAGE_DIVORCE", {"marriages": [0] + [9] * 24}, r"marriages, year 1996 \(row 1\)"),
        (
            "MULTISTATE_LX",
            {"rates": [[0.3, 0.1, 0.1], [0.3, -1, 0.1], [0.3, 0.1, 0.1]]},
            r"rates, s>d, age 1 \(",
        ),
        ("MULTISTATE_LX", {"state": "w"}, "state: 'w' is not known. Use one of: s, m"),
        ("MULTISTATE_RATES", {"last_ex": None}, "last_ex: the last group is open"),
        ("ADJUST_WIDOWED", {"deaths": [[20, -1]]}, r"deaths, age at death 50\+ \(column 2\)"),
        (
            "ADJUST_LATE_TOTAL",
            {"registered": [[80, 160, 240], [15, None, None], [5, None, None]]},
            r"registered, 2019, delay 1 \(row 2\): the count is missing",
        ),
    ],
)
def test_a_fault_is_named_with_its_place(name, changes, message):
    with pytest.raises(InputError, match=message):
        call(name, **changes)
