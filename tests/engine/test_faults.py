"""The fields by which outer layers reword the engine's advice."""

import pytest

from seimei.engine.arrays import require, require_last
from seimei.engine.life_table import life_table
from seimei.engine.marriage import marriage_table, spouse_mortality
from seimei.engine.skeleton import skeleton
from seimei.errors import InputError
from seimei.text import Text


def refusal(method, *arguments, **keywords):
    with pytest.raises(InputError) as caught:
        method(*arguments, **keywords)
    return caught.value


def offered(error):
    return [[str(option) for option in remedy.options] for remedy in error.remedies]


def test_a_cause_is_filled_in_in_both_languages_and_only_when_the_check_fails():
    cause = Text("{state}は{value}", "{value} in {state}")
    require([True], "rates", cause, [1])
    error = refusal(require, [True, False], "rates", cause, [1, 0.25], state="{s}")
    assert (error.cause_text, error.position) == (Text("{s}は0.25", "0.25 in {s}"), (1,))
    error = refusal(require_last, [True, False], "rates", Text("{state}", "{state}"), 5, state="s", kind="k")
    assert (error.cause, error.position, error.kind) == ("s", (1, 4), "k")


def test_advice_to_give_an_argument_is_a_remedy_of_its_own():
    assert offered(refusal(life_table, [0, 5], qx=[0.1, 0.2])) == [["last_ex"]]
    assert offered(refusal(life_table, [0, 5], qx=[0.1, 0.2], last_width=5)) == [[], ["last_ex"]]


def test_faults_that_outer_layers_tell_apart_have_a_kind():
    assert refusal(life_table, [0, 1, 2, 3], [5, 6, 7, 8]).kind == "rates_too_high"
    assert refusal(marriage_table, [0, 1], [0.5, 0], [0.5, 0], [0, 0]).kind == "nobody_left"
    assert refusal(spouse_mortality, [0], [20, 21], [1, 1], [20, 21], [0.1, 0.1]).kind == "ends_too_early"


def test_a_caller_who_gave_counts_gets_advice_about_counts():
    error = refusal(skeleton, [0, 1, 2, 3], [5, 6, 7, 8], [1] * 4)
    assert error.argument == "deaths"
    assert error.cause.endswith("population swapped? Is the population in thousands?")
    assert offered(refusal(skeleton, [0, 5], [1, 1], [100, 100], last_width=5)) == [[]]
