"""Handle a workbook's XML: small parts as trees, large ones as bytes of one plain spelling."""

import re
from collections.abc import Iterator, Mapping, Sequence
from xml.parsers import expat

from lxml import etree

from xlmaint.files.areas import Area
from xlmaint.files.faults import damaged
from xlmaint.tables.grid import cell_name

Element = etree._Element

STRICT = "http://purl.oclc.org/ooxml/"
"""The namespaces of strict files begin with this."""

_DECLARATION = b'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_PARSER = etree.XMLParser(resolve_entities=False, huge_tree=True)
_PLAIN_START = re.compile(
    rb"(?:\xef\xbb\xbf)?"
    rb"(?:<\?xml version=.1\.0.(?: encoding=.(?i:utf-8).)?(?: standalone=.\w+.)? ?\?>)?"
    rb"\s*<\w+\s"
)
_UNUSUAL = re.compile(rb'<(?:[!?]|c(?! r="[A-Z]+[0-9]+")[\s/>]|row(?! r="[0-9]+")[\s/>]|/\w+\s)')
_ATTRIBUTE = re.compile(rb"""([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')""")
_ENTITY = re.compile(r"&(#?\w+);")
_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}
_ESCAPES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"})
_CODED_CHARACTER = re.compile(r"_x([0-9A-Fa-f]{4})_")
_NEEDS_CODING = re.compile("_(?=x[0-9A-Fa-f]{4})|[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_PRONUNCIATION = re.compile(rb"<rPh\b.*?</rPh>", re.DOTALL)
_TEXT_RUN = re.compile(rb"<t(?:\s[^>]*)?(?<!/)>([^<]*)")


def parse(xml: bytes) -> Element:
    """Return the root of an XML document, without resolving entities."""
    return etree.fromstring(xml, _PARSER)


def serialise(root: Element) -> bytes:
    """Return a tree as a UTF-8 document with an XML declaration."""
    return _DECLARATION + etree.tostring(root, encoding="UTF-8", xml_declaration=False)


def name_of(element: Element) -> str:
    """Return an element's tag without the namespace, which differs in strict files."""
    return str(element.tag).rpartition("}")[2]


def namespace_of(element: Element) -> str:
    """Return the namespace of an element's tag."""
    return str(element.tag)[1:].partition("}")[0]


def children(parent: Element, *path: str) -> Iterator[Element]:
    """Yield the elements at a path of tags below `parent`, in any namespace."""
    return parent.iterfind("/".join(f"{{*}}{name}" for name in path))


def child(parent: Element, *path: str) -> Element | None:
    """Return the first element at a path of tags below `parent`, or None if there is none."""
    return next(children(parent, *path), None)


def add_child(parent: Element, name: str, attributes: Mapping[str, str] | None = None) -> Element:
    """Append a new element in its parent's namespace, and return it."""
    return etree.SubElement(parent, f"{{{namespace_of(parent)}}}{name}", dict(attributes or {}))


def ensure_child(parent: Element, name: str, order: Sequence[str]) -> Element:
    """Return the child of this name, made if need be where the schema's `order` wants it."""
    found = child(parent, name)
    if found is None:
        earlier = order[: order.index(name)]
        last = max((n for n, other in enumerate(parent) if name_of(other) in earlier), default=-1)
        found = add_child(parent, name)
        parent.insert(last + 1, found)
    return found


def add_copy(parent: Element, original: Element) -> Element:
    """Append a copy of an element in the parent's namespace, without extensions, and return it."""
    attributes = {str(name): str(value) for name, value in original.items() if "}" not in str(name)}
    twin = add_child(parent, name_of(original), attributes)
    twin.text = original.text
    if space := original.get(_SPACE):
        twin.set(_SPACE, space)
    for inner in children(original, "*"):
        if name_of(inner) != "extLst":
            add_copy(twin, inner)
    return twin


def discard(*elements: Element) -> None:
    """Remove each element from its parent, if it has one."""
    for element in elements:
        if (parent := element.getparent()) is not None:
            parent.remove(element)


def discard_attributes(element: Element, *names: str) -> None:
    """Remove those of the named attributes that the element has."""
    for name in names:
        element.attrib.pop(name, "")


def is_on(flag: str | None) -> bool:
    """Tell whether the value of an XML attribute means true."""
    return flag in ("1", "true")


def attributes_of(tag: bytes) -> dict[str, str]:
    """Return the attributes in a start tag, still escaped."""
    return {name.decode(): (a or b).decode() for name, a, b in _ATTRIBUTE.findall(tag)}


def spell_attributes(attributes: Mapping[str, str]) -> bytes:
    """Return attributes as they stand in a start tag. Their values must be escaped already."""
    return "".join(f' {name}="{value}"' for name, value in attributes.items()).encode()


def escape(text: str) -> str:
    """Return text with &, <, > and " written as XML entities."""
    return text.translate(_ESCAPES)


def unescape(xml: bytes) -> str:
    """Return the text that XML bytes stand for, with entities resolved and line ends unified."""
    text = xml.decode()
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _ENTITY.sub(_entity, text) if "&" in text else text


def encode_text(text: str) -> str:
    """Spell what XML cannot hold as _x001B_, and protect text that already looks like that."""
    return _NEEDS_CODING.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def decode_text(text: str) -> str:
    """Return text with each code such as _x001B_ replaced by its character."""
    if "_x" not in text:
        return text
    decoded = _CODED_CHARACTER.sub(lambda found: chr(int(found[1], 16)), text)
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def text_of(rich_text: bytes) -> str:
    """Return the characters of a shared or inline string, without its fonts."""
    if b"<rPh" in rich_text:
        rich_text = _PRONUNCIATION.sub(b"", rich_text)
    return decode_text(unescape(b"".join(_TEXT_RUN.findall(rich_text))))


def plain(xml: bytes) -> bytes:
    """Check a sheet or string table, and return it in the spelling that Excel itself writes.

    That is UTF-8 without prefixes, comments or CDATA, where each row and cell begins with its
    address. Patterns can then read it safely, several times faster than a parser's events.
    """
    start = _PLAIN_START.match(xml)
    has_prefixes = any(mark in xml for mark in (b":c>", b":si>"))
    if start and not has_prefixes and not _UNUSUAL.search(xml, start.end()):
        new_parser().Parse(xml, True)
        return xml
    return bytes(_Respelling(xml).output)


def new_parser(namespace_separator: str | None = None) -> expat.XMLParserType:
    """Return a streaming parser that refuses to define entities, which can swell without end."""

    def refuse(*_: object) -> None:
        raise damaged("it defines XML entities, as no spreadsheet program does")

    parser = expat.ParserCreate(namespace_separator=namespace_separator)
    parser.EntityDeclHandler = refuse
    parser.buffer_text = True
    return parser


def _entity(found: re.Match[str]) -> str:
    name = found[1]
    if name.startswith("#"):
        return chr(int(name[2:], 16) if name[1] == "x" else int(name[1:]))
    return _ENTITIES[name]


class _Respelling:
    def __init__(self, xml: bytes) -> None:
        self.output = bytearray(_DECLARATION)
        self._namespace: str | None = None
        self._prefixes: set[str] = set()
        self._row = self._column = -1
        parser = new_parser()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml, True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        if self._namespace is None:
            prefix = name.rpartition(":")[0]
            self._namespace = attributes.get(f"xmlns:{prefix}" if prefix else "xmlns", "")
            attributes["xmlns"] = self._namespace
        for key, value in attributes.items():
            if value == self._namespace and key.startswith("xmlns:"):
                self._prefixes.add(key.removeprefix("xmlns:"))
        name = self._bare(name)
        if name in ("row", "c"):
            attributes = {"r": self._address(name, attributes.pop("r", "")), **attributes}
        escaped = {key: escape(value).replace("\n", "&#10;") for key, value in attributes.items()}
        self.output += b"<%b%b>" % (name.encode(), spell_attributes(escaped))

    def _address(self, name: str, given: str) -> str:
        """Return the address of a row or cell. One that is given none follows the one before."""
        if name == "row":
            self._row, self._column = int(given) - 1 if given else self._row + 1, -1
            return str(self._row + 1)
        if given:
            self._row, self._column, _, _ = Area.named(given)
        else:
            self._column += 1
        return cell_name(self._row, self._column)

    def _end(self, name: str) -> None:
        self.output += f"</{self._bare(name)}>".encode()

    def _bare(self, name: str) -> str:
        prefix, _, bare = name.rpartition(":")
        return bare if prefix in self._prefixes else name

    def _text(self, text: str) -> None:
        self.output += escape(text).replace("\r", "&#13;").encode()
