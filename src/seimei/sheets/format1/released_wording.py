"""How the standard sheets of format 1 named quantities: by the templates' own names."""

from __future__ import annotations

from collections.abc import Sequence

from seimei.model.blocks import Column
from seimei.model.quantities import Input, Quantity
from seimei.sheets.wording import WORKING, Wording
from seimei.text import Text


class ReleasedWording(Wording):
    def symbol(self, symbol: str) -> str:
        return symbol

    def typed_columns(self, inputs: Sequence[Input], prefix: str) -> dict[str, Column]:
        return {given.full_name: Column(f"{prefix}_{given.full_name}") for given in inputs}

    def working_column(self, quantity: Quantity) -> Column:
        return Column(quantity.full_name, symbol=quantity.full_name if quantity.scope else None)

    def working_title(self, quantities: Sequence[Quantity]) -> Text:
        return WORKING
