"""Files as publishers save them, to tidy tables.

bytes -> grid (formats, text_files, workbooks) -> blocks -> parts (keys, naming, value_columns) -> long_table
-> totals -> table
"""

from seimei.readers.options import Reading
from seimei.readers.reading import read_table
from seimei.readers.selection import select
from seimei.readers.table import UNKNOWN, Table

__all__ = ["UNKNOWN", "Reading", "Table", "read_table", "select"]
