"""The lines of Checks by which a workbook finds out that it has been edited. `twins` writes their cells."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from seimei.model.book import Book
from seimei.model.facts import Facts
from seimei.model.quantities import Check
from seimei.model.recipe import Recipe
from seimei.text import tr

# These are counted on the Twins sheet, so their formula here only holds the place.
ALTERED = Check(tr("Formulas that have been typed over, cleared or altered"), "0", 0)
LOGICAL = Check(tr("Inputs that are TRUE or FALSE"), "0", 0)
RETYPED = Check(tr("Inputs, or the sex in the titles, that differ from the build"), "0", 0, warning=True)
FIXED_TITLES = Check(
    tr("Titles that are typed over, and no longer follow the captions"), "0", 0, warning=True
)
VERDICT_ON_ABOUT = Check(tr("The verdict or the count of warnings on About, typed over or altered"), "0", 0)
ON_TWINS = (ALTERED, LOGICAL, RETYPED, FIXED_TITLES, VERDICT_ON_ABOUT)
"""In the order in which they end the list of checks."""
_MOST_ARGUMENTS = 200


@dataclass(frozen=True)
class BuildFacts(Facts):
    """What the checks must know of the build."""

    built_blank: bool = False
    """It was made to be typed into, so it is not known which results will have an answer."""
    no_answer: str = ""
    """The headline results that came to no number, separated by commas."""

    def into(self, recipe: Recipe) -> Recipe:
        """The recipe with these facts, in place of any that an earlier build left."""
        facts = {name: value for name, value in recipe.facts.items() if name not in vars(self)}
        self.write(facts)
        return replace(recipe, facts=facts)


def self_checks(book: Book, recipe: Recipe) -> Iterator[Check]:
    facts = BuildFacts.of(recipe)
    names = [result.name for result in book.results if result.name not in facts.no_answer.split(",")]
    if names:
        batches = (names[at : at + _MOST_ARGUMENTS] for at in range(0, len(names), _MOST_ARGUMENTS))
        missing = " - ".join([str(len(names)), *(f"COUNT({', '.join(batch)})" for batch in batches)])
        yield Check(tr("Headline results that show an error"), missing, 0, warning=facts.built_blank)
    yield from ON_TWINS
