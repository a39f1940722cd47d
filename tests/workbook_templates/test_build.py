import io
import math
import re
import zipfile
from dataclasses import replace

import pytest

from workbook_templates.build import EXAMPLES, FOLDER, blocks_of, built
from xlmaint.files.reading import read_book
from xlmaint.tables.schema import layout

NUMBER = re.compile(rb"(?<=<v>)(-?[\d.]+(?:[eE][-+]?\d+)?)(?=</)|(?<=<c:v>)(-?[\d.eE+-]+)(?=</)")


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def alike(one, other):
    """Equal but for the last digits of computed values, which differ between machines."""
    if NUMBER.sub(b"", one) != NUMBER.sub(b"", other):
        return False
    numbers = ([float(match[0]) for match in NUMBER.finditer(part)] for part in (one, other))
    return all(
        math.isclose(a, b, rel_tol=5e-6, abs_tol=1e-5) for a, b in zip(*numbers, strict=True)
    )


def with_saved_simulation(block, saved):
    """On another processor a near-tie may flip a simulated decision, so close figures will do."""
    headline = layout.HEADLINES[layout.SIMULATION]
    if block.sheet != layout.SIMULATION.name and (block.sheet, block.top) != (
        headline.sheet,
        headline.row,
    ):
        return block
    rows = []
    for row, cells in enumerate(block.rows, block.top):
        largest = max((abs(cell) for cell in cells if isinstance(cell, float)), default=0)
        old = (layout.cell_at(saved[block.sheet], row, block.left + at) for at in range(len(cells)))
        rows.append(
            [
                was if close(was, cell, largest) else cell
                for was, cell in zip(old, cells, strict=True)
            ]
        )
    return replace(block, rows=rows)


def close(was, cell, largest):
    if isinstance(was, str) and isinstance(cell, str):
        return re.sub(r"[\d,.]+", "", was) == re.sub(r"[\d,.]+", "", cell)
    numbers = all(isinstance(each, int | float) for each in (was, cell))
    return numbers and abs(was - cell) <= 0.01 * largest


def test_the_comparison_forgives_last_digits_and_nothing_else():
    assert alike(b"<v>0.30000000000000004</v>", b"<v>0.3</v>")
    assert not alike(b"<v>46377</v>", b"<v>46378</v>")
    assert not alike(b'<col width="12"/>', b'<col width="12.0000001"/>')


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_committed_workbooks_are_current(name):
    saved = read_book(FOLDER / f"{name}.xlsx")
    blocks = [with_saved_simulation(block, saved) for block in blocks_of(EXAMPLES[name])]
    for file_name, data in built(name, blocks).items():
        fresh, committed = parts(data), parts((FOLDER / file_name).read_bytes())
        stale = [
            part
            for part in fresh | committed
            if not alike(fresh.get(part, b""), committed.get(part, b""))
        ]
        assert not stale, f"{file_name} is stale: run python -m workbook_templates.build"
