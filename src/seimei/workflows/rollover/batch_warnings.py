"""What to look at in a batch's new table: groups that are new, gone or refused, and figures that jump."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

from seimei.labels.areas import AREA_KEYS
from seimei.model import units
from seimei.model.batch_results import BatchResults, name_of
from seimei.templates.batch_table.pages import limits_among
from seimei.text import COMMA, Text, joined, tr
from seimei.workflows.batch.summary import Summary

_MOST_NAMED, _MOST_EXCEPTIONS = 20, 10
# No year moves a length of life by 3%, which is 2.5 years, or a rate by a fifth, unless by chance.
_JUMP_OF_YEARS, _JUMP = 1.03, 1.2
# In half-widths of the 95% limits of a difference. Chance goes further once in a thousand times.
_BEYOND_CHANCE = 1.68


def batch_warnings(old: BatchResults, new: BatchResults, summary: Summary) -> Iterator[Text]:
    for key in new.keys:
        before, now = _values_of(old, key), _values_of(new, key)
        if added := [name for value, name in now.items() if value not in before]:
            yield tr("New in this table: {names}", names=_listed(added))
        if gone := [name for value, name in before.items() if value not in now]:
            yield tr("In the previous table, and not in this one: {names}", names=_listed(gone))
    names = {measure.name for measure in new.measures}
    if lacking := [measure.label for measure in old.measures if measure.name not in names]:
        yield tr("Results that the previous table had, and this one lacks: {names}", names=_listed(lacking))
    yield from _jumps(old, new)
    faults = [finding for finding in summary.exceptions if finding.kind != "warning"]
    for finding in faults[:_MOST_EXCEPTIONS]:
        yield finding.line if finding.kind == "total" else tr("No figures for {reason}", reason=finding.line)
    if len(faults) > _MOST_EXCEPTIONS:
        yield tr("There are {count:,} such exceptions in all", count=len(faults))


def _listed(names: list[Text]) -> Text:
    more = tr("and {count:,} more", count=len(names) - _MOST_NAMED) if len(names) > _MOST_NAMED else ""
    return joined(*names[:_MOST_NAMED], more, between=COMMA)


def _values_of(results: BatchResults, key: str) -> dict[object, Text]:
    """The areas, the causes or the like, each with its name."""
    own = AREA_KEYS if key == "area" else (key,)
    values: dict[object, Text] = {}
    for labels, identity in zip(results.groups, results.identities(), strict=True):
        value = frozenset(part for part in identity if part[0] in own)
        values.setdefault(value, name_of(labels, [key], with_code=True))
    return values


def _jumps(old: BatchResults, new: BatchResults) -> Iterator[Text]:
    """Of the first result, which the others mostly follow."""
    measure = new.measures[0]
    earlier = next((one for one in old.measures if one.name == measure.name), None)
    if earlier is None:
        return
    before = dict(
        zip(old.identities(), zip(earlier.figures, _margins(old, measure.name), strict=True), strict=True)
    )
    factor = _JUMP_OF_YEARS if measure.unit == units.YEARS else _JUMP
    jumps, unchanged = [], []
    rows = zip(new.groups, new.identities(), measure.figures, _margins(new, measure.name), strict=True)
    for labels, identity, now, margin in rows:
        was, earlier_margin = before.get(identity, (None, 0))
        if was is None or now is None:
            continue
        unchanged.append(math.isclose(was, now))
        large, small = max(abs(was), abs(now)), min(abs(was), abs(now))
        by_chance = _BEYOND_CHANCE * math.hypot(margin, earlier_margin)
        # Readers will ask about three times the usual jump, even where chance can explain it.
        is_glaring = large > factor**3 * small and math.isfinite(by_chance)
        if is_glaring or (large > factor * small and large - small > by_chance):
            figures = " → ".join(f"{one * measure.scale:,.{measure.decimals}f}" for one in (was, now))
            jumps.append(joined(name_of(labels), f"({figures})", between=" "))
    if jumps:
        yield tr("{measure} has moved unusually far for {names}", measure=measure.label, names=_listed(jumps))
    if unchanged and all(unchanged) and "year" not in new.keys:
        yield tr(
            "{measure}: every figure equals the previous one (the same file again)", measure=measure.label
        )


def _margins(results: BatchResults, name: str) -> Iterable[float]:
    """Half the width of each group's confidence limits. 0 if the result has none in any group.

    A group that alone has none rests on so few events that any change may be chance.
    """
    ends = limits_among(results.measures).get(name, {})
    if len(ends) < 2:
        return [0.0] * len(results.groups)
    pairs = zip(ends["lower"].figures, ends["upper"].figures, strict=True)
    return [math.inf if lower is None or upper is None else (upper - lower) / 2 for lower, upper in pairs]
