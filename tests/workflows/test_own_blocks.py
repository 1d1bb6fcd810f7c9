"""The tables on an office's own sheet. Each row is written with what it should be taken for."""

import pytest

from seimei.workflows.publish.own_blocks import own_blocks

BLANK = ("", [])
TITLE, HEADER, FIGURES = ["表1 死亡"], ["地域", "男", "女"], ["A町", 12, 7]
TABLE = [("1 above", TITLE), ("1 header", HEADER), ("1 body", FIGURES)]
SECOND = [("2 header", HEADER), ("2 body", FIGURES)]
SHEETS = {
    "a title above an empty row": [TABLE[0], BLANK, *TABLE[1:]],
    "a second title with its unit": [
        *TABLE,
        BLANK,
        ("2 above", ["表2 出生", None, "（単位：人）"]),
        BLANK,
        *SECOND,
    ],
    "no empty row between tables": [*TABLE, ("2 above", ["表2 出生"]), *SECOND],
    "a note between tables": [*TABLE, BLANK, ("1 notes", ["注：概数"]), BLANK, *SECOND],
    "words just under a table": [*TABLE, ("1 notes", ["Provisional."])],
    "an empty row after a total": [*TABLE, BLANK, ("1 body", FIGURES)],
    "a section's label": [*TABLE[:2], ("1 body", ["市部"]), TABLE[2], ("1 body", ["郡部"]), TABLE[2]],
    "two years": [("1 header", ["市町村", 2015, 2020]), TABLE[2]],
    "years under a spanning heading": [
        ("1 header", ["地域", "人口"]),
        ("1 header", [None, 2000, 2020]),
        TABLE[2],
    ],
    "a second table by year": [
        *(("1 header", ["地域", 2015, 2020]), TABLE[2], BLANK),
        *(("2 header", ["地域", 2015, 2020]), SECOND[1]),
    ],
    "figures that look like years": [
        *TABLE[:2],
        ("1 body", ["B村", 1900, 1950]),
        BLANK,
        ("1 body", ["C村", 1900, 1950]),
    ],
    "marks in the first row": [*TABLE[:2], ("1 body", ["E村", "…", "-"]), TABLE[2]],
    "numbers as text": [*TABLE[:2], ("1 body", ["F村", "1,234", "△5"]), TABLE[2]],
    "a table of words": [("1 header", ["用語", "意味"]), ("1 body", ["死亡率", "死亡数を人口で割ったもの"])],
}


@pytest.mark.parametrize("name", SHEETS)
def test_each_row_is_taken_for_what_it_is(name):
    rows = {number: row for number, row in enumerate(SHEETS[name], 1) if row is not BLANK}
    lines = {
        number: {column: cell for column, cell in enumerate(cells, 1) if cell is not None}
        for number, (_, cells) in rows.items()
    }
    found = [
        (row, f"{number} {part}")
        for number, block in enumerate(own_blocks(lines), 1)
        for part, own in vars(block).items()
        for row in own
    ]
    assert found == [(number, role) for number, (role, _) in rows.items()]
