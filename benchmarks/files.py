"""Reading and writing workbooks, beside other libraries and at ten times the size.

Run `python -m benchmarks.files`. Times are CPU seconds, and memory is the peak of Python's heap.
"""

import io
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import python_calamine
import xlsxwriter  # type: ignore[import-untyped]

from benchmarks.measuring import cpu_seconds, peak_megabytes
from xlmaint.files.reading import read_book
from xlmaint.files.templates import template_bytes
from xlmaint.files.writing import write_blocks
from xlmaint.tables.grid import Cell
from xlmaint.tables.schema import layout

SIZES = (100_000, 1_000_000)
RESULT_ROWS = 20_000


def usage_rows(count: int) -> Iterator[list[Cell]]:
    """A made-up log: daily readings of 200 meters."""
    yield ["Date", "Meter", "Reading", "Factor"]
    for row in range(count):
        day, meter = divmod(row, 200)
        yield [
            date(2010, 1, 1) + timedelta(day),
            f"Meter {meter}",
            day * 17.25 + meter,
            row % 7 / 4,
        ]


def write_log(path: Path, count: int) -> None:
    if path.suffix == ".csv":
        path.write_text("\n".join(",".join(map(str, row)) for row in usage_rows(count)), "utf-8")
        return
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as workbook:
        sheet = workbook.add_worksheet("Usage")
        for number, row in enumerate(usage_rows(count)):
            sheet.write_row(number, 0, row)


def seconds(job: Callable[[], object]) -> float:
    return cpu_seconds(job)[0]


def compare_reading(folder: Path, suffix: str) -> None:
    small, large = (folder / f"{size}{suffix}" for size in SIZES)
    for path, size in zip((small, large), SIZES, strict=True):
        write_log(path, size)
    for measure, unit in ((seconds, "s"), (peak_megabytes, "MB")):
        less, more = (measure(partial(read_book, path)) for path in (small, large))
        print(f"{suffix}, {SIZES[0]:,} rows of 4: {less:.2f} {unit}; ten times: x{more / less:.1f}")
    if suffix == ".xlsx":
        ours = seconds(partial(read_book, small))
        peers: dict[str, Callable[[], object]] = {
            "openpyxl": lambda: list(openpyxl.load_workbook(small, read_only=True)["Usage"].values),
            "calamine": lambda: (
                python_calamine.load_workbook(small).get_sheet_by_index(0).to_python()
            ),
        }
        for name, work in peers.items():
            print(f"  {name} takes x{seconds(work) / ours:.1f}")


def compare_writing() -> None:
    template, day = template_bytes(None, macros=True), date(2027, 1, 4)
    rows: list[list[Cell]] = [
        [1.0, day, "North", f"Pump {n}", None, day, 100.0 + n, n / 7, 2.0, f"{n} days early"]
        for n in range(RESULT_ROWS)
    ]

    def with_openpyxl() -> None:
        workbook = openpyxl.load_workbook(io.BytesIO(template), keep_vba=True)
        for row in rows:
            workbook[layout.SCHEDULE.name].append(row)
        workbook.save(io.BytesIO())

    blocks = [layout.OCCASIONS.block(rows)]
    filled = write_blocks(template, blocks, template=template)
    ours, again = (
        seconds(partial(write_blocks, data, blocks, template=template))
        for data in (template, filled)
    )
    print(f"writing {RESULT_ROWS:,} result rows: {ours:.2f} s, and over old ones {again:.2f} s")
    print(f"  openpyxl's load and save takes x{seconds(with_openpyxl) / ours:.1f}")


def main() -> None:
    compare_writing()
    with TemporaryDirectory() as folder:
        for suffix in (".xlsx", ".csv"):
            compare_reading(Path(folder), suffix)


if __name__ == "__main__":
    main()
