"""Words for a sex, and for a total."""

from __future__ import annotations

from seimei.errors import InputError
from seimei.labels.spelling import squeezed
from seimei.text import tr

SEX_NAMES = {"female": tr("Females"), "male": tr("Males"), "total": tr("Both sexes")}
_TOTALS = frozenset({"total", "totals", "all", "allages", "sum", "σ", "総数", "合計", "総計", "計", "全年齢"})
_WORDS = {
    "female": {"f", "female", "females", "woman", "women", "女", "女性", "女子"},
    "male": {"m", "male", "males", "man", "men", "男", "男性", "男子"},
    "total": {"t", "both", "bothsexes", "persons", "男女", "男女計", *_TOTALS},
}


def is_total(cell: object) -> bool:
    return squeezed(cell) in _TOTALS


def sex_or_none(cell: object) -> str | None:
    word = squeezed(cell)
    return next((sex for sex, words in _WORDS.items() if word in words), None)


def parse_sex(cell: object) -> str:
    """`female`, `male` or `total`."""
    sex = sex_or_none(cell)
    if sex is None:
        raise InputError(tr("{cell!r} is not a sex. Use female, male or total.", cell=str(cell)[:40]), "sex")
    return sex
