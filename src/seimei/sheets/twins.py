"""The Twins sheet, on which a workbook works out each of its formulas a second time.

A twin is 0 while the cell that it watches is sound, and otherwise that cell's address. All are 0 in a new
workbook, so seimei never evaluates them. They follow from the other sheets, so no declaration stores them.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from seimei.model.captions import NAME_PREFIX, Captions
from seimei.model.quantities import Check, Index
from seimei.sheets import self_checks
from seimei.sheets.canvas import Canvas
from seimei.sheets.formula import literal
from seimei.sheets.grid import DASH, Area, Cell, Layout, Place, Sheet, Style, address
from seimei.sheets.resolve import call_text
from seimei.sheets.standard import VERDICT, inputs_of
from seimei.text import tr, tr_in

TWINS = "Twins"
MOST_TWINS = 30_000
"""A workbook with more formulas than this only counts them. With more inputs, it compares whole ranges."""
FIRST_TWIN_COLUMN = 4
_TWINS_A_ROW = 1000
_LONGEST_FORMULA = 3900
_TWIN = Style("data")
_WHERE = tr("First such cell")
_TEXT = re.compile(r'("[^"]*")')
_OWN_REFERENCE = re.compile(r"(?<![\w.!:$])(?=\$?[A-Z]{1,3}\$?\d+(?![\w(!]))")
# A constant, a copy, the guard of an input, or a choice between 1 and 0: none has a rounding error.
_EXACT = re.compile(r"[\w!$.]+|IF\(.*,(?:1,0|0,1)\)|IF\(ISNUMBER\(([\w!$]+)\),\1,NA\(\)\)")
_INNERMOST = re.compile(r"\([^()]*\)")
_Rows = dict[str, list[str]]
"""Twins' formulas, by the sheet that they watch."""


def place_twins(layout: Layout) -> None:
    """Add the sheet, and connect Checks to it. Every other formula must have been written."""
    checks = layout.quantities["check_value"].shape[0]
    numbers = {
        check: number for number, check in enumerate(self_checks.ON_TWINS, checks - len(self_checks.ON_TWINS))
    }
    on_about = _detach_about(layout, checks)
    # A twin of a cell that depends on the twins would be a circular reference.
    unwatched = {("About", place) for place in on_about}
    homes: list[tuple[str, Index]] = [(VERDICT, ()), ("check_warnings", ())]
    homes += [(name, (n,)) for name in ("check_value", "check_status") for n in numbers.values()]
    unwatched |= {(layout.homes[name].sheet, layout.homes[name].place(index)) for name, index in homes}
    watched = {name: _formula_places(sheet, unwatched) for name, sheet in layout.sheets.items()}
    inputs = [given.full_name for given in inputs_of(layout.book)]
    is_small = sum(map(len, watched.values())) <= MOST_TWINS
    has_few_inputs = sum(len(layout.equations[name]) for name in inputs) <= MOST_TWINS
    twins_of = _twins if is_small else _counts
    titles = {name: [f"{name}!{address(p)}" for p in sheet.titles] for name, sheet in layout.sheets.items()}
    rows: dict[Check, _Rows] = {
        self_checks.ALTERED: {name: list(twins_of(layout.sheets[name], at)) for name, at in watched.items()},
        self_checks.LOGICAL: {"Input": list(_logical_inputs(layout, inputs)) if has_few_inputs else []},
        self_checks.RETYPED: {"Input": list(_retyped_inputs(layout, inputs, has_few_inputs))},
        self_checks.FIXED_TITLES: {
            tr("Titles").shown(layout.recipe.lang, " "): [
                _twin(cell, f"_xlfn.ISFORMULA({cell})") for cells in titles.values() for cell in cells
            ]
        },
        self_checks.VERDICT_ON_ABOUT: {"About": list(_twins(layout.sheets["About"], on_about))},
    }
    canvas = _start_sheet(layout, is_small)
    _add_where_column(layout)
    for check, by_sheet in rows.items():
        canvas.paragraph(check.label, "section")
        first = canvas.row
        for name, twins in by_sheet.items():
            for start in range(0, len(twins), _TWINS_A_ROW):
                _place_row(canvas, name, twins[start : start + _TWINS_A_ROW])
        if canvas.row > first:
            _connect(layout, numbers[check], first, canvas.row - 1)
    canvas.sheet.last_row = canvas.row - 1


def _detach_about(layout: Layout, checks: int) -> list[Place]:
    """About works out its verdict from all the checks but the last, so that the last can watch About."""
    statuses = layout.homes["check_status"].area((0,), (checks - 2,)).absolute()
    passed, warned = (f'COUNTIF({statuses},"{word}")' for word in ("OK", "WARN"))
    formulas = {VERDICT: f'=IF({passed}+{warned}={checks - 1},"PASS","FAIL")', "check_warnings": f"={warned}"}
    places = []
    for place, cell in layout.sheets["About"].cells.items():
        if cell.quantity and cell.quantity.name in formulas:
            cell.content = formulas[cell.quantity.name]
            places.append(place)
    return places


def _formula_places(sheet: Sheet, unwatched: set[tuple[str, Place]]) -> list[Place]:
    """Column by column. A title may be typed over, so it is left out."""
    places = (
        place
        for place, cell in sheet.cells.items()
        if (cell.role in ("formula", "call") or (cell.live and place not in sheet.titles))
        and (sheet.name, place) not in unwatched
    )
    return sorted(places, key=itemgetter(1, 0))


def _twin(cells: str, is_sound: str) -> str:
    return f'=IF({is_sound},0,"{cells}")'


def _twins(sheet: Sheet, places: Iterable[Place]) -> Iterator[str]:
    prefix = f"{sheet.name}!"
    for place in places:
        cell = sheet.cells[place]
        if cell.call is None:
            here, formula = (
                prefix + address(place),
                _from_elsewhere(str(cell.live or cell.content)[1:], prefix),
            )
            has_formula = f"_xlfn.ISFORMULA({here})"
            is_short = len(formula) <= _LONGEST_FORMULA
            yield _twin(here, f"AND({has_formula},{_agrees(here, formula)})" if is_short else has_formula)
        elif cell.content is not None:
            here, call = prefix + cell.call.area.address(), call_text(cell.call, seen_from=TWINS)[1:]
            yield "{" + _twin(here, f"AND(_xlfn.ISFORMULA({here}),{_equals(here, call)})") + "}"


def _from_elsewhere(formula: str, prefix: str) -> str:
    """The formula with its sheet's name before each reference that has none."""
    if '"' not in formula:
        return _OWN_REFERENCE.sub(prefix, formula)
    return "".join(p if p.startswith('"') else _OWN_REFERENCE.sub(prefix, p) for p in _TEXT.split(formula))


def _equals(cell: str, formula: str) -> str:
    """Any error equals any other."""
    return f'IFERROR({cell},"#")=IFERROR({formula},"#")'


def _agrees(cell: str, formula: str) -> str:
    """Numbers agree to twelve digits. A power of ten is the one spelling that no spreadsheet changes."""
    if _EXACT.fullmatch(formula):
        return _equals(cell, formula)
    # A 0, a word or an error has no ratio, and is compared as it is.
    # Excel makes a sum that is nearly 0 exactly 0, but only as a formula's last step, which here it is not.
    without_ratio = _equals(cell, f"ROUND({formula},6)" if _ends_in_a_sum(formula) else formula)
    return f"IFERROR(ABS(({formula})/{cell}-1)<1/10^12,{without_ratio})"


def _ends_in_a_sum(formula: str) -> bool:
    while "(" in formula and (shorter := _INNERMOST.sub("x", formula)) != formula:
        formula = shorter
    return "+" in formula or "-" in formula[1:]


def _counts(sheet: Sheet, places: Sequence[Place]) -> Iterator[str]:
    """One formula for each unbroken run down a column, which counts the cells that hold a formula."""
    for _, run in groupby(enumerate(places), lambda pair: (pair[1][1], pair[1][0] - pair[0])):
        cells = [place for _, place in run]
        here = _named(Area(sheet.name, *cells[0], *cells[-1]))
        yield _twin(here, f"SUMPRODUCT(--_xlfn.ISFORMULA({here}))>={len(cells)}")


def _named(area: Area) -> str:
    return f"{area.sheet}!{area.address()}"


def _cells_of(layout: Layout, name: str, one_by_one: bool) -> list[str]:
    area = layout.area(name)
    return [f"{area.sheet}!{address(place)}" for place in area.places()] if one_by_one else [_named(area)]


def _logical_inputs(layout: Layout, inputs: Iterable[str]) -> Iterator[str]:
    """LibreOffice takes TRUE for 1, and tells them apart only in one cell at a time.

    It loads a TRUE that another program wrote as the formula `=TRUE()`, in the user's own language.
    """
    for name in inputs:
        for here in _cells_of(layout, f"input_{name}", one_by_one=True):
            is_no_call = f'IFERROR(RIGHT(_xlfn.FORMULATEXT({here}),2),"")<>"()"'
            yield _twin(here, f"AND(NOT(ISLOGICAL({here})),{is_no_call})")


def _retyped_inputs(layout: Layout, inputs: Iterable[str], one_by_one: bool) -> Iterator[str]:
    """An input that was built blank, or that a blank workbook only offers, is there to be typed."""
    for name in (name for name in inputs if layout.recipe.inputs[name].decimals is not None):
        typed, built = (_cells_of(layout, f"{prefix}_{name}", one_by_one) for prefix in ("input", "record"))
        for here, recorded in zip(typed, built, strict=True):
            if one_by_one:
                yield _twin(here, f'OR({recorded}="",{here}={recorded})')
            else:
                yield _twin(here, f'SUMPRODUCT(({recorded}<>"")*({here}<>{recorded}))=0')
    # The years lived by infants who die, among others, were chosen for this sex.
    captions, sex = Captions.of(layout.recipe), layout.names[f"{NAME_PREFIX}sex"]
    if captions.sex:
        spellings = dict.fromkeys((*captions.shown("sex"), captions.sex))
        yield _twin(_named(sex), f"OR({','.join(f'{_named(sex)}={literal(one)}' for one in spellings)})")


def _start_sheet(layout: Layout, has_twins: bool) -> Canvas:
    canvas = Canvas(layout, TWINS)
    canvas.sheet.widths, canvas.sheet.block_rows = [40.0, 20.0, 32.0], [1]
    canvas.heading(tr("Twins: the workbook checks its own cells"))
    canvas.paragraph(
        tr(
            "From column D on, each cell watches one of the workbook's. It is 0 while that cell is as built, "
            "and otherwise gives the address that the cell was built at. Do not edit this sheet."
        )
    )
    if not has_twins:
        canvas.paragraph(
            tr(
                "With more than {most:,} formulas, this workbook only counts its formulas. "
                "It finds one that is typed over or cleared, but not one that is altered: run seimei audit.",
                most=MOST_TWINS,
            )
        )
    for column, heading in enumerate((tr("Sheet"), tr_in("value of a check", "Found"), _WHERE), 1):
        canvas.label((canvas.row, column), heading, "head", "Tb")
    canvas.row += 1
    return canvas


def _place_row(canvas: Canvas, watched: str, twins: Sequence[str]) -> None:
    row, cells = canvas.row, canvas.sheet.cells
    for column, twin in enumerate(twins, FIRST_TWIN_COLUMN):
        cells[row, column] = Cell("label", _TWIN, 0, live=twin)
    line = Area(TWINS, row, FIRST_TWIN_COLUMN, row, FIRST_TWIN_COLUMN + len(twins) - 1).address()
    canvas.label((row, 1), watched, "words")
    # An address, an error and a cleared twin are all not numbers.
    cells[row, 2] = Cell("label", Style("word"), 0, live=f"={len(twins)}-COUNT({line})")
    cells[row, 3] = Cell(
        "label", Style("word"), DASH, live=_first_address(line, f'IF(B{row}=0,"{DASH}",A{row}&"!")')
    )
    canvas.row += 1


def _first_address(cells: str, otherwise: str) -> str:
    return f'=IFERROR(INDEX({cells},MATCH("*!*",{cells},0)),{otherwise})'


def _add_where_column(layout: Layout) -> None:
    home = layout.homes["check_status"]
    cells = layout.sheets[home.sheet].cells
    for row in range(home.row - 1, layout.sheets[home.sheet].last_row + 1):
        rules = cells[row, home.column].style.rules
        is_heading = row < home.row
        words = _WHERE.shown(layout.recipe.lang) if is_heading else None
        cells[row, home.column + 1] = Cell(
            "label", Style("head" if is_heading else "address", rules=rules), words
        )


def _connect(layout: Layout, number: int, first: int, last: int) -> None:
    """Make one line of Checks count these rows of Twins, and show the first address in them."""
    value, status = layout.homes["check_value"], layout.homes["check_status"]
    cells = layout.sheets[value.sheet].cells
    found = Area(TWINS, first, 2, last, 2).absolute()
    # A range even if it is one cell, as the evaluator's INDEX takes no single cell.
    addresses = f"{TWINS}!$C${first}:$C${last}"
    cells[value.place((number,))].content = f"=SUM({found})"
    where = cells[status.row + number, status.column + 1]
    where.content, where.live = DASH, _first_address(addresses, f'"{DASH}"')
