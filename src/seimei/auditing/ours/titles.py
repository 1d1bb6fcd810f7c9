"""Whether a title that has been typed over contradicts the captions."""

from __future__ import annotations

import re
from collections.abc import Iterator

from seimei.labels.sexes import sex_or_none
from seimei.labels.spelling import normal
from seimei.labels.years import years_in
from seimei.model.captions import Captions
from seimei.text import Text, tr

_WORDS_FOR_A_SEX = re.compile(r"both sexes|\b(?:fe)?males?\b|\b(?:wo)?men\b|男女計?|(?<![長次子])[男女]")
_TABLE_NUMBER = re.compile(r"(?:\btable ?|表 ?|第(?=[\d-]+表))(\d+(?:-\d+)*)(?![\d年])")
_PLACE = re.compile(r"全国|北海道|東京都|京都府|大阪府|[一-龥]{2,3}県(?<!道府県)")


def contradictions(typed: str, expected: str, now: Captions, built: Captions) -> Iterator[Text]:
    """`expected` is the title that the captions give. Whatever that names, the typed one may name too."""
    words, own = normal(typed).lower(), normal(expected).lower()
    years = years_in(expected) | years_in(now.year)
    if years and (others := _single(years_in(typed)) - _single(years)):
        yield tr("It names the year {found}, which the captions do not.", found=min(others))
    sexes = _sexes(words)
    if now.sex and sexes and not sexes <= _sexes(own) | {now.sex} and sexes != _both(now.sex):
        yield tr("It names another sex than the captions do.")
    area, earlier = normal(now.area).lower(), normal(built.area).lower()
    places = {*_PLACE.findall(words), *([earlier] if earlier and earlier in words else [])}
    if area and area not in words and any(place not in own and area not in place for place in places):
        yield tr("It names another area than the captions do.")
    numbers, own_numbers = (set(_TABLE_NUMBER.findall(line)) for line in (words, own))
    if now.table_number and normal(now.table_number).lower() in own and numbers and own_numbers - numbers:
        yield tr("It has another table number than the captions do.")


def _single(years: set[int | str]) -> set[int]:
    """A period stands for its first and its last year."""
    return {int(year) for named in years for year in str(named).split("-")}


def _sexes(words: str) -> set[str | None]:
    return {sex_or_none(word) or "total" for word in _WORDS_FOR_A_SEX.findall(words)}


def _both(sex: str) -> set[str]:
    return {"female", "male"} if sex == "total" else set()
