"""What a batch found for each of its groups. Its table is declared from this alone.

The Record sheet holds these fields as JSON, for good. A field may be added, with a default.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from seimei.labels.area_codes import without_check_digits
from seimei.labels.areas import AREA_KEYS
from seimei.labels.sexes import SEX_NAMES
from seimei.text import Text, joined, plain, tr

TABLE_TEMPLATE = "batch-table"
Labels = dict[str, str | int]
"""A group's keys, such as its area and its sex, as the files spell them."""


@dataclass(frozen=True, kw_only=True)
class Measure:
    """One headline result of the batch's template."""

    name: str
    label: Text
    scale: int
    """What the figures are multiplied by for print, such as 100,000."""
    unit: Text
    """As printed."""
    decimals: int
    """As printed."""
    figures: tuple[float | None, ...]
    """One for each group, before `scale`. None where there is no answer."""


@dataclass(frozen=True, kw_only=True)
class Caution:
    """A warning, and the positions of the groups that got it."""

    words: Text
    groups: tuple[int, ...]


@dataclass(frozen=True, kw_only=True)
class BatchResults:
    template: str
    """The template that each group was built with. `title`, `source` and `conventions` are its own."""
    title: Text
    source: Text
    conventions: tuple[Text, ...]
    table_notes: tuple[Text, ...]
    """Those of the conventions that it prints under its tables."""
    by: tuple[str, ...]
    """What `--by` gave."""
    input_files: dict[str, str]
    """What `--input` gave: the name of each column, and of its file."""
    input_labels: dict[str, Text]
    """The words for each input that a note or a warning may name by its key."""
    groups: tuple[Labels, ...]
    refused: tuple[int, ...]
    """The positions of the groups that were refused, or failed a check. They have no figures."""
    measures: tuple[Measure, ...]
    cautions: tuple[Caution, ...]

    @property
    def keys(self) -> list[str]:
        """What tells the groups apart. `area` stands for an area's code and region too."""
        return _keys(key for labels in self.groups for key in labels)

    def identities(self) -> list[frozenset[tuple[str, str]]]:
        """What each group is known by in another year: an area by its code, if it has one."""
        codes = without_check_digits([labels.get("area_code", "") for labels in self.groups])
        identities = []
        for labels, code in zip(self.groups, codes, strict=True):
            is_coded = "area_code" in labels
            own = {key: str(value) for key, value in labels.items() if not (is_coded and key in AREA_KEYS)}
            identities.append(frozenset((own | {"area_code": code} if is_coded else own).items()))
        return identities


def _keys(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys("area" if name in AREA_KEYS else name for name in names))


def name_of(labels: Labels, keys: Iterable[str] | None = None, *, with_code: bool = False) -> Text:
    """What a reader calls a group, by these of its keys or else by all."""
    keys = _keys(labels) if keys is None else list(keys)
    code = labels.get("area_code", "") if with_code and "area" in keys and "area" in labels else ""
    return joined(str(code), *(_name(labels, key) for key in keys), between=" ")


def _name(labels: Labels, key: str) -> Text:
    if key == "area":
        parts = ("area",) if "area_code" in labels else ("region", "area")
        names = dict.fromkeys(str(labels[part]) for part in parts if part in labels)
        return plain(" ".join(names) or labels.get("area_code", ""))
    value = labels.get(key, "")
    if key == "sex" and value in SEX_NAMES:
        return SEX_NAMES[str(value)]
    if value == "total":
        return tr("All causes") if key == "cause" else tr("Total")
    return plain(value)
