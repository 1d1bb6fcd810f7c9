"""Puts tables on sheets in the ways that offices do.

A formula names the columns that it reads, in braces: `{l}` is this age, `{l+1}` the next and `{l@0}` the
first; `{L:}` runs from this age to the last, `{L*}` is the whole column, and `{L 3:9}` is from the fourth age
to the tenth. `{radix}` is a figure that stands alone.
"""

import re
from dataclasses import dataclass, field

from openpyxl.utils import get_column_letter

from tests.support.offices.spreadsheet import HOSTS, Spreadsheet

_NAMED = re.compile(r"\{(\w+)(?:([+-]\d)|@(-?\d+)|(:)|(\*)| (\d+):(\d+))?}")


@dataclass
class Column:
    key: str
    headings: tuple
    """Its symbol, its English words and its Japanese ones."""
    content: object
    """A list of values, with None for an empty cell; or one formula for every age."""
    special: dict = field(default_factory=dict)
    """What stands instead at some ages, by index. -1 is the last."""
    is_array: bool = False
    has_total: bool = False
    is_input: bool = False


@dataclass
class Figure:
    key: str
    labels: tuple
    """In English and in Japanese."""
    content: object
    width: int = 1
    """Of an array formula."""


@dataclass
class Subject:
    title: tuple
    lower: list
    """The ages at which the groups start."""
    columns: list = field(default_factory=list)
    parameters: list = field(default_factory=list)
    results: list = field(default_factory=list)
    is_open: bool = True

    @property
    def has_calls(self):
        contents = [one.content for one in (*self.columns, *self.results)]
        return any(re.search(r"[A-Z]_[A-Z]+\(", content) for content in contents if isinstance(content, str))


@dataclass
class Office:
    """A workbook, and what its maker knows about it."""

    book: Spreadsheet
    lines: list = field(default_factory=list)
    """The cells of each column of each table, with the `Column` and whether its ages run across."""
    parameters: list = field(default_factory=list)


def laid_out(subjects, choose):
    """`subjects` are the same tables for one sex or for two."""
    book = Spreadsheet(
        host=choose.choice(list(HOSTS)) if subjects[0].has_calls else "macro",
        shares_formulas=choose.random() < 0.4,
        digits=choose.choice([17, 17, 15]),
        stores_results=choose.random() < 0.93,
    )
    office, style = Office(book), _Style(subjects[0], choose)
    for number, subject in enumerate(subjects):
        _Writer(office, subject, style, number, len(subjects)).write()
    return office


class _Style:
    """One office's habits."""

    def __init__(self, subject, choose):
        self.japanese = choose.random() < 0.5
        self.across = choose.random() < 0.25
        self.headings = choose.choice(["symbols", "words", "two rows", "one cell"])
        self.inputs_apart = choose.random() < 0.45
        self.inputs_across = self.across if subject.has_calls or choose.random() < 0.85 else not self.across
        self.copies_inputs = choose.random() < 0.5
        self.sexes = choose.choice(["sheets", "beside", "below"])
        self.margin = choose.randrange(3), choose.randrange(3)
        self.gaps = (
            len(subject.lower) > 50 and not (subject.has_calls or self.across) and choose.random() < 0.3
        )
        self.totals = choose.choice([None, "after", "after", "before"])
        self.ages = choose.choice(["numbers", "labels", "labels", "numbers but the last"])
        self.names = choose.random() < 0.25
        self.results = choose.choice(["below", "summary", "side"])
        self.parameters = choose.choice(["top", "sheet"])
        self.anchors_sums = choose.random() < 0.8
        self.numbers_columns = choose.random() < 0.2
        self.plus = choose.random() < 0.1
        self.shows_rounded = choose.random() < 0.15 and not subject.has_calls
        self.free = {}
        """The first free row and column of each sheet."""


class _Writer:
    def __init__(self, office, subject, style, number, count):
        self.office, self.subject, self.style, self.cells = office, subject, style, office.book.cells
        self.sex = "" if count == 1 else self.say(("Males", "男"), ("Females", "女"))[number]
        self.number = number
        self.places = {}
        """The cells of each column, and the cell of each figure."""
        self.across = {}
        self.waiting = []

    def say(self, *pairs):
        return [pair[self.style.japanese] for pair in pairs]

    def sheet(self, english, japanese):
        [title] = self.say((english, japanese))
        return f"{title} {self.sex}" if self.sex and self.style.sexes == "sheets" else title

    def write(self):
        style, subject = self.style, self.subject
        main = self.sheet("Calculation", "計算")
        inputs = [column for column in subject.columns if column.is_input]
        columns = subject.columns
        if style.inputs_apart and inputs:
            self.table(self.sheet("Data", "データ"), inputs, style.inputs_across, gaps=False, prefix="given_")
            copies = style.copies_inputs or style.gaps or style.inputs_across != style.across
            columns = [self.copy(c) if c.is_input else c for c in columns if copies or not c.is_input]
            for column in inputs:
                self.places[column.key] = self.places[f"given_{column.key}"]
                self.across[column.key] = style.inputs_across
        if style.parameters == "sheet":
            self.figures(self.sheet("Settings", "設定"), subject.parameters, "below")
        corner = self.table(main, columns, style.across, style.gaps, parameters=style.parameters == "top")
        where = self.sheet("Summary", "結果") if style.results == "summary" else main
        self.figures(where, subject.results, style.results, corner)
        if style.shows_rounded:
            shown = [
                Column(c.key, c.headings, f"=ROUND({{{c.key}}},{5 if c.key in 'mqpfcu' else 2})")
                for c in columns
                if isinstance(c.content, str) and None not in c.special.values()
            ]
            self.table(self.sheet("Published", "公表"), shown, style.across, gaps=False, prefix="shown_")
        for cell, content, index in self.waiting:
            self.cells[cell] = self.formula(content, cell, index) if isinstance(content, str) else content
        self.office.parameters += [self.places[figure.key] for figure in subject.parameters]

    def copy(self, column):
        empty = {index: None for index, value in enumerate(column.content) if value is None}
        return Column(
            column.key, column.headings, f"={{given_{column.key}}}", empty, has_total=column.has_total
        )

    def start(self, sheet, beside=False):
        """The corner of a new block on a sheet."""
        if sheet not in self.style.free:
            return 1 + self.style.margin[0] // 2, 1 + self.style.margin[1]
        row, column = self.style.free[sheet]
        return (1 + self.style.margin[0] // 2, column + 1) if beside else (row + 2, 1 + self.style.margin[1])

    def used(self, sheet, row, column):
        last = self.style.free.get(sheet, (0, 0))
        self.style.free[sheet] = max(last[0], row + 1), max(last[1], column + 1)

    def table(self, sheet, columns, across, gaps, prefix="", parameters=False):
        style, count = self.style, len(self.subject.lower)
        top, left = self.start(sheet, beside=style.sexes == "beside" and not across)
        self.cells[sheet, top, left] = f"{self.say(self.subject.title)[0]} 2020 {self.sex}".strip()
        top += 1 + style.margin[0]
        for figure in self.subject.parameters if parameters else ():
            self.figure(figure, sheet, top, left)
            top += 1
        top += 1 if parameters and self.subject.parameters else 0

        def at(along, side):
            return (sheet, top + side, left + along) if across else (sheet, top + along, left + side)

        headings = [self.heading(one) for one in [("x", "Age", "年齢"), *(c.headings for c in columns)]]
        for side, lines in enumerate(headings):
            for along, words in enumerate([*lines, f"({side + 1})"] if style.numbers_columns else lines):
                self.cells[at(along, side)] = words
        first = len(headings[0]) + style.numbers_columns
        has_totals = style.totals and any(column.has_total for column in columns)
        first += 1 if has_totals and style.totals == "before" else 0
        positions = [first + index + (index // 5 if gaps else 0) for index in range(count)]
        total = first - 1 if style.totals == "before" else positions[-1] + 1
        self.places[f"{prefix}x"], self.across[f"{prefix}x"] = [at(along, 0) for along in positions], across
        self.cells.update(zip(self.places[f"{prefix}x"], self.age_labels(), strict=True))
        if has_totals:
            self.cells[at(total, 0)] = self.say(("Total", "総数"))[0]
        for side, column in enumerate(columns, 1):
            key, cells = prefix + column.key, [at(along, side) for along in positions]
            self.places[key], self.across[key] = cells, across
            self.office.lines.append((cells, column, across))
            if column.is_array:
                self.office.book.arrays[cells[0]] = (1, count) if across else (count, 1)
            for index, cell in enumerate(cells[:1] if column.is_array else cells):
                usual = column.content if isinstance(column.content, str) else column.content[index]
                content = column.special.get(index, column.special.get(index - count, usual))
                if content is not None:
                    self.waiting.append((cell, content, index))
            if has_totals and column.has_total:
                self.waiting.append((at(total, side), f"=SUM({{{key}*}})", None))
        _, bottom, right = at(max(positions[-1], total), len(columns))
        if style.margin[1] == 1:
            bottom += 2
            self.cells[sheet, bottom, left] = self.say(("Source: vital statistics.", "資料：人口動態統計"))[0]
        self.used(sheet, bottom, max(right, left + 2))
        return top, right

    def heading(self, headings):
        symbol, words = headings[0], headings[1 + self.style.japanese]
        lines = {
            "symbols": [symbol],
            "words": [words],
            "two rows": [words, symbol],
            "one cell": [f"{words}\n{symbol}"],
        }
        return lines[self.style.headings]

    def age_labels(self):
        lower, (dash, unit, over) = (
            self.subject.lower,
            ("～", "歳", "歳以上") if self.style.japanese else ("-", "", "+"),
        )
        if self.style.ages == "numbers":
            return lower
        ends = [*lower[1:], 2 * lower[-1] - lower[-2]]
        labels = [
            f"{a}{unit}" if b - a == 1 else f"{a}{dash}{b - 1}{unit}"
            for a, b in zip(lower, ends, strict=True)
        ]
        labels = [int(label) if label.isdigit() else label for label in labels]
        if self.style.ages == "numbers but the last" and self.subject.is_open:
            labels = list(lower)
        return [*labels[:-1], f"{lower[-1]}{over}"] if self.subject.is_open else labels

    def figures(self, sheet, figures, where, corner=None):
        row, column = self.start(sheet)
        if where == "side":
            row, column = corner[0], corner[1] + 2
        for down, figure in enumerate(figures):
            self.figure(figure, sheet, row + down, column)
            self.used(sheet, row + down, column + figure.width)

    def figure(self, figure, sheet, row, column):
        cell = self.places[figure.key] = sheet, row, column + 1
        self.cells[sheet, row, column] = f"{self.say(figure.labels)[0]}{f' ({self.sex})' if self.sex else ''}"
        self.waiting.append((cell, figure.content, None))
        if figure.width > 1:
            self.office.book.arrays[cell] = 1, figure.width

    def formula(self, content, cell, index):
        def written(target, fix_row=False, fix_column=False, with_sheet=True):
            sheet, row, column = target
            quoted = f"'{sheet}'" if " " in sheet else sheet
            prefix = f"{quoted}!" if with_sheet and (sheet != cell[0] or with_sheet == "always") else ""
            return (
                f"{prefix}{'$' if fix_column else ''}{get_column_letter(column)}{'$' if fix_row else ''}{row}"
            )

        def reference(found):
            key, step, at, onward, whole, start, stop = found.groups()
            cells, is_filled = self.places[key], index is not None
            if isinstance(cells, tuple):
                if self.style.names and key in (figure.key for figure in self.subject.parameters):
                    name = f"{key}_{'mf'[self.number]}"
                    self.office.book.names[name] = written(cells, True, True, "always")
                    return name
                return written(cells, is_filled, is_filled)
            across = self.across[key]
            if onward:
                anchored = self.style.anchors_sums
                last = written(cells[-1], anchored and not across, anchored and across, False)
                return f"{written(cells[index])}:{last}"
            if whole or start:
                first, last = (cells[0], cells[-1]) if whole else (cells[int(start)], cells[int(stop)])
                return f"{written(first, is_filled, is_filled)}:{written(last, is_filled, is_filled, False)}"
            if at:
                return written(cells[int(at)], is_filled, is_filled)
            wanted = index + int(step or 0)
            if wanted < len(cells):
                return written(cells[wanted])
            sheet, row, column = cells[-1]
            return written((sheet, row + (not across), column + across))

        formula = _NAMED.sub(reference, content)
        return f"=+{formula[1:]}" if self.style.plus and formula.startswith("=") else formula
