"""Two of the vital statistics' tables as e-Stat gives them, in the columns that this template takes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from seimei.inputs.rows import Rows
from seimei.templates.multistate.facts import AT_END, REMARRIAGES

_MOVES = {"widowed": "wm", "divorced": "vm"}
_SPOUSES = {"female": "male", "male": "female"}


def as_own_columns(tables: Sequence[Rows]) -> list[Rows]:
    return [own for rows in tables for own in _converted(rows)]


def _converted(rows: Rows) -> list[Rows]:
    if "remarriages" in rows.values and {"status", "duration"} <= rows.keys.keys():
        return [_remarriages_of(rows, status) for status in _MOVES]
    if "deaths" in rows.values and {"sex", "age", "spouse_age"} <= rows.keys.keys():
        return [_couples(rows)]
    return [rows]


def _remarriages_of(rows: Rows, status: str) -> Rows:
    """By the status left and the years since, the age is that at which the last marriage ended."""
    own = rows[rows.keys["status"] == status]
    return replace(
        own,
        keys={key: cells for key, cells in own.keys.items() if key != "status"},
        values={REMARRIAGES[_MOVES[status]] + AT_END: own.values["remarriages"]},
        origin=lambda row, _: rows.origin(row, "remarriages"),
    )


def _couples(rows: Rows) -> Rows:
    """The table is by the sex and age of the dead. `couples` is by those of the survivor."""
    own = rows[np.isin(rows.keys["sex"], list(_SPOUSES))]
    survivors = {
        "sex": np.array([_SPOUSES[sex] for sex in own.keys["sex"]], dtype=object),
        "age": own.keys["spouse_age"],
        "spouse_age": own.keys["age"],
    }
    return replace(
        own,
        keys={**own.keys, **survivors},
        values={"couples": own.values["deaths"]},
        origin=lambda row, _: rows.origin(row, "deaths"),
    )
