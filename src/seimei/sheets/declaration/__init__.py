"""The declaration that a workbook carries: all that was compiled, as plain data on its Record sheet.

`schema` is the data. `from_layout` and `to_layout` convert, and `storage` puts it into cells.
"""
