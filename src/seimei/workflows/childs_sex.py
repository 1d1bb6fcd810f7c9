"""`--where sex=female` picks the women. Among births by the child's sex, it must not pick the girls."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from seimei.errors import InputError
from seimei.readers import Reading
from seimei.readers.recorded_options import with_file_option
from seimei.readers.table import Table
from seimei.templates.template import Template

_GIRL_SHARE = "girl_share"


def for_all_births(
    template: Template, settings: Mapping[str, str], reading: Reading, tables: Sequence[Table]
) -> Reading:
    """The reading, with each such file's rows for both sexes, if the template applies a share of girls."""
    has_share = any(setting.name == _GIRL_SHARE for setting in template.settings)
    if not has_share or settings.get(_GIRL_SHARE) == "1":
        return reading
    for position, table in enumerate(tables):
        if table.by_childs_sex.issuperset(table.values) and table.distinct("sex") == ["female"]:
            widened = with_file_option(reading, position, "sex", "total")
            try:
                widened.table(position, checked=False)
            except InputError:
                continue  # It has no total, so the template gets the girls, and is told so.
            reading = widened
    return reading


def has_all_births(table: Table) -> bool:
    """Whether, in a table by the child's sex, the rows for both sexes together are the ones chosen."""
    return bool(table.by_childs_sex) and table.distinct("sex") == ["total"]
