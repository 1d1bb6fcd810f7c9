"""All that is needed to compile a workbook again, and its rows on the Record sheet."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from seimei import __version__
from seimei.engine.arrays import Floats
from seimei.errors import InputError
from seimei.model.axes import Key
from seimei.text import LANGUAGES, Text

FORMAT = 1
FLAVOURS = ("formulas", "addin")
ROUNDINGS = ("full", "printed")
_KEYS_A_ROW = 12
Inputs = Mapping[str, Floats]
"""Each input's numbers, by name. NaN is a blank cell."""
Row = tuple[str, str, str]
Items = Mapping[str, Sequence[tuple[str, str]]]
"""The names and values of the Record sheet's rows, by item."""


class Source(NamedTuple):
    """What an input is in a tidy table. An input with no `column` is a setting that holds a number."""

    column: str = ""
    over: tuple[str, ...] = ()
    """The tidy key columns along its axes, such as `age`."""
    axes: tuple[str, ...] = ()
    """The names of those axes in `Recipe.axes`."""
    where: Mapping[str, Key] = {}
    decimals: int | None = None


class Previous(NamedTuple):
    """What a rollover keeps of the workbook that it started from."""

    file: str
    sha256: str
    year: str
    results: Mapping[str, float | None]
    """The headline results, without their `result_`. None is an error value."""
    inputs: Mapping[str, tuple[float | None, ...]] = {}
    """For the cells of each of this workbook's inputs, row by row, the figures that stood there before."""
    added: Key | None = None
    """In a series, the first new year: `inputs` then stand for that year's cells alone."""
    jump: float = 1
    """The factor by which an input may plausibly have risen or fallen."""
    carried: tuple[Text, ...] = ()
    """What was taken over or moved on without being asked for."""
    lost: tuple[Text, ...] = ()
    """What could not carry over."""
    warnings: tuple[Text, ...] = ()

    def rows(self) -> list[Row]:
        rows = [("previous", name, _json(getattr(self, name))) for name in _PREVIOUS_SINGLE]
        rows += [("previous_result", name, _json(value)) for name, value in self.results.items()]
        rows += _list_rows("previous_input", self.inputs)
        return rows + [
            ("previous_line", name, _json(line)) for name in _PREVIOUS_LINES for line in getattr(self, name)
        ]

    @classmethod
    def from_items(cls, items: Items) -> Previous:
        fields = {name: json.loads(value) for name, value in items["previous"]}
        for name in _PREVIOUS_LINES:
            lines = (line for kind, line in items.get("previous_line", []) if kind == name)
            fields[name] = tuple(Text(*json.loads(line)) for line in lines)
        results = {name: json.loads(value) for name, value in items.get("previous_result", [])}
        return cls(**fields, results=results, inputs=_lists(items, "previous_input"))


@dataclass(frozen=True)
class Recipe:
    template: str
    revision: int
    flavour: str = "formulas"
    rounding: str = "full"
    lang: str = "both"
    settings: Mapping[str, str] = field(default_factory=dict)
    """What the user chose with `--set`."""
    facts: Mapping[str, str] = field(default_factory=dict)
    """What follows from the settings and the data, such as the year, or which column was given."""
    axes: Mapping[str, tuple[Key, ...]] = field(default_factory=dict)
    inputs: Mapping[str, Source] = field(default_factory=dict)
    options: Mapping[str, str] = field(default_factory=dict)
    """How the files were read: `where.year`, `column.deaths`, `sheet`."""
    files: tuple[tuple[str, str], ...] = ()
    """Each input file's name and SHA-256."""
    notes: tuple[Text, ...] = ()
    """Every adjustment made to the data."""
    version: str = __version__
    previous: Previous | None = None

    @property
    def printed(self) -> bool:
        return self.rounding == "printed"

    def rows(self) -> list[Row]:
        """Item, name and value, all as text, so that no spreadsheet changes them on saving."""
        rows: list[Row] = [("format", "", str(FORMAT))]
        rows += [(item, "", str(getattr(self, item))) for item in _SINGLE]
        for item, attribute in _MAPPINGS.items():
            rows += [(item, name, value) for name, value in getattr(self, attribute).items()]
        rows += _list_rows("axis", self.axes)
        rows += [("input", name, _json(_stated(source))) for name, source in self.inputs.items()]
        rows += [("file", name, sha256) for name, sha256 in self.files]
        rows += [("note", "", _json(note)) for note in self.notes]
        return rows + (self.previous.rows() if self.previous else [])

    @classmethod
    def from_rows(cls, rows: Iterable[Sequence[object]]) -> Recipe:
        """Read the Record sheet's first three columns. Rows that are not items are passed over."""
        items: dict[str, list[tuple[str, str]]] = {}
        for row in rows:
            item, name, value = ("" if cell is None else str(cell) for cell in (*row, None, None, None)[:3])
            items.setdefault(item, []).append((name, value))
        try:
            if int(float(items["format"][0][1])) > FORMAT:
                raise InputError("this workbook was made by a newer seimei. Upgrade seimei to open it.")
            return cls._from_items(items)
        except InputError:
            raise
        except (KeyError, TypeError, ValueError, OverflowError):
            raise InputError(
                "the Record sheet is damaged. Go back to an earlier copy of the workbook."
            ) from None

    @classmethod
    def _from_items(cls, items: Items) -> Recipe:
        fields: dict[str, Any] = {item: items[item][0][1] for item in _SINGLE}
        if not (
            fields["flavour"] in FLAVOURS and fields["rounding"] in ROUNDINGS and fields["lang"] in LANGUAGES
        ):
            raise ValueError
        fields["revision"] = int(fields["revision"])
        fields |= {attribute: dict(items.get(item, [])) for item, attribute in _MAPPINGS.items()}
        inputs = {name: Source(**json.loads(source)) for name, source in items.get("input", [])}
        return cls(
            **fields,
            axes=_lists(items, "axis"),
            inputs={name: s._replace(over=tuple(s.over), axes=tuple(s.axes)) for name, s in inputs.items()},
            files=tuple(items.get("file", [])),
            notes=tuple(Text(*json.loads(note)) for _, note in items.get("note", [])),
            previous=Previous.from_items(items) if "previous" in items else None,
        )


_SINGLE = ("version", "template", "revision", "flavour", "rounding", "lang")
_MAPPINGS = {"setting": "settings", "fact": "facts", "option": "options"}
_PREVIOUS_SINGLE = ("file", "sha256", "year", "added", "jump")
_PREVIOUS_LINES = ("carried", "lost", "warnings")


def _list_rows(item: str, lists: Mapping[str, Sequence[object]]) -> list[Row]:
    return [
        (item, name, _json(entries[i : i + _KEYS_A_ROW]))
        for name, entries in lists.items()
        for i in range(0, len(entries), _KEYS_A_ROW)
    ]


def _lists(items: Items, item: str) -> dict[str, tuple[Any, ...]]:
    lists: dict[str, tuple[Any, ...]] = {}
    for name, entries in items.get(item, []):
        lists[name] = (*lists.get(name, ()), *json.loads(entries))
    return lists


def _json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def _stated(source: Source) -> dict[str, object]:
    return {name: value for name, value in source._asdict().items() if value or value == 0}
