"""The workbooks that are shipped beside the demos: blank ones to paste into, and further examples."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from seimei.templates import template_named
from seimei.templates.template import Demo
from seimei.workflows.build import Built, build
from seimei.workflows.gather import Choices, gather_bundled
from seimei.workflows.new import new


class Blank(NamedTuple):
    template: str
    ages: str
    settings: Mapping[str, str] = {}


# The age groups of Japan's vital statistics, census, standard population and health survey.
BLANKS = {
    "life-table": Blank("life-table", "0-4,5-9,...,100+"),
    "life-table-with-age-0": Blank("life-table", "0,1,5,10,...,100+"),
    "life-table-single-ages": Blank("life-table", "0..100+"),
    "standardised-rates": Blank("standardised-rates", "0-4,5-9,...,95+", {"standard": "japan-2015"}),
    "smr": Blank("standardised-rates", "0-4,5-9,...,85+", {"standard": "none"}),
    "fertility": Blank("fertility", "15-19,20-24,...,45-49"),
    "healthy-life": Blank("healthy-life", "0-4,5-9,...,85+", {"given": "counts"}),
    "headship": Blank("headship", "0-4,5-9,...,85+", {"given": "counts"}),
}
_SKELETON = Demo(files=["japan-1985-2000-males.csv"], where={"year": "2000"}, settings={"method": "skeleton"})


def blank_workbook(name: str, lang: str) -> Built:
    template, ages, settings = BLANKS[name]
    return new(template_named(template), Choices(settings, lang=lang), ages)


def ready_made(lang: str = "both") -> Iterator[tuple[str, Built]]:
    """Each workbook with its path inside the demo's folder. `lang` is that of the examples."""
    for name in BLANKS:
        for language in ("ja", "en"):
            yield f"blank/{language}/{name}.xlsx", blank_workbook(name, language)
    life_table, multistate = template_named("life-table"), template_named("multistate")
    for name, flavour in (("skeleton", "formulas"), ("skeleton-addin", "addin")):
        yield f"examples/{name}.xlsx", build(gather_bundled(life_table, _SKELETON, flavour, "full", lang))
    for sex in ("female", "male"):
        every_year = multistate.papers[f"ikenoue/{sex}"]._replace(where={"sex": sex})
        prepared = gather_bundled(multistate, every_year, "formulas", "printed", lang)
        yield f"examples/multistate-{sex}.xlsx", build(prepared)
