"""Run Windows programs in a fresh Wine prefix, as a user whose name is awkward."""

import os
import re
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

USER = "Jörg van Müller"
_LIBRARIES = "mscoree,mshtml,winemenubuilder.exe,winedbg.exe,wbemprox=;ucrtbase=n,b"
_SECONDS = 300


class Wine:
    def __init__(self, prefix: Path) -> None:
        self.prefix, self.home = prefix, prefix / "drive_c/users" / USER
        own = {"WINEPREFIX": str(prefix), "WINEDLLOVERRIDES": _LIBRARIES, "WINEDEBUG": "-all"}
        # Without a home of its own, Wine would link Documents to the real one.
        user = {"USER": USER, "LANG": "C.UTF-8", "HOME": str(prefix.parent)}
        self.environment = {"PATH": os.environ["PATH"], **own, **user}

    def run(
        self, *command: str | Path, cwd: Path | None = None, seconds: int = _SECONDS, **more: str
    ) -> "subprocess.CompletedProcess[str]":
        """Wine's own services would keep a pipe open, so the output passes through `cat`."""
        with tempfile.TemporaryFile() as log:
            pipe = subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=log)
            done = subprocess.run(
                ["wine", *command],
                cwd=cwd or self.prefix.parent,
                env=self.environment | more,
                input=b"",
                stdout=pipe.stdin,
                stderr=subprocess.STDOUT,
                timeout=seconds,
            )
            try:
                pipe.communicate(timeout=1)
            except subprocess.TimeoutExpired:
                pipe.kill()
                pipe.wait()
            log.seek(0)
            printed = log.read().decode(errors="replace")
        return subprocess.CompletedProcess(command, done.returncode, printed)

    def start(self, *command: str | Path) -> "subprocess.Popen[bytes]":
        quiet = subprocess.DEVNULL
        return subprocess.Popen(
            ["wine", *command], env=self.environment, stdin=quiet, stdout=quiet, stderr=quiet
        )

    def tell_server(self, order: str) -> None:
        subprocess.run(["wineserver", order], env=self.environment, check=False)

    def registry(self, key: str) -> str | None:
        """Return the text under a key of the user's, or None if there is no such key."""
        file = self.prefix.parent / "key.reg"
        if self.run("reg", "export", f"HKCU\\{key}", spelt(file), "/y").returncode:
            return None
        return re.sub(r"\\(.)", r"\1", file.read_text("utf-16"))


def spelt(path: Path) -> str:
    """Return a path of this system as programs in Wine know it."""
    return "Z:" + str(path.resolve()).replace("/", "\\")


@contextmanager
def fresh_wine() -> Iterator[Wine]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        wine = Wine(Path(folder, "prefix"))
        wine.prefix.mkdir()
        try:
            wine.run("wineboot", "--init")
            wine.run("winecfg", "-v", "win10")
            # This driver lets a program have windows where there is no screen.
            wine.run("reg", "add", r"HKCU\Software\Wine\Drivers", "/v", "Graphics", "/d", "null")
            # It takes a whole restart to load the driver and keep the services that COM needs.
            for order in ("--kill", "--wait", "--persistent"):
                wine.tell_server(order)
            wine.run("wineboot")
            yield wine
        finally:
            wine.tell_server("--kill")
