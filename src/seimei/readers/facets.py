"""A label as a set of facets: `0-4歳の男性` is an age and a sex, wherever in a table it stands."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from seimei.labels.ages import age_or_none, date_readings
from seimei.labels.headings import key_or_none, measure_or_none, symbol_or_none
from seimei.labels.marks import is_repeat, is_unknown
from seimei.labels.sexes import is_total, sex_or_none
from seimei.labels.spelling import squeezed
from seimei.labels.statuses import status_or_none
from seimei.labels.units import is_plain_unit, states_unit
from seimei.labels.years import year_or_none
from seimei.readers.layout import Keys
from seimei.readers.table import UNKNOWN

COMPACT = re.compile(r"([A-Za-z]+?)(\d{4})([MF]?)")
SEX_AND_AGE = re.compile(r"([MFmf])_?(\d{1,3}\+?)")
_BRACKETED = re.compile(r"[(\[【〔]([^()\[\]【】〔〕]*)[)\]】〕]")
_UNIT_WORDS = re.compile(r"(?i)[%‰]|(?<![a-z])(?:per[ _]?(?:[\d,]+|cent)(?: \w+)?|pct|(?:in )?thousands)$")
_BY_ORDER = re.compile(r"(?i)(tfr|mab|asfr)(40(?=_|$))?_?(?:([1-9])(p)?)?")
_ERA_LETTER = re.compile(r"[A-Za-z]\d+")
_SAYS_NOTHING = re.compile(r"(?i)(?:年齢)?「?不詳」?を?含む|\[yr\d{4}\]")
_AGE_AMONG_WORDS = re.compile(
    r"(?i)(?<![\d.,])(?:\d{1,3} ?[歳才]?以上\d{1,3}[歳才]未満"
    r"|(?:under |(?<=\bage )|(?<=\bages )|(?<=\baged )|(?<=\bage_)"
    r"|(?=\d{1,3} ?(?:[-~〜–+歳才]|to |years?\b)))"
    r"\d{1,3}(?: ?[歳才]? ?(?:[-~〜–]|to) ?\d{1,3})?(?: ?[歳才]| ?years?)?"
    r"(?: ?(?:以上|以下|未満|[+~〜]|(?:and|or) (?:over|above|older)))?)(?!\d)"
)
# `Death probability between age x and x+1 (qx)`, `Lebende [l(x)]`, or `nMx - age-specific death rate`.
_DESCRIBED = re.compile(r"^\S+ [^(]*\S.* \((\w{2,3})\)(?:\([^()]*\))*$|\[(\w\(x\))\]|^(\w{2,3}) - \w")
_UNCERTAINTY = re.compile(r"(?i)error|limit|lower|upper|confidence|variance|deviation")
# The long-term care insurance act defines its two classes of the insured by age.
_INSURED = {"第1号被保険者": "65+", "第2号被保険者": "40-64"}


class Context(NamedTuple):
    """What the other labels of a table show, which settles how one is read."""

    letters_are_sexes: bool = False
    letters_are_eras: bool = False
    ages_down: bool = False
    ages_across: bool = False
    ages_among_words: bool = False


class Facets(NamedTuple):
    keys: Keys
    measures: list[str]
    symbols: list[str]
    """The measures that are written as symbols, which are surer than words."""
    loose: list[str]
    """`total` or `unknown`, where the label does not say of which key."""
    unread: list[str]


def words_of(label: str) -> list[str]:
    """A label in pieces: `人口（男）` is 人口 and 男, and `qx1895M` is qx, 1895 and M."""
    text = _SAYS_NOTHING.sub("", unicodedata.normalize("NFKC", label)).strip()
    if re.fullmatch(r"(?:[^\x00-\x7f] +){2,}[^\x00-\x7f]|[^\x00-\x7f] +[^\x00-\x7f]", text):
        text = text.replace(" ", "")
    if compact := COMPACT.fullmatch(text):
        return [word for word in compact.groups() if word]
    outside = _UNIT_WORDS.sub("", _BRACKETED.sub(" ", text).strip()).strip(" _,")
    if measure_or_none(outside) or status_or_none(outside) or sex_or_none(outside) or year_or_none(outside):
        words = [outside]
    else:
        outside = re.sub(r"(?i)never[ _-]married", "single", outside)
        outside = re.sub(r"^([男女][性子]?)の?(?=人口|死亡|総数)|(?<=[口数率])([男女])$", r" \1\2 ", outside)
        outside = re.sub(r"(?<=[口数率命])(?=[A-Za-z])|(?<=[a-z])(?=(?:Male|Female|Total)s?$)", " ", outside)
        words = re.split(r"[\s_・、,/:;!]+|\.(?!\d)", outside)
    return [word for word in [*words, *_BRACKETED.findall(text)] if word.strip()]


def age_among_words(label: str) -> tuple[str, str] | None:
    """The age in a label such as `男0～4歳`, and the rest of the label."""
    text = unicodedata.normalize("NFKC", label)
    found = [match for match in _AGE_AMONG_WORDS.finditer(text) if age_or_none(match[0])]
    if len(found) != 1:
        return None
    before, after = text[: found[0].start()], text[found[0].end() :]
    if after.startswith(("-", "~")):
        return None
    return found[0][0], f"{before.removesuffix('の')} {after.removeprefix('の')}".strip()


@lru_cache(maxsize=8192)
def facets_of(label: str, context: Context) -> Facets:
    """The answer is cached, so it must not be changed."""
    facets = Facets({}, [], [], [], [])
    if order := _BY_ORDER.fullmatch(label):
        _add_symbol(facets, (measure_or_none(order[1]) or "") + (order[2] or ""))
        if order[3]:
            facets.keys["order"] = f"{order[3]}+" if order[4] else order[3]
    elif not context.ages_down and is_repeat(label) and not _is_classified(label):
        facets.keys["age"] = label
    elif context.ages_across and squeezed(label) in _INSURED:
        facets.keys["age"] = _INSURED[squeezed(label)]
    elif (is_plain_unit(label) and label != "Persons") or _take(facets, label, context, is_whole=True):
        pass
    elif key_or_none(label) == "age":
        # A caption, such as `Age group (years)` over the ages.
        pass
    elif symbol := _described_symbol(label):
        _add_symbol(facets, symbol)
        for word in words_of(label):
            if len(word) > 1 and (sex := sex_or_none(word)) in ("female", "male"):
                facets.keys["sex"] = str(sex)
    else:
        _take_words(facets, label, context)
    return facets


def _is_classified(label: str) -> bool:
    """`うち日本人` repeats people too, but is no age."""
    return not re.search(r"\d", label) and "うち" in label


def _described_symbol(label: str) -> str | None:
    found = _DESCRIBED.search(unicodedata.normalize("NFKC", label))
    if found is None or _UNCERTAINTY.search(label):
        return None
    return symbol_or_none(found[found.lastindex or 0].replace("nM", "nm"))


def _take_words(facets: Facets, label: str, context: Context) -> None:
    if context.ages_among_words and (short := SEX_AND_AGE.fullmatch(label)):
        facets.keys.update(sex=sex_or_none(short[1]) or "", age=short[2])
        return
    if context.ages_among_words and (split := age_among_words(label)):
        facets.keys["age"], label = split
    for word in words_of(label):
        # Beside another sex, `Persons` is both sexes. In brackets it is a unit.
        if (is_plain_unit(word) and f"({word})" in label) or _take(facets, word, context, is_whole=False):
            continue
        is_unit = states_unit(f"({word})") or is_plain_unit(word)
        if not is_unit and key_or_none(word) not in ("age", "year", "sex", "status"):
            facets.unread.append(word)


def _add_symbol(facets: Facets, name: str) -> None:
    facets.measures.append(name)
    facets.symbols.append(name)


def _take(facets: Facets, word: str, context: Context, is_whole: bool) -> bool:
    """Add what one word says, and tell whether it is known."""
    if is_total(word) or is_unknown(word):
        facets.loose.append("total" if is_total(word) else UNKNOWN)
    elif (sex := sex_or_none(word)) and (context.letters_are_sexes or not word.isascii() or len(word) > 1):
        facets.keys["sex"] = sex
    elif status := status_or_none(word):
        facets.keys["status"] = status
    elif is_whole and context.ages_across and date_readings(word):
        facets.keys["age"] = word
    elif (year := year_or_none(word)) and (context.letters_are_eras or not _ERA_LETTER.fullmatch(word)):
        facets.keys["year"] = year
    elif is_whole and not context.ages_down and age_or_none(word):
        facets.keys["age"] = word
    elif symbol := symbol_or_none(word):
        _add_symbol(facets, symbol)
    elif not _BRACKETED.search(unicodedata.normalize("NFKC", word)) and (name := measure_or_none(word)):
        facets.measures.append(name)
    else:
        return False
    return True


def reads_as_heading(label: str) -> bool:
    """Whether a row's label says what a heading would: a measure, or several facets, as `Deaths Male`."""
    if measure_or_none(label):
        return True
    facets = facets_of(label, Context(ages_among_words=True))
    count = len(facets.keys) + len(facets.measures) + len(facets.loose)
    return not facets.unread and (count > 1 or bool(facets.symbols))
