"""Choosing rows by their keys, as `--where` does."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from seimei.column_names import columns_to_type, key_word
from seimei.errors import InputError, Option, Remedy
from seimei.labels.ages import age_label, age_or_none
from seimei.labels.area_codes import without_check_digits
from seimei.labels.headings import key_or_none, tidy_name
from seimei.labels.marks import is_unknown
from seimei.labels.names import label_word, label_words
from seimei.labels.spelling import squeezed
from seimei.labels.years import year_or_none
from seimei.readers.keys import AXES, understood
from seimei.readers.notes import listed
from seimei.readers.table import UNKNOWN, Table
from seimei.text import tr

NO_SUCH_YEAR = "no_such_year"
_CHOICES_SHOWN = 50


def select(table: Table, where: Mapping[str, str], *, lenient: bool = False) -> Table:
    """The rows with these keys. A value is understood like a cell: `令和2年`, `女`, an area's name or code.

    A period such as `2018-2020`, unless the table has that very period, keeps each year in it.
    With `lenient`, a key that the table lacks is ignored. A selection that holds a faulty row is refused.
    """
    chosen, used = table, set(table.used)
    for asked, value in where.items():
        columns = _columns(table, asked)
        if lenient and columns == ["year"] and table.year_is_from_date and len(table.dates) == 1:
            # A count on one day may serve the events of any year. The template says if they are far apart.
            used.update([asked] if year_or_none(value) in table.dates else [])
            continue
        if not columns:
            if lenient:
                continue
            advice = tr("Choose by one of: {keys}.", keys=columns_to_type(table.keys))
            raise InputError(
                tr("there is no {key} to choose by.", key=key_word(asked)),
                table.name,
                remedies=[Remedy(advice, Option("--where", "KEY", "VALUE"))],
            )
        chosen = _rows(chosen, columns, str(value).strip())
        used.add(asked)
    table.refuse_faults(chosen.numbers.index)
    return replace(chosen, used=frozenset(used))


def _columns(table: Table, asked: str) -> list[str]:
    names = [asked, tidy_name(asked), asked.lower(), key_or_none(asked)]
    headed = [
        column.key
        for own in table.layout.tables[:1]
        for column in own.columns
        if column.key in table.keys and tidy_name(column.heading or "").lower() == tidy_name(asked).lower()
    ]
    if "area" in names:
        return [key for key in ("area", "area_code") if key in table.keys] + headed[:1]
    return ([name for name in names if name is not None and name in table.keys] + headed)[:1]


def _rows(table: Table, columns: list[str], value: str) -> Table:
    for key in columns:
        labels = table.distinct(key)
        wanted = _spelling(key, value)
        found = [label for label in labels if str(label) == value]
        found = found or [label for label in labels if _spelling(key, str(label)) == wanted]
        if not found and key == "area_code":
            codes = zip(labels, without_check_digits(labels), strict=True)
            found = [label for label, code in codes if code in (wanted, *without_check_digits([value]))]
        if not found and key == "year" and isinstance(period := year_or_none(value), str):
            first, last = map(int, period.split("-"))
            found = [label for label in labels if isinstance(label, int) and first <= label <= last]
        if found:
            # A row whose year or sex cannot be read may belong here, so its fault must come along.
            found += [label for label in labels if table.faults and understood(key, str(label)) is None]
            is_found = table.coded(key).where(set(map(str, found)).__contains__)
            return replace(table, numbers=table.numbers[is_found])
    key, choices = columns[0], table.distinct(columns[0])
    cause = tr("no row has {key} {value}.", key=key_word(key), value=label_word(key, value))
    if key == "year" and (split := [label for label in choices if str(label).rstrip("-+") == value]):
        split.sort(reverse=True)
        advice = tr("The borders changed in that year. Choose one of: {choices}.", choices=listed(split))
        raise InputError(
            cause,
            table.name,
            remedies=[Remedy(advice, Option("--where", key, split[-1], split))],
        )
    shown = label_words(key, choices, lambda words: listed(words, _CHOICES_SHOWN))
    if key == "year" and len(choices) > _CHOICES_SHOWN:
        shown = tr("{first} to {last}", first=choices[0], last=choices[-1])
    remedy = Remedy(
        tr("The choices are: {choices}.", choices=shown), Option("--where", key, "VALUE", choices)
    )
    raise InputError(
        cause,
        table.name,
        remedies=[remedy],
        kind=NO_SUCH_YEAR if key == "year" else "",
    )


def _spelling(key: str, text: str) -> str:
    if key in AXES:
        if is_unknown(text):
            return UNKNOWN
        if age := age_or_none(text):
            width = None if age.upper is None else age.upper + (not age.ends_before) - age.lower
            return age_label(age.lower, width)
    word = squeezed(understood(key, text) or text)
    # A spreadsheet drops the zero of 01100.
    return word.lstrip("0") if word.isdecimal() else word
