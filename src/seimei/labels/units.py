"""The unit that a heading states."""

from __future__ import annotations

import re

from seimei.labels.spelling import normal, squeezed

_PER = (
    (100_000, r"(?:per|/)100,?000(?![\d,])|(?:10|十)万人?(?:対|あたり|当た?り|につき)"),
    (10_000, r"(?:per|/)10,?000(?![\d,])|万人?(?:対|あたり|当た?り|につき)"),
    (1_000, r"‰|(?:per|/)(?:1,?000(?![\d,])|thousand|mille)|(?:千|1,?000)人?(?:対|あたり|当た?り|につき)"),
    (100, r"%|(?<![a-z])pct(?![a-z])|per(?:cent|hundred(?!thousand)|100(?![\d,]))|百分[率比]|百人?対"),
)
_PER_ABROAD = re.compile(r"\b(?:pour|pro|je|auf|por(?: cada)?|per) (10{0,2}[ .']?000)(?![ .,]?\d)")
_THOUSANDS = (
    r"千人(?!対|あたり|当|につき)|(?<!per)thousands?|[(\[]'?000s?[)\]]"
    r"|単位:?1,?000|[(\[【]1,?000(?:人|s)[)\]】]"
)

_PLAIN = re.compile(r"人|件|組|年|歳|yr|nr|no\.|years?|persons?|number|units|rate|.*=100")
# These say a unit only where they stand alone, as in （百人） or 単位：10万人, and not in 10万人以上の市.
_ALONE = r"(?:[(\[【〔]|単位:?|^)(?:{})(?:[)\]】〕]|$)"
_MULTIPLES = (
    (1_000_000, r"(?:百|100)万人(?!対|あたり|当|につき)|(?<!per)millions"),
    (100_000, _ALONE.format("(?:十|10)万人") + "|hundredsofthousands"),
    (10_000, r"(?<![\d十百千])万人(?!対|あたり|当|につき)|tensofthousands"),
    (1_000, _THOUSANDS + r"|in1,?000s"),
    (100, _ALONE.format("(?:百|100)人|100s") + "|hundreds"),
    (10, _ALONE.format("(?:十|10)人|(?:in)?tens")),
)
# x1000, × 1,000 or ×10^3. NFKC writes ×10³ as ×103.
_TIMES = re.compile(
    r"(?<!\d)(?:(?<![a-z])x|[×*]) ?(?:10\^?(?P<power>[2-6])|(?P<number>1(?:,?0){1,6}))(?![\d,.])"
)
_RATE_WORDS = re.compile(r"rate|ratio|率|割合|probab|share|fertility|asfr|preval|\b[n15]?_?[mqf](?:_?x)?\b")


def _times(heading: object, of_rate: bool) -> int:
    """The factor in `x1000`. A count so headed is yet to be multiplied by it, and a rate has been."""
    text = normal(str(heading))
    found = _TIMES.search(text)
    if not found or bool(_RATE_WORDS.search(text)) != of_rate:
        return 1
    return int(10 ** int(found["power"]) if found["power"] else found["number"].replace(",", ""))


def _per_in_english(found: re.Match[str]) -> str:
    return "per" + re.sub(r"\D", "", found[1])


def rate_divisor(heading: object) -> int:
    """What to divide a rate by: 1,000 under `‰`, `人口千対` or `per 1,000`, and 1 if no unit is stated."""
    text = re.sub("per_(?=[1ctm])", "per", squeezed(_PER_ABROAD.sub(_per_in_english, normal(str(heading)))))
    return next(
        (divisor for divisor, pattern in _PER if re.search(pattern, text)), _times(heading, of_rate=True)
    )


def count_multiplier(heading: object) -> int:
    """What to multiply a count by: 1,000 under `千人`, `thousands` or `x1000`, and otherwise 1."""
    text = squeezed(heading)
    return next(
        (multiple for multiple, pattern in _MULTIPLES if re.search(pattern, text)),
        _times(heading, of_rate=False),
    )


def is_plain_unit(heading: object) -> bool:
    """Whether it is a unit that needs no conversion, such as 人, `no.` or `years`."""
    return bool(_PLAIN.fullmatch(squeezed(heading)))


def states_unit(heading: object) -> bool:
    return rate_divisor(heading) > 1 or count_multiplier(heading) > 1
