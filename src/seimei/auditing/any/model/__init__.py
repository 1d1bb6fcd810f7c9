"""One model of any workbook: cells, formulas as relative patterns, dependencies, tables and runs."""
