"""Sizes far above any real table. Past one, a file is refused before it can exhaust the machine."""

from __future__ import annotations

from seimei.errors import InputError

LIMITS = {
    "bytes when unpacked": 2_000_000_000,
    "rows": 5_000_000,
    "columns": 16_384,
    "cells": 100_000_000,
}


def check_limit(count: int, what: str) -> None:
    if count > LIMITS[what]:
        raise InputError(
            f"it has {count:,} {what}, and the limit is {LIMITS[what]:,}. Save the part that you need."
        )


def check_shape(rows: int, columns: int) -> None:
    check_limit(rows, "rows")
    check_limit(columns, "columns")
    check_limit(rows * columns, "cells")
