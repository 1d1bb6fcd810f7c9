"""Words for a sex, and for a total."""

from __future__ import annotations

import functools

from seimei.errors import InputError
from seimei.labels.spelling import squeezed
from seimei.labels.words import words
from seimei.text import tr

SEX_NAMES = {"female": tr("Females"), "male": tr("Males"), "total": tr("Both sexes")}


def is_total(cell: object) -> bool:
    return squeezed(cell) in words("total")


def sex_or_none(cell: object) -> str | None:
    return _sex_of_word().get(squeezed(cell))


@functools.cache
def _sex_of_word() -> dict[str, str]:
    sexes = {"female": "female", "male": "male", "both_sexes": "total", "total": "total"}
    return {word: sex for meaning, sex in sexes.items() for word in words(meaning)}


def parse_sex(cell: object) -> str:
    """`female`, `male` or `total`."""
    sex = sex_or_none(cell)
    if sex is None:
        raise InputError(tr("{cell!r} is not a sex. Use female, male or total.", cell=str(cell)[:40]), "sex")
    return sex
