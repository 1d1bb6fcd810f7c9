"""SMAM, and from its course the total first marriage rate with its tempo and quantum effects."""

from __future__ import annotations

from collections.abc import Iterator

from seimei.model import units
from seimei.model.blocks import Chart, Column, Table
from seimei.model.book import Book, Page
from seimei.model.quantities import Quantity
from seimei.model.recipe import Inputs, Recipe
from seimei.templates.shared.captions import subject
from seimei.templates.template import EngineValues
from seimei.templates.tempo import event_pages, levels, lexis, split
from seimei.templates.tempo.event_inputs import RATES
from seimei.templates.tempo.strands import Strand, strands_of
from seimei.text import Text, joined, tr, tr_in

TITLE = tr("Mean age at first marriage and the total first marriage rate")
_TFMR = tr("Total first marriage rate")
_HAJNAL = tr(
    "M1 is Hajnal's SMAM, with ω = 50. Everyone below the first age counts as single, and λ lies "
    "on the line between the midpoints of the groups around 50."
)
_UNITS = {"smam": units.AGE, "never": units.SHARE}


def _has_shares(recipe: Recipe) -> bool:
    return recipe.facts["given"] not in ("means", *RATES)


def _headlines(recipe: Recipe, strand: Strand) -> dict[str, tuple[str, int, Text]]:
    """For each result: its quantity, its position among the years, and its label."""
    years = levels.axes_of(recipe, strand)[-1].keys
    last = Text(f"{years[-1]}年", str(years[-1]))
    found = {
        "smam": ("mean_age", len(years) - 1, joined(levels.SMAM, last)),
        "never": ("never", len(years) - 1, joined(tr("Share who never marry"), last)),
    }
    if split.has_split(recipe, strand):
        at, period = event_pages.last_period(recipe, strand)
        found["tfmr"] = "tfr" if recipe.facts["given"] in RATES else "total", at, joined(_TFMR, period)
        found |= {
            name: (name, at, joined(label, period)) for name, label in split.LABELS.items() if name != "total"
        }
    return found


def _results(recipe: Recipe, strand: Strand) -> Iterator[Quantity]:
    years = levels.axes_of(recipe, strand)[-1].keys
    for name, (quantity, at, label) in _headlines(recipe, strand).items():
        yield strand.result(
            name,
            label,
            f"{strand.name(quantity)}[y({years[at]})]",
            2 if name == "smam" else 3,
            unit=_UNITS.get(name, units.PER_PERSON),
        )


def _charts(recipe: Recipe, strand: Strand) -> Iterator[Chart]:
    axes, form = levels.axes_of(recipe, strand), recipe.facts["given"]
    if form != "means":
        name, label = (form, levels.RATE[form]) if form in RATES else ("share_single", levels.SHARE_SINGLE)
        by_year = [Column(strand.name(name), only=lexis.spread(axes[-1].keys))]
        yield Chart(
            strand.title(recipe, label),
            axes[0],
            by_year,
            x=strand.name("mid"),
            y_title=label,
            y_format="0.00",
        )
    if split.has_split(recipe, strand):
        yield from event_pages.split_charts(recipe, strand, strand.title(recipe, _TFMR), strand.scope)
        if len(axes[-1]) > 1 and event_pages.known_years(recipe, strand):
            title = strand.title(recipe, levels.SMAM)
            yield Chart(title, axes[-1], [strand.name("mean_age")], y_title=tr_in("tempo", "Years"))


def declare(recipe: Recipe) -> Book:
    strands = strands_of(recipe)
    pages = [Page(s.sheet("Summary"), [event_pages.split_table(recipe, s, TITLE)]) for s in strands]
    for strand in strands if _has_shares(recipe) else ():
        column = Column(strand.name("share_single"), levels.SHARE_SINGLE)
        table = Table(strand.title(recipe, levels.SHARE_SINGLE), levels.axes_of(recipe, strand)[0], [column])
        pages.append(Page(strand.sheet("Single"), [table]))
    pages += event_pages.cohort_pages(recipe)
    pages.append(Page("Figures", [chart for strand in strands for chart in _charts(recipe, strand)]))
    return Book(
        TITLE,
        subject(recipe),
        lexis.SOURCE,
        [*event_pages.conventions(recipe), *[_HAJNAL] * _has_shares(recipe)],
        event_pages.quantities(recipe),
        [result for strand in strands for result in _results(recipe, strand)],
        pages,
        list(event_pages.checks(recipe)),
    )


def engine(recipe: Recipe, inputs: Inputs) -> EngineValues:
    answers: EngineValues = {}
    for strand in strands_of(recipe):
        found = split.run_split(recipe, inputs, strand)
        answers |= {strand.name(name): values for name, values in found.items()}
        for name, (quantity, at, _) in _headlines(recipe, strand).items():
            answers[f"result_{strand.name(name)}"] = found[quantity][..., at]
    return answers
