"""Which files to read, and with which options."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PurePath

from seimei.column_names import columns_to_type
from seimei.errors import InputError, Option, Remedy
from seimei.files import NamedBytes
from seimei.labels.headings import key_or_none, tidy_name
from seimei.readers.carrying import undated
from seimei.readers.keys import KEY_ORDER
from seimei.readers.layout import Layout
from seimei.readers.naming import ColumnOptions
from seimei.readers.reading import LaidOut, Offer, lay_out, read_table
from seimei.readers.selection import NO_SUCH_YEAR
from seimei.readers.table import Table
from seimei.text import joined, tr

USUAL_ENCODINGS = ("utf-8", "utf-16", "cp932", "euc-jp", "cp1252")
_OWN_YEAR = tr("Or take another year from this file alone.")


@dataclass(frozen=True)
class Reading:
    """The user's files and reading options. A file is referred to by its position in `all_files`."""

    files: Sequence[NamedBytes] = ()
    inputs: Mapping[str, NamedBytes] = field(default_factory=dict)
    """Files that supply one named column and no other."""
    where: Mapping[str, str] = field(default_factory=dict)
    """A key written `FILE:KEY` is for that file alone, and replaces the general KEY there."""
    columns: Mapping[str, str] = field(default_factory=dict)
    sheet: str | None = None
    encoding: str | None = None
    layouts: Sequence[Layout] = ()
    """Each serves the file that it was made for, and any like it. A Record sheet's have no name."""
    layout_files: Sequence[NamedBytes] = ()
    """The files that `layouts` came from, which no output may replace."""

    def __post_init__(self) -> None:
        try:
            "".encode(self.encoding or "utf-8")
        except (LookupError, ValueError):
            advice = tr("The usual ones are: {names}.", names=", ".join(USUAL_ENCODINGS))
            raise InputError(
                tr("there is no encoding {name!r}.", name=self.encoding),
                remedies=[Remedy(advice, Option("--encoding", value="NAME", choices=USUAL_ENCODINGS))],
            ) from None

    @property
    def all_files(self) -> list[NamedBytes]:
        return [*self.files, *self.inputs.values()]

    @property
    def sources(self) -> list[NamedBytes]:
        """Everything that is read, and so must not be written over."""
        return [*self.all_files, *self.layout_files]

    @property
    def options(self) -> dict[str, str]:
        """The options under the names that the Record sheet gives them, such as `where.year`."""
        kept = {}
        for text, value in self.where.items():
            positions, key = self.addressed(text)
            for name in [f"{self.label(position)}:{key}" for position in positions] or [key]:
                kept[f"where.{name}"] = value
        kept |= {f"column.{name}": heading for name, heading in self.columns.items()}
        singles = {"sheet": self.sheet, "encoding": self.encoding}
        singles["layout"] = ", ".join(layout.name for layout in self.layouts if layout.name)
        return kept | {name: value for name, value in singles.items() if value}

    def addressed(self, text: str) -> tuple[list[int], str]:
        """Split `FILE:KEY` into the positions of that file and the key. Any other text is a key alone."""
        for colon in (i for i, character in enumerate(text) if character == ":"):
            if positions := self.called(text[:colon].strip()):
                return positions, text[colon + 1 :].strip()
        return [], text

    def called(self, name: str) -> list[int]:
        """The files that a name stands for: that of `--input NAME`, else by path, else by the path's end."""
        if name in self.inputs:
            return [len(self.files) + list(self.inputs).index(name)]
        paths, parts = self._paths(), PurePath(name).parts
        whole = PurePath(os.path.abspath(name))  # noqa: PTH100
        exact = [position for position, path in enumerate(paths) if path == whole]
        return exact or [i for i, path in enumerate(paths) if parts and path.parts[-len(parts) :] == parts]

    def label(self, position: int) -> str:
        """The shortest name for one file: its `--input` name, or as much of its path as tells it apart."""
        if position >= len(self.files):
            return list(self.inputs)[position - len(self.files)]
        paths = self._paths()
        own, others = paths[position].parts, [path.parts for path in paths if path != paths[position]]
        ends = (own[-length:] for length in range(1, len(own)))
        return "/".join(next((end for end in ends if all(o[-len(end) :] != end for o in others)), own))

    def _paths(self) -> list[PurePath]:
        return [PurePath(os.path.normpath(file.path or file.name)) for file in self.all_files]

    def own_where(self, position: int) -> dict[str, tuple[str, str]]:
        """The keys and values given for this file alone, by each key's standard name. The last one holds."""
        addressed = ((*self.addressed(text), value) for text, value in self.where.items())
        return {standard_key(key): (key, value) for files, key, value in addressed if position in files}

    def table(self, position: int, *, lenient: bool = True, checked: bool = True) -> Table:
        """Read one of the files. `lenient` and `checked` are as for `read_table`."""
        own = self.own_where(position)
        general = {
            key: value
            for key, value in self.where.items()
            if not self.addressed(key)[0] and standard_key(key) not in own
        }
        try:
            return read_table(
                self.all_files[position],
                where=general | dict(own.values()),
                columns=self.columns,
                sheet=self.sheet,
                encoding=self.encoding,
                layouts=self._offers(position),
                lenient=lenient,
                checked=checked,
            )
        except InputError as error:
            if error.kind != NO_SUCH_YEAR or "year" in own or len(self.all_files) < 2:
                raise
            years = error.remedies[0].options[0].choices
            option = Option("--where", f"{self.label(position)}:year", "VALUE", years)
            raise error.with_remedies(*error.remedies, Remedy(_OWN_YEAR, option)) from None

    def _offers(self, position: int) -> list[Offer]:
        """The layouts that may be this file's: the user's before the Record's, and the likeliest first."""
        files = self.all_files
        ranked = []
        for layout in self.layouts:
            is_made_for = [
                [other.sha256 == layout.sha256 for other in files],
                [other.name == layout.file for other in files],
                [undated(other.name) == undated(layout.file) for other in files],
                [len(files) == 1] * len(files),
            ]
            rank = next((i for i, flags in enumerate(is_made_for) if flags[position]), len(is_made_for))
            is_meant = rank < len(is_made_for)
            is_claimed = any(map(any, is_made_for)) or bool(layout.file and not layout.sha256)
            # Untitled files of deaths and of population may look alike, so only a title can tell.
            is_titled = bool(layout.sha256) and any(table.title for table in layout.tables)
            if is_meant or is_titled or not is_claimed:
                ranked.append(((not layout.name, rank), Offer(layout, is_meant)))
        return [offer for _, offer in sorted(ranked, key=lambda each: each[0])]

    def laid_out(self, file: NamedBytes) -> LaidOut:
        """This file's grids and layout. It is found even for a file whose table would be refused."""
        offers = replace(self, files=[file], inputs={})._offers(0)
        choices = ColumnOptions(self.columns, self.where)
        return lay_out(file, choices, self.sheet, self.encoding, offers, lenient=False)

    def laid_out_among_others(self, file: NamedBytes) -> LaidOut:
        """As `laid_out`, for one of `all_files`. Options and layouts that are for the others are ignored."""
        choices, offers = ColumnOptions(self.columns, self.where), self._offers(self.all_files.index(file))
        return lay_out(file, choices, self.sheet, self.encoding, offers, lenient=True)

    def table_of(self, file: NamedBytes) -> Table:
        """Read this file alone, and refuse any option that does not fit it."""
        return replace(self, files=[file], inputs={}).table(0, lenient=False)

    def tables(self, *, checked: bool = True) -> list[Table]:
        """Read every file, each with the options that fit it."""
        return [self.table(position, checked=checked) for position in range(len(self.all_files))]

    def applies(self, text: str, tables: Sequence[Table]) -> bool:
        """Whether a key of `where`, or a name of `columns`, fitted any file that it is for."""
        positions, key = self.addressed(text)
        used = {name for position in positions or range(len(tables)) for name in tables[position].used}
        return standard_key(key) in map(standard_key, used) if text in self.where else key in used

    def refuse_unused(self, tables: Sequence[Table]) -> None:
        """An option that fits no file is most likely mistyped, and to ignore it would give wrong figures."""
        for layout in (layout for layout in self.layouts if layout.name):
            if not any(table.given_layout is layout for table in tables):
                advice = tr("Put the name of its file after `file =`, at the top of the layout.")
                raise InputError(tr("it applies to no file."), layout.name, remedies=[Remedy(advice)])
        for flag, given in (("--where", self.where), ("--column", self.columns)):
            for name in (name for name in given if not self.applies(name, tables)):
                found = (
                    tr(
                        "{file} has {columns}",
                        file=table.name,
                        columns=columns_to_type(map(str, table.frame)),
                    )
                    for table in tables
                )
                cause = tr(
                    "{name}={value} applies to no file: {found}.",
                    name=name,
                    value=given[name],
                    found=joined(*found, between="; ") if tables else tr("no file was given"),
                )
                raise InputError(cause, flag)


def standard_key(key: str) -> str:
    """One name for all spellings of a key, such as `sex` for 性別."""
    known = key_or_none(key)
    return known if known in KEY_ORDER else tidy_name(key) or key
