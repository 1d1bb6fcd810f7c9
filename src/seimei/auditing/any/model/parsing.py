"""From a formula's text to its pattern. openpyxl's tokenizer reads it."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils import column_index_from_string

from seimei.auditing.any.model.patterns import LAST_COLUMN, LAST_ROW, Pattern, Piece, Reference
from seimei.auditing.findings import Spot
from seimei.auditing.formula_tokens import file_in, function_name, split_prefix, unquoted
from seimei.auditing.formula_tree import UNKNOWN, Node, Symbol
from seimei.sheets.grid import Area, Place

_CELLS = re.compile(r"(\$?)([A-Z]{1,3})(\$?)(\d{1,7})(?::(\$?)([A-Z]{1,3})(\$?)(\d{1,7}))?")
_COLUMNS, _ROWS = re.compile(r"\$?([A-Z]{1,3}):\$?([A-Z]{1,3})"), re.compile(r"\$?(\d{1,7}):\$?(\d{1,7})")
_TABLE_COLUMN = re.compile(r"([^\[\]]+)\[(?:(\[#This Row],\s*)\[([^\[\]]+)]|([^\[\]#]*))]", re.IGNORECASE)
_ALL_FIXED = (True, True, True, True)
_DEEPEST_NAME = 5


class ExcelTable(NamedTuple):
    body: Area
    columns: list[str]
    """In lower case."""


@dataclass
class Parser:
    """All that a formula may name. Equal formulas get the very same pattern."""

    sheets: dict[str, str]
    """Each title, by its lower case."""
    names: dict[tuple[str | None, str], str] = field(default_factory=dict)
    """What each defined name stands for, by its sheet if it has one, and by the name in lower case."""
    tables: dict[str, ExcelTable] = field(default_factory=dict)
    arrays: dict[Spot, Area] = field(default_factory=dict)
    add_ins: frozenset[str] = frozenset()
    _known: dict[tuple[Piece, ...], Pattern] = field(default_factory=dict)

    def pattern(self, formula: str, spot: Spot) -> Pattern:
        try:
            tokens = Tokenizer(formula).items
        except (TokenizerError, IndexError):  # A surplus ")" raises the second.
            return Pattern((formula[1:],), (Node("unknown", formula),))
        pieces: list[Piece] = []
        symbols: list[Symbol] = []
        files: list[str] = []
        count = 0
        for token in _with_spills(tokens):
            meaning = self._meaning(token, spot, files)
            pieces.append(meaning if isinstance(meaning, Reference) else token.value)
            if isinstance(meaning, Reference):
                symbols.append(Node("reference", count))
                count += 1
            elif meaning:
                symbols.append(meaning)
        pattern = Pattern(tuple(pieces), tuple(symbols), tuple(dict.fromkeys(files)))
        known = self._known.setdefault(pattern.pieces, pattern)
        # One name may stand for different constants on two sheets.
        return known if known.symbols == pattern.symbols else pattern

    def _meaning(self, token: Token, spot: Spot, files: list[str]) -> Symbol | Reference:
        text: str = token.value.strip()
        if token.type == Token.FUNC and token.subtype == Token.OPEN:
            prefix, name = split_prefix(text)
            files += filter(None, [file_in(prefix, self.add_ins)])
            return function_name(name) + "("
        if token.type != Token.OPERAND:
            return text
        if token.subtype == Token.NUMBER and text[0] in "0123456789.":
            return Node("constant", float(text))
        if token.subtype == Token.TEXT:
            return Node("constant", text[1:-1].replace('""', '"'))
        if token.subtype == Token.LOGICAL:
            return Node("constant", text == "TRUE")
        if text.endswith("#") and isinstance(first := self._operand(text[:-1], spot, files), Reference):
            spill = self.arrays.get((first.sheet, first.area(spot[1])[1:3]))
            return Reference(spill.sheet, spill[1:], _ALL_FIXED, first.prefix, text) if spill else UNKNOWN
        return self._operand(text, spot, files)

    def _operand(self, text: str, spot: Spot, files: list[str], depth: int = 0) -> Node | Reference:
        prefix, rest = split_prefix(text)
        if rest.startswith("#"):
            return Node("error", "#REF!" if rest.startswith("#REF!") else rest)
        if file := file_in(prefix, self.add_ins):
            files.append(file)
        sheet = self.sheets.get(unquoted(prefix).casefold()) if prefix else spot[0]
        if file or sheet is None:
            sheet = unquoted(prefix) if file else None
        if sheet and (found := _addressed(sheet, rest.upper(), spot[1])):
            return found._replace(prefix=prefix and f"{prefix}!", name=found.name and text)
        defined = self.names.get((sheet, rest.casefold())) or self.names.get((None, rest.casefold()))
        if defined and not file and depth < _DEEPEST_NAME:
            if re.fullmatch(r"-?\d+\.?\d*(?:[eE][-+]?\d+)?", defined):
                return Node("constant", float(defined))
            # A defined name's relative references are counted from A1.
            meant = self._operand(defined, (spot[0], (1, 1)), files, depth + 1)
            if isinstance(meant, Reference):
                return meant._replace(name=text)
            if meant.kind != "unknown":
                return meant
        return self._table_column(text) or Node("unknown", text.upper())

    def _table_column(self, text: str) -> Reference | None:
        found = _TABLE_COLUMN.fullmatch(text)
        table = self.tables.get((found[1] if found else text).casefold())
        if table is None:
            return None
        sheet, top, left, bottom, right = table.body
        if heading := found and (found[3] or found[4]).casefold():
            if heading not in table.columns:
                return None
            left = right = left + table.columns.index(heading)
        if found and found[2]:
            return Reference(sheet, (0, left, 0, right), (False, True, False, True), name=text)
        return Reference(sheet, (top, left, bottom, right), _ALL_FIXED, name=text)


def _with_spills(tokens: list[Token]) -> Iterable[Token]:
    """A file stores the spilled range `F5#` as `_xlfn.ANCHORARRAY(F5)`. It becomes one operand again."""
    waiting = iter(tokens)
    for token in waiting:
        if token.type == Token.FUNC and function_name(token.value) == "ANCHORARRAY":
            first, _ = next(waiting, token), next(waiting, None)
            yield Token(f"{first.value}#", Token.OPERAND, Token.RANGE)
        else:
            yield token


def _addressed(sheet: str, address: str, place: Place) -> Reference | None:
    if found := _CELLS.fullmatch(address):
        first = found.groups()[:4]
        last = found.groups()[4:] if found[6] else first
        top, bottom = int(first[3]), int(last[3])
        left, right = column_index_from_string(first[1]), column_index_from_string(last[1])
        if not (0 < min(top, bottom) <= max(top, bottom) <= LAST_ROW and max(left, right) <= LAST_COLUMN):
            return None
        fixed = (bool(first[2]), bool(first[0]), bool(last[2]), bool(last[0]))
        top, left, bottom, right = (
            edge if is_fixed else edge - own
            for edge, is_fixed, own in zip((top, left, bottom, right), fixed, (*place, *place), strict=True)
        )
        return Reference(sheet, (top, left, bottom, right), fixed)
    if found := _COLUMNS.fullmatch(address):
        left, right = map(column_index_from_string, found.groups())
        return Reference(sheet, (1, left, LAST_ROW, right), _ALL_FIXED, name=address)
    if found := _ROWS.fullmatch(address):
        return Reference(sheet, (int(found[1]), 1, int(found[2]), LAST_COLUMN), _ALL_FIXED, name=address)
    return None
