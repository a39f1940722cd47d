"""Read and pass on the Mark of the Web, by which Excel blocks the macros of a mailed file."""

from contextlib import suppress
from pathlib import Path

_OUTSIDE_THE_COMPANY = (b"ZoneId=3", b"ZoneId=4")


def mark_of(path: Path) -> bytes:
    """Return what Windows has noted of where a file came from, which is nothing for most."""
    try:
        return _stream(path).read_bytes()
    except OSError:
        return b""


def put_mark(path: Path, mark: bytes) -> None:
    """Give a file a mark, if there is one. Some drives can hold none, for Windows as for us."""
    if mark and mark_of(path) != mark:
        with suppress(OSError):
            _stream(path).write_bytes(mark)


def came_from_outside(path: Path) -> bool:
    """Tell whether a file is marked as being from the internet, or from a restricted site."""
    mark = mark_of(path)
    return any(zone in mark for zone in _OUTSIDE_THE_COMPANY)


def _stream(path: Path) -> Path:
    return Path(f"{path}:Zone.Identifier")
