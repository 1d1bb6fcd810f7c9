"""Files as publishers save them, to tidy tables.

bytes -> grid (text_files, workbooks) -> blocks -> parts (keys, naming, strips) -> stack -> totals -> table
"""

from seimei.readers.options import Reading
from seimei.readers.reading import read, read_table
from seimei.readers.selection import select
from seimei.readers.table import UNKNOWN, Table

__all__ = ["UNKNOWN", "Reading", "Table", "read", "read_table", "select"]
