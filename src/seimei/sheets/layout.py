"""Compiles a declared book into its cells."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from seimei.model.blocks import CaptionLines
from seimei.model.book import Book, Page
from seimei.model.quantities import DeclarationError, Quantity, Typed
from seimei.model.recipe import Recipe
from seimei.sheets import previous, standard
from seimei.sheets.blocks import place_block
from seimei.sheets.canvas import Canvas
from seimei.sheets.caption_cells import link_titles
from seimei.sheets.contents import place_contents
from seimei.sheets.equations_sheet import EQUATIONS, place_equations
from seimei.sheets.formula import literal
from seimei.sheets.grid import DASH, Layout, Place, address
from seimei.sheets.plan import Plan, plan_of
from seimei.sheets.record import record_rows
from seimei.sheets.resolve import Formulas, array_calls, call_text
from seimei.sheets.self_checks import self_checks
from seimei.sheets.titles import NO_SOURCE
from seimei.sheets.twins import TWINS, place_twins
from seimei.sheets.wording import Wording
from seimei.text import Text, plain

_ROUNDED = re.compile(r"=ROUND(?:UP|DOWN)?\((.*),-?\d+\)")


def compile_book(book: Book, recipe: Recipe, scopes: Mapping[str, Text] | None = None) -> Layout:
    """The cells of a new workbook. `scopes` says whom or when each scope stands for."""
    plan = plan_of(book, recipe, record_rows(recipe), Wording(scopes))
    layout = compile_plan(_with_captions_and_self_checks(plan))
    layout.scopes = scopes or {}
    order = list(layout.sheets)
    order[order.index("Checks") : order.index("Checks")] = [EQUATIONS, TWINS]
    place_equations(layout)
    link_titles(layout)
    place_twins(layout)
    layout.sheets = {name: layout.sheets[name] for name in order}
    place_contents(layout)
    return layout


def _with_captions_and_self_checks(plan: Plan) -> Plan:
    """About gets its lines for the subject and the source even if they are empty, as they may be typed in."""
    book, recipe = plan.book, plan.recipe
    source = recipe.settings.get("source") or NO_SOURCE
    about = standard.about(
        replace(book, subject=book.subject if book.subject.en else plain(DASH)),
        replace(recipe, settings={**recipe.settings, "source": source}),
        errata=standard.has_errata(book),
    )
    heading, *inputs = plan.first_pages[1].blocks
    return replace(
        plan,
        checks=[*plan.checks, *self_checks(book, recipe)],
        first_pages=[about, Page("Input", [heading, CaptionLines(), *inputs])],
    )


def compile_plan(plan: Plan) -> Layout:
    """Place every page, and then write every formula."""
    layout, own_pages = Layout(plan.book, plan.recipe, {}, plan.record, wording=plan.wording), plan.book.pages
    for quantity in (*plan.quantities, *standard.check_quantities(plan.checks)):
        if layout.quantities.setdefault(quantity.full_name, quantity) is not quantity:
            raise DeclarationError(f"{quantity.full_name} is declared twice")
    checks = standard.checks_page(layout.quantities["check_value"].axes[0])
    # The first page to show a quantity whole is its home. About shows the verdict, so Checks goes first.
    for page in (checks, *plan.first_pages, *own_pages, *plan.last_pages):
        place_page(layout, page)
    homeless = [quantity for name, quantity in layout.quantities.items() if name not in layout.homes]
    working = standard.working_pages(homeless, plan.wording)
    for page in working:
        place_page(layout, page)
    in_order = (*plan.first_pages, *own_pages, *working, checks, *plan.last_pages)
    layout.sheets = {page.name: layout.sheets[page.name] for page in in_order}
    for page in own_pages:
        layout.sheets[page.name].published = page.name != previous.SHEET

    for quantity in layout.quantities.values():
        if not isinstance(quantity, Typed):
            _fill_home(layout, quantity)
    _fill_copies(layout)
    _define_names(layout)
    return layout


def unrounded_formulas(layout: Layout) -> dict[tuple[str, Place], str]:
    """The formulas that round as the paper's author did, each without its rounding."""
    formulas = {}
    for name, quantity in layout.quantities.items():
        if layout.recipe.printed and quantity.printed is not None:
            home = layout.homes[name]
            for index in quantity.indices():
                place = home.place(index)
                if found := _ROUNDED.fullmatch(str(layout.sheets[home.sheet].cells[place].content)):
                    formulas[home.sheet, place] = f"={found[1]}"
                elif equation := quantity.rule(index):  # The cell holds a constant that is already rounded.
                    formulas[home.sheet, place] = Formulas(layout, quantity).text(equation, index)
    return formulas


def place_page(layout: Layout, page: Page) -> None:
    canvas = Canvas(layout, page.name)
    for block in page.blocks:
        canvas.sheet.block_rows.append(canvas.row)
        place_block(block, canvas)
        canvas.sheet.last_row = canvas.row - 1
        canvas.row += 1


def _fill_home(layout: Layout, quantity: Quantity) -> None:
    home, indices = layout.homes[quantity.full_name], list(quantity.indices())
    cells = layout.sheets[home.sheet].cells
    equations = layout.equations[quantity.full_name] = [quantity.rule(index) for index in indices]
    if layout.recipe.flavour == "addin" and quantity.function:
        for call in array_calls(layout, quantity):
            for place in call.area.places():
                cells[place].role, cells[place].call = "call", call
            cells[call.area.top, call.area.left].content = call_text(call)
        return
    formulas = Formulas(layout, quantity)
    rounding = quantity.printed if layout.recipe.printed else None
    for index, equation in zip(indices, equations, strict=True):
        cell = cells[home.place(index)]
        if not equation:
            cell.role, cell.content = "label", DASH
        elif rounding is None:
            cell.content = formulas.text(equation, index)
        elif rounding.figure is not None:
            cell.content = f"={literal(rounding.figure)}"
        else:
            digits = quantity.digits(rounding.digits, index)
            cell.content = f"={rounding.mode}({formulas.text(equation, index)[1:]},{digits})"


def _fill_copies(layout: Layout) -> None:
    """Every cell that shows a quantity away from its home refers to it."""
    for sheet in layout.sheets.values():
        for cell in sheet.cells.values():
            if cell.role != "formula" or cell.content is not None or cell.quantity is None:
                continue
            home = layout.homes[cell.quantity.full_name]
            place = home.place(cell.index)
            if layout.sheets[home.sheet].cells[place].role == "label":
                cell.role, cell.content = "label", DASH
                continue
            prefix = "" if home.sheet == sheet.name else f"{home.sheet}!"
            scaling = "" if cell.scale == 1 else f"*{literal(cell.scale)}"
            cell.content = f"={prefix}{address(place)}{scaling}"


def _define_names(layout: Layout) -> None:
    for name in layout.quantities:
        if name.startswith(("input_", "record_", "result_")):
            layout.names[name] = layout.area(name)
    if len({name.lower() for name in layout.names}) < len(layout.names):
        raise DeclarationError("two defined names differ only by case, which a spreadsheet ignores")
