"""The classes into which the printed figures are sorted. Each figure is in exactly one."""

from __future__ import annotations

from typing import NamedTuple

from seimei.text import Text, tr, tr_in


class FigureClass(NamedTuple):
    """`verdict` is the broader count that includes this class, under `totals` in `--json`."""

    verdict: str
    name: Text
    meaning: Text


CLASSES = {
    "direct_exact": FigureClass(
        verdict="reproduced",
        name=tr_in("printed figure", "direct exact"),
        meaning=tr("The unaltered formulas give the printed digits from the inputs and starting points."),
    ),
    "direct_close": FigureClass(
        verdict="close",
        name=tr_in("printed figure", "direct close"),
        meaning=tr("The unaltered formulas miss the printed digits, but are within the tolerance."),
    ),
    "replayed_exact": FigureClass(
        verdict="reproduced",
        name=tr_in("printed figure", "replayed exact"),
        meaning=tr("The digits match only after an author's slip, rounding or printed figure is pasted in."),
    ),
    "replayed_close": FigureClass(
        verdict="close",
        name=tr_in("printed figure", "replayed close"),
        meaning=tr("Within the tolerance, after an author's slip, rounding or printed figure is pasted in."),
    ),
    "round_trip_exact": FigureClass(
        verdict="reproduced",
        name=tr_in("printed figure", "round-trip exact"),
        meaning=tr("The digits match, but the rates were worked back from the printed tables themselves."),
    ),
    "round_trip_close": FigureClass(
        verdict="close",
        name=tr_in("printed figure", "round-trip close"),
        meaning=tr("Within the tolerance, with rates worked back from the printed tables themselves."),
    ),
    "erratum": FigureClass(
        verdict="erratum",
        name=tr_in("class of printed figure", "erratum"),
        meaning=tr("The paper is wrong here. Our errata give the correction."),
    ),
    "unresolved": FigureClass(
        verdict="unresolved",
        name=tr_in("printed figure", "unresolved"),
        meaning=tr("Known to disagree with the paper's other figures. We could not settle why."),
    ),
    "starting_point": FigureClass(
        verdict="input",
        name=tr_in("printed figure", "starting point"),
        meaning=tr("A result of the paper that we start from, because the data behind it are not printed."),
    ),
    "input": FigureClass(
        verdict="input",
        name=tr_in("printed figure", "input"),
        meaning=tr("Data or a constant that the paper itself starts from."),
    ),
    "not_recomputable": FigureClass(
        verdict="not_recomputable",
        name=tr_in("printed figure", "not recomputable"),
        meaning=tr("It depends on something that was not printed, or is lost from the scan."),
    ),
    "unexplained": FigureClass(
        verdict="unexplained",
        name=tr_in("printed figure", "unexplained"),
        meaning=tr("None of the above. Even one such figure makes the command fail."),
    ),
}
VERDICTS = tuple(dict.fromkeys(figure_class.verdict for figure_class in CLASSES.values()))
