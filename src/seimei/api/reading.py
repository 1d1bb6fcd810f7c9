"""`seimei.read`."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from seimei.api.arguments import File, Files, named_bytes, reading_of


def read(
    path: File,
    *,
    where: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    layout: Files = (),
) -> pd.DataFrame:
    """The table in a text file or workbook, as a tidy DataFrame. A value that is missing is NaN.

    Args:
        path: The file's path, or its bytes.
        where: The rows to keep, as in `{"year": 2020}`.
        columns: What a column is, where the reader cannot tell, as in `{"deaths": "死亡数"}`.
        sheet: The one sheet of a workbook to read.
        encoding: The encoding of a text file, such as `"cp932"`, where the reader cannot tell.
        layout: A layout that `seimei read --save-layout` wrote, or a list of them.

    Returns:
        The table. Its `attrs["notes"]` lists how the file was understood, and `attrs["warnings"]` any
        signs that it was misread.
    """
    reading = reading_of(where=where, columns=columns, sheet=sheet, encoding=encoding, layout=layout)
    table = reading.table_of(named_bytes(path, "data"))
    frame = table.frame.reset_index(drop=True)
    frame.attrs["notes"] = [note.en for note in table.decisions + table.adjustments]
    frame.attrs["warnings"] = [warning.en for warning in table.warnings]
    return frame
