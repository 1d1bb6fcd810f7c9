"""How today's templates and standard sheets differ from those of format 1.

When a change makes tests/format1 fail, add an entry at the top of the list. `entries` explains each kind:

    Reworded(template="life-table", today="Number surviving", released="Survivors"),
    Rewritten(template="life-table", quantity="d", today="q * l", released="l * q"),
    Added(template="life-table", quantity="result_median_age"),
"""

from __future__ import annotations

from seimei.sheets.format1.entries import Difference

DIFFERENCES: list[Difference] = []
