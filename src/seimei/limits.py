"""The largest file that any command takes. docs/limits.md lists these, with the limits of one table.

Each is far above any real table. Past one, a file is refused before it can exhaust the machine.
"""

from __future__ import annotations

import zipfile

from seimei.errors import InputError, Remedy
from seimei.text import tr

LIMITS = {
    "bytes": 500_000_000,
    "bytes when unpacked": 2_000_000_000,
    "rows": 5_000_000,
    "columns": 16_384,
    "cells": 100_000_000,
}


def check_limit(count: int, what: str, file_name: str | None = None) -> None:
    if count > LIMITS[what]:
        size = {
            "bytes": tr("{count:,} bytes", count=count),
            "bytes when unpacked": tr("{count:,} bytes when unpacked", count=count),
            "rows": tr("{count:,} rows", count=count),
            "columns": tr("{count:,} columns", count=count),
            "cells": tr("{count:,} cells", count=count),
        }[what]
        raise InputError(
            tr("it has {size}, and the limit is {limit:,}.", size=size, limit=LIMITS[what]),
            file_name,
            remedies=[Remedy(tr("Save the part that you need."))],
        )


def check_shape(rows: int, columns: int) -> None:
    check_limit(rows, "rows")
    check_limit(columns, "columns")
    check_limit(rows * columns, "cells")


def check_unpacked_size(package: zipfile.ZipFile, file_name: str | None = None) -> None:
    check_limit(sum(part.file_size for part in package.infolist()), "bytes when unpacked", file_name)
