"""How the standard sheets name the quantities that they list."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence

from seimei.labels.sexes import SEX_NAMES
from seimei.model.blocks import Column
from seimei.model.quantities import Input, Quantity
from seimei.sheets.symbols import printed_symbol
from seimei.text import COLON, Text, joined, plain, tr_in

WORKING = tr_in("title of a sheet", "Working")
_MOST_IN_A_TITLE, _LONGEST_LABEL = 3, 40
_SEMICOLON = Text("、", "; ")


class Wording:
    """In words and notation. Format 1 has a subclass, which uses the templates' own names."""

    def __init__(self, scopes: Mapping[str, Text] | None = None) -> None:
        self._scopes = {**SEX_NAMES, **(scopes or {})}

    def symbol(self, symbol: str) -> str:
        return printed_symbol(symbol)

    def typed_columns(self, inputs: Sequence[Input], prefix: str) -> dict[str, Column]:
        """By input, its column on Input or Record. Inputs with the same label are told apart by name."""
        labels = {given.full_name: self._label(given) for given in inputs}
        uses = Counter(labels.values())
        return {
            name: Column(
                f"{prefix}_{name}",
                label if uses[label] == 1 else joined(label, f"({name})", between=" "),
                symbol=given.shown_symbol,
            )
            for given, (name, label) in zip(inputs, labels.items(), strict=True)
        }

    def working_column(self, quantity: Quantity) -> Column:
        return Column(quantity.full_name, self._label(quantity))

    def working_title(self, quantities: Sequence[Quantity]) -> Text:
        """It names the last quantities of the table, which the earlier ones lead up to."""
        labels = list(dict.fromkeys(quantity.full_label or quantity.label for quantity in quantities))
        telling = [
            label
            for label in labels
            if len(label.en) <= _LONGEST_LABEL and label not in self._scopes.values()
        ]
        named = telling[-_MOST_IN_A_TITLE:] or labels[-1:]
        more = "…" if len(labels) > len(named) else ""
        return joined(WORKING, joined(*named, more, between=_SEMICOLON), between=COLON)

    def _label(self, quantity: Quantity) -> Text:
        label = quantity.full_label or quantity.label
        scope = self._scopes.get(quantity.scope, plain(quantity.scope.replace("_", " ")))
        return label if scope.en.lower() in label.en.lower() else joined(label, scope)
