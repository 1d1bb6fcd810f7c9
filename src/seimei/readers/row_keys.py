"""The key columns of a table, with labels that were left out or spread over two columns made whole."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial

import numpy as np

from seimei.labels.marks import CODED, is_dash, is_missing
from seimei.labels.sexes import is_total, sex_or_none
from seimei.labels.spelling import squeezed
from seimei.labels.years import year_or_none
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import Grid, Ints
from seimei.readers.keys import AXES, KEY_ORDER, column_labels, plain_labels, side_by_side
from seimei.readers.notes import Notes

_AS_ABOVE = ("", "〃")
_SHORT_YEAR = re.compile(r"\d\d?年?")
_POWERS = {"": "", "0": "", "1": "(tens)", "2": "(hundreds)", "3": "(thousands)", "6": "(millions)"}


def row_keys(
    grid: Grid, rows: Ints, held: Mapping[int, str], meant: Mapping[str, Mapping[str, str]], notes: Notes
) -> dict[str, Labels]:
    """`held` gives the key of each column of labels, and `meant` what the user says that labels mean."""
    keys: dict[str, Labels] = {}
    columns: dict[str, int] = {}
    for at, name in sorted(held.items()):
        labels = column_labels(grid, rows, at)
        if name in meant:
            labels = labels.mapped(partial(meant_label, meant[name]))
        if name == "unit":
            labels = labels.mapped(lambda text: f"({text})" if text not in _AS_ABOVE else "")
        keys[name] = side_by_side(keys[name], labels).mapped(str) if name in keys else labels
        columns.setdefault(name, at)
    _fill_down(grid, keys, columns, notes)
    _strip_labels(keys)
    if powers := keys.pop("power", None):
        words = powers.mapped(lambda text: _POWERS.get(text, f"(10^{text})"))
        keys["unit"] = side_by_side(keys["unit"], words) if "unit" in keys else words
    era, era_year = keys.pop("era", None), keys.pop("era_year", None)
    if not ("year" in keys and keys["year"].where(year_or_none).any()):
        if count := era_year or keys.get("year"):
            keys["year"] = side_by_side(era, count) if era else _with_eras(count)
    elif any(_SHORT_YEAR.fullmatch(squeezed(name)) for name in keys["year"].names):
        keys["year"] = _with_eras(keys["year"])
    if "region" in keys and "area" in keys:
        area, region = keys["area"], keys["region"]
        is_whole = area.where(lambda text: not text or is_missing(text))
        keys["area"] = Labels(
            np.where(is_whole, region.codes + len(area.names), area.codes), area.names + region.names
        )
    column = columns.get("area_code")
    if column is not None and not isinstance(grid.cells[grid.codes[rows[0], column]], str):
        shown = grid.number_format(rows[0], column) or ""
        keys["area_code"] = keys["area_code"].mapped(lambda code: code.zfill(len(shown) * shown.isdigit()))
    if "area_code" in keys and "area" in keys and any(map(is_dash, keys["area_code"].names)):
        keys["area_code"] = _with_nations_code(keys["area_code"], keys["area"])
    if "age" in keys and "sex" not in keys:
        keys |= _sexes_among_ages(keys["age"])
    return keys


def _fill_down(grid: Grid, keys: dict[str, Labels], columns: dict[str, int], notes: Notes) -> None:
    """A merged or unrepeated label holds for the rows below it, until a label to its left changes."""
    known = [key for key in keys if key in (*KEY_ORDER, "era_year", "measure")]
    innermost = next((key for key in AXES if key in keys), known[-1] if known else None)
    left: list[Labels] = []
    for name, labels in keys.items():
        if (
            innermost is None
            or name == innermost
            or not (name in known or columns[name] < columns[innermost])
        ):
            continue
        if set(_AS_ABOVE) & set(labels.names):
            blank = labels.where(lambda text: text in _AS_ABOVE)
            for other in left:
                blank[1:] &= np.diff(other.codes) == 0
            keys[name] = labels.filled_down(blank).mapped(str)
            notes.filled_down(grid, columns[name])
        # A code for each row changes on every one, and says nothing of where a label ends.
        if name in known or len(labels.names) < len(labels.codes):
            left.append(keys[name])


def meant_label(meant: Mapping[str, str], label: int | str) -> str:
    """What the user's layout says that a label stands for, or else the label itself."""
    return meant.get(str(label), str(label))


def _strip_labels(keys: dict[str, Labels]) -> None:
    """Take codes and prefixes off the labels. The code of `01100_札幌市` becomes the area's."""
    for name, labels in list(keys.items()):
        texts = [str(label) for label in labels.names]
        is_coded = any(texts) and all(CODED.match(text) for text in texts if text)
        if is_coded and name == "area":
            keys.setdefault("area_code", labels.mapped(lambda text: text.partition("_")[0]))
        if name in (*AXES, "spouse_age", "sex", "status"):
            keys[name] = labels.mapped(dict(zip(texts, plain_labels(texts), strict=True)).__getitem__)
        elif is_coded:
            keys[name] = labels.mapped(lambda text: CODED.sub("", text))


def _with_nations_code(codes: Labels, areas: Labels) -> Labels:
    """The resident register leaves a dash for the code of its total. Other tables give the nation zeros."""
    zeros = "0" * max(len(str(code)) for code in codes.names)
    is_nation = codes.where(is_dash) & areas.where(is_total)
    return Labels(np.where(is_nation, len(codes.names), codes.codes), [*codes.names, zeros])


def _with_eras(years: Labels) -> Labels:
    """Yearbooks name an era once: 昭和60年, 61, 62, 平成元年, 2."""
    texts = []
    era = ""
    for code in years.codes.tolist():
        text = str(years.names[code])
        if _SHORT_YEAR.fullmatch(word := squeezed(text)):
            text = era + text
        else:
            era = word[:2] if year_or_none(f"{word[:2]}1") else ""
        texts.append(text)
    return Labels(np.arange(len(texts)), list(texts)).mapped(str)


def _sexes_among_ages(ages: Labels) -> dict[str, Labels]:
    """Yearbooks put 男 in the age column, on the row of its total, and its ages beneath."""
    named = ages.where(lambda text: sex_or_none(text) in ("female", "male"))
    if not named.any():
        return {}
    totals = ages.mapped(lambda text: "total" if sex_or_none(text) else text)
    return {"sex": ages.filled_down(~named), "age": totals}
