"""Compiles a declared book into its cells."""

from __future__ import annotations

from seimei.model.book import Book, Page
from seimei.model.quantities import DeclarationError, Quantity, Typed
from seimei.model.recipe import Recipe
from seimei.sheets import standard
from seimei.sheets.blocks import place_block
from seimei.sheets.canvas import Canvas
from seimei.sheets.formula import literal
from seimei.sheets.grid import DASH, Layout, address
from seimei.sheets.resolve import Formulas, array_calls


def compile_book(book: Book, recipe: Recipe, rounded: bool | None = None) -> Layout:
    """Place every page, then write every formula. `rounded=False` leaves out a printed book's ROUNDs."""
    layout = Layout(book, recipe, {})
    for quantity in standard.all_quantities(book, recipe):
        if layout.quantities.setdefault(quantity.full_name, quantity) is not quantity:
            raise DeclarationError(f"{quantity.full_name} is declared twice")
    checks = standard.checks_page(layout.quantities["check_value"].axes[0])
    about, given = standard.about(book, recipe), standard.input_page(book)
    last = [standard.NOTES, standard.record(book, recipe)]
    # The first page to show a quantity whole is its home.
    for page in (given, checks, about, *book.pages, *last):
        place_page(layout, page)
    working = standard.working_pages([q for name, q in layout.quantities.items() if name not in layout.homes])
    for page in working:
        place_page(layout, page)
    layout.sheets = {
        p.name: layout.sheets[p.name] for p in (about, given, *book.pages, *working, checks, *last)
    }

    for quantity in layout.quantities.values():
        if not isinstance(quantity, Typed):
            _fill_home(layout, quantity, recipe.printed if rounded is None else rounded)
    _fill_copies(layout)
    _define_names(layout)
    return layout


def place_page(layout: Layout, page: Page) -> None:
    canvas = Canvas(layout, page.name)
    for block in page.blocks:
        canvas.sheet.block_rows.append(canvas.row)
        place_block(block, canvas)
        canvas.sheet.last_row = canvas.row - 1
        canvas.row += 1


def _fill_home(layout: Layout, quantity: Quantity, rounded: bool) -> None:
    home = layout.homes[quantity.full_name]
    cells = layout.sheets[home.sheet].cells
    if layout.recipe.flavour == "addin" and quantity.function:
        for text, call in array_calls(layout, quantity):
            for place in call.area.places():
                cells[place].role, cells[place].call = "call", call
            cells[call.area.top, call.area.left].content = text
        return
    formulas = Formulas(layout, quantity)
    for index in quantity.indices():
        cell = cells[home.place(index)]
        cell.content = formulas.text(index, rounded)
        if cell.content is None:
            cell.role, cell.content = "label", DASH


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
            cell.content = f"={prefix}{address(place)}" + f"*{literal(cell.scale)}" * (cell.scale != 1)


def _define_names(layout: Layout) -> None:
    for name in layout.quantities:
        if name.startswith(("input_", "record_", "result_")):
            layout.names[name] = layout.area(name)
    if len({name.lower() for name in layout.names}) < len(layout.names):
        raise DeclarationError("two defined names differ only by case, which a spreadsheet ignores")
