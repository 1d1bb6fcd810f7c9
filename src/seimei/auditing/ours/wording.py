"""Each cause of a faulty cell: its kind of finding, and its words."""

from __future__ import annotations

from typing import NamedTuple

from seimei.auditing.findings import NOTHING
from seimei.text import Text, tr


class Cause(NamedTuple):
    kind: str
    words: Text
    """`{formula}` is the formula as built, `{now}` the workbook's, and `{record}` the cell on Record."""


CAUSES = {
    "constant": Cause("constant", tr("A value stands in place of {formula}.")),
    "cleared": Cause("cleared", tr("The formula {formula} has been cleared.")),
    "text": Cause("text", tr("A number typed as text stands in place of {formula}.")),
    "error": Cause("error", tr("An error value stands in place of {formula}.")),
    "formula": Cause("formula", tr("The formula is {now}, where the template has {formula}.")),
    "link": Cause("link", tr("The formula {now} reads another file, {files}, which was not opened.")),
    "merged": Cause("hidden", tr("The cell lies hidden under a merged one.")),
    "label": Cause("label", tr("The label is not the one that was built.")),
    "title": Cause("label", tr("The title has been typed over, and contradicts the captions on Input.")),
    "label_text": Cause("text", tr("The label's number is stored as text.")),
    "record": Cause("input", tr("The record of this input has been edited: no build writes this.")),
    "record_edited": Cause(
        "record", tr("The Record sheet has been edited. The audit goes by what was built.")
    ),
    "input": Cause("input", tr("The input differs from the value as built, in {record}.")),
    "input_blank": Cause("input", tr("The input has been cleared. The value as built is in {record}.")),
    "input_formula": Cause("input", tr("The input has been replaced by the formula {now}.")),
    "input_words": Cause("input", tr("The input is not a number.")),
    "input_range": Cause("input", tr("The input is outside its range, {limits}.")),
    "input_text": Cause(
        "text", tr("The input is stored as text, which the formulas do not take for a number.")
    ),
    "input_error": Cause("error", tr("The input is an error value.")),
    "stale": Cause(
        "stale", tr("The stored value is not what {formula} gives. It will change on recalculation.")
    ),
    "stored_error": Cause("error", tr("An error value is stored, though {formula} gives none.")),
    "no_add_in": Cause(
        "error", tr("It was last calculated without the seimei add-in, so its functions show errors.")
    ),
    "format": Cause("format", NOTHING),
}
