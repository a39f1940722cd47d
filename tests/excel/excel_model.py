"""A workbook's VBA in pyopenvba's interpreter, which follows Excel where LibreOffice does not.

The interpreter reaches no disk and no add-in, so XlmaintSystem and the add-in are stand-ins.
So is what it lacks of Excel, which behaves here as Excel is reported to.
"""

import re

from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._values import error

from tests.excel.xlwings_server import ENTRY
from workbook_templates.vba_project import module_sources
from xlmaint.excel.dispatch import answer

SYSTEM = """
Private disk As Object
Public Sub Attach(ByVal it As Object): Set disk = it: End Sub
Public Function PrivateFolder() As String: PrivateFolder = "": End Function
Public Function ReadText(ByVal path As String) As String: ReadText = disk.Load(path): End Function
Public Sub WriteText(ByVal path As String, text As String): disk.Store path, text: End Sub
Public Sub RemoveFile(ByVal path As String): End Sub
Public Sub StartProgram(ByVal commandLine As String): disk.Start commandLine: End Sub
"""


class UnhandledError(Exception):
    """An error inside a target of Application.Run reaches no handler of the caller's."""


class Toolbar(VBAObject):
    """Stands for CommandBars("Standard"), and for its first control."""

    is_enabled = True

    @method
    def controls(self, number):
        return self

    @member
    def enabled(self):
        return self.is_enabled


class Disk(VBAObject):
    """The private folder, with a resident that answers once it has been started."""

    def __init__(self):
        self.files = {"python.txt": "python\tspython -m resident\tn5"}
        self.started = []
        self.requests = []
        self.is_ready = lambda: "running.txt" in self.files

    @method
    def load(self, path):
        request = self.files.get(path.replace(".reply", ".request"))
        if path.endswith(".reply") and self.is_ready():
            self.requests.append(request)
            return answer(request)
        if path.endswith(".progress"):
            return "progress\tsHalf way\tn1"
        return self.files.get(path, "")

    @method
    def store(self, path, text):
        self.files[path] = text

    @method
    def start(self, command):
        self.started.append(command)
        self.files["running.txt"] = "1"


class XLPy(VBAObject):
    """Stands between VBA and xlwings' server, as COM does."""

    def __init__(self, server):
        self.server = server
        self.called = []

    @method
    def calludf(self, module, name, arguments, workbook):
        assert module == ENTRY
        self.called.append(name)
        try:
            return self.server.call(name, *arguments.elements())
        except Exception as raised:
            raise error(440, str(raised)) from raised


class ExcelModel:
    """`xlwings` is the add-in's server, which formulas are to use. Without it, it is not open."""

    def __init__(self, path, monkeypatch, *, mac=False, xlwings=None, date1904=False):
        self.app = ExcelApplication.open(path, with_vba=False)
        self.disk, self.xlpy, self.help = Disk(), XLPy(xlwings), {}
        self.toolbar, self.settings, self.log = Toolbar(), {"Interactive": True}, []
        self.python_starts = True
        self._add_members(monkeypatch, mac, date1904)
        if xlwings:
            self.disk.files["python.txt"] += "\nroute\tsxlwings"
            book = self.app.workbook
            self.app.add_workbook().name = "xlwings.xlam"
            self.app.activate_workbook(book)
        for name, source in (module_sources() | {"XlmaintSystem": SYSTEM}).items():
            # The interpreter does not know a module's name before a dot, or a procedure's help.
            source = re.sub(r"\bXlmaint\w+\.(?=[A-Z])|(?m:^Attribute .*\n)", "", source)
            self.app.add_module(source.replace("DoEvents", "Application.TakeMessages"), name=name)
        self.app.run("Attach", self.disk)

    def press(self, macro):
        self.app.run(macro)
        return self.app.run("XlmaintOutcome")

    def evaluate(self, call):
        """A formula's result. In `call`, R("Sheet!A1") is a range."""
        return self.app.evaluate(call.replace("R(", "Application.Range("))

    def _add_members(self, monkeypatch, mac, date1904):
        """What Excel has and the interpreter lacks."""
        system = "Macintosh (Intel) Version 14.5" if mac else "Windows (64-bit) NT 10.00"
        options = ("Macro", "Description", "Category", "ArgumentDescriptions")
        for owner, spec in (
            (Application, _constant("PathSeparator", "/" if mac else "\\")),
            (Application, _constant("Visible", True)),
            (Application, _constant("OperatingSystem", system)),
            (Application, self._setting("EnableCancelKey")),
            (Application, self._setting("Interactive")),
            (Application, self._logged("Wait")),
            (Application, self._logged("TakeMessages")),
            (Application, self._logged("Volatile")),
            (
                Application,
                MemberSpec("CommandBars", "method", lambda *_: self.toolbar, varargs=True),
            ),
            (Range, self._refused_in_part_of_a_merge("ClearContents")),
            (Application, MemberSpec("Run", "method", self._run, varargs=True)),
            (Application, MemberSpec("MacroOptions", "method", self._help, parameters=options)),
            (Workbook, _constant("Date1904", date1904)),
        ):
            monkeypatch.setitem(owner._vba_members, spec.name.lower(), spec)

    def _setting(self, name):
        return MemberSpec(name, "property", setter=lambda _, to: self.settings.update({name: to}))

    def _logged(self, name):
        def log(_, *arguments):
            self.log.append((name, arguments, dict(self.settings)))

        return MemberSpec(name, "method", log, varargs=True)

    def _refused_in_part_of_a_merge(self, name):
        spec = Range._vba_members[name.lower()]

        def clear(area):
            self.log.append((name, (), dict(self.settings)))
            if area.vba_get("MergeCells") is not False:
                raise error(1004, "We can't do that to a merged cell.")
            return spec.getter(area)

        return MemberSpec(name, "method", clear)

    def _run(self, application, macro, *arguments):
        if not self.python_starts:
            raise UnhandledError
        if macro == "xlwings.xlam!XLPy":
            return self.xlpy
        assert macro == "xlwings.xlam!RunPython"
        return self.disk.start(*arguments)

    def _help(self, application, macro, description, category, helps):
        self.help[macro.rpartition("!")[2]] = (description, list(helps.elements()))


def _constant(name, value):
    return MemberSpec(name, "property", lambda _: value)
