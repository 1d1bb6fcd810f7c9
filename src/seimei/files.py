"""Where seimei meets the disk: a file is read as named bytes, and written whole or not at all."""

from __future__ import annotations

import contextlib
import hashlib
import os
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from seimei.errors import InputError, Remedy, SeimeiError
from seimei.text import tr

MOST_BYTES = 500_000_000


@dataclass(frozen=True)
class NamedBytes:
    """A file's content, and the name by which messages and the Record sheet call it."""

    name: str
    content: bytes = field(repr=False)
    path: Path | None = None
    """Where it was read from, if from a disk, so that no output replaces it. It is never opened again."""

    def __post_init__(self) -> None:
        _check_size(len(self.content), self.name)

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> NamedBytes:
        path = Path(path)
        if path.is_dir():
            raise InputError(tr("it is a folder. Name a file."), path.name)
        try:
            _check_size(path.stat().st_size, path.name)
            return cls(path.name, path.read_bytes(), path.absolute())
        except FileNotFoundError:
            cause = tr("there is no such file in {folder}.", folder=path.parent.resolve())
        except OSError as error:
            cause = tr("it cannot be read: {reason}.", reason=error.strerror)
        raise InputError(cause, path.name)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


def _check_size(size: int, name: str) -> None:
    if size > MOST_BYTES:
        raise InputError(
            tr("it has {size:,} bytes, and the limit is {limit:,}.", size=size, limit=MOST_BYTES),
            name,
            remedies=[Remedy(tr("Save the part that you need."))],
        )


def check_writable(path: Path, force: bool, sources: Iterable[NamedBytes] = ()) -> None:
    """Refuse, before any work is done, an output that would replace what it must not."""
    if path.is_dir():
        raise SeimeiError(f"{path} is a folder. Name a file.")
    if not path.exists():
        return
    if any(source.path and source.path.exists() and path.samefile(source.path) for source in sources):
        raise SeimeiError(f"{path} is also an input, and an input is never changed. Choose another name.")
    if not force:
        raise SeimeiError(f"{path} exists. Add --force to replace it, or choose another name.")
    # Windows would refuse the swap anyway; elsewhere only the spreadsheet's lock file shows it.
    for lock in (path.with_name(f"~${path.name}"), path.with_name(f".~lock.{path.name}#")):
        if lock.exists():
            raise SeimeiError(
                f"{path} is open in a spreadsheet. Close it, or delete {lock.name} if it is not."
            )


def write_whole(path: Path, content: bytes, force: bool = False) -> None:
    """Write beside the target and swap it in, so that a failure leaves the old file as it was."""
    write_together({path: content}, force)


def write_together(contents: Mapping[Path, bytes], force: bool = False) -> None:
    """Files that belong together: none is swapped in, in the order given, until all are on the disk."""
    for path in contents:
        check_writable(path, force)
    drafts = {path: path.with_name(f".seimei-{secrets.token_hex(6)}.part") for path in contents}
    swapped: list[str] = []
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with draft.open("xb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path in drafts:
            # Excel holds a CSV open with no lock file, and Windows would stop the swaps halfway.
            if len(drafts) > 1 and path.exists():
                path.open("r+b").close()
        for path, draft in drafts.items():
            draft.replace(path)
            swapped.append(path.name)
    except OSError as error:
        cause = (
            ". Close it if it is open in Excel, or choose a folder you may write to."
            if isinstance(error, PermissionError)
            else f": {error.strerror}."
        )
        state = f"Only these are new: {', '.join(swapped)}." if swapped else "Any earlier file is unchanged."
        raise SeimeiError(f"{path} cannot be written{cause} {state}") from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
