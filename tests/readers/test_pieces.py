"""A long text file is parsed in pieces, and no row may be read otherwise for standing where one starts."""

import csv
import io

import pytest

from seimei.errors import InputError
from seimei.readers import separated_text


@pytest.fixture(autouse=True, params=[1, 7, 20])
def small_pieces(request, monkeypatch):
    monkeypatch.setattr(separated_text, "_PIECE", request.param)
    monkeypatch.setattr(separated_text, "SAMPLE", 4)


def cells_of(text):
    codes, cells = separated_text.separated_cells(text, ",", separated_text.count_lines(text))
    return [[cells[code] for code in row] for row in codes]


@pytest.mark.parametrize("at", range(1, 8))
@pytest.mark.parametrize(
    "odd",
    ["3,1,234", "3,4,,9", "3", "", '3,"a\n\nb,c"', '3,5" nails', "3," + "x" * 40, "東京都,千代田区の全域"],
)
def test_an_odd_row_is_read_as_the_csv_module_reads_it(odd, at):
    lines = ["a,b", *(f"{number},{number % 3}" for number in range(7))]
    text = "\n".join([*lines[:at], odd, *lines[at:]]) + "\n"
    rows = list(csv.reader(io.StringIO(text)))
    width = max(map(len, rows))
    assert cells_of(text) == [row + [""] * (width - len(row)) for row in rows]
    assert separated_text.count_lines(text) == text.count("\n")


def test_an_open_quotation_mark_is_named_by_its_row_in_the_file():
    with pytest.raises(InputError, match="row 6 is never closed"):
        cells_of("a,b\n" + "1,2\n" * 4 + '3,"4\n5,6\n')


def test_empty_lines_alone_are_empty_cells():
    """As after the line `sep=,` of a file that holds nothing else."""
    assert cells_of("\n\n") == [[""], [""]]


@pytest.mark.parametrize("count", [255, 256, 257])
@pytest.mark.parametrize("pieces", [1, 3])
def test_cells_stay_apart_however_many_a_piece_has(monkeypatch, count, pieces):
    lines = [f"{number:06},{number % 3}\n" for number in range(count * pieces)]
    monkeypatch.setattr(separated_text, "_PIECE", count * len(lines[0]) - 1)
    assert cells_of("".join(lines)) == list(csv.reader(lines))
