"""The sheets of .xlsx, .xlsm, .xls and .ods files, as grids."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from seimei.errors import InputError, Option, Remedy
from seimei.labels.spelling import squeezed
from seimei.readers.grid import Grid, coded, make_grid
from seimei.readers.limits import LIMITS, check_limit, check_shape
from seimei.text import Text, tr

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)><(?!/)')


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def workbook_grids(content: bytes, sheet: str | None, lenient: bool) -> tuple[list[Grid], list[Text]]:
    """The sheet that was asked for, or else every visible one; and what was left out."""
    if content.startswith(_COMPOUND) and "EncryptedPackage".encode("utf-16-le") in content:
        raise _encrypted()
    try:
        is_xlsx = content.startswith(_ZIP) and _check_package(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = [each.name for each in sheets if sheet and squeezed(each.name) == squeezed(sheet)]
        if sheet and not names and not lenient:
            choices = [each.name for each in sheets]
            advice = tr("Use one of: {names}.", names=", ".join(choices))
            raise InputError(
                tr("there is no sheet {sheet!r}.", sheet=sheet),
                remedies=[Remedy(advice, Option("--sheet", value="NAME", choices=choices))],
            )
        hidden = [] if names else [each.name for each in sheets if each.visible != SheetVisibleEnum.Visible]
        names = names or [each.name for each in sheets if each.name not in hidden]
        contents = {name: _rows(book, name) for name in names}
    except PasswordError:
        raise _encrypted() from None
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
        raise _damaged() from None
    except BaseException as error:
        # A panic in the Rust library arrives as an exception that cannot be imported.
        if type(error).__name__ != "PanicException":
            raise
        raise _damaged() from None
    grids = [make_grid(*coded(rows), name) for name, rows in contents.items()]
    if is_xlsx:
        formats = cache(partial(_number_formats, content))
        grids = [replace(grid, number_format=_format_of(grid, formats)) for grid in grids]
    notes = [tr("Hidden sheet {name} was set aside.", name=name) for name in hidden]
    return grids, notes


def _encrypted() -> InputError:
    advice = tr("Open it, remove the password and save a copy.")
    return InputError(tr("the workbook is encrypted."), remedies=[Remedy(advice)])


def _damaged() -> InputError:
    return InputError(
        tr("it is not a workbook, or is damaged or cut off."),
        remedies=[Remedy(tr("Download or save it again."))],
    )


def _rows(book: CalamineWorkbook, name: str) -> list[list[str | float]]:
    sheet = book.get_sheet_by_name(name)
    if sheet.end is None:
        return []
    check_shape(sheet.end[0] + 1, sheet.end[1] + 1)
    return [
        [float(cell) if type(cell) in (int, float) else str(cell) for cell in row]  # type: ignore[arg-type]
        for row in sheet.to_python(skip_empty_area=False)
    ]


def _check_package(content: bytes) -> bool:
    """Refuse what would not fit in memory, and say whether this is an .xlsx package."""
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        check_limit(sum(part.file_size for part in package.infolist()), "bytes when unpacked")
        for name in package.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                _check_extent(package.read(name))
        return "xl/workbook.xml" in package.namelist()


def _check_extent(xml: bytes) -> None:
    """Refuse a sheet with a value in a far corner, as calamine would allocate the whole rectangle."""
    last_row = re.match(rb'row r="(\d+)"', xml[max(xml.rfind(b'row r="'), 0) :][:30])
    if last_row and int(last_row[1]) * 26 <= LIMITS["cells"] and not re.search(rb' r="[A-Z]{2}', xml):
        return
    rows, letters = 0, b""
    for found in _FILLED_CELL.finditer(xml):
        rows = max(rows, int(found[2]))
        if (len(found[1]), found[1]) > (len(letters), letters):
            letters = found[1]
    check_shape(rows, sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters))))


def _format_of(
    grid: Grid, formats: Callable[[str], dict[tuple[int, int], str]]
) -> Callable[[int, int], str | None]:
    return lambda row, column: formats(grid.sheet or "").get((row, grid.file_columns[column]))


def _number_formats(content: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """Read only when asked for: openpyxl is many times slower than the reading of the values."""
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            page = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)[sheet]
            page.reset_dimensions()
            return {
                (row, column): cell.number_format
                for row, cells in enumerate(page.iter_rows())
                for column, cell in enumerate(cells)
                if cell.value is not None
            }
    # openpyxl rejects styles that Excel accepts, with many kinds of error. The values are already read.
    except Exception:
        return {}
