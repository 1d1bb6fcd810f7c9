"""Workbooks as statistical offices make them by hand, and faults to plant in them.

Nothing here comes from seimei's templates or from its audit. Only the worksheet functions are seimei's: they
give the results that a host would have stored for their calls.

`subjects` says what is calculated, `layout` puts that on sheets, `spreadsheet` calculates and saves it, and
`faults` spoils it.
"""
