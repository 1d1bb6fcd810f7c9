"""Ages given their standard labels, and totals over age taken out and used as a check."""

from __future__ import annotations

import numpy as np

from seimei.column_names import column_word, key_word
from seimei.engine.arrays import Floats
from seimei.errors import InputError, Remedy
from seimei.file_cells import several_places
from seimei.labels.headings import COUNTS
from seimei.readers.age_runs import Run, understand_run
from seimei.readers.coded_labels import Labels
from seimei.readers.grid import CODE, Ints, factorised_runs, positions_by_code
from seimei.readers.long_table import LongTable
from seimei.readers.notes import Notes
from seimei.readers.table import UNKNOWN
from seimei.text import Text, tr

# Japan's worst wards have about a fifth of unknown age. Far more than that means that ages are missing.
_MOST_UNKNOWN = 1 / 3
_FEWEST_ROUNDED = 8
# A total of birth rates below this range is the general fertility rate, or the TFR of one birth order.
_LEAST_TFR, _MOST_TFR = 0.5, 10


def settle_axis(long_table: LongTable, axis: str, notes: Notes) -> None:
    """Give ages or durations their standard labels, and take out their totals.

    Most tables of a file have the same ages, so each distinct run of them is worked out once.
    """
    labels = long_table.keys[axis]
    empty = np.logical_and.reduce([np.isnan(values) for values in long_table.values.values()])
    groups = long_table.groups([axis], by_measures=True)
    marks = labels.codes * 2 + empty
    order = np.flatnonzero(long_table.kept)
    order = order[np.argsort(groups[order] * (2 * len(labels.names)) + marks[order], kind="stable")]
    edges = np.r_[0, np.flatnonzero(np.diff(groups[order])) + 1, len(order)]
    marks = marks[order]
    position = {UNKNOWN: 0}
    codes = np.zeros(len(labels.codes), dtype=CODE)
    summed, unused = np.zeros((2, len(codes)), dtype=bool)
    for alike in positions_by_code(factorised_runs(marks, edges)):
        starts = edges[alike]
        each = marks[starts[0] : edges[alike[0] + 1]].tolist()
        run = understand_run(
            [str(labels.names[mark // 2]) for mark in each], [mark % 2 for mark in each], axis
        )
        entries = order[np.add.outer(starts, np.arange(len(each)))]
        codes[entries] = [position.setdefault(label, len(position)) for label in run.labels]
        if run.fault:
            for table in entries:
                places = several_places(*(long_table.place(entry, axis) for entry in table[run.fault[0]]))
                long_table.faults[int(table[run.fault[0][0]])] = run.fault[1].at(places)
            continue
        summed[entries[:, [*run.totals, *run.tfr_rows, *run.subtotals]]] = True
        unused[entries[:, run.unused]] = True
        for i in run.dates:
            text, label = labels.names[each[i] // 2], run.labels[i]
            notes.add(tr("The date {text} was read as the group {label}.", text=text, label=label))
        _keep_stated_tfr(long_table, run, entries)
        _check_subtotals(long_table, run, entries, axis)
        remainders = _take_remainders(long_table, run, entries, axis, notes)
        summed[remainders] = False
        codes[remainders] = position[UNKNOWN]
    long_table.set_aside(summed, axis, "total", notes)
    long_table.set_aside(unused, axis, "unused", notes)
    long_table.keys[axis] = Labels(codes, list(position))


def _counts(long_table: LongTable) -> dict[str, Floats]:
    # A balance may be negative, so a total says nothing about ages that are missing from it.
    return {name: values for name, values in long_table.values.items() if name in COUNTS - {"net_migration"}}


def _last_digit(values: Floats) -> Floats:
    """The unit to which each table's numbers were rounded: 1 for plain counts."""
    unit = np.full(len(values), 1e-7)
    for step in (1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 1):
        is_whole = ~(np.abs(values - np.round(values / step) * step) > 1e-7).any(axis=1)
        unit[is_whole] = step
    # Counts may be rounded to thousands and written in full. A few counts might end in 0 by chance.
    is_telling = np.count_nonzero(np.nan_to_num(values), axis=1) >= _FEWEST_ROUNDED
    for step in (10, 100, 1_000, 10_000):
        is_telling &= unit * 10 == step
        if is_telling.any():
            unit[is_telling & ~(values % step > 0).any(axis=1)] = step
    return unit


def _scale(long_table: LongTable, name: str, entries: Ints) -> Floats:
    """What each entry's number was multiplied by, for its unit."""
    scales = [
        part.value_columns[name].scale if name in part.value_columns else 1 for part in long_table.parts
    ]
    return np.array(scales, dtype=np.float64)[long_table.part[entries]]


def _keep_stated_tfr(long_table: LongTable, run: Run, entries: Ints) -> None:
    """Give each age its table's TFR. A row labelled as the TFR wins over a row that is only a total."""
    of_rates: list[str] = [name for name in ("fertility", "tfr") if name in long_table.values]
    cells = [(at, name) for at in run.totals for name in of_rates]
    cells += [(at, name) for at in run.tfr_rows for name in of_rates or long_table.values]
    for at, name in cells:
        figures = long_table.values[name][entries[:, at]]
        # Under rates per 1,000 women, the TFR is often printed per woman.
        for tfr in (figures / _scale(long_table, name, entries[:, at]), figures):
            is_tfr = (tfr >= _LEAST_TFR) & (tfr <= _MOST_TFR)
            if long_table.stated_tfr is None:
                long_table.stated_tfr = np.full(len(long_table.kept), np.nan)
            long_table.stated_tfr[entries[is_tfr]] = tfr[is_tfr, None]


def _rounding(long_table: LongTable, name: str, entries: Ints) -> tuple[Floats, Floats]:
    """How far rounding alone can take a total from its sum, and the unit of that rounding."""
    scale = _scale(long_table, name, entries[:, 0])
    unit = _last_digit(long_table.values[name][entries] / scale[:, None]) * scale
    return unit * entries.shape[1] / 2 + 1e-6, np.where(scale == 1, unit, np.nan)


def _refuse(
    long_table: LongTable, run: Run, table: Ints, at: int, name: str, axis: str, added: float, advice: Text
) -> None:
    whose = long_table.described(table[at], without=[axis])
    total = long_table.values[name][table[at]]
    subject = tr("{name} for {keys}", name=column_word(name), keys=whose) if whose.en else column_word(name)
    cause = tr(
        "the total of {name} is {total:,.10g}, but its {axis}s add up to {added:,.10g}.",
        name=subject,
        total=total,
        axis=key_word(axis),
        added=added,
    )
    fault = InputError(cause, place=long_table.place(table[at], name), remedies=[Remedy(advice)])
    long_table.mismatches.setdefault(int(table[run.ages[0]]), fault)


def _check_subtotals(long_table: LongTable, run: Run, entries: Ints, axis: str) -> None:
    for name, values in _counts(long_table).items():
        for at, inside in run.subtotals.items():
            added = values[entries[:, inside]].sum(axis=1)
            slack, _ = _rounding(long_table, name, entries[:, [at, *inside]])
            for i in np.flatnonzero(np.abs(values[entries[:, at]] - added) > slack):
                advice = tr(
                    "The row {label} overlaps those rows: correct the figure or the label.",
                    label=run.labels[at],
                )
                _refuse(long_table, run, entries[i], at, name, axis, added[i], advice)


def _take_remainders(long_table: LongTable, run: Run, entries: Ints, axis: str, notes: Notes) -> Ints:
    """What a total holds beyond its ages is of unknown age. Returns the totals that now hold just that."""
    if not (run.totals and run.ages) or run.has_gap:
        return np.array([], dtype=np.intp)
    at, parts = run.totals[0], entries[:, run.ages + run.unknown]
    beyond = {}
    for name, values in _counts(long_table).items():
        total, added = values[entries[:, at]], values[parts].sum(axis=1)
        slack, unit = _rounding(long_table, name, np.c_[entries[:, at], parts])
        excess = np.round(total - added, 6)
        # Whole persons are counted, not rounded, so even one more in the total is of unknown age.
        is_more = (excess > slack) | ((unit == 1) & (excess > 0))
        is_cut = (excess > _MOST_UNKNOWN * total) | (run.ends_closed and name in ("deaths", "population"))
        for i in np.flatnonzero(excess < -slack):
            _refuse(
                long_table, run, entries[i], at, name, axis, added[i], tr("Correct the figure that is wrong.")
            )
        for i in np.flatnonzero(is_more & is_cut):
            advice = tr(
                "Some {axis}s seem to be missing. Add them or a row for unknown {axis}, or delete the total.",
                axis=key_word(axis),
            )
            _refuse(long_table, run, entries[i], at, name, axis, added[i], advice)
        beyond[name] = np.where(is_more, excess, 0)
        if is_more.any():
            notes.add(
                tr(
                    "Where the total of {name} is above the sum of its {axis}s, the rest is of unknown "
                    "{axis}.",
                    name=column_word(name),
                    axis=key_word(axis),
                )
            )
    has_more = np.logical_or.reduce([np.zeros(len(entries), dtype=bool), *(m > 0 for m in beyond.values())])
    target: Ints = entries[has_more, run.unknown[0] if run.unknown else at]
    for name, values in long_table.values.items():
        more = beyond[name][has_more] if name in beyond else 0 if run.unknown else np.nan
        values[target] = more + (values[target] if run.unknown else 0)
    long_table.remainders.update(target.tolist())
    return target[:0] if run.unknown else target


def compare_totals(long_table: LongTable, notes: Notes) -> None:
    """Say where a total over sex or status is not the sum of its parts. It may hold unlisted ones."""
    for key, least in (("sex", 2), ("status", 4)):
        if key not in long_table.keys or "total" not in long_table.keys[key].names:
            continue
        is_total = long_table.keys[key].where("total".__eq__)
        groups = long_table.groups([key])
        for name, values in _counts(long_table).items():
            is_known = long_table.kept & ~np.isnan(values)
            parts, totals = is_known & ~is_total, np.flatnonzero(is_known & is_total)
            added = np.bincount(groups[parts], values[parts], len(groups))[groups[totals]]
            count = np.bincount(groups[parts], minlength=len(groups))[groups[totals]]
            slack, _ = _rounding(long_table, name, totals[:, None])
            wrong = np.flatnonzero((count >= least) & (np.abs(values[totals] - added) > slack * (count + 1)))
            if len(wrong):
                place = long_table.place(totals[wrong[0]], name)
                total, other = f"{values[totals[wrong[0]]]:,.10g}", f"{added[wrong[0]]:,.10g}"
                notes.add(
                    tr(
                        "The total of {name} over {key} is not the sum of its parts in {count:,} rows, "
                        "first at {place}: {total} against {parts}.",
                        name=column_word(name),
                        key=key_word(key),
                        count=len(wrong),
                        place=place,
                        total=total,
                        parts=other,
                    )
                )
