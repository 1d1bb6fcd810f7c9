"""Where seimei meets the disk: a file is read as named bytes, and written whole or not at all."""

from __future__ import annotations

import contextlib
import errno
import hashlib
import os
import secrets
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Self

from seimei.errors import InputError, Option, Remedy, SeimeiError
from seimei.limits import check_limit
from seimei.text import SENTENCE_GAP, Text, joined, tr

_MOST_NAMED = 10
_NAME_A_FILE, _RENAME = Remedy(tr("Name a file.")), Remedy(tr("Choose another name."))
_SYSTEM_REASONS = {
    errno.EACCES: tr("Permission denied"),
    errno.EPERM: tr("Permission denied"),
    errno.ENOENT: tr("No such file or folder"),
    errno.ENOTDIR: tr("A part of the path is not a folder"),
    errno.EEXIST: tr("A file of that name is in the way"),
    errno.ENOSPC: tr("No space left on the disk"),
    errno.EROFS: tr("The disk is read-only"),
    errno.ENAMETOOLONG: tr("The name is too long"),
    errno.EFBIG: tr("The file is too large"),
}


@dataclass(frozen=True)
class NamedBytes:
    """A file's content, and the name by which messages and the Record sheet call it."""

    name: str
    content: bytes = field(repr=False)
    path: Path | None = None
    """Where it was read from, if from a disk, so that no output replaces it. It is never opened again."""

    def __post_init__(self) -> None:
        check_limit(len(self.content), "bytes", self.name)

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> NamedBytes:
        path = Path(path)
        try:
            if path.is_dir():
                raise InputError(tr("it is a folder."), path.name, remedies=[_NAME_A_FILE])
            check_limit(path.stat().st_size, "bytes", path.name)
            return cls(path.name, path.read_bytes(), path.absolute())
        except FileNotFoundError:
            cause = tr("there is no such file in {folder}.", folder=path.parent.resolve())
        except OSError as error:
            cause = tr("it cannot be read: {reason}.", reason=system_reason(error))
        raise InputError(cause, path.name)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def system_reason(error: OSError) -> Text:
    """Why the system refused. Its own words are English, so they never go into a Japanese message."""
    code = errno.errorcode.get(error.errno or 0, type(error).__name__)
    known = _SYSTEM_REASONS.get(error.errno or 0) or tr("system error {code}", code=code)
    return known._replace(en=error.strerror or str(error))


def check_writable(path: Path, force: bool, sources: Iterable[NamedBytes] = ()) -> None:
    """Refuse, before any work is done, an output that would replace what it must not."""
    if path.is_dir():
        raise SeimeiError(tr("{path} is a folder.", path=path), remedies=[_NAME_A_FILE])
    if not path.exists():
        return
    if any(source.path and source.path.exists() and path.samefile(source.path) for source in sources):
        raise SeimeiError(
            tr("{path} is also an input, and an input is never changed.", path=path), remedies=[_RENAME]
        )
    if not force:
        raise SeimeiError(
            tr("{path} exists.", path=path),
            remedies=[Remedy(tr("Choose another name, or have it replaced."), Option("--force"))],
        )
    # Windows would refuse the swap anyway; elsewhere only the spreadsheet's lock file shows it.
    for lock in (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")):
        if lock.exists():
            raise SeimeiError(
                tr("{path} is open in a spreadsheet.", path=path),
                remedies=[Remedy(tr("Close it, or delete {lock} if it is not open.", lock=lock.name))],
            )


def write_whole(path: Path, content: bytes, force: bool = False) -> None:
    """Write beside the target and swap it in, so that a failure leaves the old file as it was."""
    write_together({path: content}, force)


def write_together(contents: Mapping[Path, bytes], force: bool = False) -> None:
    """Files that belong together: none is swapped in, in the order given, until all are on the disk."""
    for path in contents:
        check_writable(path, force)
    with Drafts() as drafts:
        for path, content in contents.items():
            drafts.add(path, content)
        drafts.swap_in()


class Drafts:
    """New files that wait on the disk beside their targets. Leaving the `with` block deletes them."""

    def __init__(self) -> None:
        self._waiting: dict[Path, Path] = {}
        self._swapped: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        for draft in self._waiting.values():
            with contextlib.suppress(OSError):
                draft.unlink()

    def add(self, path: Path, content: bytes) -> None:
        draft = self._waiting[path] = path.with_name(f".seimei-{secrets.token_hex(6)}.part")
        with self._explaining_failure(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())

    def swap_in(self, outdated: Iterable[Path] = ()) -> None:
        """Replace the targets in order. The `outdated` files are deleted as soon as one has been replaced."""
        for path in self._waiting:
            # Excel holds a CSV open with no lock file, and Windows would stop the swaps halfway.
            if len(self._waiting) > 1 and path.exists():
                with self._explaining_failure(path):
                    path.open("r+b").close()
        to_delete = iter(outdated)
        for path, draft in list(self._waiting.items()):
            with self._explaining_failure(path):
                draft.replace(path)
                del self._waiting[path]
                self._swapped.append(path.name)
                for old in to_delete:
                    if old != path:
                        old.unlink(missing_ok=True)

    @contextlib.contextmanager
    def _explaining_failure(self, path: Path) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = tr("{path} cannot be written: {reason}.", path=path, reason=system_reason(error))
            state = tr("Any earlier file is unchanged.")
            if self._swapped:
                more = f", … ({len(self._swapped):,})" if len(self._swapped) > _MOST_NAMED else ""
                state = tr(
                    "Only these are new: {names}.", names=", ".join(self._swapped[:_MOST_NAMED]) + more
                )
            close = Remedy(tr("Close it if it is open in Excel, or choose a folder you may write to."))
            raise SeimeiError(
                joined(cause, state, between=SENTENCE_GAP),
                remedies=[close] if isinstance(error, PermissionError) else [],
            ) from None
