"""A list of observations as a grid: a column for each classification, and one of values.

SDMX-CSV, PC-Axis and e-Stat's JSON all hold such a list.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from seimei.labels.headings import key_or_none
from seimei.labels.spelling import normal
from seimei.labels.units import states_unit
from seimei.limits import check_shape
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import Grid, make_grid
from seimei.readers.notes import listed
from seimei.text import Text, tr

_PER = r"\b(?:per|je|pro|pour|por|por cada) "
_UNITS_IN_ENGLISH = {
    rf"{_PER}100[ .,]?000\b": "per 100,000",
    rf"{_PER}10[ .,]?000\b": "per 10,000",
    rf"{_PER}(?:1[ .,]?000|tausend|mille|mil)\b": "per 1,000",
    r"prozent|pour ?cent|porcentaje|por ciento": "per cent",
    r"^(?:in |en )?(?:1[ .,]?000|tausend|tsd|milliers?|miles)\b(?![ .,]?\d)": "thousands",
    r"^(?:in |en )?(?:millionen|mio|millions?|millones)\b": "millions",
}


class Column(NamedTuple):
    heading: str
    labels: Labels


def labels_of(texts: Iterable[str]) -> Labels:
    codes, names = pd.factorize(np.array(list(texts), dtype=object))
    return Labels(codes, names.tolist())


def unit_columns(units: Labels, others: Sequence[Column]) -> tuple[list[Column], list[Text]]:
    """A column of units, if they give a scale or tell one measure's rows apart, and a note of the others."""
    units = units.mapped(_in_english)
    measures = next((one.labels for one in others if key_or_none(one.heading) == "measure"), None)
    of_row = measures.codes if measures else np.zeros_like(units.codes)
    if len(pd.unique(of_row * len(units.names) + units.codes)) > len(pd.unique(of_row)):
        return [Column("unit", units)], []
    scales = units.mapped(lambda unit: unit if states_unit(f"({unit})") else "")
    plain = [unit for unit in units.names if unit and unit not in scales.names]
    notes = (
        [tr("The file's units were taken to need no scaling: {units}.", units=listed(plain))] if plain else []
    )
    return [Column("unit", scales)] if any(scales.names) else [], notes


def _in_english(unit: str) -> str:
    found = (english for pattern, english in _UNITS_IN_ENGLISH.items() if re.search(pattern, normal(unit)))
    return next(found, unit)


def observation_grid(title: str, columns: Sequence[Column]) -> Grid:
    """The title, if there is one, then the headings, then a row for each observation."""
    top = 2 if title else 1
    height = top + len(columns[0].labels.codes)
    check_shape(height, len(columns))
    cells = ["", title, *(column.heading for column in columns)]
    codes = np.zeros((height, len(columns)), dtype=np.intp, order="F")
    codes[0, 0] = 1
    codes[top - 1] = np.arange(2, len(cells))
    for i, column in enumerate(columns):
        codes[top:, i] = column.labels.codes + len(cells)
        cells += map(str, column.labels.names)
    return make_grid(codes, cells)


def places_note(format_name: str) -> Text:
    """For a format that has no rows of its own, what the rows and columns in messages mean."""
    return tr(
        "Read as {format}. In messages, row 3 is its first value, row 4 the second, and so on.",
        format=format_name,
    )
