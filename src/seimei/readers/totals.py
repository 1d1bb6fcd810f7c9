"""Ages given their standard labels, and totals over age taken out and used as a check."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from seimei.engine.arrays import Floats
from seimei.labels.headings import COUNTS
from seimei.readers.age_runs import Run, understand_run
from seimei.readers.grid import Ints
from seimei.readers.keys import Labels
from seimei.readers.long_table import Stack
from seimei.readers.notes import Notes
from seimei.readers.table import UNKNOWN
from seimei.text import tr

# Japan's worst wards have about a fifth of unknown age. Far more than that means that ages are missing.
_MOST_UNKNOWN = 1 / 3


def settle_axis(stack: Stack, axis: str, notes: Notes) -> None:
    """Most tables of a file have the same ages, so each distinct run is worked out once."""
    labels = stack.keys[axis]
    empty = np.logical_and.reduce([np.isnan(values) for values in stack.values.values()])
    groups = stack.groups([axis], by_measures=True)
    marks = labels.codes * 2 + empty
    order = np.flatnonzero(stack.kept)
    order = order[np.argsort(groups[order] * (2 * len(labels.names)) + marks[order], kind="stable")]
    edges = [0, *(np.flatnonzero(np.diff(groups[order])) + 1).tolist(), len(order)]
    marks = marks[order]
    alike: dict[bytes, list[int]] = {}
    for start, end in pairwise(edges):
        alike.setdefault(marks[start:end].tobytes(), []).append(start)
    position = {UNKNOWN: 0}
    codes = np.zeros(len(labels.codes), dtype=np.intp)
    summed, unused = np.zeros((2, len(codes)), dtype=bool)
    for pattern, starts in alike.items():
        each = np.frombuffer(pattern, dtype=marks.dtype).tolist()
        run = understand_run(
            [str(labels.names[mark // 2]) for mark in each], [mark % 2 for mark in each], axis
        )
        entries = order[np.add.outer(starts, np.arange(len(each)))]
        codes[entries] = [position.setdefault(label, len(position)) for label in run.labels]
        if run.fault:
            for table in entries:
                places = " and ".join(stack.place(entry, axis) for entry in table[run.fault[0]])
                stack.faults[int(table[run.fault[0][0]])] = f"{places}: {run.fault[1]}"
            continue
        summed[entries[:, [*run.totals, *run.subtotals]]] = True
        unused[entries[:, run.unused]] = True
        for i in run.dates:
            text, label = labels.names[each[i] // 2], run.labels[i]
            notes.add(tr("The date {text} was read as the group {label}.", text=text, label=label))
        _check_subtotals(stack, run, entries, axis)
        remainders = _take_remainders(stack, run, entries, axis, notes)
        summed[remainders] = False
        codes[remainders] = position[UNKNOWN]
    stack.set_aside(summed, "total", notes)
    stack.set_aside(unused, "unused", notes)
    stack.keys[axis] = Labels(codes, list(position))


def _counts(stack: Stack) -> dict[str, Floats]:
    # A balance may be negative, so a total says nothing about ages that are missing from it.
    return {name: values for name, values in stack.values.items() if name in COUNTS - {"net_migration"}}


def _last_digit(values: Floats) -> Floats:
    """The unit to which each table's numbers were rounded: 1 for plain counts."""
    unit = np.full(len(values), 1e-7)
    for step in (1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1):
        is_whole = ~(np.abs(values - np.round(values / step) * step) > 1e-7).any(axis=1)
        unit[is_whole] = step
    return unit


def _rounding(stack: Stack, name: str, entries: Ints) -> tuple[Floats, Floats]:
    """How far rounding alone can take a total from its sum, and the unit of that rounding."""
    scales = [10.0 ** part.strips[name].power if name in part.strips else 1 for part in stack.parts]
    scale = np.array(scales)[stack.part[entries[:, 0]]]
    unit = _last_digit(stack.values[name][entries] / scale[:, None]) * scale
    return unit * entries.shape[1] / 2 + 1e-6, np.where(scale == 1, unit, np.nan)


def _refuse(
    stack: Stack, run: Run, table: Ints, at: int, name: str, axis: str, added: float, why: str
) -> None:
    whose = stack.described(table[at], without=[axis])
    total = stack.values[name][table[at]]
    stack.mismatches.setdefault(
        int(table[run.ages[0]]),
        f"{stack.place(table[at], name)}: the total of {name}{f' for {whose}' if whose else ''} is "
        f"{total:,.10g}, but its {axis}s add up to {added:,.10g}. {why}",
    )


def _check_subtotals(stack: Stack, run: Run, entries: Ints, axis: str) -> None:
    for name, values in _counts(stack).items():
        for at, inside in run.subtotals.items():
            added = values[entries[:, inside]].sum(axis=1)
            slack, _ = _rounding(stack, name, entries[:, [at, *inside]])
            for i in np.flatnonzero(np.abs(values[entries[:, at]] - added) > slack):
                why = f"The row {run.labels[at]} overlaps those rows: correct the figure or the label."
                _refuse(stack, run, entries[i], at, name, axis, added[i], why)


def _take_remainders(stack: Stack, run: Run, entries: Ints, axis: str, notes: Notes) -> Ints:
    """What a total holds beyond its ages is of unknown age. Returns the totals that now hold just that."""
    if not (run.totals and run.ages) or run.has_gap:
        return np.array([], dtype=np.intp)
    at, parts = run.totals[0], entries[:, run.ages + run.unknown]
    beyond = {}
    for name, values in _counts(stack).items():
        total, added = values[entries[:, at]], values[parts].sum(axis=1)
        slack, unit = _rounding(stack, name, np.c_[entries[:, at], parts])
        excess = np.round(total - added, 6)
        # Whole persons are counted, not rounded, so even one more in the total is of unknown age.
        is_more = (excess > slack) | ((unit == 1) & (excess > 0))
        is_cut = (excess > _MOST_UNKNOWN * total) | (run.ends_closed and name in ("deaths", "population"))
        for i in np.flatnonzero(excess < -slack):
            _refuse(stack, run, entries[i], at, name, axis, added[i], "Correct the figure that is wrong.")
        for i in np.flatnonzero(is_more & is_cut):
            why = (
                f"Some {axis}s seem to be missing. Add them or a row for unknown {axis}, or delete the total."
            )
            _refuse(stack, run, entries[i], at, name, axis, added[i], why)
        beyond[name] = np.where(is_more, excess, 0)
        if is_more.any():
            notes.add(
                tr(
                    "Where the total of {name} is above the sum of its {axis}s, the rest is of unknown "
                    "{axis}.",
                    name=name,
                    axis=axis,
                )
            )
    has_more = np.logical_or.reduce([np.zeros(len(entries), dtype=bool), *(m > 0 for m in beyond.values())])
    target: Ints = entries[has_more, run.unknown[0] if run.unknown else at]
    for name, values in stack.values.items():
        more = beyond[name][has_more] if name in beyond else 0 if run.unknown else np.nan
        values[target] = more + (values[target] if run.unknown else 0)
    stack.remainders.update(target.tolist())
    return target[:0] if run.unknown else target


def compare_totals(stack: Stack, notes: Notes) -> None:
    """Say where a total over sex or status is not the sum of its parts. It may hold unlisted ones."""
    for key, least in (("sex", 2), ("status", 4)):
        if key not in stack.keys or "total" not in stack.keys[key].names:
            continue
        is_total = stack.keys[key].where("total".__eq__)
        groups = stack.groups([key])
        for name, values in _counts(stack).items():
            is_known = stack.kept & ~np.isnan(values)
            parts, totals = is_known & ~is_total, np.flatnonzero(is_known & is_total)
            added = np.bincount(groups[parts], values[parts], len(groups))[groups[totals]]
            count = np.bincount(groups[parts], minlength=len(groups))[groups[totals]]
            slack, _ = _rounding(stack, name, totals[:, None])
            wrong = np.flatnonzero((count >= least) & (np.abs(values[totals] - added) > slack * (count + 1)))
            if len(wrong):
                place = stack.place(totals[wrong[0]], name)
                total, other = f"{values[totals[wrong[0]]]:,.10g}", f"{added[wrong[0]]:,.10g}"
                notes.add(
                    tr(
                        "The total of {name} over {key} is not the sum of its parts in {count:,} rows, "
                        "first at {place}: {total} against {other}.",
                        name=name,
                        key=key,
                        count=len(wrong),
                        place=place,
                        total=total,
                        other=other,
                    )
                )
