"""Figures that cannot be right: the impossible is refused, and the improbable gets a warning.

The kinds of quantity and their rules are in `counts`, `mortality`, `fertility`, `shares` and `results`.
`judging` applies them to arrays, and `formulas` hands them to a workbook. See docs/plausibility.md.
"""
