"""Build dist/xlmaint-setup.exe, with a Python of its own: `python -m installer.build`.

It needs micromamba, makensis and the extra `installer`, on any system.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from email import message_from_bytes
from pathlib import Path

from installer.manual import write_manual
from xlmaint import __version__

ROOT = Path(__file__).parents[1]
PYTHON = "3.12"
_LICENCE = re.compile(r"(?i)licen[cs]e|copying|notice")
_UNUSED = (
    *("bin", "conda-meta", "etc", "include", "libs", "share", "Scripts", "Tools"),
    *("Lib/ensurepip", "Lib/idlelib", "Lib/lib2to3", "Lib/turtledemo", "Lib/test", "Library"),
    *("Lib/site-packages/bin", "Lib/site-packages/pythonwin", "Lib/site-packages/xlwings/pro"),
    *("Lib/site-packages/*/**/tests", "**/__pycache__", "**/*.pdb", "**/*.pyi", "**/*.chm"),
    *("DLLs/_test*", "Lib/site-packages/xlwings/xlwingslib*"),
)


def add_packages(folder: Path, *wanted: str | Path) -> None:
    """Unpack packages for Windows. pip would judge their markers by this system instead."""
    target = ["--python-platform", "x86_64-pc-windows-msvc", "--python-version", PYTHON]
    uv = [sys.executable, "-m", "uv", "pip", "install", "--quiet", "--native-tls"]
    _run(*uv, *target, "--link-mode", "copy", "--target", folder, *wanted)


def build(out: Path, *, quick: bool = False) -> Path:
    with tempfile.TemporaryDirectory() as scratch:
        files, python = Path(scratch, "files"), Path(scratch, "files", "python")
        conda = ["micromamba", "create", "--quiet", "--yes", "--always-copy", "--no-pyc"]
        _run(*conda, "-p", python, "--platform", "win-64", "-c", "conda-forge", f"python={PYTHON}")
        licences = [*_conda_licences(python)]
        _do_without_conda(python)
        _run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", scratch, ROOT)
        add_packages(python / "Lib/site-packages", *Path(scratch).glob("*.whl"))
        licences += _wheel_licences(python / "Lib/site-packages")
        (files / "licences.txt").write_text("\n".join(licences), "utf-8-sig", newline="\r\n")
        for pattern in _UNUSED:
            _remove(*python.glob(pattern))
        write_manual(ROOT, files / "xlmaint-manual")
        out.parent.mkdir(parents=True, exist_ok=True)
        defined = {"VERSION": __version__, "FILES": files, "OUT": out.resolve()}
        defined["COMPRESSOR"] = "zlib" if quick else "lzma"
        script = Path(__file__).with_name("xlmaint.nsi")
        _run("makensis", "-V2", "-WX", *(f"-D{k}={v}" for k, v in defined.items()), script)
    return out


def _do_without_conda(python: Path) -> None:
    """Put the libraries where Python finds them unactivated, and take out pip and its kin."""
    for library in (python / "Library/bin").glob("*.dll"):
        if not (python / library.name).exists():
            shutil.copy(library, python / "DLLs")
    for scripts in ("tcl8", "tcl8.6", "tk8.6"):
        shutil.copytree(python / "Library/lib" / scripts, python / "tcl" / scripts)
    # Outside Windows, micromamba unpacks pure packages into a second folder that differs by case.
    _remove(*(each for each in python.iterdir() if each.name == "lib"))
    _remove(*(python / "Lib/site-packages").iterdir())


def _conda_licences(python: Path) -> Iterator[str]:
    for record in sorted((python / "conda-meta").glob("*.json")):
        package = json.loads(record.read_text("utf-8"))
        if not package.get("noarch") and package["files"]:
            texts = sorted(Path(package["extracted_package_dir"], "info/licenses").rglob("*"))
            yield _licence(package["name"], package["version"], package.get("license"), texts)


def _wheel_licences(packages: Path) -> Iterator[str]:
    for folder in sorted(packages.glob("*.dist-info")):
        about = message_from_bytes((folder / "METADATA").read_bytes())
        listed = (line.split(",")[0] for line in (folder / "RECORD").read_text("utf-8").split("\n"))
        texts = [packages / name for name in listed if _LICENCE.search(name) and ".py" not in name]
        kind = about["License-Expression"] or about["License"]
        yield _licence(about["Name"], about["Version"], kind, texts)


def _licence(name: str, version: str, kind: str | None, files: list[Path]) -> str:
    texts = [each.read_text("utf-8", "replace") for each in files if each.is_file()]
    if not (texts or kind):
        raise SystemExit(f"{name} has no licence to pass on.")
    return "\n\n".join(["=" * 79, f"{name} {version}", *(texts or [str(kind)])])


def _remove(*paths: Path) -> None:
    for path in paths:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink(missing_ok=True)


def _run(program: str, *arguments: str | Path) -> None:
    if not shutil.which(program):
        raise SystemExit(f"Building the installer needs {program}.")
    done = subprocess.run([program, *arguments], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stdout + done.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="compress less, for a test")
    built = build(ROOT / "dist" / "xlmaint-setup.exe", quick=parser.parse_args().quick)
    print(f"{built}: {built.stat().st_size / 1e6:.0f} MB")


if __name__ == "__main__":
    main()
