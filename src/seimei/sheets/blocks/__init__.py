"""Puts the cells of each kind of block on a sheet."""

from __future__ import annotations

from seimei.model.blocks import Block, CaptionLines, Chart, Diagram, Listing, Paragraphs, Steps, Table
from seimei.sheets.blocks.chart import place_chart
from seimei.sheets.blocks.diagram import place_diagram
from seimei.sheets.blocks.lists import place_listing, place_paragraphs, place_steps
from seimei.sheets.blocks.table import place_table
from seimei.sheets.canvas import Canvas
from seimei.sheets.caption_cells import place_captions


def place_block(block: Block, canvas: Canvas) -> None:
    """Put the block's cells at the canvas's row, and move the row past them."""
    match block:
        case Table():
            place_table(block, canvas)
        case Steps():
            place_steps(block, canvas)
        case Listing():
            place_listing(block, canvas)
        case Paragraphs():
            place_paragraphs(block, canvas)
        case Chart():
            place_chart(block, canvas)
        case Diagram():
            place_diagram(block, canvas)
        case CaptionLines():
            place_captions(canvas)
