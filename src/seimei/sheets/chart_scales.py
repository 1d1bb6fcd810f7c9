"""The ends of a chart's axes, where its figures will not change and a spreadsheet would choose badly."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from seimei.sheets.chart_xml import Plotted
from seimei.sheets.fit import AS_GOOD_AS_ZERO
from seimei.sheets.grid import Drawing, Layout, Part, Sheet

_MOST_STEPS = 8


class Scales(NamedTuple):
    """None leaves the choice to the spreadsheet."""

    least: float | None = None
    most: float | None = None
    step: float | None = None
    least_x: float | None = None


def final_scales(drawing: Drawing, sheet: Sheet, layout: Layout, plotted: Plotted) -> Scales:
    def values(part: Part) -> list[float]:
        held = plotted(layout.area_of(part))
        return [value if isinstance(value, int | float) else math.nan for value in held]

    def numbers(*charts: Drawing) -> Iterator[float]:
        return (v for chart in charts for _, part in chart.series for v in values(part) if math.isfinite(v))

    if drawing.log:
        return Scales(least=_power_of_ten_below(list(numbers(drawing))))
    if drawing.kind == "pyramid":
        # Pyramids are there to be compared, side with side and year with year.
        pyramids = (other for other in sheet.drawings.values() if other.kind == "pyramid")
        widest = max(map(abs, numbers(*pyramids)), default=0)
        return _round_scale(-widest, widest)
    if drawing.kind == "ranked":
        # LibreOffice fits the axis to the dots, and cuts off the limits.
        estimate, below, above, *others = (values(part) for _, part in drawing.series)
        ends = [end for y, down, up in zip(estimate, below, above, strict=True) for end in (y - down, y + up)]
        drawn = [value for series in (ends, estimate, *others) for value in series if math.isfinite(value)]
        last_digit = 10.0 ** -len(drawing.y_format.partition(".")[2])
        return _round_scale(min(drawn, default=0), max(drawn, default=0), last_digit)
    if drawing.kind == "funnel" and drawing.x:
        return Scales(least_x=_power_of_ten_below(values(drawing.x)))
    # A remainder such as -1e-17 would give the axis a whole step below 0.
    return Scales(least=0) if -AS_GOOD_AS_ZERO < min(numbers(drawing), default=0) < 0 else Scales()


def _power_of_ten_below(values: list[float]) -> float | None:
    positive = [value for value in values if 0 < value < math.inf]
    return 10.0 ** math.floor(math.log10(min(positive))) if positive else None


def _round_scale(least: float, most: float, finest_step: float = 0) -> Scales:
    """From a round number at or below `least` to one at or above `most`."""
    if least >= most:
        return Scales()
    smallest_step = max((most - least) / _MOST_STEPS, finest_step)
    power = 10.0 ** math.floor(math.log10(smallest_step))
    step = next(power * times for times in (1, 2, 5, 10, 20) if power * times >= smallest_step)
    ends = (math.floor(least / step) * step, math.ceil(most / step) * step, step)
    return Scales(*(float(f"{end:.12g}") for end in ends))
