"""The audit of a workbook that seimei built, against what its Record sheet declares."""
