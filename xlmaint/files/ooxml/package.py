"""Read and change a workbook's parts and the links between them."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from itertools import count
from urllib.parse import quote, unquote
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from xlmaint.files.archive import Archive, key_of
from xlmaint.files.ooxml.markup import Element, add_child, children, discard, parse, serialise

ROOT = ""
"""This stands for the package itself as the source of a link."""

_CONTENT_TYPES = "[Content_Types].xml"
_NO_LINKS = b'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"/>'
_COMPRESSION = 4  # This gives nearly the size of the default, in half the time.


@dataclass(frozen=True)
class Link:
    """A link is a relationship between parts. Unless `external`, `target` is a full part name."""

    id: str
    type: str
    target: str
    external: bool = False

    @property
    def kind(self) -> str:
        """Return the last word of the link's type, such as "worksheet"."""
        return self.type.rpartition("/")[2]


class Package:
    """A package holds a workbook's parts by name. A part that is not written keeps its bytes."""

    def __init__(self, archive: Archive) -> None:
        self._archive = archive
        self._names = {
            key: member.filename.replace("\\", "/") for key, member in archive.members.items()
        }
        self._written: dict[str, bytes] = {}

    def __contains__(self, part: str) -> bool:
        return key_of(part) in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names.values())

    def read(self, part: str) -> bytes:
        """Return a part's bytes, as last written."""
        written = self._written.get(key_of(part))
        return self._archive.read(part) if written is None else written

    def write(self, part: str, data: bytes) -> None:
        """Store a part's bytes, and add the part if it is new."""
        self._names.setdefault(key_of(part), part)
        self._written[key_of(part)] = data

    def tree(self, part: str) -> Element:
        """Return a part as a fresh XML tree. Changes to it are stored by `write_tree`."""
        return parse(self.read(part))

    def write_tree(self, part: str, root: Element) -> None:
        """Store a tree, unless it says what the part says already."""
        data = serialise(root)
        if part not in self or data != serialise(self.tree(part)):
            self.write(part, data)

    def add(self, like: str, data: bytes, content_type: str) -> str:
        """Store a new part, under the name `like` or the first free one of that pattern."""
        stem, extension = posixpath.splitext(like)
        numbered = (f"{re.sub(r'[0-9]+$', '', stem)}{number}{extension}" for number in count(1))
        part = next(name for name in numbered if name not in self) if like in self else like
        self.write(part, data)
        self.set_content_type(part, content_type)
        return part

    def content_type(self, part: str) -> str:
        """Return the content type declared for a part or its extension, or "" if there is none."""
        types = self.tree(_CONTENT_TYPES)
        extension = part.rpartition(".")[2].lower()
        defaults = [
            e for e in children(types, "Default") if e.get("Extension", "").lower() == extension
        ]
        return next((e.get("ContentType", "") for e in _overrides(types, part) + defaults), "")

    def set_content_type(self, part: str, content_type: str) -> None:
        """Declare a part's content type, unless it has that type already."""
        if self.content_type(part) != content_type:
            types = self.tree(_CONTENT_TYPES)
            entries = _overrides(types, part) or [
                add_child(types, "Override", {"PartName": f"/{quote(part)}"})
            ]
            entries[0].set("ContentType", content_type)
            self.write_tree(_CONTENT_TYPES, types)

    def links(self, source: str, kind: str | None = None) -> list[Link]:
        """Return the links from the part `source`: all, or those of one kind."""
        links = [
            self._link_from(source, entry) for entry in children(self._links_tree(source), "*")
        ]
        return [link for link in links if kind in (None, link.kind)]

    def linked(self, source: str, kind: str) -> list[str]:
        """Return the parts of one kind that `source` links to, and that are really there."""
        return [link.target for link in self.links(source, kind) if link.target in self]

    def link(self, source: str, link: Link) -> str:
        """Add a link and return its id, which is chosen here if it has none."""
        root = self._links_tree(source)
        taken = {entry.get("Id") for entry in root}
        identifier = link.id or next(f"rId{n}" for n in count(1) if f"rId{n}" not in taken)
        entry = add_child(root, "Relationship", {"Id": identifier, "Type": link.type})
        if link.external:
            entry.set("Target", link.target)
            entry.set("TargetMode", "External")
        else:
            folder = posixpath.dirname(f"/{source}")
            entry.set("Target", quote(posixpath.relpath(f"/{link.target}", folder)))
        self.write_tree(_links_part(source), root)
        return identifier

    def unlink(self, source: str, link: Link) -> None:
        """Remove a link, and with it the parts that nothing else leads to."""
        before = self._reachable()
        root = self._links_tree(source)
        discard(*(entry for entry in root if entry.get("Id") == link.id))
        self.write_tree(_links_part(source), root)
        self._remove(before - self._reachable())

    def unlink_all(self, source: str, kind: str | None = None) -> None:
        """Remove all links from `source`, or those of one kind, as `unlink` does."""
        for link in self.links(source, kind):
            self.unlink(source, link)

    def to_bytes(self) -> bytes:
        """Return the package as a zip archive."""
        output = BytesIO()
        with ZipFile(output, "w") as archive:
            for name in self:
                member = ZipInfo(name)  # It is dated 1980, so equal content gives equal bytes.
                member.create_system = 0
                archive.writestr(member, self.read(name), ZIP_DEFLATED, _COMPRESSION)
        return output.getvalue()

    def _links_tree(self, source: str) -> Element:
        part = _links_part(source)
        return self.tree(part) if part in self else parse(_NO_LINKS)

    def _link_from(self, source: str, entry: Element) -> Link:
        target = entry.get("Target", "")
        external = entry.get("TargetMode") == "External" or target.startswith("#")
        if not external:
            path = posixpath.join(posixpath.dirname(f"/{source}"), target.replace("\\", "/"))
            target = posixpath.normpath(path).lstrip("/")
            target = target if target in self else unquote(target)
        return Link(entry.get("Id", ""), entry.get("Type", ""), target, external)

    def _reachable(self) -> set[str]:
        found, waiting = {ROOT}, [ROOT]
        while waiting:
            targets = {
                key_of(link.target) for link in self.links(waiting.pop()) if not link.external
            }
            waiting += targets - found
            found |= targets
        return found

    def _remove(self, parts: set[str]) -> None:
        types = self.tree(_CONTENT_TYPES)
        for part in parts | set(map(_links_part, parts)):
            self._names.pop(part, None)
            self._written.pop(part, None)
            discard(*_overrides(types, part))
        self.write_tree(_CONTENT_TYPES, types)


def _links_part(source: str) -> str:
    folder, name = posixpath.split(source)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _overrides(types: Element, part: str) -> list[Element]:
    entries = children(types, "Override")
    return [e for e in entries if key_of(unquote(e.get("PartName", ""))) == key_of(unquote(part))]
