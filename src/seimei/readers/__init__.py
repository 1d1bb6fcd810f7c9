"""Files as publishers save them, to tidy tables.

1. Bytes become grids of cells (formats, text_files, workbooks).
2. Detection finds their layout: blocks, header, roles, aside_rows, and series with their facets and scales.
   A layout that the user gives settles any of this (layout_file, fitting, carrying).
3. Tidying reads the grids by the layout: parts, long_table, totals, assembly.
"""

from seimei.readers.options import Reading
from seimei.readers.reading import read_table
from seimei.readers.selection import select
from seimei.readers.table import UNKNOWN, Table

__all__ = ["UNKNOWN", "Reading", "Table", "read_table", "select"]
