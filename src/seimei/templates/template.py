"""What a template is."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from seimei.engine.arrays import Flags, Floats, choice
from seimei.errors import InputError
from seimei.labels.numbers import parse_number
from seimei.model.book import Book
from seimei.model.recipe import Inputs, Recipe
from seimei.text import Text, tr

if TYPE_CHECKING:
    from seimei.inputs.recipe_builder import RecipeBuilder

EngineValues = dict[str, ArrayLike]
"""The engine's values by quantity, each in the shape of its quantity. NaN is a dash or #N/A."""
AGREEMENT = 1e-9


def agreeing(found: Floats, expected: Floats) -> Flags:
    """Where a workbook's values are the engine's."""
    return np.isclose(found, expected, rtol=AGREEMENT, atol=AGREEMENT, equal_nan=True)


class Setting(NamedTuple):
    """A choice made with `--set`: one of `words`, a number, or else any text."""

    name: str
    help: Text
    words: Sequence[str] = ()
    number: bool = False


class Demo(NamedTuple):
    """A build from files in `seimei/printed/inputs`."""

    files: Sequence[str]
    where: Mapping[str, str] = {}
    settings: Mapping[str, str] = {}


class Vectorised(NamedTuple):
    """How `batch --summary-only` answers for many groups in one call of the engine."""

    likeness: Callable[[str, Floats], NDArray[Any]]
    """From a tidy column, as (groups, ages), a row for each group that holds all that `take` decides by."""
    run: Callable[[Recipe, Inputs], tuple[EngineValues, Mapping[Text, Flags]] | None]
    """The results and each warning's outcome, from inputs with a leading axis. None if it cannot be done."""


@dataclass(frozen=True)
class Template:
    name: str
    title: Text
    needs: Text
    """The tidy columns that it takes, for `seimei templates`."""
    settings: Sequence[Setting]
    take: Callable[[RecipeBuilder], None]
    """From the files' tables to axes, facts and input values."""
    declare: Callable[[Recipe], Book]
    """The workbook. It reads only the recipe, so that a workbook can be compiled again from its Record."""
    engine: Callable[[Recipe, Inputs], EngineValues]
    """The same quantities from the engine, every headline result among them. It refuses bad input."""
    demo: Demo
    papers: Mapping[str, Demo] = field(default_factory=dict)
    """The builds that a paper prints, by their errata's `workbook`. The same inputs get an Errata sheet.

    `NAME/men` and `NAME/women` share the errata of `NAME`.
    """
    ages: str = "0..100+"
    """What `seimei new` uses without `--ages`."""
    years: str = ""
    """Likewise for `--years`. A template with years here is a series, which gains a year on rollover."""
    scopes: Callable[[Recipe], Mapping[str, Text]] | None = None
    """Whom or when each scope stands for, beyond sex and marital status. `publish` adds it to labels."""
    revision: int = 1
    """Raised when cells or formulas change. `declare` must still give each earlier revision's book."""
    kinds: Mapping[str, Text] = field(default_factory=dict)
    """What each input is about, such as fertility or mortality, by its name or its tidy column."""
    vectorised: Vectorised | None = None

    def checked(self, chosen: Mapping[str, str]) -> dict[str, str]:
        """The user's settings, in their standard spelling."""
        known = {setting.name: setting for setting in (*self.settings, *CAPTIONS)}
        settings = {}
        for name, value in chosen.items():
            if name not in known:
                raise InputError(f"{self.name} has no setting {name!r}. It has: {', '.join(known)}.", "--set")
            try:
                if known[name].number:
                    value = repr(parse_number(value)).removesuffix(".0")
                settings[name] = choice(value, name, known[name].words) if known[name].words else value
            except InputError as error:
                raise error.at(None, f"--set {name}") from None
        return settings


CAPTIONS = (
    Setting("area", tr("The area named in titles")),
    Setting("year", tr("The year named in titles")),
    Setting("source", tr("Where the data come from, as About states it")),
)
