"""Life-table person-years as the input of another method: their radix, and their soundness."""

from __future__ import annotations

import numpy as np

from seimei.engine.arrays import Floats, positive, require
from seimei.errors import Option, Remedy
from seimei.text import tr

# L/n may rise by this share of the radix from one group to the next, through printed rounding alone.
ROUNDING_RISE = 0.002
# Single-year L set against five-year groups gives at most this survival; no real table starts so low.
LEAST_SURVIVAL = 0.2
_GIVE_RADIX = Remedy(tr("If it does, give the radix of the life table."), Option("", "input_radix"))


def radix_of(person_years: Floats, widths: Floats) -> Floats:
    """The least power of ten that no L/n exceeds. The last group may be open, so it has no say."""
    body = slice(0, max(widths.size - 1, 1))
    most = np.maximum((person_years[..., body] / widths[body]).max(axis=-1), 1)
    return np.asarray(10 ** np.ceil(np.log10(most) - 1e-9))


def per_birth(person_years: Floats, widths: Floats, input_radix: float | None, check_last: bool) -> Floats:
    """Person-years on a radix of 1. `check_last` says that the last group is known to be closed."""
    radix = radix_of(person_years, widths) if input_radix is None else positive(input_radix, "input_radix")
    require(person_years[..., :1] > 0, "person_years", tr("nobody lives in the first group."))
    scaled = person_years / radix[..., None]
    alive = (scaled / widths)[..., : max(widths.size - (not check_last), 1)]
    cause = tr("{value} years a head is more than the interval holds. Check input_radix and the ages.")
    require(alive <= 1 + 1e-9, "person_years", cause, scaled[..., : alive.shape[-1]])
    cause = tr("L/n is higher than at the age before, but survivors cannot rise. Is this the L column?")
    require(np.diff(alive, axis=-1, prepend=2) <= ROUNDING_RISE, "person_years", cause)
    if alive.shape[-1] > 1 and widths[1] >= 4 * widths[0]:
        cause = tr("it is less than in the far narrower group before. Is this the L column, and not l or T?")
        require((scaled[..., :2] >= scaled[..., :1]), "person_years", cause)
    if input_radix is None:
        cause = tr("L/n starts at only {value} of the radix. L must cover the whole group.")
        require(
            alive[..., :1] > LEAST_SURVIVAL, "person_years", cause, alive[..., :1], remedies=[_GIVE_RADIX]
        )
    return scaled
