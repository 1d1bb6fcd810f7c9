"""The areas in a user's files: one name for each, the totals among them, and the pool that each is in."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from seimei.column_names import key_word
from seimei.errors import InputError, Option, Remedy
from seimei.inputs.recipe_builder import RecipeBuilder
from seimei.inputs.rows import Rows
from seimei.inputs.source_tables import SourceTables, listed
from seimei.labels.areas import Area, is_whole, japanese_code, totals_among
from seimei.labels.spelling import squeezed
from seimei.model.axes import Key
from seimei.model.settings import Setting
from seimei.text import clean, plain, tr

AREAS = Setting("areas", tr("The areas to show, separated by commas. Default: all but the totals"))
ONE_POOL = "all"
_KEYS = ("area", "area_code", "region")
_BLANK_AREAS = ("A", "B", "C")


@dataclass(frozen=True)
class Areas:
    files: SourceTables
    """The user's tables, in which `area` alone tells the areas apart."""
    pools: dict[str, list[Key]]
    """The areas of each pool, without any total."""
    others: list[Key]
    """The totals, and any other area that is left out."""

    @property
    def names(self) -> list[Key]:
        return [name for members in self.pools.values() for name in members]

    def rows_of(self, names: Collection[Key]) -> SourceTables:
        """A view of these areas' rows, and of the tables that have no areas."""
        wanted = set(names)
        return self.files.only(
            [
                rows[np.array([name in wanted for name in rows.keys["area"].tolist()], dtype=bool)]
                if "area" in rows.keys
                else rows
                for rows in self.files.tables
            ]
        )

    @classmethod
    def of(cls, builder: RecipeBuilder, column: str, reference: str = "") -> Areas:
        """The areas that have `column`. `reference` names one that is not to stand among the others."""
        files, asked = builder.files, _asked_for(builder)
        if files.blank:
            rows = files.distinct("area", column, blank=asked or _BLANK_AREAS)
            return cls(files, {ONE_POOL: rows}, [])
        if not files.has(column):
            raise files.lacking(column)
        in_tables = [_areas_in(rows) for rows in files.tables]
        names = _names([area for found in in_tables for area in found], in_tables)
        view = files.only([_renamed(rows, names) for rows in files.tables])
        described = {names[key]: _as_area(key) for found in reversed(in_tables) for key in found}
        own = [str(name) for name in view.distinct("area", column)]
        if not own:
            remedy = Remedy(tr("Name one."), Option("--column", "area", "HEADING"))
            raise InputError(tr("there is no {key} column.", key=key_word("area")), column, remedies=[remedy])
        totals = {own[number] for number in totals_among([described[name] for name in own])}
        shown = [named_area(own, name, AREAS) for name in dict.fromkeys(asked)] or [
            name for name in own if name not in totals and squeezed(name) != squeezed(reference)
        ]
        if len(shown) < 2:
            remedy = Remedy(tr("Give every area of the prefecture, and choose none of them with a filter."))
            raise InputError(
                tr("at least two areas are needed, beside any totals."), column, remedies=[remedy]
            )
        if others := [name for name in own if name not in shown]:
            note = tr("These are not among the areas, and take no part in the priors: {names}.")
            builder.note(note.format(names=listed(others)))
        regions = max(({names[key]: key[2] for key in found} for found in in_tables), key=_region_count)
        pools = _pools(shown, regions, described)
        if len(pools) == 1 and ONE_POOL not in pools and not asked and "area" not in builder.settings:
            builder.facts["area"] = next(iter(pools))
        return cls(view, pools, list(dict.fromkeys(name for name in names.values() if name not in shown)))


def named_area(among: Sequence[Key], text: str, setting: Setting) -> str:
    """The area that a setting names."""
    for name in among:
        if squeezed(name) == squeezed(text) or (is_whole(name) and is_whole(text)):
            return str(name)
    cause = tr("no area in the files is {text!r}. They have: {names}.", text=text, names=listed(among))
    raise InputError(cause, setting.flag)


_Written = tuple[str, ...]
"""An area as a file has it: its name, its code and its region, any of which may be empty."""


def _asked_for(builder: RecipeBuilder) -> list[str]:
    names = builder.settings.get(AREAS.name, "").replace("、", ",").split(",")
    return list(dict.fromkeys(name.strip() for name in names if name.strip()))


def _each_row(rows: Rows) -> list[_Written]:
    if not {"area", "area_code"} & rows.keys.keys():
        return []
    columns = (rows.keys[key].tolist() if key in rows.keys else [""] * len(rows.labels) for key in _KEYS)
    return list(zip(*columns, strict=True))


def _areas_in(rows: Rows) -> list[_Written]:
    return list(dict.fromkeys(_each_row(rows)))


def _as_area(written: _Written) -> Area:
    return {key: value for key, value in zip(_KEYS, written, strict=True) if value}


def _names(every: Sequence[_Written], in_tables: Sequence[Sequence[_Written]]) -> dict[_Written, str]:
    """One name for each area, in every file. Towns that share a name get their code or region too."""

    def bare(written: _Written) -> str:
        name, code, region = written
        return region if is_whole(name) and region and not is_whole(region) else name or code

    def mark(written: _Written) -> str:
        return japanese_code(_as_area(written)) or written[1] or written[2]

    shared = set()
    for found in in_tables:
        marks: dict[str, str] = {}
        shared |= {bare(one) for one in found if marks.setdefault(bare(one), mark(one)) != mark(one)}
    whole = next((bare(one) for one in every if is_whole(bare(one))), "")
    names = {one: f"{bare(one)} ({mark(one)})" if bare(one) in shared else bare(one) for one in every}
    return {one: clean(whole if is_whole(name) else name) for one, name in names.items()}


def _renamed(rows: Rows, names: dict[_Written, str]) -> Rows:
    if not (written := _each_row(rows)):
        return rows
    keys = {key: cells for key, cells in rows.keys.items() if key not in _KEYS}
    return replace(rows, keys={**keys, "area": np.array([names[one] for one in written], dtype=object)})


def _region_count(regions: dict[str, str]) -> int:
    return len(set(regions.values()) - {""})


def _pools(shown: Sequence[str], regions: dict[str, str], described: dict[str, Area]) -> dict[str, list[Key]]:
    """By `region`, where a file has one. Municipalities with Japan's codes are otherwise by prefecture."""
    codes = {name: japanese_code(area) for name, area in described.items()}
    pool_of = dict.fromkeys(shown, ONE_POOL)
    if any(regions.get(name, name) not in ("", name) for name in shown):
        pool_of = {name: clean(regions.get(name, "")) for name in shown}
    elif all(codes[name] and not codes[name].endswith("000") for name in shown):
        prefectures = {code[:2]: name for name, code in codes.items() if code.endswith("000")}
        pool_of = {name: prefectures.get(codes[name][:2], codes[name][:2]) for name in shown}
        if len(set(pool_of.values())) == 1 and pool_of[shown[0]].isdecimal():
            pool_of = dict.fromkeys(shown, ONE_POOL)
    pools: dict[str, list[Key]] = {}
    for name, pool in pool_of.items():
        if not pool:
            raise InputError(
                tr("this area has no pool. Name one for every area."), "region", place=plain(name)
            )
        pools.setdefault(pool, []).append(name)
    return pools
