"""The household-head life table. With labour-force rates it is the working-life table.

Yamamoto's six indicators, after Durand and after Wolfbein and Wool.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from seimei.engine.arrays import Flags, Floats, batch_shape, by_age, require, sum_from
from seimei.engine.given_table import at_next_age, given_table
from seimei.engine.intervals import OPEN
from seimei.engine.result import Result
from seimei.text import tr

INDICATORS = ("gross", "gross_no_accession", "gross_per_head", "durand", "no_accession", "wolfbein_wool")
FLOWS = (
    "net_separations",
    "accession_rate",
    "accessions",
    "separation_rate",
    "death_rate",
    "retirement_rate",
    "separations",
    "deaths",
    "retirements",
)


@dataclass(frozen=True, eq=False)
class Headship(Result):
    """Arrays of shape (..., ages), in the symbols of the paper. A prime marks "no accession"."""

    ages: Floats
    widths: Floats
    """n. The open group is L/l years wide."""
    ex: Floats
    h: Floats
    nLh: Floats
    Th: Floats
    before_peak: Flags
    h_prime: Floats
    """The peak rate up to the first group that has it, and h from there on."""
    h_exact: Floats
    """h′ at exact age x: the mean of this group's and the one before."""
    nLh_prime: Floats
    Th_prime: Floats
    lh_prime: Floats
    gross: Floats
    gross_no_accession: Floats
    gross_per_head: Floats
    durand: Floats
    no_accession: Floats
    wolfbein_wool: Floats
    survival: Floats
    """p = L next / L. It and every flow are NaN where the next group cannot stand for the same people."""
    net_separations: Floats
    accession_rate: Floats
    accessions: Floats
    separation_rate: Floats
    death_rate: Floats
    retirement_rate: Floats
    separations: Floats
    deaths: Floats
    retirements: Floats


def headship(
    ages: ArrayLike,
    rates: ArrayLike,
    person_years: ArrayLike,
    survivors: ArrayLike,
    *,
    last_width: float | None = None,
) -> Headship:
    """Years to be lived as a head, and the flows into and out of headship. Arrays are (..., ages).

    e1 = Σnh; e2 = Σnh′; e3 = e2 / h̄′; e4 = ΣLh / l; e5 = ΣLh′ / l; e6 = e5 / h̄′. Sums run from x up.

    Flows run from a group to the next, which must be as wide, or be open with L/l no wider.
    """
    table = given_table(ages, person_years, survivors, last_width)
    lower, widths = table.ages, table.widths
    h = by_age(rates, "rates", lower.size, most=1)
    batch_shape(rates=h.shape, person_years=table.nLx.shape)
    require(h.any(axis=-1), "rates", tr("every rate is 0, so there is no table."))
    h, L, l = np.broadcast_arrays(h, table.nLx, table.lx)
    n = np.where(widths == OPEN, L / l, widths)

    before_peak = np.arange(lower.size) < h.argmax(axis=-1, keepdims=True)
    h_prime = np.where(before_peak, h.max(axis=-1, keepdims=True), h)
    h_exact = (np.concatenate([h_prime[..., :1], h_prime[..., :-1]], axis=-1) + h_prime) / 2
    nLh, nLh_prime = L * h, L * h_prime
    Th, Th_prime, gross_prime = sum_from(nLh), sum_from(nLh_prime), sum_from(n * h_prime)

    after = at_next_age(widths)
    follows = np.where(after == OPEN, at_next_age(n) <= n, np.isclose(after, widths))
    blank = np.where(follows, 0, np.nan)
    p = at_next_age(L) / L + blank
    accession_rate = np.where(before_peak, at_next_age(h) - h, 0) * p
    separations = nLh_prime - at_next_age(nLh_prime) + blank
    q_all = _ratio(separations, nLh_prime)
    q_death = np.where(before_peak, q_all, (1 - p) * (2 - q_all) / (1 + p))
    deaths = np.where(nLh_prime > 0, nLh_prime * q_death, blank)
    return Headship(
        ages=lower,
        widths=n,
        ex=sum_from(L) / l,
        h=h,
        nLh=nLh,
        Th=Th,
        before_peak=before_peak,
        h_prime=h_prime,
        h_exact=h_exact,
        nLh_prime=nLh_prime,
        Th_prime=Th_prime,
        lh_prime=l * h_exact,
        gross=sum_from(n * h),
        gross_no_accession=gross_prime,
        gross_per_head=_ratio(gross_prime, h_exact),
        durand=Th / l,
        no_accession=Th_prime / l,
        wolfbein_wool=_ratio(Th_prime, l * h_exact),
        survival=p,
        net_separations=nLh - at_next_age(nLh) + blank,
        accession_rate=accession_rate,
        accessions=L * accession_rate,
        separation_rate=q_all,
        death_rate=q_death,
        retirement_rate=q_all - q_death,
        separations=separations,
        deaths=deaths,
        retirements=np.where(before_peak, blank, separations - deaths),
    )


def _ratio(amount: Floats, heads: Floats) -> Floats:
    """An amount a head, which has no value where there are no heads."""
    return amount / np.where(heads > 0, heads, np.nan)
