"""The XML parts of a zip archive, as a stream of elements. A worksheet can be too large to hold as a tree."""

from __future__ import annotations

import zipfile
from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

from ...series.limits import require_within

#: The elements of this much XML are held at a time.
_BLOCK_BYTES = 2**16


class Element:
    """An element without its children. Names have no namespace prefix."""

    __slots__ = ("attrs", "name", "parent_name", "text")

    def __init__(self, name: str, attrs: dict[str, str], parent_name: str) -> None:
        self.name = name
        self.attrs = attrs
        self.parent_name = parent_name
        self.text = ""


class _Collector:
    """Listens to the parser, and gathers each element as it closes."""

    def __init__(self) -> None:
        self._open = [Element(name="", attrs={}, parent_name="")]
        self._closed: list[Element] = []

    def start(self, prefixed_name: str, attrs: dict[str, str]) -> None:
        name = prefixed_name.rpartition(":")[-1]
        self._open.append(Element(name, attrs, self._open[-1].name))

    def add_text(self, text: str) -> None:
        self._open[-1].text += text

    def end(self, _name: str) -> None:
        self._closed.append(self._open.pop())

    def take_closed(self) -> list[Element]:
        closed = self._closed
        self._closed = []
        return closed


def elements_of(archive: zipfile.ZipFile, part: str) -> Iterator[Element]:
    """The part's elements in the order in which they close, so children first; none if there is no such part."""
    if part not in archive.namelist():
        return
    require_within(Path(archive.filename or "").name, archive.getinfo(part).file_size, "bytes of table")
    collector = _Collector()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = collector.start
    parser.CharacterDataHandler = collector.add_text
    parser.EndElementHandler = collector.end
    parser.StartDoctypeDeclHandler = _refuse_document_type
    with archive.open(part) as file:
        while block := file.read(_BLOCK_BYTES):
            parser.Parse(block, False)
            yield from collector.take_closed()
    parser.Parse(b"", True)
    yield from collector.take_closed()


def _refuse_document_type(*_: object) -> None:
    """No workbook has one, and its entities could expand without bound."""
    raise ValueError("it declares a document type")
