"""CSV, TSV and space-aligned text, as a grid."""

from __future__ import annotations

import codecs
import contextlib
import re
from collections import Counter

from seimei.errors import InputError, Option, Remedy
from seimei.labels.numbers import number_or_none
from seimei.limits import check_limit, check_shape
from seimei.readers.decoding import decode
from seimei.readers.grid import Grid, coded, make_grid
from seimei.readers.separated_text import SAMPLE, count_lines, separated_cells
from seimei.text import Text, tr

_SEPARATORS = {"\t": tr("tabs"), ";": tr("semicolons"), "|": tr("bars"), ",": tr("commas"), " ": tr("spaces")}
# Other encodings can pass for a character or two of UTF-8, but hardly for this many trailing bytes.
_TELLING_BYTES = 4
_DECLARED_ENCODING = re.compile(
    rb"""(?:<meta\b[^>]{0,200}charset|<\?xml\b[^>]{0,50}encoding|^CODEPAGE)=["']?(?!utf)([\w-]+)""",
    re.I | re.M,
)
_SEPARATING_COMMA = re.compile(r"(?<!\d),(?! )|,(?![\d ])|^[^ ]*,[^ ]*$|, +\d")
_WORD = re.compile(r'"[^"]*"|[^ \t\u3000]+')
_PHRASE = re.compile(r"[^ \t]+(?: [^ \t]+)*")


def file_text(content: bytes, encoding: str | None = None) -> tuple[str, str]:
    """A file's text with plain line ends, and the name of its encoding."""
    if encoding and not _is_unicode(content):
        text, encoding = _decode_as(content, encoding)
    else:
        text, encoding = _decode_as_declared(content) or decode(content)
    if "\r" in text:
        text = re.sub("\r+\n", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n")
        text = text.replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(tr("the file is empty."))
    return text, encoding


def text_grid(text: str, encoding: str) -> tuple[Grid, Text]:
    """The cells of separated or aligned text, and how it was read."""
    lines = count_lines(text)
    check_limit(lines, "rows")
    if stated := re.match(r'"?sep=([,;|\t])"?\n', text):
        separator, text = stated[1], text[stated.end() - 1 :]
    else:
        separator = _separator(text[:SAMPLE].split("\n")[:500])
    codes, cells = (
        coded(_aligned(text.split("\n"))) if separator == " " else separated_cells(text, separator, lines)
    )
    grid = make_grid(codes, cells, semicolons=separator == ";")
    name = _SEPARATORS[separator]
    if grid.decimal_comma:
        return grid, tr(
            "Read as {encoding}, separated by {separator}, with decimal commas.",
            encoding=encoding,
            separator=name,
        )
    return grid, tr("Read as {encoding}, separated by {separator}.", encoding=encoding, separator=name)


def _is_unicode(content: bytes) -> bool:
    """Whether a file shows its own encoding, by a byte order mark or by several characters of UTF-8.

    `--encoding` is not applied to it, as one option has to serve every file of a command.
    """
    if content.startswith((codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return True
    try:
        return len(content) - len(content.decode("utf-8")) >= _TELLING_BYTES
    except UnicodeDecodeError:
        return False


def _decode_as_declared(content: bytes) -> tuple[str, str] | None:
    """By the encoding that a web page, XML or PC-Axis file names. None if it names none, or a wrong one."""
    if (declared := _DECLARED_ENCODING.search(content[:SAMPLE])) and not _is_unicode(content):
        with contextlib.suppress(InputError, LookupError):
            name = declared[1].decode().lower()
            return _decode_as(content, "cp932" if name in ("windows-31j", "x-sjis") else name)
    return None


def _decode_as(content: bytes, encoding: str) -> tuple[str, str]:
    try:
        # What Japanese files call Shift_JIS is Windows' form of it, which has characters such as 髙.
        text = content.decode("cp932" if codecs.lookup(encoding).name == "shift_jis" else encoding)
        return decode(text.encode("utf-8"))[0], encoding
    except UnicodeError:
        raise InputError(
            tr("its text is not in {encoding}, or is damaged.", encoding=encoding),
            remedies=[Remedy(tr("Name another encoding."), Option("--encoding", value="NAME"))],
        ) from None


def _separator(lines: list[str]) -> str:
    """The separator that most lines have. A comma is tried last, as numbers and keys hold commas too."""
    lines = [re.sub(r'"[^"]*"', "0", line) for line in lines if line.strip()]
    headings = [line for line in lines if re.search(r"[^\d ],[^\d ]", line)]
    lines = [line for line in lines if re.search(r"\d", line)] or lines
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;|,"}
    # In aligned text with 1,234 in it, every comma stands inside a number and the heading has none.
    # A CSV row such as `Ward 1,5,20` looks the same, but its heading has as many commas.
    commas = _usual([line.split(",") for line in lines]) - 1
    is_headed = any(line.count(",") == commas for line in headings)
    if not (is_headed or any(map(_SEPARATING_COMMA.search, lines))):
        counts[","] = 0
    most = max(counts.values())
    spaced = sum(bool(re.search(r"\S +[\d.]+\+? *$", line)) for line in lines)
    if most == 0 or spaced > 2 * most:
        return " "
    return next(mark for mark, count in counts.items() if count >= 0.7 * most)


def _aligned(lines: list[str]) -> list[list[str]]:
    """Columns set out with spaces. A label may hold single spaces, and a title stays in one cell."""
    sample = [line for line in lines[:500] if re.search(r"[\d.]\+? *$", line)] or lines[:500]
    phrases = [_PHRASE.findall(line) for line in sample]
    run_together = sum(
        number_or_none(phrase) is None and bool(re.search(r"[\d.+] [\d.]", phrase))
        for row in phrases
        for phrase in row
    )
    by_phrase = 2 * run_together < len(sample) and _usual(phrases) > 1
    width = _usual(phrases if by_phrase else [_WORD.findall(line) for line in sample])
    check_shape(len(lines), width)
    check_limit(len(max(lines, key=len).split()), "columns")
    patterns = (_PHRASE, _WORD) if by_phrase else (_WORD, _PHRASE)
    model = next((line for line in sample if len(patterns[0].findall(line)) == width), "")
    rows = []
    for line in lines:
        for pattern in patterns:
            if len(row := pattern.findall(line)) == width:
                model = line if pattern is patterns[0] else model
                break
        else:
            row = _placed(line, patterns[0], [found.span() for found in patterns[0].finditer(model)])
        rows.append([cell.strip('"') for cell in row] if '"' in line else row)
    return rows


def _usual(rows: list[list[str]]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0] if rows else 0


def _placed(line: str, pattern: re.Pattern[str], spans: list[tuple[int, int]]) -> list[str]:
    """A line with too few or too many cells. Each goes to the column that it stands under, if one does."""
    cells = list(pattern.finditer(line))
    under = [
        [i for i, (start, end) in enumerate(spans) if start < cell.end() and cell.start() < end]
        for cell in cells
    ]
    if "  " in line.strip() and all(under) and len({columns[0] for columns in under}) == len(cells):
        row = [""] * len(spans)
        for cell, columns in zip(cells, under, strict=True):
            row[columns[0]] = cell[0]
        return row
    words = line.split()
    numbers = sum(number_or_none(word) is not None for word in words)
    if numbers > 1 and 2 * numbers > len(words):
        # Which cell is missing or extra cannot be known, so none is used: the row has its label alone.
        return [words[0], *[" ".join(words)] * (len(spans) - 1)]
    return [line.strip()]
