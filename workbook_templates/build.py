"""Builds the ready workbooks: `python -m workbook_templates.build [NAME ...]`."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from workbook_templates.examples.blank import BLANK
from workbook_templates.examples.example import Example
from workbook_templates.examples.fleet import FLEET
from workbook_templates.examples.offshore import OFFSHORE
from workbook_templates.examples.paper import PAPER
from workbook_templates.workbook import CREATED, workbook_bytes
from xlmaint.tables.actions import perform
from xlmaint.tables.grid import Block

FOLDER = Path(__file__).parent
EXAMPLES = {"blank": BLANK, "paper": PAPER, "offshore": OFFSHORE, "fleet": FLEET}


def built(name: str, blocks: Sequence[Block]) -> dict[str, bytes]:
    """One example's two workbooks, by file name."""
    example = EXAMPLES[name]
    return {
        f"{name}{suffix}": workbook_bytes(example, blocks, macros=macros)
        for suffix, macros in ((".xlsx", False), (".xlsm", True))
    }


def blocks_of(example: Example) -> list[Block]:
    """Its inputs, and its results as they come out now."""
    book = example.book()
    blocks = [Block(name, 0, 0, len(grid.rows[0]), grid.rows) for name, grid in book.items()]
    for action in example.actions:
        blocks += perform(action, book).blocks_at(CREATED)
    return blocks


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(EXAMPLES)}")
    for name in parser.parse_args().names or EXAMPLES:
        for file_name, data in built(name, blocks_of(EXAMPLES[name])).items():
            (FOLDER / file_name).write_bytes(data)
            print(FOLDER / file_name)


if __name__ == "__main__":
    main()
