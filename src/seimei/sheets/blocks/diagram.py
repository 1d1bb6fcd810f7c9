"""Boxes joined by arrows, drawn with cells and their rules."""

from __future__ import annotations

from seimei.model.blocks import Arrow, Box, Diagram
from seimei.sheets.canvas import Canvas
from seimei.text import plain

_SHAFT = "───"


def place_diagram(diagram: Diagram, canvas: Canvas) -> None:
    canvas.heading(diagram.title)
    for box in diagram.boxes:
        _box(canvas, box)
    for arrow in diagram.arrows:
        _arrow(canvas, arrow)
    canvas.row += max(box.stop[0] for box in diagram.boxes) + 2
    for note in diagram.notes:
        canvas.paragraph(note)


def _box(canvas: Canvas, box: Box) -> None:
    top, left, bottom, right = canvas.row + box.start[0], box.start[1], canvas.row + box.stop[0], box.stop[1]
    for row in range(top, bottom + 1):
        for column in range(left, right + 1):
            edges = zip("tblr", (row == top, row == bottom, column == left, column == right), strict=True)
            words = box.words if (row, column) == (top, left) else ""
            canvas.label((row, column), words, "head", "".join(edge for edge, on in edges if on))
    canvas.merge((top, left), (bottom, right))


def _arrow(canvas: Canvas, arrow: Arrow) -> None:
    row, column = canvas.row + arrow.start[0], arrow.start[1]
    if arrow.direction != "down":
        shaft = f"◀{_SHAFT}" if arrow.direction == "left" else f"{_SHAFT}▶"
        canvas.label((row, column), arrow.words, "words")
        canvas.label((row + 1, column), plain(shaft), "symbol")
        return
    tip = row + arrow.length - 1
    for line in range(row, tip):
        canvas.label((line, column + 1), arrow.words if line == tip - 1 else "", "words", "l")
    # Words that span two columns widen neither, which keeps the tip under its line.
    canvas.label((tip - 1, column + 2), "", "words")
    canvas.merge((tip - 1, column + 1), (tip - 1, column + 2))
    canvas.label((tip, column), "▼", "symbol")
    canvas.merge((tip, column), (tip, column + 1))
