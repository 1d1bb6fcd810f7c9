"""The audit of a file that anyone may have made, from its own formulas and figures.

`model` reads a workbook and recalculates it. Each module of `checks` finds one family of faults in that
model, and `audit_file` turns them into findings.
"""
