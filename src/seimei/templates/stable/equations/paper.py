"""How the paper is cited, and the labels that its several parts share."""

from __future__ import annotations

from seimei.text import tr, tr_in

PAPER = "Kobayashi and others (1964)"
PART_1, PART_3, PART_5 = (f"{PAPER}, Part {number}" for number in (1, 3, 5))
EQ_7, EQ_8, EQ_9, EQ_10, EQ_11, EQ_12 = (f"{PAPER}, equation {number}" for number in range(7, 13))

GROWTH_RATE = tr("Intrinsic rate of increase")
BIRTH_RATE = tr("Intrinsic birth rate")
DEATH_RATE = tr("Intrinsic death rate")
GENERATION = tr("Length of a generation")
NRR = tr("Net reproduction rate")
GRR = tr("Gross reproduction rate")
MIDPOINT = tr_in("of an age group", "Midpoint")
PERSON_YEARS = tr("Female person-years")
DAUGHTER_RATE = tr("Daughters a woman-year")
AGE_SHARE = tr_in("stable age composition", "Share of the population")
NET_MOMENTS = {
    "R0": NRR,
    "R1": tr("First moment of net maternity"),
    "R2": tr("Second moment of net maternity"),
}
LIFE_MOMENTS = {
    "L0": tr("Total person-years"),
    "L1": tr("First moment of person-years"),
    "L2": tr("Second moment of person-years"),
    "L3": tr("Third moment of person-years"),
}
BAND_SHARES = {
    "0_14": tr("Share aged 0-14"),
    "15_64": tr("Share aged 15-64"),
    "65_plus": tr("Share aged 65+"),
}
