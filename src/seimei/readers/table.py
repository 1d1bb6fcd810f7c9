"""What a reader returns: a tidy table that remembers where each value came from."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.labels.nationalities import Nationality, nationality_or_none
from seimei.readers.coded_labels import Labels
from seimei.readers.layout import LAYOUT_REMEDIES, Layout
from seimei.text import Text

UNKNOWN = "unknown"


@dataclass(frozen=True, eq=False)
class Table:
    """One row of `frame` for each combination of `keys`; every other column holds floats.

    A missing value is NaN, never 0. `year` is an integer, or text for a period such as `2017-2019`.
    Every other key is text: `age` and `duration` hold standard labels (`0`, `1-4`, `85+`, or a bare
    lower bound where the file gave one) and `unknown`. Totals and subtotals over age are not rows.

    `origin` and `decimals` take a label of the frame's index and a column, so they hold for any
    selection of its rows.
    """

    name: str
    sha256: str
    numbers: pd.DataFrame
    """The columns of `frame` that are no keys."""
    keys: tuple[str, ...]
    origin: Callable[[int, str], Text]
    """Where a value stood in the file, such as `row 19, column C` or `Sheet1!C19`."""
    decimals: Callable[[int, str], int | None]
    """The decimals that the value showed, after any change of unit."""
    decisions: tuple[Text, ...] = ()
    """How the file was understood: encoding, header rows, rows set aside."""
    adjustments: tuple[Text, ...] = ()
    """What was done to the numbers, such as a change of unit. A workbook states these on About."""
    cell: Callable[[int, str], tuple[str | None, str]] = field(default=lambda row, column: (None, ""))
    """The sheet, or None in a text file, and the A1 address. The address is empty if there is no cell."""
    used: frozenset[str] = frozenset()
    """The `where` keys and the `columns` names that applied to this file."""
    faults: Mapping[int, InputError] = field(default_factory=dict)
    """Why some rows cannot be used, by label of the index. `select` refuses a selection that holds one."""
    labels: Mapping[str, Labels] = field(default_factory=dict)
    """Each key as codes, by label of the index, which are far quicker to group than text."""
    warnings: tuple[Text, ...] = ()
    """Signs that the file was misread, such as a stated unit that was not applied."""
    dates: Mapping[int, datetime.date] = field(default_factory=dict)
    """The day to which a year's figures refer, where a title or a column of dates gives it."""
    year_is_from_date: bool = False
    """Whether only a date gives the year, as in a register. Such a count may serve another year's events."""
    stated_nationality: Nationality | None = None
    """Whom the titles and headings say that the file counts. `nationality` also looks at the rows."""
    by_childs_sex: frozenset[str] = frozenset()
    """The columns, such as `births`, in which `sex` is that of the child and not of the parent."""
    read_as_mx: str | None = None
    """The heading, such as 死亡率, that was read as the death rate m but might mean the probability q."""
    stated_tfr: Floats | None = None
    """By label of the index, the TFR that stood in a total row above or below that age, or NaN."""
    layout: Layout = field(default_factory=Layout)
    """How the file is laid out, in full. Read by this layout, the file gives this table again."""
    given_layout: Layout | None = None
    """The user's layout that was used, if any."""

    @cached_property
    def frame(self) -> pd.DataFrame:
        """It is made when first asked for, as a whole country's keys are slow to spell out."""
        keys = {}
        for key in self.keys:
            codes, names = self.coded(key)
            keys[key] = pd.Series(pd.Series(names).array.take(codes), self.numbers.index).infer_objects()
        return pd.concat([pd.DataFrame(keys), self.numbers], axis=1)

    @property
    def date(self) -> datetime.date | None:
        """The day to which these rows refer, if they all refer to one."""
        years = self.distinct("year") or list(self.dates)
        return self.dates.get(years[0]) if len(years) == 1 and isinstance(years[0], int) else None

    @property
    def nationality_key(self) -> str | None:
        """The key that tells Japanese nationals from others, such as 国籍総数か日本人."""
        for key, labels in self.labels.items():
            if len(labels.names) < 10 and "japanese" in map(nationality_or_none, labels.names):
                return key
        return None

    @property
    def nationality(self) -> Nationality | None:
        """Whom these rows count. None if the file does not say, or if they are of several nationalities."""
        if (key := self.nationality_key) is None:
            return self.stated_nationality
        labels = self.distinct(key)
        return nationality_or_none(labels[0]) if len(labels) == 1 else None

    def refuse_faults(self, rows: Collection[int]) -> None:
        """Raise the first fault among these labels of the index, if there is one."""
        if self.faults:
            faulty = pd.Index(list(self.faults))
            for row in faulty[faulty.isin(rows)][:1]:
                fault = self.faults[row].at(self.faults[row].place_text, self.name)
                raise fault.with_remedies(*fault.remedies, *LAYOUT_REMEDIES)

    def coded(self, key: str) -> Labels:
        labels, rows = self.labels[key], self.numbers.index
        return labels if rows.equals(pd.RangeIndex(len(labels.codes))) else labels.taken(rows.to_numpy())

    def distinct(self, key: str) -> list[int | str]:
        """The labels of these rows, in their order. There are none for a key that the table lacks."""
        return self.coded(key).distinct() if key in self.keys else []

    @property
    def values(self) -> tuple[str, ...]:
        return tuple(map(str, self.numbers.columns))
