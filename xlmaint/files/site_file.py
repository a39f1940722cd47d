"""Open a site on disk, act on it, and save the results."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from xlmaint.files.formats.xlsx import read_xlsx
from xlmaint.files.ooxml.workbook import Workbook
from xlmaint.files.reading import Source, read_source
from xlmaint.files.saving import check_writable, save
from xlmaint.files.templates import template_bytes
from xlmaint.files.upgrade.conversion import workbook_from
from xlmaint.files.writing import fitted_to, keeps_macros, write_blocks
from xlmaint.planning.progress import Progress, silent
from xlmaint.problems import Problem
from xlmaint.tables.actions import Action, Outcome, check, perform, sheets_to_fetch
from xlmaint.tables.grid import Book, edited
from xlmaint.tables.options import Options, options_note, settings_blocks


@dataclass(frozen=True)
class SiteFile:
    """A site's file is read from `source`. Results go to `target`, or nowhere if that is None."""

    source: Source
    target: Path | None

    @classmethod
    def open(cls, path: Path, out: Path | None = None, *, dry_run: bool = True) -> "SiteFile":
        """Read a site. Refuse a target that cannot be written, before any time is spent."""
        source = read_source(path, sheets_to_fetch)
        target = None if dry_run else out or (path if source.writable else None)
        if out:
            keeps_macros(out)
        if target:
            check_writable(target)
        return cls(source, target)

    def perform(self, action: Action, options: Options, progress: Progress = silent) -> Outcome:
        """Carry out an action, and add the notes from reading the file to its own."""
        outcome = perform(action, self.source.book, options, progress)
        return replace(outcome, notes=(*self.source.notes, *outcome.notes))

    def check(self, options: Options, progress: Progress = silent) -> Sequence[Problem]:
        """Return every problem in the file."""
        return (*self.source.notes, *check(self.source.book, options, progress))

    def save(self, outcome: Outcome, options: Options) -> Path | None:
        """Write the results, and return the backup of the file that was there, if one was."""
        if self.target is None:
            return None
        snapshot, template = self.source.snapshot, template_bytes(None, macros=False)
        if snapshot and self.source.writable:
            outcome = replace(outcome, notes=(*options_note(options), *outcome.notes))
            data = write_blocks(snapshot.data, outcome.blocks, template=template)
            if self.target != snapshot.path:
                data = fitted_to(self.target, data)
        else:
            data = _as_workbook(outcome, options, self.target)
        return save(self.target, data, original=snapshot)


def inputs_of(workbook: bytes) -> Book:
    """Return the sheets that an action needs, from a workbook that is not on disk yet."""
    return read_xlsx(Workbook(workbook), sheets_to_fetch)


def _as_workbook(outcome: Outcome, options: Options, path: Path) -> bytes:
    """Put the inputs and results in a fresh template, with the options as its settings."""
    template = template_bytes(None, keeps_macros(path))
    moved = workbook_from(outcome.book, template)
    book = inputs_of(moved.data)
    settings = settings_blocks(options, book)
    notes = (*outcome.notes, *moved.notes)
    outcome = replace(outcome, book=edited(book, settings), edits=settings, notes=notes)
    return write_blocks(moved.data, outcome.blocks, template=template)
