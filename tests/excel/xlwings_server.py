"""xlwings' own server for Windows, running here: only pywin32 and Excel are stand-ins."""

import contextlib
import importlib
import sys
from datetime import UTC, datetime
from types import SimpleNamespace
from unittest import mock

PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone "
    "win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy "
    "win32com.server.util xlwings._win32patch"
)
WINDOWS_CTYPES = ("windll", "oledll", "PyDLL")
ENTRY = "xlmaint.excel.entry"
MISSING_ARGUMENT = -2147352572


def com_error(code):
    """How COM passes an error value such as CVErr(2007)."""
    return (0x800A0000 + code) - 2**32


class Application:
    Hwnd = 1

    def __init__(self):
        self.status_lines = []

    StatusBar = property(fset=lambda self, line: self.status_lines.append(line))


class Server:
    def __init__(self, com_server, entry):
        self.entry = entry
        self.excel = Application()
        self._server = com_server.XLPython()

    def call(self, name, *arguments):
        """What VBA gets from XLPy.CallUDF."""
        workbook = SimpleNamespace(Application=self.excel, Worksheets=[])
        return self._server.CallUDF(ENTRY, name, arguments, workbook)


@contextlib.contextmanager
def xlwings_server():
    """xlwings is imported afresh and put away after, so that no other test meets the stand-ins."""
    if sys.platform == "win32":
        # Here pywin32 is real, and must not be imported twice.
        modules = map(importlib.import_module, ("xlwings.com_server", ENTRY))
        with (
            mock.patch("xlwings.udfs.Dispatch", _same),
            mock.patch("xlwings._xlwindows.COMRetryObjectWrapper", _same),
        ):
            yield Server(*modules)
        return
    ours = ("xlwings", ENTRY, "win32", "pythoncom", "pywintypes")
    before = {name: sys.modules.pop(name) for name in list(sys.modules) if name.startswith(ours)}
    try:
        yield _start()
    finally:
        for name in [name for name in sys.modules if name.startswith(ours)]:
            del sys.modules[name]
        sys.modules.update(before)


def _same(com_object):
    return com_object


def _start():
    xw = importlib.import_module("xlwings")
    _stand_in_for_pywin32()
    with (
        mock.patch.multiple("ctypes", create=True, **dict.fromkeys(WINDOWS_CTYPES, mock.Mock())),
        mock.patch("atexit.register"),
    ):
        windows = importlib.import_module("xlwings._xlwindows")
        com_server = importlib.import_module("xlwings.com_server")
    # The wrappers that retry while Excel is busy have nothing to retry here.
    windows.COMRetryObjectWrapper = _same
    xw.engines.add(xw.Engine(impl=windows.engine))
    xw.func = xw.udfs.xlfunc
    return Server(com_server, importlib.import_module(ENTRY))


def _stand_in_for_pywin32():
    for name in PYWIN32.split():
        sys.modules[name] = mock.MagicMock(name=name, __file__=name)
        parent, _, child = name.rpartition(".")
        if parent.startswith("win32"):
            setattr(sys.modules[parent], child, sys.modules[name])
    sys.modules["pywintypes"].TimeType = datetime
    sys.modules["win32timezone"].TimeZoneInfo.utc.return_value = UTC
    sys.modules["win32com.client"].Dispatch = _same
    sys.modules["win32com.server.util"].unwrap.side_effect = TypeError
