"""What a file says of its figures beyond their keys: their date, whom they count, and whose sex is meant."""

from __future__ import annotations

import datetime
import re
from dataclasses import replace

from seimei.labels.nationalities import nationality_in
from seimei.labels.spelling import squeezed
from seimei.readers.layout import Layout
from seimei.readers.long_table import LongTable
from seimei.readers.table import Table
from seimei.readers.titles import date_or_none

_OF_BIRTHS = ("births", "fertility")


def with_coverage(table: Table, long_table: LongTable, layout: Layout) -> Table:
    parts = long_table.parts
    headings = {(name, column.heading) for part in parts for name, column in part.value_columns.items()}
    around = [
        text for own in layout.tables for text in (own.title, own.sheet, *(c.heading for c in own.columns))
    ]
    words = " ".join(dict.fromkeys(filter(None, [*around, *(heading for _, heading in sorted(headings))])))
    return replace(
        table,
        dates=_dates(long_table),
        year_is_from_date=all(part.year_is_from_date for part in parts),
        stated_nationality=nationality_in(words),
        by_childs_sex=frozenset(name for name in _OF_BIRTHS if _is_by_childs_sex(table, name, words)),
        read_as_mx=min((text for name, text in headings if name == "mx" and _may_be_q(text)), default=None),
    )


def _dates(long_table: LongTable) -> dict[int, datetime.date]:
    """The date of each year that has just one, from the titles or from a column of dates."""
    dates = {part.date for part in long_table.parts}
    for part in long_table.parts:
        for labels in (part.keys[key] for key in part.key_columns if key in part.keys):
            if date_or_none(str(labels.names[0])):
                dates.update(date_or_none(str(name)) for name in labels.names)
    known = [date for date in dates if date]
    years = [date.year for date in known]
    return {date.year: date for date in known if years.count(date.year) == 1}


def _is_by_childs_sex(table: Table, name: str, words: str) -> bool:
    """Boys are born, or the table has a column for sex although it is by the age of the mother."""
    if name not in table.values or "sex" not in table.keys or re.search("(?i)父|father", words):
        return False
    births, sexes = table.numbers[name], table.coded("sex")
    boys, girls = (births[sexes.where(sex.__eq__)].sum() for sex in ("male", "female"))
    if boys == girls:
        return False  # The same births stand beside both parents.
    return bool(boys or ("population" not in table.values and re.search("(?i)母|mother", words)))


def _may_be_q(heading: str) -> bool:
    """A rate per head of population, or one with its symbol beside it, leaves no doubt."""
    word = squeezed(heading)
    return bool(re.search("死亡率|(?:death|mortality)_?rate", word)) and not re.search(
        r"mx|m\(x|人口|中央|central", word
    )
