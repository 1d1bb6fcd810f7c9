"""The parts of an .xlsx file and their relationships. A part that is not changed keeps its bytes."""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Container, Iterator
from itertools import count
from typing import NamedTuple
from urllib.parse import unquote

from lxml import etree
from openpyxl.xml.constants import CONTYPES_NS, PKG_REL_NS, REL_NS

Element = etree._Element
RELATION_ID = f"{{{REL_NS}}}id"
ROOT = ""
"""Stands for the package itself, as the source of a relationship."""
_TYPES = "[Content_Types].xml"
_COMPRESSION = 5
_STRICT = re.compile(rb'="http://purl\.oclc\.org/ooxml/(\w+)/([\w/]+)')


class Relation(NamedTuple):
    id: str
    type: str
    part: str

    @property
    def kind(self) -> str:
        """Such as `worksheet` or `chart`."""
        return self.type.rpartition("/")[2]


def local_name(element: Element) -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def remove(element: Element | None) -> None:
    if element is not None and (parent := element.getparent()) is not None:
        parent.remove(element)


def unused(pattern: str, taken: Container[str]) -> str:
    """The first of `pattern` with 1, 2, 3... in its braces that is not taken."""
    return next(name for number in count(1) if (name := pattern.replace("{}", str(number))) not in taken)


def _relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _as_transitional(xml: bytes) -> bytes:
    """A part of a file saved as "Strict Open XML", with the usual namespaces."""

    def usual(found: re.Match[bytes]) -> bytes:
        name = re.sub(rb"(extended|custom)Properties", rb"\1-properties", found[2])
        return b'="http://schemas.openxmlformats.org/%s/2006/%s' % (found[1], name)

    return _STRICT.sub(usual, xml).replace(b' conformance="strict"', b"")


class Package:
    def __init__(self, content: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}
        self._trees: dict[str, Element] = {}
        if _STRICT.search(self.parts[_relations_part(ROOT)]):
            self.parts |= {
                name: _as_transitional(xml)
                for name, xml in self.parts.items()
                if name.endswith((".xml", ".rels"))
            }

    def _parsed(self, part: str) -> Element:
        return etree.fromstring(self.parts[part], etree.XMLParser(resolve_entities=False))

    def xml(self, part: str) -> Element:
        """The part's root element. Changes to it are saved."""
        if part not in self._trees:
            self._trees[part] = self._parsed(part)
        return self._trees[part]

    def relations(self, part: str, *kinds: str) -> Iterator[Relation]:
        """The parts that this one refers to: all of them, or those of some kinds."""
        listing = _relations_part(part)
        for entry in list(self.xml(listing)) if listing in self.parts else ():
            path = posixpath.join("/", posixpath.dirname(part), entry.get("Target", ""))
            target = posixpath.normpath(path).lstrip("/")
            target = target if target in self.parts else unquote(target)
            relation = Relation(entry.get("Id", ""), entry.get("Type", ""), target)
            is_inside = entry.get("TargetMode") != "External" and target in self.parts
            if is_inside and (not kinds or relation.kind in kinds):
                yield relation

    def related(self, part: str, kind: str) -> str | None:
        return next((relation.part for relation in self.relations(part, kind)), None)

    def relate(self, part: str, kind: str, target: str) -> str:
        """Returns the id of the new relationship."""
        listing = _relations_part(part)
        self.parts.setdefault(listing, f'<Relationships xmlns="{PKG_REL_NS}"/>'.encode())
        root = self.xml(listing)
        new_id = unused("rId{}", {entry.get("Id", "") for entry in root})
        path = posixpath.relpath(f"/{target}", f"/{posixpath.dirname(part)}")
        etree.SubElement(
            root, f"{{{PKG_REL_NS}}}Relationship", Id=new_id, Type=f"{REL_NS}/{kind}", Target=path
        )
        return new_id

    def unrelate(self, part: str, relation_id: str) -> None:
        """Drop a relationship, and every part that nothing else leads to."""
        before = self._reachable()
        for entry in list(self.xml(_relations_part(part))):
            if entry.get("Id") == relation_id:
                remove(entry)
        for orphan in before - self._reachable():
            for name in (orphan, _relations_part(orphan)):
                self.parts.pop(name, None)
                self._trees.pop(name, None)
                remove(self._type_entry(name))

    def _reachable(self) -> set[str]:
        found, waiting = set[str](), [ROOT]
        while waiting:
            reached = {relation.part for relation in self.relations(waiting.pop())} - found
            found |= reached
            waiting += reached
        return found

    def _type_entry(self, part: str) -> Element | None:
        return next((entry for entry in self.xml(_TYPES) if entry.get("PartName") == f"/{part}"), None)

    def content_type(self, part: str) -> str:
        entry = self._type_entry(part)
        return "" if entry is None else entry.get("ContentType", "")

    def set_content_type(self, part: str, content_type: str) -> None:
        entry = self._type_entry(part)
        if entry is None:
            entry = etree.SubElement(self.xml(_TYPES), f"{{{CONTYPES_NS}}}Override", PartName=f"/{part}")
        entry.set("ContentType", content_type)

    def add(self, name: str, content: bytes, content_type: str) -> str:
        """Add a part, under another number if its name is taken. Returns the name."""
        taken = {part.lower() for part in self.parts}
        if name.lower() in taken:
            name = unused(re.sub(r"\d*(\.\w+)$", r"{}\1", name), taken)
        self.parts[name] = content
        self.set_content_type(name, content_type)
        return name

    def adopt(self, source: Package, part: str) -> str:
        """Take over a part of another package, and all that it refers to. Returns its name here."""
        name = self.add(part, source.parts[part], source.content_type(part))
        self._trees[name] = source.xml(part)
        ids = {
            relation.id: self.relate(name, relation.kind, self.adopt(source, relation.part))
            for relation in source.relations(part)
        }
        for element in self._trees[name].iterfind(f".//*[@{RELATION_ID}]") if ids else ():
            element.set(RELATION_ID, ids[element.get(RELATION_ID, "")])
        return name

    def _bytes_of(self, part: str) -> bytes:
        tree = self._trees.get(part)
        if tree is None or etree.tostring(tree) == etree.tostring(self._parsed(part)):
            return self.parts[part]
        return etree.tostring(tree, encoding="UTF-8", xml_declaration=True, standalone=True)

    def content(self) -> bytes:
        """The file, with fixed dates."""
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for part in self.parts:
                entry = zipfile.ZipInfo(part)
                entry.create_system = 0
                archive.writestr(entry, self._bytes_of(part), zipfile.ZIP_DEFLATED, _COMPRESSION)
        return file.getvalue()
