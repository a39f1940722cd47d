"""Show an errand in Tk's windows: `pythonw -m xlmaint.desktop replan Site.xlsx`."""

import os
import sys
import tkinter as tk
import webbrowser
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from tkinter import filedialog, messagebox, ttk

from xlmaint.desktop import errands
from xlmaint.desktop.errands import Result
from xlmaint.planning.progress import Progress

_SECONDS_A_FRAME = 0.05
_KINDS = [("Workbook with buttons", "*.xlsm"), ("Workbook without macros", "*.xlsx")]


class _CancelledError(BaseException):
    """The planner has closed the window. This passes `except Exception`, as Ctrl+C does."""


class Windows:
    """These are a small window with a progress bar, and the system's own dialogs."""

    def __init__(self) -> None:
        self._root = tk.Tk()
        self._root.withdraw()
        self._root.resizable(width=False, height=False)
        self._root.protocol("WM_DELETE_WINDOW", self._cancel)
        self._label = ttk.Label(self._root)
        self._bar = ttk.Progressbar(self._root, length=380, maximum=1.0)
        self._label.pack(padx=20, pady=(18, 6), anchor="w")
        self._bar.pack(padx=20, pady=(0, 22))
        self._news, self._is_cancelled = ("Starting", 0.0), False

    def wait_for(self, title: str, work: Callable[[Progress], Result]) -> Result:
        """Do the work in a thread of its own, so that the window keeps responding."""
        self._root.title(f"{title} - xlmaint")
        self._root.eval("tk::PlaceWindow . center")
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(work, self._report)
            while wait([future], _SECONDS_A_FRAME).not_done:
                self._label["text"], self._bar["value"] = self._news
                self._root.update()
        self._root.withdraw()
        return future.result()

    def tell(self, text: str, *, is_fault: bool = False) -> None:
        """Show a message box."""
        (messagebox.showerror if is_fault else messagebox.showinfo)("xlmaint", text)

    def ask_for_a_name(self, suggested: str) -> Path | None:
        """Show the Save As dialog."""
        name = filedialog.asksaveasfilename(
            initialfile=suggested, defaultextension=".xlsm", filetypes=_KINDS
        )
        return Path(name) if name else None

    def open(self, path: Path) -> None:
        """Open a file in its own program, or say where it is if it has none."""
        try:
            if sys.platform == "win32":
                os.startfile(path)
            else:
                webbrowser.open(path.resolve().as_uri())
        except OSError:
            self.tell(f"{path} is ready, but no program could be started to open it.")

    def _cancel(self) -> None:
        self._is_cancelled = True

    def _report(self, task: str, share: float) -> None:
        if self._is_cancelled:
            raise _CancelledError
        self._news = task, share


if __name__ == "__main__":
    try:
        sys.exit(errands.run(Windows(), *sys.argv[1:]))
    except _CancelledError:
        sys.exit(130)
