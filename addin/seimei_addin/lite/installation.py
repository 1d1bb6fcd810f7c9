"""The two files that a user pastes into xlwings Lite. Nothing outside their folder changes."""

from __future__ import annotations

import contextlib
from pathlib import Path

from seimei.errors import Option, Remedy, SeimeiError
from seimei.files import check_writable, write_whole
from seimei.text import Text, tr, tr_in
from seimei_addin.lite.script import REQUIREMENTS, first_line, script
from seimei_addin.report import Line, judged

AGAIN = "seimei addin install --host lite"
FOLDER = Path("seimei-lite")
_SCRIPT = tr_in("add-in check", "Script")


def _first_line(folder: Path) -> str | None:
    """The first line of main.py, if the file is ours."""
    with contextlib.suppress(OSError), (folder / "main.py").open(encoding="utf-8", errors="replace") as file:
        if (line := file.readline().rstrip()).startswith("# seimei "):
            return line
    return None


def install(lang: str) -> list[Text]:
    ours = _first_line(FOLDER) is not None
    if not ours and any(FOLDER.glob("*")):
        remedies = [
            Remedy(tr("Name the folder to write to."), Option("-o", value="FOLDER")),
            Remedy(tr("If it holds files of the same names, replace them."), Option("--force")),
        ]
        raise SeimeiError(tr("{folder} holds other files.", folder=FOLDER), remedies=remedies)
    return export(lang, FOLDER, force=ours)


def export(lang: str, folder: Path, force: bool) -> list[Text]:
    files = {folder / "main.py": script(lang), folder / "requirements.txt": REQUIREMENTS}
    for path in files:
        check_writable(path, force)
    for path, text in files.items():
        write_whole(path, text.encode(), force)
    return [
        tr("1. In Excel, choose Add-ins, search for xlwings Lite, and add it."),
        tr("2. Add the lines of {path} to Lite's requirements.txt tab.", path=folder / "requirements.txt"),
        tr("3. Replace the text of Lite's main.py tab with that of {path}.", path=folder / "main.py"),
        tr('4. Type =LT_EX("0+",0.02,"mx") into a cell. It should give 50.'),
        tr(
            "Caution: some versions of Excel give Lite a blank cell as 0, so a missing figure is not "
            'refused. Where a range may have blanks, write IF(B2:B20="","",B2:B20) in place of B2:B20.'
        ),
    ]


def remove() -> list[Text]:
    in_workbooks = tr("In a workbook, clear Lite's main.py tab.")
    if _first_line(FOLDER) is None:
        return [tr("There is no {path} of seimei's here.", path=FOLDER / "main.py"), in_workbooks]
    for name in ("main.py", "requirements.txt"):
        (FOLDER / name).unlink(missing_ok=True)
    with contextlib.suppress(OSError):
        FOLDER.rmdir()
    return [tr("Removed seimei's files from {folder}.", folder=FOLDER), in_workbooks]


def check() -> list[Line]:
    path = FOLDER / "main.py"
    if (line := _first_line(FOLDER)) is None:
        return [
            Line(
                "problem",
                _SCRIPT,
                tr("there is no {path} of seimei's here. Run `{command}`.", path=path, command=AGAIN),
            )
        ]
    stale = tr(
        "{path} is from another version of seimei. Run `{command}` and paste it again.",
        path=path,
        command=AGAIN,
    )
    return [
        judged(
            line == first_line(),
            _SCRIPT,
            tr("{path} is up to date. Only Excel can tell if it is pasted", path=path),
            stale,
        )
    ]
