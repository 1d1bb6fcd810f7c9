"""`--against`: the inputs beside their source, and the results beside a published table."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from seimei.auditing.findings import (
    Audit,
    Effect,
    Finding,
    Spot,
    is_number,
    listed,
    printable,
    printable_text,
    same,
    spelled_apart,
)
from seimei.auditing.ours.audited_workbook import AuditedWorkbook
from seimei.auditing.ours.causes import FEWEST_TOGETHER
from seimei.auditing.ours.cells import SAVED_DIGITS
from seimei.auditing.ours.effects import Effects
from seimei.auditing.ours.reference import Figure, input_figures, own_rows, read_files, result_figures
from seimei.auditing.ours.what_if import Cells
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.rows import Rows
from seimei.labels.years import years_in
from seimei.model.captions import NAME_PREFIX
from seimei.model.quantities import decimals_needed
from seimei.readers import Reading, Table
from seimei.readers.keys import understood
from seimei.readers.options import standard_key
from seimei.readers.recorded_options import file_options
from seimei.text import joined, tr


def compare_with(audit: Audit, effects: Effects, reading: Reading) -> set[Spot]:
    """Add what differs to the audit, and return the inputs that were compared."""
    audited, recipe = effects.audited, effects.audited.layout.recipe
    tables = read_files(reading, recipe)
    files = [own_rows(table, recipe) for table in tables]
    refusals: list[InputError] = []
    inputs = input_figures(audited, files, refusals)
    taken = {recipe.inputs[name].column for name in inputs}
    results: list[list[Figure]] = []
    for table, rows in zip(tables, files, strict=True):
        results += _results(audit, effects, table, rows, taken, refusals)
        _compare_subject(audit, audited, table, rows)
    if not (inputs or results):
        if refusals:
            raise refusals[0]
        found = (
            tr("{file} has {columns}", file=table.name, columns=", ".join(map(str, table.frame.columns)))
            for table in tables
        )
        cause = tr(
            "no figure matches an input or a result of {workbook}: {found}.",
            workbook=audit.file.name,
            found=joined(*found, between="; "),
        )
        advice = tr("Check its ages and years, or say which heading a column has.")
        raise InputError(cause, "--against", remedies=[Remedy(advice, Option("--column", "NAME", "HEADING"))])
    named = printable(listed([table.name for table in tables]))
    echoes: set[Spot] = set()
    for figures in inputs.values():
        # Beside published results, an input is a printed figure too.
        decimals = decimals_needed([figure.value for figure in figures]) if results else None
        wrong = _wrong([figure._replace(decimals=decimals) for figure in figures], effects)
        for block in _blocks(wrong):
            effect = effects.of_differing_from({figure.spot: figure.value for figure in block})
            echoes |= effect.changed
            audit.findings.append(_finding(audited, "source", block, effects.present, effect=effect))
    for figures in results:
        wrong = [figure for figure in _wrong(figures, effects) if figure.spot not in echoes]
        audit.findings += [_finding(audited, "published", block, effects.present) for block in _blocks(wrong)]
    compared = {figure.spot for figures in inputs.values() for figure in figures}
    if compared:
        audit.checked.append((tr("inputs against {files}", files=named), len(compared)))
    if results:
        what = tr("results against {files}, to its printed digits", files=named)
        audit.checked.append((what, sum(map(len, results))))
    return compared


def _results(
    audit: Audit, effects: Effects, table: Table, rows: Rows, taken: set[str], refusals: list[InputError]
) -> list[list[Figure]]:
    """Match one file's columns with results. A file that the workbook was built from is not matched."""
    recipe, name = effects.audited.layout.recipe, printable(table.name)
    is_source = any(table.name == file or table.sha256 == sha256 for file, sha256 in recipe.files)
    found, unused = [], []
    for column in (column for column in table.values if column not in taken):
        parts = [] if is_source else result_figures(effects.audited, table, rows, column, refusals)
        chosen = [
            min(part, key=lambda figures: len(_wrong(figures, effects)) / len(figures)) for part in parts
        ]
        found += chosen
        left = sum(not math.isnan(value) for value in rows.values[column].tolist()) - sum(map(len, chosen))
        if left > 0:
            unused.append(f"{printable(column)} ({left:,})" if chosen else printable(column))
    if unused:
        audit.not_checked.append(
            tr(
                "Figures of {name} that were compared with no cell: {names}.",
                name=name,
                names=listed(unused, 12),
            )
        )
    return found


def _compare_subject(audit: Audit, audited: AuditedWorkbook, table: Table, rows: Rows) -> None:
    """Another year or the other sex is a finding. Areas have too many spellings, so another is a warning."""
    recipe, name = audited.layout.recipe, printable(table.name)
    is_source = any(table.sha256 == sha256 for _, sha256 in recipe.files)
    for key in ("area", "sex", "year"):
        theirs, ours = [str(value) for value in rows.distinct(key)], getattr(audited.captions, key)
        if not ours or len(theirs) != 1 or theirs == [ours] or key in recipe.axes:
            continue
        cause = tr(
            "{name} is for {theirs}, and the workbook for {ours}.",
            name=name,
            theirs=printable(theirs[0]),
            ours=printable(ours),
        )
        # A population may be that of the year before, and births or a standard those of both sexes.
        is_stated = any(str(source.where.get(key)) == theirs[0] for source in recipe.inputs.values())
        was_chosen = any(
            standard_key(option.key) == key and str(understood(key, option.value)) == theirs[0]
            for option in file_options(recipe.options)
        )
        is_as_built = (is_source or was_chosen) and ours == recipe.facts.get(key)
        if key == "year":
            contradicts = years_in(theirs[0]).isdisjoint(years_in(ours)) and not table.year_is_from_date
        else:
            contradicts = key == "sex" and {theirs[0], ours} == {"male", "female"} and not table.by_childs_sex
        if contradicts and not (is_stated or is_as_built):
            caption = audited.layout.names.get(f"{NAME_PREFIX}{key}")
            area = caption and audited.area_now(caption)
            audit.findings.append(Finding("source", area and area.sheet, area and area.address(), cause))
        else:
            audit.warnings.append(cause)


def _agrees(figure: Figure, value: object) -> bool:
    if not is_number(value):
        return False
    if figure.decimals is None:
        return math.isclose(value, figure.value, rel_tol=SAVED_DIGITS)
    return abs(value - figure.value) <= 0.5 * 10.0**-figure.decimals * (1 + 1e-6) or same(value, figure.value)


def _wrong(figures: Sequence[Figure], effects: Effects) -> list[Figure]:
    """The figures that agree neither with the workbook as it is, nor as it was before inputs were changed."""
    return [
        figure
        for figure in figures
        if not any(_agrees(figure, values.get(figure.spot)) for values in (effects.present, effects.built))
    ]


def _blocks(figures: list[Figure]) -> Iterator[list[Figure]]:
    yield from [figures] if len(figures) >= FEWEST_TOGETHER else ([figure] for figure in figures)


def _finding(
    audited: AuditedWorkbook, kind: str, figures: list[Figure], values: Cells, effect: Effect | None = None
) -> Finding:
    def distance(figure: Figure) -> float:
        value = values.get(figure.spot)
        return abs(value - figure.value) if is_number(value) else math.inf

    worst, spots = max(figures, key=distance), [figure.spot for figure in figures]
    area, origin = audited.bounds(spots), printable_text(worst.origin) if worst.origin.en else tr("the file")
    cause = tr("It differs from {origin}.", origin=origin)
    if len(figures) > 1:
        at = audited.address(worst.spot)
        cause = tr(
            "{count:,} cells differ from the file, most of all {cell} from {origin}.",
            count=len(figures),
            cell=at,
            origin=origin,
        )
    decimals = audited.decimals(worst.spot) if worst.decimals is None else worst.decimals
    shown = spelled_apart(worst.value, values.get(worst.spot), decimals)
    sheet, cell = (area.sheet, area.address()) if area else (spots[0][0], None)
    places = [now[1] for now in map(audited.now, spots) if now]
    return Finding(kind, sheet, cell, cause, audited.described(*spots), *shown, effect, places)
