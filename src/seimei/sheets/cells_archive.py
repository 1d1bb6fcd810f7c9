"""An .xlsx file as openpyxl should see it when only the cells are wanted."""

from __future__ import annotations

import io
import zipfile
from functools import cached_property
from typing import IO, Any
from xml.etree.ElementTree import fromstring

from openpyxl.xml.constants import (
    ARC_CONTENT_TYPES,
    ARC_ROOT_RELS,
    DRAWING_TYPE,
    REL_NS,
    SHEET_DRAWING_NS,
    SHEET_MAIN_NS,
)

_STRICT = "http://purl.oclc.org/ooxml/"
_USUAL_NAMESPACES = {
    f"{_STRICT}spreadsheetml/main": SHEET_MAIN_NS,
    f"{_STRICT}officeDocument/relationships": REL_NS,
}
_EMPTY_DRAWING = f'<wsDr xmlns="{SHEET_DRAWING_NS}"/>'.encode()


class CellsArchive(zipfile.ZipFile):
    """Its drawings are empty, as openpyxl refuses fonts that Office writes in charts and text boxes.

    A file saved as "Strict Open XML" is given the usual namespaces.
    """

    def open(self, name: str | zipfile.ZipInfo, *more: Any, **options: Any) -> IO[bytes]:
        if name in self._drawings:
            return io.BytesIO(_EMPTY_DRAWING)
        if not self.is_strict:
            return super().open(name, *more, **options)
        xml = self._as_saved(name)
        for strict, usual in _USUAL_NAMESPACES.items():
            xml = xml.replace(f'="{strict}'.encode(), f'="{usual}'.encode())
        return io.BytesIO(xml)

    @cached_property
    def is_strict(self) -> bool:
        return _STRICT.encode() in self._as_saved(ARC_ROOT_RELS)

    @cached_property
    def _drawings(self) -> set[str]:
        parts = fromstring(self._as_saved(ARC_CONTENT_TYPES))
        return {p.get("PartName", "").lstrip("/") for p in parts if p.get("ContentType") == DRAWING_TYPE}

    def _as_saved(self, name: str | zipfile.ZipInfo) -> bytes:
        with super().open(name) as part:
            return part.read()
