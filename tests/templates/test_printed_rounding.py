"""A build compares its formulas with the engine once their rounding is taken off, so it must all come off."""

from dataclasses import replace

import pytest

from seimei.templates import registered, template_named
from seimei.workflows.gather import gather_bundled

# The middle band is 100 less the other two, which is the same number when nothing is rounded.
SAME_IN_OTHER_WORDS = {"stable_percent_year", "actual_percent_year"}
# Table 4 of the marriage paper counts one more year of l, and so does the cross-check of a printed workbook.
ALSO_IN_THE_CROSS_CHECK = {"l_after_compared", "sum_l_compared"}


def equations(template, recipe):
    book = template.book(recipe)
    return {
        quantity.full_name: [quantity.rule(index) for index in quantity.indices()]
        for quantity in (*book.quantities, *book.results)
    }


@pytest.mark.parametrize("name", registered())
def test_no_equation_has_the_papers_rounding_written_into_it(name):
    template = template_named(name)
    recipe = gather_bundled(template, template.demo, rounding="printed").recipe
    printed, full = equations(template, recipe), equations(template, replace(recipe, rounding="full"))
    differing = {name for name in printed if printed[name] != full.get(name)}
    assert differing <= SAME_IN_OTHER_WORDS | ALSO_IN_THE_CROSS_CHECK
