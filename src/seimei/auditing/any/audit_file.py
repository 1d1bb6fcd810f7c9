"""The audit of a file that seimei did not build, and of the sheets that were added to one that it did."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

from openpyxl.utils import coordinate_to_tuple

from seimei.auditing.any.checks.breaks import broken_runs
from seimei.auditing.any.checks.calls import misfitting_arrays, refused_calls
from seimei.auditing.any.checks.demography import check_identities
from seimei.auditing.any.checks.errors import arising_errors, cycles, written_errors
from seimei.auditing.any.checks.operands import Operands
from seimei.auditing.any.checks.quoted_results import (
    pasted_copies,
    wrong_expectancies,
    wrong_fertility_totals,
)
from seimei.auditing.any.checks.ranges import ShortRanges
from seimei.auditing.any.checks.stale import RECOMPUTED, stale_values
from seimei.auditing.any.checks.structure import hidden_cells, links
from seimei.auditing.any.checks.totals import altered_totals
from seimei.auditing.any.inspection import Inspection, some
from seimei.auditing.any.meanings import symbols_in
from seimei.auditing.any.model.read_cells import read_cells
from seimei.auditing.any.model.workbook import AnyWorkbook
from seimei.auditing.any.printed_tables import PrintedTables
from seimei.auditing.any.to_findings import findings_of
from seimei.auditing.findings import Audit, Finding, Spot, is_number, listed, printable
from seimei.errors import InputError, Option, Remedy
from seimei.files import NamedBytes
from seimei.labels.spelling import squeezed
from seimei.readers import Reading
from seimei.text import joined, tr, tr_count

# With fewer formulas than this, or a smaller share of the figures, "No findings" would mislead.
_FEWEST_CHECKED, _LEAST_SHARE = 5, 0.02


@dataclass(kw_only=True)
class AnyAudit(Audit):
    workbook: AnyWorkbook | None
    """None for a text file, or a workbook in another format than .xlsx."""


def audit_any(file: NamedBytes, reading: Reading) -> AnyAudit:
    """Raises `InputError` if there are no findings only because next to nothing could be checked."""
    cells = read_cells(file)
    if cells is None:
        printed = PrintedTables(reading.table_of(file))
        audit = AnyAudit(file, printed.title, encoding=reading.encoding, workbook=None)
        _add_printed(audit, [printed])
        audit.not_checked.append(
            tr(
                "Formulas, formats, hidden sheets and source data. "
                "Formulas are read only from .xlsx and .xlsm files."
            )
        )
        return audit
    workbook = AnyWorkbook(cells, _chosen_sheets(list(cells.sheets), reading, file), dict(reading.columns))
    audit, refusal = audit_workbook_model(file, workbook, reading)
    if refusal:
        raise refusal
    return audit


def audit_workbook_model(
    file: NamedBytes, workbook: AnyWorkbook, reading: Reading
) -> tuple[AnyAudit, InputError | None]:
    """The audit; and, if too little could be checked to say "No findings", why."""
    cells = workbook.cells
    tables, refusal = _printed_tables(file, reading, workbook)
    count = len(workbook.formulas)
    formulas = tr_count("A workbook of {count:,} formula", "A workbook of {count:,} formulas", count)
    title = joined(formulas if count or not tables else "", *(one.title for one in tables[:1]), between="; ")
    audit = AnyAudit(file, title, workbook=workbook)
    inspection = Inspection(workbook)
    inspection.add(links(workbook))
    inspect(inspection, audit, tables)
    if count:
        audit.findings += cells.settings.findings()
        audit.settings.append(cells.settings.described)
    if others := [printable(title) for title in cells.sheets if title not in workbook.sheets]:
        audit.not_checked.append(tr("The other sheets: {names}.", names=listed(others)))
    audit.not_checked.append(
        tr("The typed figures against their sources; formats, charts, shapes and comments.")
    )
    if cells.has_macros:
        audit.not_checked.append(tr("The macros, which were neither read nor run."))
    if audit.findings or tables or _was_enough_checked(inspection):
        return audit, None
    return audit, refusal if refusal and not count else _next_to_nothing(inspection, file)


def inspect(inspection: Inspection, audit: Audit, tables: Iterable[PrintedTables] = ()) -> None:
    """Run the checks, causes before symptoms, and add what they find to an audit."""
    workbook, tables = inspection.workbook, list(tables)
    ranges, operands = ShortRanges(workbook), Operands(inspection)
    inspection.add(written_errors(workbook))
    inspection.add(broken_runs(workbook))
    inspection.add(cycles(inspection))
    inspection.add(ranges.faults())
    inspection.add(altered_totals(workbook))
    inspection.add(pasted_copies(inspection))
    inspection.add(misfitting_arrays(workbook))
    inspection.add(operands.texts())
    inspection.add(operands.blanks())
    inspection.add(stale_values(inspection))
    inspection.add(list(arising_errors(inspection)))
    inspection.add(refused_calls(inspection))
    check_identities(inspection, {sheet for printed in tables for sheet in printed.sheets})
    inspection.add([*wrong_fertility_totals(inspection), *wrong_expectancies(inspection)])
    audit.findings += [*findings_of(inspection), *hidden_cells(workbook)]
    in_runs = sum(workbook.runs.has(spot) or spot in workbook.runs.broken_at for spot in workbook.formulas)
    audit.checked += [
        (tr("formulas, for errors, links, cycles and what they read"), len(workbook.formulas)),
        (tr("formulas, against their neighbours"), in_runs),
        (tr("sums and calls, for ranges that stop short"), len(ranges.formulas)),
        *inspection.checked.items(),
    ]
    _add_printed(audit, tables, inspection)
    _list_single_formulas(inspection)
    audit.not_checked += inspection.not_checked
    audit.warnings += inspection.warnings


def _add_printed(audit: Audit, tables: list[PrintedTables], inspection: Inspection | None = None) -> None:
    tests = inspection.identities.copy() if inspection else Counter()
    for printed in tables:
        audit.findings += [one for one in printed.findings if not (inspection and _is_echo(one, inspection))]
        audit.not_checked += printed.not_checked()
        audit.warnings += printed.warnings
        tests.update(printed.tests)
    audit.checked += [
        (tr_count("age for {identity}", "ages for {identity}", count, identity=text), count)
        for text, count in tests.items()
    ]


def _is_echo(finding: Finding, inspection: Inspection) -> bool:
    """Whether the figure is wrong only because of a fault that the formulas have shown."""
    if not (inspection.blamed and finding.sheet and finding.cell):
        return False
    spot = finding.sheet, coordinate_to_tuple(finding.cell)
    return not inspection.blamed.isdisjoint([spot, *inspection.workbook.graph.ancestors([spot])])


def _list_single_formulas(inspection: Inspection) -> None:
    workbook = inspection.workbook
    cleared = inspection.blamed | inspection.vouched
    single = [spot for spot in workbook.formulas if not workbook.runs.has(spot) and spot not in cleared]
    if single:
        inspection.not_checked.append(
            tr_count(
                "Whether {count:,} formula is the right one, as it has no like neighbours and no identity "
                "tests it: {cells}.",
                "Whether {count:,} formulas are the right ones, as they have no like neighbours and no "
                "identity tests them: {cells}.",
                len(single),
                cells=some(single, 12),
            )
        )


def _chosen_sheets(titles: list[str], reading: Reading, file: NamedBytes) -> list[str] | None:
    if reading.sheet is None:
        return None
    chosen = [title for title in titles if title.casefold().strip() == reading.sheet.casefold().strip()]
    if not chosen:
        # The reader knows other ways to name a sheet, and has the words for one that is not there.
        table = reading.table_of(file)
        return [table.cell(table.numbers.index[0], table.values[0])[0] or ""]
    return chosen


def _printed_tables(
    file: NamedBytes, reading: Reading, workbook: AnyWorkbook
) -> tuple[list[PrintedTables], InputError | None]:
    """The tables of typed figures, as the reader finds them; and why it found none in the file as a whole."""
    refusal = None
    is_directed = bool(reading.where or reading.layouts)
    if not workbook.formulas or is_directed:
        try:
            return [PrintedTables(reading.table_of(file))], None
        except InputError as error:
            if is_directed or reading.columns:
                raise
            refusal = error
    headings = {
        squeezed(value) for value in workbook.values.values() if reading.columns and isinstance(value, str)
    }
    for name, heading in reading.columns.items():
        if not any(squeezed(heading) in words for words in headings):
            raise InputError(tr("no column is headed {heading!r}.", heading=heading), f"--column {name}")
    tables = []
    for title in _sheets_of_typed_tables(workbook, bool(reading.columns)):
        try:
            tables.append(PrintedTables(replace(reading, files=[file], sheet=title).table(0)))
        except InputError:
            # Its tables are still tested, as the model of the workbook has them.
            continue
    return tables, refusal


def _sheets_of_typed_tables(workbook: AnyWorkbook, has_named_columns: bool) -> list[str]:
    computed = set()
    for table in workbook.tables.all:
        known = [measure for measure in table.measures if workbook.symbols.get(measure, "D") not in "DPBu"]
        if 2 * sum(measure.is_computed for measure in known) >= len(known) > 0:
            computed.add(table.sheet)
    symbols: dict[str, set[str | None]] = {title: set() for title in workbook.sheets if title not in computed}
    for (sheet, _), value in workbook.cells.stored.items():
        if sheet in symbols and isinstance(value, str):
            symbols[sheet].update(symbols_in(value))
    return [
        title
        for title, found in symbols.items()
        if has_named_columns or (len(found - {None}) > 1 and found - {None, "D", "P", "B", "u"})
    ]


def _was_enough_checked(inspection: Inspection) -> bool:
    workbook = inspection.workbook
    if inspection.identities or inspection.checked[RECOMPUTED]:
        return True
    figures = sum(
        is_number(value) for (sheet, _), value in workbook.values.items() if sheet in workbook.sheets
    )
    checked = len(_checked_formulas(workbook))
    return checked >= max(_FEWEST_CHECKED, _LEAST_SHARE * figures, len(workbook.formulas) / 10)


def _checked_formulas(workbook: AnyWorkbook) -> list[Spot]:
    confirmed = workbook.recalculation.confirmed
    return [spot for spot in workbook.formulas if spot in confirmed or workbook.runs.has(spot)]


def _next_to_nothing(inspection: Inspection, file: NamedBytes) -> InputError:
    cause = tr(
        "next to nothing in it could be checked. Of its formulas, {checked:,} of {count:,} could be "
        "recalculated or compared with their neighbours, and no table in it has "
        "columns that an identity links.",
        checked=len(_checked_formulas(inspection.workbook)),
        count=len(inspection.workbook.formulas),
    )
    remedy = Remedy(tr("Say which heading a column has."), Option("--column", "lx", "HEADING"))
    return InputError(cause, file.name, remedies=[remedy])
