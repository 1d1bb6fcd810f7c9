"""Gives a book's tables and charts the scales that they had in format 1."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from seimei.model.blocks import Block, Chart, Column, Columns, Group, Table
from seimei.model.book import Book
from seimei.sheets.format1.entries import Rescaled


def with_released_scales(book: Book, entries: Sequence[Rescaled], *, charts: bool) -> Book:
    """No chart of format 1 had a scale. With `charts`, theirs are undone too."""
    by_sheet = {entry.sheet: entry for entry in entries}

    def released(block: Block, entry: Rescaled | None) -> Block:
        if isinstance(block, Table) and entry:
            return replace(block, columns=_unscaled(block.columns), unit=entry.unit)
        return replace(block, scale=1) if isinstance(block, Chart) and charts else block

    pages = [
        replace(page, blocks=[released(block, by_sheet.get(page.name)) for block in page.blocks])
        for page in book.pages
    ]
    return replace(book, pages=pages)


def _unscaled(columns: Columns) -> Columns:
    def unscaled(column: str | Column | Group) -> str | Column | Group:
        if isinstance(column, Group):
            return replace(column, columns=_unscaled(column.columns))
        return column.name if isinstance(column, Column) and column.scale != 1 else column

    return [unscaled(column) for column in columns]
