"""How a workbook is set to calculate, and which of those settings make its figures unsafe."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from seimei.auditing.findings import Finding
from seimei.text import Text, tr


class CalculationSettings(NamedTuple):
    is_manual: bool = False
    rounds_as_displayed: bool = False
    iterates: bool = False

    def findings(self) -> Iterator[Finding]:
        causes = (
            tr("Calculation is set to manual, so results do not follow when an input changes."),
            tr('"Precision as displayed" is on, which rounds every value to the digits shown.'),
            tr("Iterative calculation is on, so a circular reference gives a number and no warning."),
        )
        return (
            Finding("setting", None, None, cause) for cause, is_on in zip(causes, self, strict=True) if is_on
        )

    @property
    def described(self) -> Text:
        return tr(
            "Calculation: {mode}, {precision}, {iteration}",
            mode=tr("manual") if self.is_manual else tr("automatic"),
            precision=tr("precision as displayed") if self.rounds_as_displayed else tr("full precision"),
            iteration=tr("with iteration") if self.iterates else tr("no iteration"),
        )


def settings_of(workbook: Any) -> CalculationSettings:
    """Those of an openpyxl workbook."""
    given = workbook.calculation
    if given is None:
        return CalculationSettings()
    return CalculationSettings(given.calcMode == "manual", given.fullPrecision is False, bool(given.iterate))
