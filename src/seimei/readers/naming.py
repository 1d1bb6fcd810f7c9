"""What each series of numbers is: its measure, and the keys that the facets of its labels give."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from seimei.labels.ages import age_or_none
from seimei.labels.headings import COUNTS, is_identifier, measure_or_none, symbol_or_none, tidy_name
from seimei.labels.nationalities import nationality_or_none
from seimei.labels.spelling import squeezed
from seimei.labels.units import is_plain_unit, rate_divisor, states_unit
from seimei.labels.years import year_or_none
from seimei.readers.facets import COMPACT, SEX_AND_AGE, Context, age_among_words, facets_of, words_of
from seimei.readers.layout import Keys
from seimei.readers.table import UNKNOWN

UNNAMED = "value"
OTHER = "heading"
"""The key for a facet that we do not know."""
Captioned = Mapping[str, tuple[str, str]]
"""The parts of a heading whose key the file states, as e-Stat does: each with that key and its label."""
_MOST_TOTALS_TRIED = 20
_AS_RATE = {"deaths": "mx", "births": "fertility", "population": "share"}


@dataclass(eq=False)
class Meaning:
    """One series of numbers. `name` is None until the title or the user supplies it."""

    parts: list[str]
    name: str | None = None
    keys: Keys = field(default_factory=dict)
    loose: list[str] = field(default_factory=list)
    """`total` or `unknown`, where the heading does not say of which key."""
    measure: str | None = None
    """The known measure that the heading names, if any. Unknown words beside it make `name` differ."""
    unknown: list[str] = field(default_factory=list)
    """The facets that we do not know."""
    has_unit: bool = True
    is_chosen: bool = False

    @property
    def heading(self) -> str:
        return " ".join(self.parts)


@dataclass(frozen=True)
class Evidence:
    """What besides the headings shows whether unknown words are the classes of one measure."""

    title_names_measure: bool = False
    title_states_unit: bool = False
    sum_of: Callable[[int], float] = lambda position: math.nan
    """The sum of the numbers under one heading."""


class ColumnOptions:
    """The user's `--column NAME=HEADING` options, and which of them found a column."""

    def __init__(self, columns: Mapping[str, str], where: Collection[str] = ()) -> None:
        self.columns = dict(columns)
        self.where = {squeezed(tidy_name(key)) for key in where}
        """The keys that `--where` names. A column of labels that is chosen from stays a key."""
        self.used: set[str] = set()
        self.seen: dict[str, None] = {}

    def name_for(self, *spellings: str | None) -> str | None:
        """The name given to a column known by any of these. Case counts only between lx and Lx."""
        for name, heading in self.columns.items():
            for spelling in filter(None, spellings):
                symbols = {symbol_or_none(re.split("[_ ]", text)[-1]) for text in (heading, spelling)} - {
                    None
                }
                if squeezed(heading) == squeezed(spelling) and len(symbols) < 2:
                    self.used.add(name)
                    return name
        return None

    def mentions(self, *spellings: str | None) -> bool:
        """As `name_for`, but only asks."""
        return ColumnOptions(self.columns).name_for(*spellings) is not None


def meanings(
    headings: Sequence[list[str]],
    keys_down: Collection[str],
    captioned: Sequence[Captioned] = (),
    evidence: Evidence | None = None,
    choices: ColumnOptions | None = None,
) -> list[Meaning]:
    """The meaning of each heading. It may depend on the others: `F` is a sex only next to `M`."""
    captioned = captioned or [{}] * len(headings)
    own = [
        [part for part in parts if part not in said] for parts, said in zip(headings, captioned, strict=True)
    ]
    context = _context(own, keys_down)
    found = [_meaning(parts, context) for parts in own]
    for meaning, parts, said in zip(found, headings, captioned, strict=True):
        meaning.parts = parts
        meaning.keys.update(said.values())
    _give_shares_their_sex(found)
    own_named = [meaning for meaning in found if meaning.unknown and meaning.name != meaning.measure]
    is_wanted = choices and any(choices.mentions(one.name, one.heading, *one.parts) for one in own_named)
    if not is_wanted and _are_classes(own_named, found, evidence or Evidence()):
        for meaning in own_named:
            meaning.name, meaning.has_unit = meaning.measure, True
    described = [meaning for meaning in found if meaning.unknown and meaning.name == meaning.measure]
    if len({(meaning.name, frozenset(meaning.keys.items())) for meaning in found}) < len(found):
        key_by(described, [meaning.unknown for meaning in described])
    _undo_lone_splits(found)
    _place_totals(found, context)
    return found


def _give_shares_their_sex(found: list[Meaning]) -> None:
    """In 男, 構成比, 女, 構成比 each share is of the column on its left. A lone share may be of them all."""
    pairs = [
        (left, share)
        for left, share in pairwise(found)
        if share.name == "share" and left.name != "share" and not (share.keys or share.loose)
    ]
    if len(pairs) > 1 and all("sex" in left.keys or "total" in left.loose for left, _ in pairs):
        for left, share in pairs:
            share.keys, share.loose = dict(left.keys), list(left.loose)


def key_by(series: Sequence[Meaning], facets: Sequence[list[str]]) -> None:
    """Make a key of the facets that tell apart series of one name. Those that all share are left out."""
    shared: dict[str | None, set[str]] = {}
    for meaning, own in zip(series, facets, strict=True):
        shared[meaning.name] = shared.get(meaning.name, set(own)) & set(own)
    labels = [
        " ".join([facet for facet in own if facet not in shared[meaning.name]] or own)
        for meaning, own in zip(series, facets, strict=True)
    ]
    key = OTHER
    if labels and all(map(nationality_or_none, labels)):
        key = "nationality"
    elif any(re.fullmatch(r"要(?:支援|介護)\d", squeezed(label)) for label in labels):
        key = "care_level"
    for meaning, label in zip(series, labels, strict=True):
        meaning.keys[key] = f"{meaning.keys[key]} {label}" if key in meaning.keys else label


def _context(headings: Sequence[list[str]], keys_down: Collection[str]) -> Context:
    parts = {part for own in headings for part in own}
    words = {squeezed(word) for part in parts for word in [part, *words_of(part)]}
    ages_down = "age" in keys_down or "duration" in keys_down
    ages_across = not ages_down and any(map(age_or_none, parts))
    short = {found[1].lower() for part in parts if (found := SEX_AND_AGE.fullmatch(part))}
    is_short = not ages_down and len(short) == 2 and all({f"{sex}0", f"{sex}1"} <= words for sex in short)
    return Context(
        letters_are_sexes={"m", "f"} <= words or any(map(COMPACT.fullmatch, parts)),
        # R1 and R2 are symbols beside R0 or L0, and years of an era only where every column has a year.
        letters_are_eras="year" not in keys_down
        and not is_short
        and all(any(map(year_or_none, own)) for own in headings),
        ages_down=ages_down,
        ages_across=ages_across,
        ages_among_words=is_short or (not ages_down and _has_ages_among_words(headings)),
    )


def _has_ages_among_words(headings: Sequence[list[str]]) -> bool:
    """Whether ages inside headings classify the numbers. In 15～49歳女性人口 beside 出生数 they do not."""
    parts = {part for own in headings for part in own}
    splits = {part: split for part in parts if (split := age_among_words(part)) and split[1]}
    count = sum(any(part in splits for part in own) for own in headings)
    ages = {age for age, _ in splits.values()}
    aged = {name for _, rest in splits.values() for name in facets_of(rest, Context()).measures}
    others = {name for part in parts - splits.keys() for name in facets_of(part, Context()).measures}
    if aged and others - aged:
        return False
    return len(ages) > 1 if count == len(headings) else len(ages) > 2 and 2 * count >= len(headings)


def _meaning(parts: list[str], context: Context) -> Meaning:
    """Join the facets of a heading's parts. Unknown words in its last part go into its name."""
    meaning = Meaning(parts)
    worded = [part for i, part in enumerate(parts) if not (i and is_plain_unit(part) and part != "Persons")]
    each = [facets_of(part, context) for part in worded]
    for facets in each:
        meaning.keys |= facets.keys
        meaning.loose += facets.loose
        meaning.unknown += [" ".join(facets.unread)] if facets.unread else []
    symbols = [name for facets in each for name in facets.symbols]
    names = [name for facets in each for name in facets.measures if name != UNNAMED]
    if names:
        meaning.measure = symbols[-1] if symbols else "share" if "share" in names else names[-1]
    if meaning.measure in COUNTS and rate_divisor(meaning.heading) > 1:
        meaning.measure = _AS_RATE.get(meaning.measure, f"{meaning.measure}_rate")
    unread = [word for facets in each for word in facets.unread]
    if not unread or (len(each) > 1 and names and not each[-1].unread):
        meaning.name = meaning.measure
    elif len(parts) == 1 and is_identifier(parts[0]) and "age" not in meaning.keys:
        return Meaning(parts, tidy_name(parts[0]), unknown=meaning.unknown, has_unit=False)
    else:
        own = [word for part in parts for word in words_of(part) if word in unread or measure_or_none(word)]
        meaning.name = tidy_name(" ".join(own or unread)) or None
        if meaning.name in COUNTS and rate_divisor(meaning.heading) > 1:
            meaning.name = f"{meaning.name}_rate"
    return meaning


def _are_classes(own_named: list[Meaning], found: list[Meaning], evidence: Evidence) -> bool:
    """Whether unknown words are the classes of one measure, like 要支援1, and not measures of their own."""
    if len({tuple(meaning.unknown) for meaning in own_named}) < 2:
        return False
    if len({meaning.measure for meaning in own_named}) > 1 or not all(one.has_unit for one in own_named):
        return False
    if len({states_unit(meaning.heading) for meaning in own_named}) > 1:
        return False
    measure = own_named[0].measure
    others = [meaning for meaning in found if not meaning.unknown and meaning.measure == measure]
    key_sets = {frozenset(meaning.keys) for meaning in own_named}
    if any(not any(meaning.keys.keys() <= keys for keys in key_sets) for meaning in others):
        return False
    if totals := [meaning for meaning in others if "total" in meaning.loose]:
        return any(_adds_up(total, found, evidence) for total in totals[:_MOST_TOTALS_TRIED])
    if all(nationality_or_none(" ".join(meaning.unknown)) for meaning in own_named):
        return True
    is_under_one = all(len(meaning.parts) > 1 for meaning in own_named)
    if measure:
        return is_under_one and not others
    is_titled = evidence.title_names_measure and (is_under_one or evidence.title_states_unit)
    return is_titled and all(meaning.unknown for meaning in found if meaning.parts)


def _adds_up(total: Meaning, found: list[Meaning], evidence: Evidence) -> bool:
    """Whether the columns of unknown words make up their total, as 世帯数 and 面積 beside 総数 do not."""
    classes = [i for i, one in enumerate(found) if one.unknown and one.keys == total.keys]
    rest = [i for i, one in enumerate(found) if UNKNOWN in one.loose and one.keys == total.keys]
    whole = evidence.sum_of(found.index(total))
    return math.isclose(sum(map(evidence.sum_of, classes + rest)), whole, rel_tol=0.05)


def _undo_lone_splits(found: list[Meaning]) -> None:
    """`deaths_male` is deaths by sex beside `deaths_female`. Alone, it is a name of the user's own."""
    names = Counter(meaning.name for meaning in found)
    all_by_sex = all("sex" in meaning.keys for meaning in found)
    for i, meaning in enumerate(found):
        is_by_sex = "sex" in meaning.keys and names[meaning.name] == 1
        if is_by_sex and meaning.name == "births" and not all_by_sex:
            # Births of girls beside a count of women must not pass for all their births.
            is_lone = True
        elif len(meaning.parts) != 1 or not is_identifier(meaning.heading):
            is_lone = False
        elif meaning.name is None:
            kin = (other for other in found if other.name is None and other is not meaning)
            is_lone = bool(meaning.keys or meaning.loose) and not any(
                meaning.loose or other.loose or other.keys.keys() & meaning.keys.keys() for other in kin
            )
        else:
            is_lone = bool(meaning.keys) and names[meaning.name] == 1
        if is_lone and len(found) > 1:
            found[i] = Meaning(meaning.parts, tidy_name(meaning.heading), has_unit=False)


def _place_totals(found: list[Meaning], context: Context) -> None:
    """総数 stands for whichever keys its neighbours have and it lacks."""
    labels: dict[str, set[int | str]] = defaultdict(set)
    names: dict[str, set[str | None]] = defaultdict(set)
    for meaning in found:
        for key, label in meaning.keys.items():
            labels[key].add(label)
            names[key].add(meaning.name)
    by_sex = [meaning for meaning in found if "sex" in meaning.keys]
    if context.ages_across and len(labels.get("sex", ())) == 1 and all("total" in m.loose for m in by_sex):
        # `Total males` after the ages says whom the whole table is of.
        only = by_sex[0].keys["sex"]
        for meaning in found:
            meaning.keys["sex"] = only
    for meaning in found:
        lacking = [key for key in labels if key not in meaning.keys]
        if UNKNOWN in meaning.loose and lacking:
            key = next((key for key in ("age", "status") if key in lacking), lacking[0])
            meaning.keys[key] = UNKNOWN
            lacking.remove(key)
        elif UNKNOWN in meaning.loose:
            meaning.name = tidy_name(meaning.heading)
        for key in lacking:
            has_kin = meaning.name in names[key]
            if key == "age" and context.ages_among_words:
                is_total = has_kin
            else:
                is_implied = key not in ("year", "age") and (len(labels[key]) > 1 or has_kin)
                is_total = "total" in meaning.loose or is_implied
            if is_total:
                meaning.keys[key] = "total"
