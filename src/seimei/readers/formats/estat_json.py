"""What e-Stat's API answers to getStatsData, saved as JSON."""

from __future__ import annotations

import json
from typing import Any

from seimei.errors import InputError, Remedy
from seimei.labels.years import year_or_none
from seimei.readers.formats.observations import Column, labels_of, observation_grid, places_note, unit_columns
from seimei.readers.grid import Grid
from seimei.text import Text, tr


def estat_grid(text: str) -> tuple[Grid, list[Text]]:
    try:
        return _grid(json.loads(text)["GET_STATS_DATA"])
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError(
            tr("its JSON is damaged or cut off."), remedies=[Remedy(tr("Download or save it again."))]
        ) from None


def _grid(answer: dict[str, Any]) -> tuple[Grid, list[Text]]:
    data = answer.get("STATISTICAL_DATA", {})
    values = _several(data.get("DATA_INF", {}).get("VALUE", []))
    if not values:
        said = str(answer.get("RESULT", {}).get("ERROR_MSG", ""))[:200]
        raise InputError(tr("e-Stat's answer holds no figures. It says: {words}", words=said))
    total = int(data.get("RESULT_INF", {}).get("TOTAL_NUMBER", len(values)))
    if total > len(values):
        raise InputError(
            tr("it holds only {count:,} of the table's {total:,} figures.", count=len(values), total=total),
            remedies=[Remedy(tr("Ask e-Stat for fewer areas or years, so that one answer holds them all."))],
        )
    if "CLASS_INF" not in data:
        raise InputError(
            tr("it has codes but not their names."),
            remedies=[Remedy(tr("Download it again with metaGetFlg=Y."))],
        )
    classifications = _several(data["CLASS_INF"]["CLASS_OBJ"])
    columns = [column for one in classifications for column in _key_columns(one, values)]
    units, notes = unit_columns(labels_of(value.get("@unit", "") for value in values), columns)
    numbers = Column("value", labels_of(str(value.get("$", "")) for value in values))
    title = data.get("TABLE_INF", {}).get("TITLE", "")
    title = title.get("$", "") if isinstance(title, dict) else title
    return observation_grid(str(title), [*columns, *units, numbers]), [places_note("e-Stat JSON"), *notes]


def _several(one_or_list: Any) -> list[Any]:
    """e-Stat writes a list of one item as that item."""
    return one_or_list if isinstance(one_or_list, list) else [one_or_list]


def _key_columns(classification: dict[str, Any], values: list[dict[str, str]]) -> list[Column]:
    """A classification under the heading that e-Stat's own CSV gives it. An area keeps its code too."""
    id = classification["@id"]
    names = {
        one["@code"]: one["@name"].removeprefix(f"{one['@code']}_")
        for one in _several(classification["CLASS"])
    }
    codes = labels_of(value[f"@{id}"] for value in values)
    labels = codes.mapped(names.__getitem__)
    if id == "area":
        return [Column("area_code", codes), Column("area", labels)]
    if id == "time" and all(map(year_or_none, labels.names)):
        return [Column("時間軸", labels)]
    return [Column("表章項目" if id == "tab" else classification["@name"], labels)]
