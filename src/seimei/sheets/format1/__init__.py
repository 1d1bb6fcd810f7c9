"""Workbooks of format 1, which carry no declaration. They are compiled again from today's templates.

`differences` lists what has changed since their release, and the other modules undo it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from seimei.model.book import Book
from seimei.model.recipe import Recipe
from seimei.sheets.format1 import differences
from seimei.sheets.format1.entries import Added, Difference, Reworded, Rewritten
from seimei.sheets.format1.released_wording import ReleasedWording
from seimei.sheets.format1.undo_additions import book_without, plan_without
from seimei.sheets.format1.undo_formulas import restore_criteria, with_released_formulas
from seimei.sheets.format1.undo_wording import with_released_wording
from seimei.sheets.grid import Layout
from seimei.sheets.layout import compile_plan
from seimei.sheets.plan import plan_of
from seimei.sheets.record import recipe_rows
from seimei.sheets.symbols import printed_symbol


def compile_format1(book: Book, recipe: Recipe, *, todays_words: bool = False) -> Layout:
    """The cells that format 1 had for this recipe. `book` is what the template declares for it today.

    With `todays_words`, the same cells have today's labels, notation and charts.
    """
    entries: Sequence[Difference] = [
        entry for entry in differences.DIFFERENCES if entry.template in (None, recipe.template)
    ]
    added = [entry for entry in entries if isinstance(entry, Added)]
    plan = plan_of(
        book_without(book, added), recipe, [("format", "", "1"), *recipe_rows(recipe)], ReleasedWording()
    )
    plan = plan_without(plan, added)
    plan = with_released_formulas(plan, [entry for entry in entries if isinstance(entry, Rewritten)])
    layout = compile_plan(plan)
    restore_criteria(layout)
    if todays_words:
        for cell in (cell for sheet in layout.sheets.values() for cell in sheet.cells.values()):
            if (
                cell.style.kind in ("mark", "symbol")
                and cell.role == "label"
                and isinstance(cell.content, str)
            ):
                cell.content = printed_symbol(cell.content) or None
        return layout
    for sheet in layout.sheets.values():
        # Every chart drew its quantities' home ranges.
        sheet.drawings = {row: replace(drawing, scale=1) for row, drawing in sheet.drawings.items()}
    return with_released_wording(layout, [entry for entry in entries if isinstance(entry, Reworded)])
