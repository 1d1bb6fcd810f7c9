"""The yearbook table of a batch: its recipe, which is quick to make, and its workbook."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from seimei.engine.arrays import Floats
from seimei.labels.areas import AREA_KEYS
from seimei.labels.sexes import SEX_NAMES
from seimei.model import blocks, units
from seimei.model.batch_results import TABLE_TEMPLATE, BatchResults, Caution, Measure, name_of
from seimei.model.book import Book
from seimei.model.quantities import Quantity
from seimei.model.recipe import Recipe
from seimei.readers import Reading, Table
from seimei.readers.recorded_options import options_to_record
from seimei.sheets.reader_wording import labels_of_inputs
from seimei.templates.template import Template
from seimei.text import COLON, COMMA, Text, clean, joined, tr, tr_in
from seimei.workflows.batch.groups import Group
from seimei.workflows.batch.outcome import Outcomes, refused, with_none
from seimei.workflows.batch.summary import Summary
from seimei.workflows.gather import Choices, PreparedInputs

MOST_FIGURES = 160_000
"""Enough for a rate, its limits and the SMR of every municipality, by sex and ten causes."""
_MOST_NOTES, _MOST_NAMED = 12, 3
_DECIMALS_IF_UNDECLARED = 5
_UNITS_IN_A_YEARBOOK: dict[Text, Text] = {
    units.rate_per(1000): tr_in("population", "per 1,000"),
    units.rate_per(10_000): tr_in("population", "per 10,000"),
    units.rate_per(100_000): tr_in("population", "per 100,000"),
    units.INDEX: tr("reference = 100"),
}
_Notes = Mapping[int, Sequence[Text]]
"""The adjustments of each group that has figures, by its number. No group has one twice."""


@dataclass(frozen=True, kw_only=True)
class Job:
    """What a batch was asked to do."""

    template: Template
    choices: Choices
    by: Sequence[str]
    reading: Reading
    tables: Sequence[Table]
    declared: Callable[[int], tuple[Recipe, Book]]
    """By the number of a group."""
    writes_table: bool


def with_table(summary: Summary, job: Job) -> Summary:
    """Add the table's recipe and, if it is wanted, its workbook. Where there can be none, a note says why."""
    if len(summary.groups) > MOST_FIGURES:
        note = tr("There is no table, as it could hold only {most:,} groups.", most=MOST_FIGURES)
        return replace(summary, table_notes=[note])
    recipe = _recipe(summary, job)
    if recipe is None or not job.writes_table:
        return replace(summary, table_recipe=recipe)
    try:
        return replace(summary, table_recipe=recipe, table=table_bytes(recipe))
    except Exception as error:  # The groups' own results are worth having without it.
        return replace(summary, table_notes=[tr("There is no table: {error}", error=refused(error).refusal)])


def table_bytes(recipe: Recipe) -> bytes:
    # The spreadsheet libraries take longer to load than a batch with `--summary-only` takes to run.
    from seimei.workflows.build import build

    return build(PreparedInputs(recipe, {})).content()


def _recipe(summary: Summary, job: Job) -> Recipe | None:
    """None if no group has a figure."""
    outcomes = summary.outcomes
    unanswered = tuple(sorted({*outcomes.refusals, *outcomes.failures}))
    answered = np.delete(np.arange(len(summary.groups)), list(unanswered))
    headlines = [
        (name, result)
        for name, result in summary.headlines.items()
        if np.isfinite(outcomes.figures[name][answered]).any()
    ]
    if not headlines:
        return None
    kept = MOST_FIGURES // len(summary.groups)
    adjusted = {number: outcomes.notes[number] for number in answered.tolist()}
    examples = {number: job.declared(number) for number in _examples(summary.groups, adjusted)}
    books = {number: book for number, (_, book) in examples.items()}
    first, book = next(iter(examples.values()))
    labels = defaultdict(lambda: book.title, {one.full_name: one.label for one in book.quantities})
    results = BatchResults(
        template=job.template.name,
        title=book.title,
        source=book.source,
        conventions=_shared(summary.groups, {number: one.conventions for number, one in books.items()}),
        table_notes=_shared(summary.groups, {number: _table_notes(one) for number, one in books.items()}),
        by=tuple(job.by),
        input_files={name: clean(file.name) for name, file in job.reading.inputs.items()},
        input_labels=labels_of_inputs(first, labels),
        groups=tuple(summary.groups),
        refused=unanswered,
        measures=tuple(
            _measure(name, result, outcomes.figures[name], unanswered) for name, result in headlines[:kept]
        ),
        cautions=tuple(_cautions(outcomes)),
    )
    notes = list(_adjustments(summary.groups, adjusted))
    if left_out := [result.full_label or result.label for _, result in headlines[kept:]]:
        notes.append(tr("Left out, for want of room: {names}.", names=joined(*left_out, between=COMMA)))
    return Recipe(
        TABLE_TEMPLATE,
        revision=1,
        rounding=job.choices.rounding,
        lang=job.choices.lang,
        settings=job.choices.settings,
        facts=_subject(summary.groups[0], [recipe for recipe, _ in examples.values()], job.choices.settings),
        options={name: clean(value) for name, value in options_to_record(job.reading, job.tables).items()},
        files=first.files,
        notes=tuple(notes),
        warnings=tuple(_unmet_totals(summary)),
        batch=results,
    )


def _measure(name: str, result: Quantity, found: Floats, unanswered: Sequence[int]) -> Measure:
    figures = np.where(np.isfinite(found), found, np.nan)
    figures[list(unanswered)] = np.nan
    unit = units.scaled(result.unit_at(()) or units.NUMBER, result.usual_scale)
    return Measure(
        name=name,
        label=result.full_label or result.label,
        scale=result.usual_scale,
        unit=_UNITS_IN_A_YEARBOOK.get(unit, Text(*unit)),
        decimals=_decimals(result, figures),
        figures=tuple(with_none(figures)),
    )


def _decimals(result: Quantity, figures: Floats) -> int:
    """As officially printed, or else as its own workbook shows it. A count of whole people has none."""
    if result.unit in (units.PERSONS, units.EVENTS) and not (figures % 1 > 0).any():
        return 0
    digits = result.printed.digits if result.printed else result.decimals
    own = _DECIMALS_IF_UNDECLARED if digits is None else result.digits(digits, ())
    return max(0, own - round(math.log10(result.usual_scale)))


def _examples(groups: Sequence[Group], notes: _Notes) -> list[int]:
    """The groups whose workbooks speak for all: of each sex, the first and the one that was most adjusted."""
    of_sex = defaultdict(list)
    for number in notes:
        of_sex[groups[number].get("sex")].append(number)
    most_adjusted = (max(own, key=lambda n: len(notes[n])) for own in of_sex.values())
    return sorted({*(own[0] for own in of_sex.values()), *most_adjusted})


def _table_notes(book: Book) -> list[Text]:
    tables = (block for page in book.pages for block in page.blocks if isinstance(block, blocks.Table))
    printed = {note for table in tables for note in table.notes}
    return [text for text in book.conventions if text in printed]


def _shared(groups: Sequence[Group], texts: Mapping[int, Sequence[Text]]) -> tuple[Text, ...]:
    """The texts that all these groups have, and then those that all of one sex have."""

    def in_all(lists: Sequence[Sequence[Text]]) -> list[Text]:
        return [text for text in lists[0] if all(text in own for own in lists)] if lists else []

    of_all, by_sex = in_all(list(texts.values())), []
    for sex, name in SEX_NAMES.items():
        of_sex = in_all([own for number, own in texts.items() if groups[number].get("sex") == sex])
        by_sex += [joined(name, text, between=COLON) for text in of_sex if text not in of_all]
    return (*of_all, *by_sex)


def _subject(group: Group, examples: Sequence[Recipe], settings: Mapping[str, str]) -> dict[str, str]:
    """The area, the sex and the year for the titles. For a key that parts the groups, only a setting."""
    parting = {"area" if key in AREA_KEYS else key for key in group}
    subject = {}
    for key in ("area", "sex", "year"):
        found = {settings.get(key)} if key in parting else {one.facts.get(key) for one in examples}
        if len(found) == 1 and (words := found.pop()):
            subject[key] = words
    return subject


def _cautions(outcomes: Outcomes) -> Iterator[Caution]:
    """Each warning, with the groups that have it, but for those that have no figures."""
    groups = defaultdict(list)
    for number in sorted(outcomes.warnings.keys() - outcomes.failures.keys()):
        for text in dict.fromkeys(outcomes.warnings[number]):
            groups[text].append(number)
    return (Caution(words=words, groups=tuple(numbers)) for words, numbers in groups.items())


def _adjustments(groups: Sequence[Group], notes: _Notes) -> Iterator[Text]:
    """The commonest first. One that is not for every group says whom it is for."""
    found = Counter(chain.from_iterable(notes.values()))
    for note, count in found.most_common(_MOST_NOTES):
        if count == len(notes):
            yield note
        elif count <= _MOST_NAMED:
            names = (name_of(groups[number]) for number, own in notes.items() if note in own)
            yield tr("{note} (For {groups}.)", note=note, groups=joined(*names, between=COMMA))
        else:
            yield tr("{note} (For {count:,} of the groups.)", note=note, count=count)
    if len(found) > _MOST_NOTES:
        yield tr("Some groups have further adjustments of their own.")


def _unmet_totals(summary: Summary) -> Iterator[Text]:
    if count := sum(total.outcome == "differs" for total in summary.totals):
        yield tr("In the data, the areas do not add up to {count:,} of their totals.", count=count)
