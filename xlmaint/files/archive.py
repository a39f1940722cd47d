"""Open the zip archive around a workbook, but only if it unpacks to a sane size."""

from collections.abc import Iterator
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from xlmaint.files.faults import FileError, cut_off, damaged, password_protected

MEGABYTE = 2**20
MAX_FILE_BYTES = 500 * MEGABYTE
MAX_UNPACKED_BYTES = 1500 * MEGABYTE
MAX_PART_BYTES = 700 * MEGABYTE
MAX_PARTS = 50_000
# Sheets shrink 5 to 100 times. Only endless repetition shrinks much more.
MAX_SHRINKAGE = 250
_SMALL_ENOUGH_ANYWAY = 32 * MEGABYTE
_END_OF_ARCHIVE = b"PK\x05\x06"


class Archive:
    """An archive holds members by name. As in Excel, case and slash direction do not matter."""

    def __init__(self, data: bytes) -> None:
        try:
            self._zip = ZipFile(BytesIO(data))
        except BadZipFile:
            if _END_OF_ARCHIVE not in data[-(2**16) : -18]:
                raise cut_off() from None
            raise
        _check_members(self._zip.infolist())
        self.members = {key_of(member.filename): member for member in self._zip.infolist()}

    def __contains__(self, name: str) -> bool:
        return key_of(name) in self.members

    def read(self, name: str) -> bytes:
        """Return a member's bytes. Refuse one that is missing or too large."""
        if name in self and self.members[key_of(name)].file_size > MAX_PART_BYTES:
            limit = f"{MAX_PART_BYTES // MEGABYTE} MB, which is the limit"
            raise _too_large(f"One sheet or part of the file unpacks to more than {limit}.")
        whole = BytesIO()
        whole.writelines(self.chunks(name))
        return whole.getvalue()

    def chunks(self, name: str) -> Iterator[bytes]:
        """Yield a member bit by bit, so that one which lies about its size cannot flood memory."""
        if name not in self:
            raise damaged(f"its part {name} is missing")
        with self._zip.open(self.members[key_of(name)]) as member:
            while chunk := member.read(MEGABYTE):
                yield chunk


def key_of(name: str) -> str:
    """Return a member's name as it is compared: lower case, with forward slashes, none leading."""
    return name.replace("\\", "/").lstrip("/").lower()


def _too_large(cause: str) -> FileError:
    return FileError(cause, "Copy the sheets that are needed into a new workbook, and use that.")


def _check_members(members: list[ZipInfo]) -> None:
    if any(member.flag_bits & 1 for member in members):
        raise password_protected()
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in members):
        raise damaged("it is packed in a way that spreadsheet programs do not use")
    if len(members) > MAX_PARTS:
        raise _too_large(f"The file has {len(members):,} parts; the limit is {MAX_PARTS:,}.")
    unpacked = sum(member.file_size for member in members)
    size = f"The file would unpack to {unpacked / MEGABYTE:,.0f} MB"
    if unpacked > MAX_UNPACKED_BYTES:
        raise _too_large(f"{size}; the limit is {MAX_UNPACKED_BYTES // MEGABYTE:,} MB.")
    swelling = sum(m.file_size for m in members if m.file_size > MAX_SHRINKAGE * m.compress_size)
    if swelling > _SMALL_ENOUGH_ANYWAY:
        raise _too_large(f"{size}, out of all proportion to its size on disk.")
