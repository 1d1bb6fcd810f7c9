"""An audit in the language that was asked for, and its findings as plain data."""

from __future__ import annotations

from typing import Any

from seimei import auditing
from seimei.engine.arrays import choice
from seimei.files import NamedBytes
from seimei.readers import Reading
from seimei.text import LANGUAGES, one_language


def audit(file: NamedBytes, reading: Reading, lang: str | None = None) -> auditing.Audit:
    """`reading` holds the files of `--against`. Without `lang`, the report is in the workbook's language."""
    lang = lang and choice(lang, "--lang", LANGUAGES)
    result = auditing.audit(file, reading)
    result.lang = lang or result.lang
    return result


def audit_data(result: auditing.Audit) -> dict[str, list[Any]]:
    """What `--json` prints."""
    lang = one_language(result.lang)
    return {
        "findings": [
            {"sheet": one.sheet, "cell": one.cell, "kind": one.kind, "message": one.message.shown(lang)}
            for one in result.findings
        ],
        "not_checked": [text.shown(lang) for text in result.not_checked],
        "warnings": [text.shown(lang) for text in result.warnings],
        "checked": [{"what": what.shown(lang), "count": count} for what, count in result.checked if count],
        "settings": [text.shown(lang) for text in result.settings],
    }
