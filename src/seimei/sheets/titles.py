"""Titles that follow the captions: each is a pattern, which gives both its words and its formula."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from seimei.labels.sexes import SEX_NAMES
from seimei.model.captions import Captions
from seimei.sheets.formula import literal
from seimei.text import COLON, DOT, Text, clean, joined, plain, tr

SUBJECT_CAPTIONS = ("area", "sex", "year")
TABLE_NUMBER = tr("Table {number}.")
NO_SOURCE = "–"
_NOTHING = plain("")
# In Japanese, and then in English.
_OWN_NUMBER = (r"(?:第\d+部 )?(?:第\d+表|表\d+[A-Z]?) ", r"(?:Part \d+, )?Table \w+\. ")
# Excel allows 255 characters between quotes.
_PIECES_OF_TEXT = re.compile(r".{1,120}", re.DOTALL)


class Part(NamedTuple):
    """A caption, by its name, or else fixed words. With both, the words stand in for an empty caption."""

    caption: str = ""
    words: Text = _NOTHING


class Title(NamedTuple):
    """The parts of `head` follow one another. Those of `subject` are listed after a colon."""

    head: tuple[Part, ...] = ()
    subject: tuple[Part, ...] = ()

    def text(self, captions: Captions) -> Text:
        def words(part: Part) -> Text:
            if not (part.caption and getattr(captions, part.caption)):
                return part.words
            if part.caption == "table_number":
                return table_number_text(captions.table_number)
            return captions.shown(part.caption)

        head = joined(*map(words, self.head), between="")
        return joined(head, joined(*map(words, self.subject)), between=COLON)

    def formula(self, cells: Mapping[str, Text], lang: str) -> str:
        """`cells` has, for each caption, the cell that shows it in each language."""
        ja, en = (self._line(cells, language) for language in ("ja", "en"))
        if lang != "both":
            return f"={ja if lang == 'ja' else en}"
        if any(part.words.ja != part.words.en for part in (*self.head, *self.subject) if not part.caption):
            return f"={ja}&CHAR(10)&{en}"
        return f'={ja}&IF({ja}={en},"",CHAR(10)&{en})'

    def _line(self, cells: Mapping[str, Text], language: str) -> str:
        def written(part: Part) -> str:
            words = _quoted(part.words.shown(language))
            if not part.caption:
                return words
            cell = cells[part.caption].shown(language)
            return f'IF({cell}="",{words},{cell})' if part.words.en else cell

        pieces, gap = list(map(written, self.head)), DOT.shown(language)
        if self.subject:
            parts = list(map(written, self.subject))
            with_gaps = [
                f'IF({one}="","","{gap}"&{one})' if part.caption else f'"{gap}"&{one}'
                for part, one in zip(self.subject, parts, strict=True)
            ]
            if self.head:
                colon = _quoted(COLON.shown(language))
                is_fixed = not all(part.caption for part in self.subject)
                pieces.append(colon if is_fixed else f'IF({"&".join(parts)}="","",{colon})')
            pieces.append(f"MID({'&'.join(with_gaps)},{len(gap) + 1},999)")
        return "&".join(pieces)

    def without_captions(self) -> Text:
        """The template's own words."""
        return self.text(Captions())

    def as_first_table(self) -> Title:
        """The same title, with the captions `table_number` and `title` in place of its own."""
        words = self.head[0].words
        found = (re.match(pattern, line) for pattern, line in zip(_OWN_NUMBER, words, strict=True))
        number = Text(*(match[0] if match else "" for match in found))
        rest = Text(words.ja.removeprefix(number.ja), words.en.removeprefix(number.en))
        return self._replace(head=(Part("table_number", number), Part("title", rest)))


def table_number_text(number: str) -> Text:
    """What stands before the title. A bare number gains the word for a table."""
    if not number:
        return _NOTHING
    words = TABLE_NUMBER.format(number=number) if number[0] in "0123456789" else plain(number)
    return Text(f"{words.ja} ", f"{words.en} ")


def title_from(text: Text, captions: Captions, subject: Text) -> Title:
    """Find the captions in a title that a template wrote. `subject` is that of the whole workbook."""
    ja, en = (_split(line, colon, captions.area) for line, colon in zip(text, COLON, strict=True))
    tail = Text(ja[1], en[1])
    names_a_sex = any(_around(tail, name) for name in SEX_NAMES.values())
    names_a_caption = any(_around(tail, captions.shown(name)) for name in SUBJECT_CAPTIONS)
    if all(tail) and (tail == subject or names_a_sex or names_a_caption or re.search(r"\d{4}", tail.en)):
        return Title((Part(words=Text(ja[0], en[0])),), subject_parts(tail, captions))
    return Title((Part(words=text),))


def subject_parts(subject: Text, captions: Captions) -> tuple[Part, ...]:
    """A caption that was empty in the build gets its place too, for whoever types it in later."""
    parts, rest = [], subject
    for name in SUBJECT_CAPTIONS:
        if around := _around(rest, captions.shown(name)):
            parts += [Part(words=around[0]), Part(name)]
            rest = around[1]
        elif not getattr(captions, name):
            if name == "year":
                parts.append(Part(words=rest))
                rest = _NOTHING
            parts.append(Part(name))
    return tuple(part for part in (*parts, Part(words=rest)) if part != Part())


def _split(line: str, colon: str, area: str) -> tuple[str, str]:
    """What stands before the last colon, and after it. A colon in the area's name does not count."""
    masked = line.replace(area, "_" * len(area)) if colon in area else line
    at = masked.rfind(colon)
    return (line[:at], line[at + len(colon) :]) if at > 0 else (line, "")


def _around(listed: Text, item: Text) -> tuple[Text, Text] | None:
    """The items before and after one item of a list. None unless both languages have it."""
    before, after = [], []
    for line, words, gap in zip(listed, item, DOT, strict=True):
        start, found, end = f"{gap}{line}{gap}".partition(f"{gap}{words}{gap}")
        if not (words and found):
            return None
        before.append(start.removeprefix(gap))
        after.append(end.removesuffix(gap))
    return Text(*before), Text(*after)


def _quoted(words: str) -> str:
    return "&".join(map(literal, _PIECES_OF_TEXT.findall(clean(words)) or [""]))
