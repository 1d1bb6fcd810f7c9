"""A layout as TOML that a person can edit, and as the plain data that TOML and JSON share."""

from __future__ import annotations

import datetime
import json
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from seimei.errors import InputError, Remedy
from seimei.files import NamedBytes
from seimei.limits import check_limit
from seimei.readers.decoding import decode
from seimei.readers.layout import BY_USER, UNDECIDED, AsideRow, Column, Keys, Layout, Section, TableLayout
from seimei.readers.notes import row_spans
from seimei.text import Text, plain, tr

Data = dict[str, Any]
_SPAN = re.compile(r"\s*([1-9]\d{0,8})\s*(-\s*([1-9]\d{0,8})?)?\s*")
_FIELDS: dict[str, dict[str, Any]] = {
    "layout": {"file": str, "sha256": str, "labels": dict, "table": list},
    "table": {"sheet": str, "title": str, "keys": dict, "date": (datetime.date, str), "dash_is_zero": bool}
    | dict.fromkeys(("title_rows", "heading_rows", "rows"), (str, int))
    | dict.fromkeys(("columns", "sections", "set_aside"), list),
    "columns": dict.fromkeys(("column", "heading", "key", "value", "rows_of"), str)
    | {"keys": dict, "scale": (int, float), "aside": bool},
    "sections": {"row": int, "text": str, "keys": dict},
    "set_aside": {"rows": (str, int), "why": str, "label": str},
}


def layout_data(layout: Layout) -> Data:
    """As it is saved: rows count from 1, and what is not known is left out."""
    labels = {key: dict(own) for key, own in layout.labels.items()}
    tables = [_table_data(table) for table in layout.tables]
    return _filled(file=layout.file, sha256=layout.sha256, labels=labels, table=tables)


def _filled(**fields: object) -> Data:
    return {name: value for name, value in fields.items() if value not in (None, "", {}, [])}


def _table_data(table: TableLayout) -> Data:
    last = "" if table.is_open or table.last_row is None else table.last_row + 1
    aside: dict[tuple[str, str], list[int]] = defaultdict(list)
    for one in table.aside_rows:
        aside[one.why, one.label].append(one.row)
    data = _filled(sheet=table.sheet) | ({} if table.title is None else {"title": table.title})
    data |= {"title_rows": _spans(table.title_rows), "heading_rows": _spans(table.heading_rows)}
    data |= {"rows": f"{table.first_row + 1}-{last}", "keys": table.keys}
    return data | _filled(
        date=table.date and table.date.isoformat(),
        dash_is_zero=table.dash_is_zero,
        columns=[_column_data(column) for column in table.columns],
        sections=[{"row": one.row + 1, "text": one.text, "keys": one.keys} for one in table.sections],
        set_aside=[_filled(rows=_spans(rows), why=why, label=label) for (why, label), rows in aside.items()],
    )


def _column_data(column: Column) -> Data:
    scale = int(column.scale) if column.scale and column.scale % 1 == 0 else column.scale
    data = {"column": column.letter} | ({} if column.heading is None else {"heading": column.heading})
    data |= _filled(rows_of=column.rows_of, key=column.key, value=column.value, scale=scale, keys=column.keys)
    return data if column.key or column.value else data | {"aside": True}


def _spans(rows: Sequence[int]) -> str:
    return row_spans(rows, most=len(rows)) if rows else ""


def layout_text(layout: Layout, unread: Mapping[str, Iterable[str]], fault: Text | None, lang: str) -> str:
    """Commented TOML. `unread` holds each key's labels that were not understood, to be filled in."""

    def comment(text: Text) -> list[str]:
        lines = text.shown(lang).split("\n")
        return [re.sub(r"[\x00-\x1f\x7f]", " ", f"# {line}").rstrip() for line in lines]

    data = layout_data(layout)
    lines = comment(
        tr(
            "How seimei reads this file. Correct what is wrong, and give it to any command with --layout.\n"
            "Whatever you delete is detected again. Rows count from 1, as in a spreadsheet."
        )
    )
    if fault:
        lines += ["#", *comment(tr("This is a best guess, as the file was refused: {cause}", cause=fault))]
    lines += ["", *(f"{name} = {_toml(data[name])}" for name in ("file", "sha256") if name in data), ""]
    lines += comment(
        tr(
            'What the labels of a key stand for. "aside" leaves out the figures that have a label.\n'
            'Such as: sex = {{ "1" = "{male}", "2" = "{female}", "9" = "aside" }}',
            male="male",
            female="female",
        )
    )
    lines += ["[labels]", *(f"{_name(key)} = {_toml(own)}" for key, own in layout.labels.items())]
    for key, labels in unread.items():
        lines.append(f"# {_name(key)} = {_toml(dict.fromkeys(labels, UNDECIDED))}")
    helps = _helps()
    for table in data.get("table", [{"heading_rows": "1", "rows": "2-"}]):
        lines += ["", "[[table]]"]
        for name, value in table.items():
            lines += comment(helps.pop(name)) if name in helps else []
            if isinstance(value, list):
                lines += [f"{name} = [", *(f"  {_toml(item)}," for item in value), "]"]
            else:
                lines.append(f"{name} = {_toml(value)}")
    return "\n".join(lines) + "\n"


def _helps() -> dict[str, Text]:
    return {
        "title": tr("title and heading are the file's own words, by which next year's file is recognised."),
        "rows": tr('"5-" runs on to the next table or the end of the sheet. "5-20" stops at row 20.'),
        "keys": tr("What holds for the whole table, such as its sex, year or area."),
        "columns": tr(
            "Each column has one of these:\n"
            "  key: it labels the rows, by age, sex, year, area, status, measure or a name of your own\n"
            "  value: it holds numbers, such as deaths, population, mx, qx or a name of your own\n"
            "  aside = true: it is left out\n"
            "A value may have keys, which hold for all its numbers, and a scale, by which they are\n"
            'multiplied: 1000 for thousands, or 0.00001 for per 100,000. Replace every "?".'
        ),
        "sections": tr("Lines inside the table. Each key holds until another line replaces it."),
        "set_aside": tr("Rows that are left out. Totals over age need no entry: they are used as a check."),
    }


def _name(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z_]+", name) else _toml(name)


def _toml(value: object) -> str:
    if isinstance(value, Mapping):
        inner = ", ".join(f"{_name(name)} = {_toml(item)}" for name, item in value.items())
        return f"{{ {inner} }}" if inner else "{}"
    # JSON writes strings, numbers and booleans as TOML does, but for one character.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def read_layout(file: NamedBytes) -> Layout:
    import tomllib  # Most commands have no layout, and need not wait for it.

    try:
        data = tomllib.loads(decode(file.content)[0])
    except tomllib.TOMLDecodeError as error:
        at = re.search(r"line (\d+)", str(error))
        place = tr("line {line}", line=at[1]) if at else None
        advice = tr("Look for a missing quotation mark, comma or bracket, or a name that is given twice.")
        raise InputError(
            tr("it is not valid TOML."), file.name, place=place, remedies=[Remedy(advice)]
        ) from None
    except InputError as error:
        raise error.at(None, file.name) from None
    return layout_from_data(data, file.name)


def layout_from_data(data: Any, name: str) -> Layout:
    """Refuse what a layout cannot hold, naming the table and the column."""
    try:
        _check(data, "layout", None)
        labels = {
            key: {text: str(label) for text, label in _keys(own, plain(f"labels.{key}")).items()}
            for key, own in data.get("labels", {}).items()
        }
        tables = [_table(own, i) for i, own in enumerate(data.get("table", []), 1)]
    except InputError as error:
        raise error.at(error.place_text, name) from None
    return Layout(tuple(tables), labels, data.get("file", ""), data.get("sha256", ""), name)


def _wrong(name: str, value: object, place: Text | None) -> InputError:
    return InputError(tr("{name} cannot be {value}.", name=name, value=repr(value)[:40]), place=place)


def _check(data: object, kind: str, place: Text | None, *needed: str) -> None:
    if not isinstance(data, dict):
        raise _wrong(kind, data, place)
    for name, value in data.items():
        if name not in _FIELDS[kind]:
            advice = Remedy(tr("Use one of: {names}.", names=", ".join(_FIELDS[kind])))
            raise InputError(
                tr("a layout has no {name!r} here.", name=name[:40]), place=place, remedies=[advice]
            )
        if not isinstance(value, _FIELDS[kind][name]):
            raise _wrong(name, value, place)
    for name in (name for name in needed if name not in data):
        raise InputError(tr("{name} is not given.", name=name), place=place)


def _keys(data: object, place: Text) -> Keys:
    if not isinstance(data, dict):
        raise _wrong("labels", data, place)
    for name, label in data.items():
        if type(label) not in (int, str) or label == UNDECIDED:
            raise _wrong(name, label, place)
    return dict(data)


def _rows(text: object, name: str, place: Text) -> tuple[int, ...]:
    rows: set[int] = set()
    for span in filter(str.strip, str(text).split(",")):
        found = _SPAN.fullmatch(span)
        if not found or (found[2] and int(found[3] or 0) < int(found[1])):
            raise _wrong(name, text, place)
        check_limit(int(found[3] or found[1]), "rows")
        rows.update(range(int(found[1]) - 1, int(found[3] or found[1])))
    return tuple(sorted(rows))


def _table(data: Any, number: int) -> TableLayout:
    place = tr("table {number}", number=number)
    _check(data, "table", place, "rows")
    span = _SPAN.fullmatch(str(data["rows"]))
    if not span or int(span[3] or span[1]) < int(span[1]):
        raise _wrong("rows", data["rows"], place)
    is_open = bool(span[2]) and not span[3]
    try:
        date = datetime.date.fromisoformat(str(data["date"])) if "date" in data else None
    except ValueError:
        raise _wrong("date", data["date"], place) from None
    for one in data.get("sections", []):
        _check(one, "sections", place, "row")
        _rows(one["row"], "row", place)
    for one in data.get("set_aside", []):
        _check(one, "set_aside", place, "rows")
    return TableLayout(
        sheet=data.get("sheet"),
        heading_rows=_rows(data.get("heading_rows", ""), "heading_rows", place),
        first_row=int(span[1]) - 1,
        last_row=None if is_open else int(span[3] or span[1]) - 1,
        is_open=is_open,
        title_rows=_rows(data.get("title_rows", ""), "title_rows", place),
        title=data.get("title"),
        columns=tuple(_column(one, place) for one in data.get("columns", [])),
        keys=_keys(data.get("keys", {}), place),
        date=date,
        dash_is_zero=data.get("dash_is_zero"),
        sections=tuple(
            Section(one["row"] - 1, one.get("text", ""), _keys(one.get("keys", {}), place))
            for one in data.get("sections", [])
        ),
        aside_rows=tuple(
            AsideRow(row, one.get("why", BY_USER), one.get("label", ""))
            for one in data.get("set_aside", [])
            for row in _rows(one["rows"], "rows", place)
        ),
    )


def _column(data: Any, table: Text) -> Column:
    _check(data, "columns", table, "column")
    place = tr("{table}, column {letter}", table=table, letter=data["column"][:10])
    key, value, scale = data.get("key", "").strip(), data.get("value", "").strip(), data.get("scale")
    if data.get("aside"):
        key = value = ""
    elif bool(key) == bool(value) or UNDECIDED in (key, value):
        advice = tr('Give it one of these: key = "age", value = "deaths" or the like, or aside = true.')
        raise InputError(tr("the layout does not say what it holds."), place=place, remedies=[Remedy(advice)])
    if scale is not None and not (math.isfinite(scale) and 1e-30 < scale < 1e30):
        raise _wrong("scale", scale, place)
    return Column(
        letter=data["column"].strip().upper(),
        heading=data.get("heading"),
        key=key,
        value=value,
        keys=_keys(data.get("keys", {}), place),
        scale=None if scale is None else float(scale),
        rows_of=data.get("rows_of", ""),
    )
