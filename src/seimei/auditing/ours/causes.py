"""From faulty cells to findings: those that one act made are put together, and each is put into words."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from seimei.auditing.findings import (
    NOTHING,
    Finding,
    Spot,
    is_number,
    printable,
    same,
    sentences,
    spelled,
    spelled_apart,
)
from seimei.auditing.formula_tokens import tokens
from seimei.auditing.ours.audited_workbook import AuditedWorkbook, formula_in
from seimei.auditing.ours.cells import Fault
from seimei.auditing.ours.structure import files_named
from seimei.auditing.ours.what_if import Cells
from seimei.auditing.ours.wording import CAUSES
from seimei.model.quantities import Typed
from seimei.sheets.grid import Area
from seimei.sheets.standard import CHECK_QUANTITIES
from seimei.text import Text, joined, plain, tr

_DISABLING = ("constant", "cleared", "text", "error", "formula")
FEWEST_TOGETHER = 4
_NEARLY_ALL = 0.9


def grouped(
    audited: AuditedWorkbook, faults: Sequence[Fault], expected: Cells, formulas: int
) -> Iterator[list[Fault]]:
    """Group the faults that one act made, such as a paste or a fill.

    A few wrong values among pasted right ones each get a group of their own.
    """
    alike: dict[Hashable, dict[Spot, Fault]] = {}
    pasted = {fault.spot[0] for fault in faults if fault.cause == "constant"}
    for fault in faults:
        if fault.cause == "error" and fault.spot[0] in pasted and same(expected[fault.spot], fault.found):
            # An #N/A that the template intends, pasted with the numbers around it.
            fault = fault._replace(cause="constant")
        shape = tuple(token for token in tokens(fault.formula, "") if not isinstance(token, Area))
        alike.setdefault((fault.cause, shape, fault.remark), {})[fault.spot] = fault
    for cells in alike.values():
        cause = next(iter(cells.values())).cause
        is_everywhere = cause == "no_add_in" or (cause == "constant" and len(cells) > _NEARLY_ALL * formulas)
        for block in [list(cells.values())] if is_everywhere else _blocks(cells):
            is_array = len({audited.lead(fault.spot) for fault in block}) == 1
            if len(block) < FEWEST_TOGETHER and not is_array:
                yield from ([fault] for fault in block)
                continue
            wrong = [fault for fault in block if not same(expected.get(fault.spot), fault.found)]
            if cause == "constant" and not is_array and 0 < len(wrong) < FEWEST_TOGETHER:
                yield from ([fault] for fault in wrong)
                block = [fault for fault in block if fault not in wrong]
            yield block


def _blocks(cells: dict[Spot, Fault]) -> Iterator[list[Fault]]:
    left = dict(cells)
    for start in cells:
        block = [left.pop(start)] if start in left else []
        for fault in block:
            sheet, (row, column) = fault.spot
            # One cell between them, such as a subtotal or an unchanged value, does not part a block.
            near = ((sheet, (row + i, column + j)) for i in range(-2, 3) for j in range(-2, 3))
            block += [left.pop(spot) for spot in near if spot in left]
        if block:
            yield sorted(block, key=lambda fault: fault.spot)


def finding_of(audited: AuditedWorkbook, faults: list[Fault], expected: Cells, entered: Cells) -> Finding:
    """`expected` is what each cell should hold, and `entered` what an altered formula comes to."""

    def found_in(fault: Fault) -> object:
        return entered.get(fault.spot, fault.found) if fault.formula else fault.found

    def distance(fault: Fault) -> float:
        want, found = expected.get(fault.spot), found_in(fault)
        if same(want, found):
            return 0
        return abs(found - want) / max(abs(want), abs(found)) if is_number(want) and is_number(found) else 9

    shown = max(faults, key=distance)
    spots = [fault.spot for fault in faults if fault.spot[0] == shown.spot[0]]
    cell = audited.cell(shown.spot)
    kind, cause = CAUSES[shown.cause].kind, sentences(_worded(audited, shown), shown.remark)
    want, found = expected.get(shown.spot), found_in(shown)
    if shown.cause == "record_edited" and isinstance(cell.quantity, Typed):
        want = audited.as_built(cell.quantity.of, cell.index)
    values = spelled_apart(want, found, audited.decimals(shown.spot))
    if shown.cause in ("format", "merged", "record", "input_range"):
        values = "", spelled(found, audited.decimals(shown.spot))
    elif shown.formula and (found is None or cell.role == "label"):
        values = values[0], printable(shown.formula) if cell.role == "label" else ""
    elif shown.cause == "constant" and not distance(shown):
        right = tr("It is right today, but no longer computed.")
        cause = sentences(cause, right)
    if want is None and isinstance(cell.quantity, Typed):
        values = "", values[1]
    quantities = (audited.cell(fault.spot).quantity for fault in faults)
    if shown.cause in _DISABLING and all(
        quantity and quantity.name in CHECK_QUANTITIES for quantity in quantities
    ):
        kind = "check"
        cause = sentences(tr("The check no longer works as built."), cause)
    wrong = [fault.spot for fault in faults if distance(fault)]
    if len(faults) > 1:
        cause = joined(_alike(audited, faults, shown, len(wrong)), cause, between=" ")
    what = audited.described(*(fault.spot for fault in faults))
    if shown.cause == "constant" and len(wrong) == 1:
        # To type over one cell of an array formula, its results must first be pasted as values.
        spots, what = wrong, audited.described(*wrong)
    area = audited.bounds(spots)
    assert area is not None
    places = [now[1] for now in map(audited.now, spots) if now]
    return Finding(kind, area.sheet, area.address(), cause, what, *values, places=places)


def _alike(audited: AuditedWorkbook, faults: list[Fault], shown: Fault, wrong: int) -> Text:
    spots, count = [fault.spot for fault in faults], len(faults)
    at, where = audited.address(shown.spot), tr("the workbook")
    if len({sheet for sheet, _ in spots}) == 1:
        at, where = at.rpartition("!")[2], plain(audited.address(*spots).rpartition("!")[2])
    if shown.cause not in ("constant", "formula"):
        alike = tr("{count:,} cells of {where} are alike.", count=count, where=where)
    elif wrong:
        alike = tr(
            "{count:,} cells of {where} are alike, {wrong:,} of them with a wrong value.",
            count=count,
            where=where,
            wrong=wrong,
        )
    else:
        alike = tr(
            "{count:,} cells of {where} are alike, none of them with a wrong value.", count=count, where=where
        )
    return sentences(alike, tr("At {cell}:", cell=at))


def _worded(audited: AuditedWorkbook, fault: Fault) -> Text:
    cell, spot = audited.cell(fault.spot), fault.spot
    fields = {"now": printable(fault.formula), "files": files_named(audited, fault.formula)}
    if isinstance(cell.quantity, Typed):
        given = cell.quantity.of
        fields["record"] = audited.address(audited.home(f"record_{given.full_name}", cell.index))
        limits = (("≥", given.least), ("≤", given.most))
        fields["limits"] = ", ".join(f"{sign} {limit:g}" for sign, limit in limits if limit is not None)
    elif cell.role != "label":
        fields["formula"] = printable(audited.formula_now(audited.lead(spot)))
    words = CAUSES[fault.cause].words.format(**fields)
    return sentences(words, _difference(audited, fault)) if fault.cause == "formula" else words


def _difference(audited: AuditedWorkbook, fault: Fault) -> Text:
    """Say which reference differs and how, if only one does."""
    cell, (title, place) = audited.cell(fault.spot), audited.now(fault.spot) or fault.spot
    if cell.content is None:
        return NOTHING
    ours, theirs = (
        tokens(audited.formula_now(fault.spot), title),
        tokens(fault.formula, title, audited.add_ins),
    )
    pairs = [pair for pair in zip(ours, theirs, strict=False) if pair[0] != pair[1]]
    own = audited.saved.cells(title)[place]
    if ours == theirs and formula_in(own):
        fills = getattr(own.value, "ref", None) or own.coordinate
        return tr("It now fills {cells}.", cells=fills)
    if len(ours) != len(theirs) or len(pairs) != 1:
        return NOTHING
    [(was, now)] = pairs
    if not (isinstance(was, Area) and isinstance(now, Area)) or was.sheet != now.sheet:
        return NOTHING
    cells = {"found": now.address(), "built": was.address()}
    missing = was.shape[0] * was.shape[1] - now.shape[0] * now.shape[1]
    if missing > 0:
        return tr("The range {found} is shorter than {built} by {count:,}.").format(**cells, count=missing)
    if missing < 0:
        return tr("The range {found} is longer than {built} by {count:,}.").format(**cells, count=-missing)
    return tr("It reads {found} for {built}.").format(**cells)
