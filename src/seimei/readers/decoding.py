"""The bytes of a text file as text."""

from __future__ import annotations

import codecs
import re

from seimei.errors import InputError, Option, Remedy
from seimei.text import tr

_MARKED = (
    (codecs.BOM_UTF32_LE, "utf-32", "UTF-32"),
    (codecs.BOM_UTF8, "utf-8-sig", "UTF-8"),
    (codecs.BOM_UTF16_LE, "utf-16", "UTF-16"),
    (codecs.BOM_UTF16_BE, "utf-16", "UTF-16"),
)
_SAMPLE = 200_000
JAPANESE = re.compile("[ぁ-ヿ一-鿿]")


def decode(content: bytes) -> tuple[str, str]:
    """The text, and the name of its encoding."""
    text, name = _decoded(content)
    text = text.rstrip("\x1a")
    if "\0" in text or re.search("[\x01-\x08\x0e-\x1b]", text[:2000]):
        raise InputError(
            tr("it is neither text nor a workbook."), remedies=[Remedy(tr("Save the table as CSV or .xlsx."))]
        )
    return text, name


def _decoded(content: bytes) -> tuple[str, str]:
    known = [(codec, name) for mark, codec, name in _MARKED if content.startswith(mark)]
    even, odd = content[:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), len(content[:2000]) // 10):
        known.append(("utf-16-le" if odd > even else "utf-16-be", "UTF-16"))
    codec, name = known[0] if known else ("utf-8", "UTF-8")
    try:
        return content.decode(codec), name
    except UnicodeDecodeError as error:
        before = content[: error.start]
        # Other encodings seldom pass for UTF-8 for long, so this is UTF-8 with a fault in it.
        if known or len(re.findall("[^\0-\x7f]", before[:_SAMPLE].decode("utf-8", "ignore"))) > 3:
            line = before.count(b"\n") + 1
            raise InputError(
                tr("its {encoding} text is damaged or cut off at line {line}.", encoding=name, line=line),
                remedies=[Remedy(tr("Download or save it again."))],
            ) from None
    if (text := _attempt(content, "euc_jp")) and re.search("[年歳男女]|人口", text[:_SAMPLE]):
        return text, "EUC-JP"
    if (text := _attempt(content, "cp932")) and _looks_japanese(text[:_SAMPLE]):
        return text, "Shift_JIS (cp932)"
    is_japanese = re.search("年齢|総数|人口|死亡", content[:_SAMPLE].decode("cp932", "ignore"))
    if not is_japanese and (text := _attempt(content, "cp1252")):
        return text, "Windows-1252"
    raise InputError(
        tr("its text is damaged, cut off or in an unknown encoding."),
        remedies=[
            Remedy(tr("Save it as CSV UTF-8, or name its encoding."), Option("--encoding", value="NAME"))
        ],
    )


def _attempt(content: bytes, codec: str) -> str | None:
    try:
        return content.decode(codec)
    except UnicodeDecodeError:
        return None


def _looks_japanese(text: str) -> bool:
    """Read as cp932, `Réunion` has one kanji among Latin letters, which Japanese does not."""
    runs = re.findall("([A-Za-z]?)([^\0-\x7f]+)([A-Za-z]?)", text)
    likely = sum(
        bool(re.search("[①-⓿\u3000-鿿！-～]|[ｦ-ﾟ]{3}", run)) and (len(run) > 1 or not (before or after))
        for before, run, after in runs
    )
    return 2 * likely >= len(runs)
