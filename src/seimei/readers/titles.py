"""What the words around a table say about it: its sex, its year, its measure and its unit."""

from __future__ import annotations

import calendar
import datetime
import re
import unicodedata

from seimei.labels.sexes import sex_or_none
from seimei.labels.spelling import normal, squeezed
from seimei.labels.statuses import status_or_none
from seimei.labels.years import year_or_none, years_in
from seimei.readers.layout import Keys

_CREDIT = re.compile(
    r"(?:last modified|©|copyright|suggested citation|\bsources?\b|資料|出典|出所|公開|作成|更新|出力"
    r"|実施年月|\b(?:export|generat|download|print|creat|updat|releas|publish|extract|retriev)ed\b"
    r"|\bnotes?\b|^注).*"
)
_NOT_THE_YEAR = re.compile(
    r"\d{4} revision|rev\.\d{4}|\S{2}\d+年\)?(?:推計|基準)|\d+年 ?\d+月 ?\d+日(?!現在)"
)
_NOT_THE_SUBJECT = re.compile(
    r"per [\d, ]+ ?\w+|(?:女[子性]?)?人口[\d,千万十]+人?(?:対|あたり|当た?り)|人口(?:動態|問題|統計)"
    r"|population (?:division|prospects)|男女|[男女]児"
)
_AREA = re.compile(
    r"(?:表?(\d{2}|\d{5,6})[ _]?)?"
    r"(全国|北海道|東京都|[^\W\d_]{1,8}[府県市区町村](?<!市町村)(?<!区町村)(?<!道府県))"
)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DATES = (
    r"(?P<year>(?:明治|大正|昭和|平成|令和) ?(?:元|\d+) ?年?(?:\(\d{4}年?\))?"
    r"|\d{4} ?年?(?:\(\D+\d+年?\))?)年? ?"
    r"(?P<month>\d\d?) ?月 ?(?P<day>末|\d\d?(?= ?日))",
    rf"\b(?P<day>\d\d?)(?:st|nd|rd|th)? {_MONTH},? (?P<year>\d{{4}})",
    rf"\b{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?, (?P<year>\d{{4}})",
    r"^(?P<year>\d{4})[-/](?P<month>\d\d?)[-/](?P<day>\d\d?)(?:[ t]00:00(?::00)?)?$",
)
_SEXES = {"female": r"\b(?:females?|women)\b|女", "male": r"\b(?:males?|men)\b|男"}
# Longer phrases come first, and each is taken out once found: "death rates" is not also "deaths".
_SUBJECTS = {
    "ex": r"life expectanc|expectation of life|平均余命",
    "qx": r"probabilit\w+ of (?:dying|death)|死亡確率",
    "mx": r"(?:death|mortality) rates?|死亡率",
    "tfr": r"total fertility|合計特殊出生率",
    "fertility": r"fertility rates?|出生率",
    "person_years": r"定常人口|静止人口",
    "share": r"割合|構成比|\b(?:percentage|proportion|share)",
    "value": r"率|\b(?:rates?|ratios?)\b",
    "deaths": r"\bdeaths\b|死亡者?数",
    "births": r"\bbirths\b|出生数",
    "marriages": r"\bmarriages\b|婚姻件数",
    "divorces": r"\bdivorces\b|離婚件数",
    "certified": "認定者数",
    "population": r"\bpopulation\b|\bexposures?\b|人口",
}


def without_credits(line: str) -> str:
    """A line up to where it turns to sources and dates of release, which say nothing about the rows."""
    return _CREDIT.sub("", normal(line[:1000]))


def subjects(lines: list[str]) -> set[str]:
    """The measures that these lines name. `value` stands for a rate of no known kind."""
    text = "\n".join(map(without_credits, lines))
    text = text.replace("births per", "fertility rates per").replace("deaths per", "death rates per")
    text = _NOT_THE_SUBJECT.sub(" ", text)
    found = set()
    for name, pattern in _SUBJECTS.items():
        text, count = re.subn(pattern, " ", text)
        if count:
            found.add(name)
    return found


def title_keys(lines: list[str]) -> Keys:
    """The sex and the year, where the lines name exactly one."""
    text = "\n".join(map(without_credits, lines))
    keys: Keys = {}
    about = _NOT_THE_SUBJECT.sub(" ", text)
    sexes = [sex for sex, pattern in _SEXES.items() if re.search(pattern, about)]
    if re.search("both sexes|男女計", text):
        sexes.append("total")
    if len(sexes) == 1:
        keys["sex"] = sexes[0]
    if len(years := years_in(_NOT_THE_YEAR.sub(" ", text))) == 1:
        keys["year"] = years.pop()
    return keys


def date_or_none(text: str) -> datetime.date | None:
    """The first date in a text: `令和6年1月1日`, `2020年9月末`, `30 June 2027`, or `2027-04-01` alone."""
    found = next(filter(None, (re.search(pattern, normal(text)) for pattern in _DATES)), None)
    if found is None or not isinstance(year := year_or_none(found["year"]), int):
        return None
    month = int(found["month"]) if found["month"].isdecimal() else _MONTHS.index(found["month"]) + 1
    try:
        day = calendar.monthrange(year, month)[1] if found["day"] == "末" else int(found["day"])
        return datetime.date(year, month, day)
    except ValueError:
        return None


def reference_date(lines: list[str]) -> datetime.date | None:
    """The one day on which the lines say that people were counted. A date of release is not that."""
    said = [without_credits(line) for line in lines]
    telling = [line for line in said if re.search(r"現在|時点|\bas (?:of|at)\b|人口|population", line)]
    dates = set(map(date_or_none, telling)) - {None}
    return dates.pop() if len(dates) == 1 else None


def label_keys(label: str) -> Keys:
    """What a sheet's name or the label of a section says, as in `F` or `(2)平成32(2020)年`."""
    word = squeezed(label).strip("()[]【】<>〈〉")
    if sex := sex_or_none(word):
        return {"sex": sex}
    if status := status_or_none(word):
        return {"status": status}
    if year := year_or_none(word):
        return {"year": year}
    if area := _AREA.fullmatch(" ".join(unicodedata.normalize("NFKC", label).split())):
        return {"area": area[2]} | ({"area_code": area[1]} if area[1] else {})
    if coded := re.fullmatch(r"(\d{5,6})_(\D+)", label):
        return {"area": coded[2], "area_code": coded[1]}
    return title_keys([label.replace("_", " ")]) if len(label) <= 60 else {}
