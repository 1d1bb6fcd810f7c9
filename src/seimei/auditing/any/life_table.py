"""The audit of a life table that someone else made, in a workbook or a text file."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from seimei.auditing.any.identities import COLUMNS
from seimei.auditing.any.misprints import At, Misprint, Printed
from seimei.auditing.findings import (
    NOTHING,
    Audit,
    Finding,
    listed,
    printable,
    printable_text,
    sentences,
    spelled,
)
from seimei.auditing.printed_digits import printed_decimals
from seimei.errors import InputError, Option, Remedy
from seimei.files import NamedBytes
from seimei.labels.ages import age_groups
from seimei.readers import UNKNOWN, Reading, Table
from seimei.readers.layout import LAYOUT_REMEDIES
from seimei.templates.shared.life_table import columns
from seimei.text import COLON, COMMA, Text, joined, plain, tr, tr_count


def audit_life_table(file: NamedBytes, reading: Reading) -> Audit:
    table = reading.table_of(file)
    names = {symbol: column for symbol, column in COLUMNS.items() if column in table.values}
    if "age" not in table.keys or len(names) < 2:
        cause = tr(
            "seimei did not build it (it has no Record sheet), and it is no life table, which needs ages and "
            "two of {needed}. It has {found}.",
            needed=", ".join(COLUMNS.values()),
            found=listed(list(map(str, table.frame.columns)), 12),
        )
        remedy = Remedy(tr("Say which heading a column has."), Option("--column", "lx", "HEADING"))
        raise InputError(cause, file.name, remedies=[remedy, *LAYOUT_REMEDIES])
    frame = table.frame[table.frame["age"] != UNKNOWN].dropna(subset=list(names.values()), how="all")
    keys = [key for key in table.keys if key != "age"]
    groups = [part for _, part in frame.groupby(keys, sort=False, dropna=False)] if keys else [frame]
    pages = [_LifeTable(table, part, names, keys) for part in groups]
    title = tr_count("{count:,} life table", "{count:,} life tables", len(pages))
    audit = Audit(file, joined(title, ", ".join(names.values()), between=COLON))
    audit.encoding = reading.encoding
    audit.warnings += table.warnings
    tests: dict[str, int] = {}
    for page in pages:
        audit.findings += page.findings()
        for identity, rows in page.printed.tested.items():
            tests[identity.text] = tests.get(identity.text, 0) + int(rows.sum())
    if not (tests or audit.findings):
        cause = tr(
            "seimei did not build it (it has no Record sheet), and no identity links its columns, {columns}.",
            columns=", ".join(names.values()),
        )
        raise InputError(cause, file.name)
    audit.checked += [
        (tr_count("age for {identity}", "ages for {identity}", count, identity=text), count)
        for text, count in tests.items()
    ]
    audit.not_checked += _unchecked(table, pages, names)
    return audit


def _unchecked(table: Table, pages: list[_LifeTable], names: dict[str, str]) -> Iterator[Text]:
    for name, column in names.items():
        left = [(page, row) for page in pages for row in np.flatnonzero(~page.printed.checked(name)).tolist()]
        if left:
            page, row = left[0]
            yield tr_count(
                "{count:,} cell of {column}, empty or in no equation: first {first}.",
                "{count:,} cells of {column}, empty or in no equation: first {first}.",
                len(left),
                column=column,
                first=printable_text(table.origin(page.labels[row], column)),
            )
    if others := [printable(column) for column in table.values if column not in names.values()]:
        yield tr("The other columns: {names}.", names=listed(others, 12))
    yield tr(
        "Formulas, formats, hidden sheets and source data. seimei did not build this file, so only "
        "its figures were read."
    )


class _LifeTable:
    """One life table of the file."""

    def __init__(self, table: Table, frame: Any, names: dict[str, str], keys: list[str]) -> None:
        self.table, self.names = table, names
        self.labels, self.ages = frame.index.tolist(), frame["age"].tolist()
        self.whose = printable(", ".join(str(frame[key].iloc[0]) for key in keys))
        figures = {name: frame[column].to_numpy(dtype=np.float64) for name, column in names.items()}
        self.decimals = {
            name: printed_decimals(table, self.labels, names[name], figures[name]) for name in names
        }
        try:
            groups = age_groups(self.ages)
        except InputError as error:
            raise error.at(plain(self.whose) if self.whose else None, table.name, ()) from None
        is_open = groups.last_width == np.inf or ("q" in figures and figures["q"][-1] == 1)
        widths = np.append(np.diff(groups.bounds), np.inf if is_open else np.nan)
        self.printed = Printed(np.array(groups.bounds), widths, figures, self.decimals)

    def findings(self) -> Iterator[Finding]:
        for identity, rows in self.printed.unfit:
            ages = listed([self.ages[row] for row in rows])
            cause = tr(
                "{identity} fails at {count:,} ages: {ages}. Check what the columns mean, their units, "
                "and whether one has slipped by a row.",
                identity=identity.text,
                count=len(rows),
                ages=ages,
            )
            sheet, cell = self._cell((identity.terms[0][0], rows[0]))
            yield Finding("identity", sheet, cell, cause, plain(self.whose))
        yield from map(self._finding, sorted(self.printed.misprints(), key=lambda found: found.at[1]))

    def _cell(self, at: At) -> tuple[str | None, str]:
        return self.table.cell(self.labels[at[1]], self.names[at[0]])

    def _shown(self, at: At, value: float) -> str:
        return spelled(value, int(self.decimals[at[0]][at[1]]))

    def _finding(self, misprint: Misprint) -> Finding:
        at, (name, row) = misprint.at, misprint.at
        label, age = joined(columns.COLUMNS[name].label, self.names[name], between=" "), self.ages[row]
        what = joined(label, tr("age {age}", age=age), self.whose, between=COMMA)
        broken = "; ".join(dict.fromkeys(identity.text for identity, _ in misprint.breaks))
        cause = tr("By more than rounding, it breaks {identities}.", identities=broken)
        least, most = self._shown(at, misprint.least), self._shown(at, misprint.most)
        room = NOTHING
        if np.isnan(misprint.least):
            expected = ""
            room = tr("No one figure here mends that, so check its neighbours too.")
        elif misprint.fit is None:
            expected = f"{least} – {most}" if np.isfinite(misprint.most) else f"≥ {least}"
        else:
            expected = self._shown(at, misprint.fit)
            if least != most:
                room = tr("Anything from {least} to {most} would fit.", least=least, most=most)
        rivals = listed(
            [f"{self._cell(other)[1]} = {self._shown(other, fit)}" for other, fit in misprint.rivals]
        )
        instead = NOTHING
        if rivals:
            instead = tr("The table would also fit with {rivals} instead.", rivals=rivals)
        found = self._shown(at, misprint.printed)
        return Finding("identity", *self._cell(at), sentences(cause, room, instead), what, expected, found)
