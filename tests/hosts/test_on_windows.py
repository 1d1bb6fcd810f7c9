"""The command as a Windows user runs it: a cp932 console, and Japanese folder names."""

import contextlib
import json
import os
import subprocess
import sys
import venv

import pytest

from seimei_addin.excel import installation, windows
from tests.support.com import ComServer

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="for Windows; .ci/windows runs it under Wine")


@pytest.fixture
def home(tmp_path, monkeypatch):
    home = tmp_path / ("髙橋 表" if windows.in_code_page("髙") else "a user")
    home.mkdir()
    monkeypatch.setenv("APPDATA", str(home))
    return home


def run(folder, *arguments, python=sys.executable):
    done = subprocess.run(
        [python, "-m", "seimei", *arguments],
        cwd=folder,
        env={**os.environ, "PYTHONIOENCODING": "cp932"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="cp932",
    )
    assert "Traceback" not in done.stderr
    return done.returncode, done.stdout + done.stderr


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


def test_install_check_and_remove(home):
    assert run(home, "addin", "check")[0] == 1
    assert run(home, "addin", "install")[0] == 0
    assert (home / "Microsoft" / "Excel" / "XLSTART" / "seimei.xlam").is_file()
    status, said = run(home, "addin", "check")
    assert (status, str(home) in said) == (0, True), said
    assert run(home, "addin", "remove")[0] == 0
    assert files(home) == []


def test_a_python_in_a_japanese_folder_serves_and_its_move_is_found(home):
    venv.create(home / "環境", system_site_packages=True)
    python = home / "環境" / "Scripts" / "python.exe"
    assert run(home, "addin", "install", python=python)[0] == 0
    with contextlib.closing(ComServer(installation.link_folder())) as server:
        assert server("seimei_addin.excel.udfs", "LT_EX", ["0+", 0.02, "mx", *[None] * 4]) == pytest.approx(
            50
        )
    python.rename(python.with_name("moved.exe"))
    status, said = run(home, "addin", "check")
    assert (status, "has moved" in said) == (1, True)


def test_check_finds_each_fault_and_installing_again_mends_it(seimei, home, monkeypatch):
    seimei("addin", "install")
    link = installation.link_folder()
    record = json.loads((link / installation.RECORD).read_bytes())
    (link / installation.RECORD).write_text(json.dumps(record | {"xlwings": "0.30.0"}), encoding="utf-8")
    (link / installation.COMMAND).write_bytes(b"python")
    excel_32 = home / "excel.exe"
    (link / installation.BRIDGES[32]).rename(excel_32)
    monkeypatch.setattr(windows, "excel_program", lambda: excel_32)
    with monkeypatch.context() as marked:
        # Wine's files have no streams to hold the mark.
        marked.setattr(windows, "is_blocked", lambda path: True)
        status, said, _ = seimei("addin", "check")
    problems = [line.split()[1] for line in said.splitlines() if line.startswith("problem")]
    assert (status, problems) == (1, ["Link:", "xlwings:", "Bitness:", "Add-in:"])
    seimei("addin", "install")
    assert seimei("addin", "check").status == 0


def test_an_add_in_that_excel_holds_open_gets_a_message(seimei, home):
    seimei("addin", "install", "--lang", "en")
    with installation.add_in_path().open("rb"):
        assert "閉じてください" in seimei("addin", "install", "--lang", "ja").err
        assert "Close Excel" in seimei("addin", "remove").err


def test_files_to_load_by_hand_are_linked_but_not_registered(seimei, home):
    assert seimei("addin", "install", "-o", home / "出力").status == 0
    assert (home / "出力" / "seimei.bas").is_file()
    assert not installation.add_in_path().exists()
    status, said, _ = seimei("addin", "check")
    assert (status, "only .xlsm workbooks" in said) == (0, True)


def test_help_with_characters_that_cp932_lacks(home):
    status, said = run(home, "functions")
    assert (status, "安定人口" in said) == (0, True)
