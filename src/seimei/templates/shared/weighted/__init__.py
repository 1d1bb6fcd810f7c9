"""A life table in the age groups of the shares that weight it, for `healthy-life` and `headship`.

The life table keeps its own ages, `age_table`. Over `age`, the shares' groups, it gives the columns `start`,
`lived` (L), `alive` (l) and `expectancy` (e).
"""
