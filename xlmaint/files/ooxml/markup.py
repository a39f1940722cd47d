"""XML as workbooks use it: small parts as trees, large ones as bytes of one plain spelling."""

import re
from collections.abc import Iterator, Mapping, Sequence
from xml.parsers import expat

from lxml import etree

from xlmaint.files.areas import Area
from xlmaint.files.faults import damaged
from xlmaint.tables.grid import cell_name

Element = etree._Element

STRICT = "http://purl.oclc.org/ooxml/"
"""How the namespaces of strict files begin."""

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
    return etree.fromstring(xml, _PARSER)


def serialise(root: Element) -> bytes:
    return _DECLARATION + etree.tostring(root, encoding="UTF-8", xml_declaration=False)


def name_of(element: Element) -> str:
    """The tag without its namespace, which differs between strict and ordinary files."""
    return str(element.tag).rpartition("}")[2]


def namespace_of(element: Element) -> str:
    return str(element.tag)[1:].partition("}")[0]


def children(parent: Element, *path: str) -> Iterator[Element]:
    return parent.iterfind("/".join(f"{{*}}{name}" for name in path))


def child(parent: Element, *path: str) -> Element | None:
    return next(children(parent, *path), None)


def add_child(parent: Element, name: str, attributes: Mapping[str, str] | None = None) -> Element:
    return etree.SubElement(parent, f"{{{namespace_of(parent)}}}{name}", dict(attributes or {}))


def ensure_child(parent: Element, name: str, order: Sequence[str]) -> Element:
    """The child of this name, made if need be at the place where the schema's `order` wants it."""
    found = child(parent, name)
    if found is None:
        earlier = order[: order.index(name)]
        last = max((n for n, other in enumerate(parent) if name_of(other) in earlier), default=-1)
        found = add_child(parent, name)
        parent.insert(last + 1, found)
    return found


def add_copy(parent: Element, original: Element) -> Element:
    """Copy an element into the namespace of its new home. Extensions cannot follow it there."""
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
    for element in elements:
        if (parent := element.getparent()) is not None:
            parent.remove(element)


def discard_attributes(element: Element, *names: str) -> None:
    for name in names:
        element.attrib.pop(name, "")


def is_on(flag: str | None) -> bool:
    return flag in ("1", "true")


def attributes_of(tag: bytes) -> dict[str, str]:
    """The attributes in a start tag, still escaped."""
    return {name.decode(): (a or b).decode() for name, a, b in _ATTRIBUTE.findall(tag)}


def spell_attributes(attributes: Mapping[str, str]) -> bytes:
    return "".join(f' {name}="{value}"' for name, value in attributes.items()).encode()


def escape(text: str) -> str:
    return text.translate(_ESCAPES)


def unescape(xml: bytes) -> str:
    text = xml.decode()
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _ENTITY.sub(_entity, text) if "&" in text else text


def encode_text(text: str) -> str:
    """Spell what XML cannot hold as _x001B_, and protect text that already looks like that."""
    return _NEEDS_CODING.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def decode_text(text: str) -> str:
    if "_x" not in text:
        return text
    decoded = _CODED_CHARACTER.sub(lambda found: chr(int(found[1], 16)), text)
    return decoded.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def text_of(rich_text: bytes) -> str:
    """The characters of a shared or inline string, without its fonts."""
    if b"<rPh" in rich_text:
        rich_text = _PRONUNCIATION.sub(b"", rich_text)
    return decode_text(unescape(b"".join(_TEXT_RUN.findall(rich_text))))


def plain(xml: bytes) -> bytes:
    """A sheet or string table, checked, in the spelling that Excel itself writes.

    That is UTF-8 without prefixes, comments or CDATA, where each row and cell begins with its
    address. Patterns can then read it safely, several times faster than a parser's events.
    """
    start = _PLAIN_START.match(xml)
    has_prefixes = any(mark in xml for mark in (b":c>", b":si>"))
    if start and not has_prefixes and not _UNUSUAL.search(xml, start.end()):
        new_parser().Parse(xml, True)
        return xml
    return _Respelling().of(xml)


def new_parser(namespace_separator: str | None = None) -> expat.XMLParserType:
    """A streaming parser that refuses definitions of entities, which can swell without end."""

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
    def __init__(self) -> None:
        self._output = bytearray(_DECLARATION)
        self._namespace: str | None = None
        self._prefixes: set[str] = set()
        self._row = self._column = -1

    def of(self, xml: bytes) -> bytes:
        parser = new_parser()
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml, True)
        return bytes(self._output)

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
        self._output += b"<%b%b>" % (name.encode(), spell_attributes(escaped))

    def _address(self, name: str, given: str) -> str:
        """A row or cell without an address follows the one before."""
        if name == "row":
            self._row, self._column = int(given) - 1 if given else self._row + 1, -1
            return str(self._row + 1)
        if given:
            self._row, self._column, _, _ = Area.named(given)
        else:
            self._column += 1
        return cell_name(self._row, self._column)

    def _end(self, name: str) -> None:
        self._output += f"</{self._bare(name)}>".encode()

    def _bare(self, name: str) -> str:
        prefix, _, bare = name.rpartition(":")
        return bare if prefix in self._prefixes else name

    def _text(self, text: str) -> None:
        self._output += escape(text).replace("\r", "&#13;").encode()
