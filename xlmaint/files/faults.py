"""Say what is wrong with a file as a whole, in words for its owner."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile

from xlmaint.problems import CellAddress, InputError, Problem

NAME_ANOTHER = "Name a workbook, a CSV file or a folder of CSV files."

# Parsers raise these on bytes that break their format. lxml raises a SyntaxError.
_SIGNS_OF_DAMAGE = (
    ArithmeticError,
    BadZipFile,
    EOFError,
    ExpatError,
    LookupError,
    NotImplementedError,
    SyntaxError,
    ValueError,
    struct.error,
    zlib.error,
)


class FileError(Exception):
    """A file error is a fault found by code that has the file's bytes but not its name."""

    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy


def refusal(where: object, cause: str, remedy: str, cell: str = "") -> InputError:
    """Return an input error about a file, a sheet, or a cell of that sheet."""
    return InputError([Problem(CellAddress(str(where), cell), cause, remedy)])


def damaged(detail: object) -> FileError:
    """Return the error for a file whose content is broken in the way that `detail` says."""
    return FileError(
        f"The file is damaged ({detail}).",
        "Use its backup or another copy, or try Open and Repair in Excel.",
    )


def cut_off() -> FileError:
    """Return the error for a file whose end is missing."""
    return FileError(
        "The file is cut off: its end is missing.",
        "Download or copy it again, or use its backup.",
    )


def password_protected() -> FileError:
    """Return the error for a file that needs a password."""
    return FileError(
        "The file is protected by a password.",
        "Open it, save a copy without the password, and use that copy.",
    )


@contextmanager
def blamed_on(file: object) -> Iterator[None]:
    """Turn whatever is wrong with a file's content into an `InputError` that names the file."""
    try:
        yield
    except InputError:
        raise
    except MemoryError as error:
        cause = "The file needs more memory than this computer has free."
        raise refusal(file, cause, "Leave out the oldest rows, or close other programs.") from error
    except (FileError, *_SIGNS_OF_DAMAGE) as error:
        fault = error if isinstance(error, FileError) else damaged(error)
        raise refusal(file, fault.cause, fault.remedy) from error
