"""A workbook as a template declares it: no cell address appears here."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from seimei.model.blocks import Block
from seimei.model.judged import Judged, Required
from seimei.model.quantities import Check, Quantity
from seimei.text import Text


@dataclass(frozen=True)
class Page:
    """One sheet: blocks from top to bottom. Its name is the same in every language."""

    name: str
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Book:
    """`quantities` holds the inputs too. Any that no page shows whole go on a Working sheet."""

    title: Text
    subject: Text
    """Whom and when the tables describe, such as "Females, 2020"."""
    source: Text
    conventions: Sequence[Text]
    quantities: Sequence[Quantity]
    results: Sequence[Quantity]
    pages: Sequence[Page]
    checks: Sequence[Check] = ()
    judged: Sequence[Judged] = ()
    required: Sequence[Required] = ()
