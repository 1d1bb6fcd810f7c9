"""What the files say of their own figures, such as their date and whom they count."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from typing import NamedTuple

from seimei.engine.arrays import Floats
from seimei.labels.areas import Area
from seimei.labels.nationalities import Nationality
from seimei.model.axes import Key


class FileCoverage(NamedTuple):
    """Of a whole table. `seimei.readers.table.Table` explains each field."""

    dates: Mapping[int, datetime.date] = {}
    stated_nationality: Nationality | None = None
    nationality_key: str | None = None
    by_childs_sex: frozenset[str] = frozenset()
    read_as_mx: str | None = None
    stated_tfr: Floats | None = None


class Coverage(NamedTuple):
    """Of the rows that were taken from one column."""

    years: tuple[Key, ...] = ()
    dates: tuple[datetime.date, ...] = ()
    nationality: Nationality | None = None
    areas: tuple[Area, ...] = ()
    """For each file, the name, code and region that all the rows share."""
    read_as_mx: str | None = None
    """The heading, if it might also mean the probability q."""
