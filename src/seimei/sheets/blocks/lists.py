"""Blocks with one item a line: scalars with their working, rows of fixed text, and prose."""

from __future__ import annotations

from collections.abc import Sequence

from seimei.model.blocks import Column, Listing, Paragraphs, Steps
from seimei.sheets.canvas import Canvas
from seimei.text import Text, tr


def _header(canvas: Canvas, headings: Sequence[Text]) -> None:
    for column, heading in enumerate(headings, 1):
        canvas.label((canvas.row, column), heading, "head", "Tb" if column == 1 else "Tbl")
    canvas.row += 1


def place_steps(steps: Steps, canvas: Canvas) -> None:
    items = [Column(item) if isinstance(item, str) else item for item in steps.items]
    remarks = [item.working or canvas.quantity(item.name).source for item in items]
    canvas.heading(steps.title)
    headings = [tr("Item"), tr("Symbol"), tr("Value"), steps.remark]
    _header(canvas, headings if any(remarks) else headings[:-1])
    for item, remark in zip(items, remarks, strict=True):
        quantity, row, edge = canvas.quantity(item.name), canvas.row, "B" if item is items[-1] else ""
        canvas.label((row, 1), item.label or quantity.label, "words", edge)
        symbol = quantity.shown_symbol if item.symbol is None else item.symbol
        canvas.label((row, 2), canvas.symbol(symbol), "symbol", edge + "l")
        canvas.show((row, 3), quantity, scale=item.scale, decimals=item.decimals, rules=edge + "l")
        if any(remarks):
            canvas.label((row, 4), remark, "words", edge + "l")
        if item.scale == 1:
            canvas.claim(quantity, (row, 3))
        canvas.row += 1
    for note in steps.notes:
        canvas.paragraph(note)


def place_listing(listing: Listing, canvas: Canvas) -> None:
    canvas.heading(listing.title)
    _header(canvas, listing.headings)
    for number, row in enumerate(listing.rows, 1):
        for column, words in enumerate(row, 1):
            rules = ("B" if number == len(listing.rows) else "") + ("l" if column > 1 else "")
            kind = "number" if isinstance(words, int | float) else "words"
            canvas.label((canvas.row, column), words, kind, rules)
        canvas.row += 1
    for note in listing.notes:
        canvas.paragraph(note)


def place_paragraphs(paragraphs: Paragraphs, canvas: Canvas) -> None:
    canvas.heading(paragraphs.title)
    for text in paragraphs.texts:
        canvas.paragraph(text, "prose")
