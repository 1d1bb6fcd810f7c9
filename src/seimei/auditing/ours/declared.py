"""The cells that a saved workbook should have, and whether its own declaration can be trusted."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from seimei.errors import InputError
from seimei.model.quantities import DeclarationError
from seimei.model.recipe import Recipe
from seimei.sheets.declaration.from_layout import declaration_of
from seimei.sheets.declaration.storage import append_rows, are_alike, text_of
from seimei.sheets.declaration.to_layout import layout_from
from seimei.sheets.grid import Layout
from seimei.sheets.record import EARLIER_COPY, LAYOUT_REVISION, damaged_record, newer_release
from seimei.sheets.saved_record import SavedRecord
from seimei.templates import template_named
from seimei.templates.layout import format1_layout_of, layout_of
from seimei.text import Text, tr

_DELETED = tr("The declaration at the foot of the Record sheet has been deleted.")
_EDITED = tr(
    "The Record sheet has been edited, as by Replace All: it no longer matches its digest. "
    "Its settings, and the inputs as built, cannot be relied on."
)
_UNLIKE_TEMPLATE = tr("The declaration on the Record sheet is not the one that its template writes.")


@dataclass(frozen=True, kw_only=True)
class Declared:
    layout: Layout
    is_from_template: bool
    """False if the layout is the workbook's own declaration, as when the template has since been revised."""
    inputs: Mapping[str, Sequence[float | None]] | None = None
    """The inputs as built, row by row. None unless the declaration holds them and matches its digest."""
    fault: Text | None = None
    """What is wrong with the declaration."""


def declared_by(record: SavedRecord) -> Declared:
    """Today's template where the workbook's revision is current, and otherwise its stored declaration."""
    recipe = record.recipe
    revisions = recipe.revision, record.layout_revision or LAYOUT_REVISION
    current = template_named(recipe.template).revision, LAYOUT_REVISION
    if any(theirs > ours for theirs, ours in zip(revisions, current, strict=True)):
        raise newer_release() if record.matches_digest else damaged_record()
    if record.format == 1:
        if layout := _compiled(format1_layout_of, recipe):
            return Declared(layout=layout, is_from_template=True)
        cause = tr("the Record sheet has been edited, and no longer describes a workbook.")
        raise InputError(cause, remedies=[EARLIER_COPY])

    is_current, declaration = revisions == current, record.declaration
    todays = _compiled(layout_of, recipe) if is_current else None
    if todays is not None:
        layout = todays
    elif declaration is not None:
        layout = layout_from(declaration, recipe)
    else:
        raise damaged_record()

    inputs, fault = None, None
    if declaration is None or not record.matches_digest:
        fault = _EDITED if record.text else _DELETED
    else:
        sizes = {name: math.prod(layout.quantities[name].shape) for name in recipe.inputs}
        if sizes == {name: len(numbers) for name, numbers in declaration.inputs.items()}:
            inputs = declaration.inputs
        if inputs is None or (is_current and not _is_declaration_of(todays, inputs, record.text)):
            fault = _UNLIKE_TEMPLATE
    append_rows(layout, record.rows)
    return Declared(layout=layout, is_from_template=todays is not None, inputs=inputs, fault=fault)


def _is_declaration_of(
    layout: Layout | None, inputs: Mapping[str, Sequence[float | None]], text: str
) -> bool:
    return layout is not None and are_alike(text_of(declaration_of(layout, inputs)), text)


def _compiled(compile_layout: Callable[[Recipe], Layout], recipe: Recipe) -> Layout | None:
    """None if the template cannot work from the recipe. An edited one can make it fail in any way."""
    try:
        return compile_layout(recipe)
    except (
        DeclarationError,
        ArithmeticError,
        AssertionError,
        AttributeError,
        LookupError,
        TypeError,
        ValueError,
    ):
        return None
