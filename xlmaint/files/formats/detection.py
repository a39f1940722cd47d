"""Tell a file's format from its first bytes, whatever its name says."""

import re
from typing import Literal

from xlmaint.files.faults import NAME_ANOTHER, FileError

Container = Literal["zip", "xls", "flat ods", "text"]

_SAVE_AS_WORKBOOK = "Open it in Excel, save it as a workbook (.xlsx), and use that."
_OLD_EXCEL = re.compile(rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")
_BINARY_KINDS = {
    b"%PDF-": "a PDF document",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"\x1f\x8b": "a gzip archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!\x1a": "a RAR archive",
    b"SQLite format": "a database",
}
_TEXT_KINDS = {
    r"<(?s:.*)urn:schemas-microsoft-com:office:spreadsheet": "an XML spreadsheet of Excel 2003",
    r"<(?s:.*)(?i:html|<table)|MIME-Version:": "a web page",
    r"<\?xml": "an XML document",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_START = 8192


def container_of(data: bytes) -> Container:
    """Return the kind of container that a file is. Refuse one that is empty or plainly no table."""
    start = data[:_START]
    if not data.strip(b" \t\r\n\xef\xbb\xbf\xff\xfe"):
        raise FileError(
            "The file is empty.",
            "If it is kept in the cloud, let it download first. Otherwise save or export it again.",
        )
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if _OLD_EXCEL.match(start):
        return "xls"
    if b"<office:document " in start:
        return "flat ods"
    for signature, kind in _BINARY_KINDS.items():
        if start.startswith(signature):
            raise FileError(f"The file is {kind}, not a table.", NAME_ANOTHER)
    return "text"


def check_is_table(text: str) -> None:
    """Refuse text that is not rows of cells. Many systems name a web page .xls."""
    start = text[:_START].lstrip()
    for pattern, kind in _TEXT_KINDS.items():
        if re.match(pattern, start):
            raise FileError(f"The file is {kind}, whatever its name says.", _SAVE_AS_WORKBOOK)
    if len(_CONTROL.findall(start)) > max(len(start) / 50, 2) or "\0" * 8 in text:
        raise FileError("The file is damaged, or is neither a workbook nor text.", NAME_ANOTHER)
