"""One spelling of the XML that openpyxl writes, which otherwise depends on whether lxml is installed."""

from __future__ import annotations

import re
from xml.etree import ElementTree

from seimei.text import clean

_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
# Only the end of a tag is a bare >, as text has &gt; for it.
_PREFIX_DECLARATION = re.compile(r' xmlns:\w+="[^"]*"(?=[^<>]*>)')
_EMPTY_PAIR = re.compile(r"<([\w:]++)((?: [^>]*+)?)(?<!/)></\1>")
_CHARACTER_REFERENCE = re.compile(r"&#(\d+);")


def escaped(text: str) -> str:
    """Text as an element holds it. The standard library's `escape` would load a web client with it."""
    if "&" in text or "<" in text or ">" in text:
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return text


def cell_text(text: str) -> str:
    """A spreadsheet reads _x0041_ as the letter A, unless the underscore is itself written that way."""
    text = escaped(clean(text))
    return _LIKE_AN_ESCAPE.sub("_x005F_", text) if "_x" in text else text


def respelt(part: bytes) -> bytes:
    """The same XML, with prefixes declared on its root, empty elements as `<a/>`, and letters as such."""
    xml = part.decode()
    declarations = set(_PREFIX_DECLARATION.findall(xml))
    xml = _EMPTY_PAIR.sub(r"<\1\2/>", _PREFIX_DECLARATION.sub("", xml).replace(" />", "/>"))
    if len({declaration.partition("=")[0] for declaration in declarations}) < len(declarations):
        # In the drawing of a sheet's comments, lxml gives one prefix several meanings.
        return respelt(ElementTree.tostring(ElementTree.fromstring(part)))
    xml = re.sub(r"<[\w:]+", lambda root: root[0] + "".join(sorted(declarations)), xml, count=1)
    return _CHARACTER_REFERENCE.sub(_character, xml.replace("\r", "&#13;")).encode()


def _character(reference: re.Match[str]) -> str:
    code = int(reference[1])
    return chr(code) if code > 127 else f"&#{code};"
