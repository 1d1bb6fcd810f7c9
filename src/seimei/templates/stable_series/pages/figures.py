"""Figure 1, the rates year by year, and Figure 2, stable against actual ages."""

from __future__ import annotations

from seimei.model.blocks import Chart
from seimei.model.book import Page
from seimei.model.recipe import Recipe
from seimei.templates.shared.captions import titled
from seimei.templates.stable_series.equations.figures import compared_ages, trend_of
from seimei.templates.stable_series.facts import lines_of
from seimei.templates.stable_series.pages.by_age import line_title
from seimei.text import plain, tr


def page(recipe: Recipe) -> Page:
    years, rates = trend_of(recipe)
    trend = Chart(
        titled(recipe, tr("Figure 1. Trend of the intrinsic vital rates")),
        years,
        [f"{rate}_drawn_year" for rate in rates],
        kind="line" if len(years) > 1 else "bar",
        x="when_year",
        markers=True,
        y_title=tr("Per 1,000"),
        y_format="0",
        notes=[tr("The reference series is not drawn.")] if len(years) < len(lines_of(recipe)) else [],
    )
    charts = [trend]
    for line, groups, _, _ in compared_ages(recipe):
        title = line_title(recipe, line, tr("Figure 2. Actual and stable ages"))
        bars = [line.name("actual_drawn"), line.name("stable_drawn")]
        charts.append(Chart(title, groups, bars, kind="bar", y_title=plain("%"), y_format="0"))
    return Page("Figures", charts)
