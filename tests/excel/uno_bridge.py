"""Drives LibreOffice on behalf of `office.py`. Runs in a Python that has `uno`.

Each line of input is a JSON list, a method of `Bridge` and its arguments. Each line of output is
its result.
"""

import contextlib
import json
import sys
import time
import traceback

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale
from com.sun.star.util import Date

RUN_MACROS_WITHOUT_ASKING = 4
DATES = 2
EVERY_KIND_OF_CONTENT = 1 | DATES | 4 | 16


def properties(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


class Bridge:
    def __init__(self, pipe):
        self.services = connect(pipe).ServiceManager
        self.desktop = self.services.createInstance("com.sun.star.frame.Desktop")
        self.books = {}

    def open(self, book):
        options = properties(MacroExecutionMode=RUN_MACROS_WITHOUT_ASKING)
        url = uno.systemPathToFileUrl(book)
        self.books[book] = self.desktop.loadComponentFromURL(url, "_blank", 0, options)

    def close(self, book):
        self.books.pop(book).close(True)

    def quit(self):
        for book in list(self.books):
            self.close(book)
        self.desktop.terminate()

    def save_as(self, book, path):
        options = properties(FilterName="Calc MS Excel 2007 VBA XML")
        self.books[book].storeToURL(uno.systemPathToFileUrl(path), options)

    def sheet_names(self, book):
        return self.books[book].Sheets.ElementNames

    def add_sheet(self, book, name):
        sheets = self.books[book].Sheets
        sheets.insertNewByName(name, sheets.Count)

    def remove_sheet(self, book, name):
        self.books[book].Sheets.removeByName(name)

    def delete_rows(self, book, sheet, first, count):
        self.books[book].Sheets[sheet].Rows.removeByIndex(first, count)

    def protect(self, book, sheet):
        self.books[book].Sheets[sheet].protect("")

    def read(self, book, sheet, address=None):
        """Values as rows. An error cell is {"error": its text}, and a blank is ""."""
        area = self._area(book, sheet, address) if address else self._filled(book, sheet)
        return [
            [
                {"error": area.getCellByPosition(c, r).String} if value is None else value
                for c, value in enumerate(row)
            ]
            for r, row in enumerate(area.DataArray)
        ]

    def shown(self, book, sheet, address):
        return self._area(book, sheet, address).String

    def write(self, book, sheet, address, rows):
        corner = self._area(book, sheet, address)
        area = corner.Spreadsheet.createCursorByRange(corner)
        area.collapseToSize(len(rows[0]), len(rows))
        area.DataArray = tuple(map(tuple, rows))

    def type(self, book, sheet, address, text):
        """As typed at the keyboard, in the program's own locale."""
        self._area(book, sheet, address).FormulaLocal = text

    def clear(self, book, sheet, address):
        self._area(book, sheet, address).clearContents(EVERY_KIND_OF_CONTENT)

    def format_as(self, book, sheet, address, code):
        formats, english = self.books[book].NumberFormats, Locale("en", "US", "")
        key = formats.queryKey(code, english, False)
        key = key if key >= 0 else formats.addNew(code, english)
        self._area(book, sheet, address).NumberFormat = key

    def merge(self, book, sheet, address):
        self._area(book, sheet, address).merge(True)

    def count_from_1904(self, book):
        """Change the date system, and every typed date with it so that it stays the same day."""
        self.books[book].enableAutomaticCalculation(False)
        for sheet in self.books[book].Sheets:
            for cell in list(sheet.queryContentCells(DATES).Cells):
                cell.Value -= 1462
        self.books[book].NullDate = Date(1, 1, 1904)
        self.books[book].enableAutomaticCalculation(True)

    def enter(self, book, sheet, address, formula):
        """Over several cells it is entered as an array formula. Arguments are parted by `;`."""
        if ":" in address:
            self._area(book, sheet, address).ArrayFormula = formula
        else:
            self._area(book, sheet, address).Formula = formula
        return self.read(book, sheet, address)

    def recalculate(self, book):
        self.books[book].calculateAll()

    def chart_series(self, book, sheet):
        """The values that a sheet's first chart would draw, series by series."""
        diagram = self.books[book].Sheets[sheet].Charts[0].EmbeddedObject.FirstDiagram
        all_series = diagram.CoordinateSystems[0].ChartTypes[0].DataSeries
        return [each.Values.Data for series in all_series for each in series.DataSequences]

    def chart_height(self, book, sheet):
        """In millimetres."""
        return self.books[book].Sheets[sheet].DrawPage[0].Size.Height / 100

    def selection(self, book):
        return self.books[book].CurrentSelection.AbsoluteName.replace("$", "").replace("'", "")

    def buttons(self, book):
        return [[sheet.Name, model.Label] for sheet, model in self._buttons(book)]

    def click(self, book, label, on="Start"):
        """Really click a button, and give the message with which the press ended."""
        self.begin_click(book, label, on)
        return self.outcome(book)

    def outcome(self, book):
        while not (outcome := self.run(book, "XlmaintButtons", "XlmaintOutcome")):
            time.sleep(0.05)
        return outcome

    def begin_click(self, book, label, on="Start"):
        controller = self.books[book].CurrentController
        controller.Frame.activate()
        [model] = [m for sheet, m in self._buttons(book) if (sheet.Name, m.Label) == (on, label)]
        controller.ActiveSheet = self.books[book].Sheets[on]
        controller.setFormDesignMode(False)
        controller.getControl(model).AccessibleContext.doAccessibleAction(0)

    def run(self, book, module, macro, *arguments):
        url = f"vnd.sun.star.script:VBAProject.{module}.{macro}?language=Basic&location=document"
        return self.books[book].ScriptProvider.getScript(url).invoke(arguments, (), ())[0]

    def _buttons(self, book):
        for sheet in self.books[book].Sheets:
            for shape in sheet.DrawPage:
                if shape.supportsService("com.sun.star.drawing.ControlShape"):
                    yield sheet, shape.Control

    def _area(self, book, sheet, address):
        return self.books[book].Sheets[sheet].getCellRangeByName(address)

    def _filled(self, book, sheet):
        cursor = self.books[book].Sheets[sheet].createCursor()
        cursor.gotoEndOfUsedArea(False)
        end = cursor.RangeAddress
        return cursor.Spreadsheet.getCellRangeByPosition(0, 0, end.EndColumn, end.EndRow)


def main():
    bridge = Bridge(sys.argv[1])
    for line in sys.stdin:
        method, *arguments = json.loads(line)
        try:
            answer = {"result": getattr(bridge, method)(*arguments)}
        except Exception:
            answer = {"failure": traceback.format_exc()}
        print(json.dumps(answer), flush=True)
    # If the tests were killed, LibreOffice must not stay behind.
    with contextlib.suppress(Exception):
        bridge.quit()


if __name__ == "__main__":
    main()
