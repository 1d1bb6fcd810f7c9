"""Three years of deaths and two censuses, with the mid-year population that they imply."""

import numpy as np

from tests.support.workbooks import tidy_file

GROUPS = ["0-39", "40-64", "65-79", "80-84", "85+"]
DEATHS = {
    2019: np.array([30, 150, 300, 200, 400]),
    2020: np.array([37, 157, 307, 207, 407]),
    2021: np.array([20, 170, 350, 180, 450]),
}
GROWTH = np.array([0.9, 1, 1.1, 1.2, 1.3])
"""Over the five years between the censuses, which were taken on 1 October."""
_COUNTED = np.array([47_000, 33_500, 14_500, 2_500, 2_500])
CENSUSES = {2015: _COUNTED / GROWTH, 2020: _COUNTED}
# From 1 October back to 1 July is a twentieth of the five years.
MID_2020 = _COUNTED / GROWTH**0.05


def by_year(folder, name, ages=GROUPS, **columns):
    """A file from columns that each map the same years to their values by age."""
    years = list(next(iter(columns.values())))
    cells = {column: np.concatenate(list(values.values())) for column, values in columns.items()}
    return tidy_file(folder, name, year=np.repeat(years, len(ages)), age=ages * len(years), **cells)
