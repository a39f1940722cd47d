"""Computers of each platform, inside a test's own folder."""

import sys
from pathlib import Path

from xlmaint.excel.computer import Computer
from xlmaint.excel.installation import install_steps


def computer(home, platform, registry=None, **changes):
    values = {
        "python": Path(sys.executable),
        "roaming": home / "AppData/Roaming",
        "registry": lambda key, name: (registry or {}).get(f"{key}\\{name}"),
    }
    made = Computer(platform, home, **values | changes)
    if platform == "darwin":
        made.mac_excel_home.mkdir(parents=True, exist_ok=True)
    return made


def carry_out(steps):
    for step in steps:
        step.run()


def installed(home, platform, registry=None, xlwings=True, **changes):
    made = computer(home, platform, registry, **changes)
    carry_out(install_steps(made, xlwings=xlwings))
    return made


def files_in(home):
    return {p.relative_to(home).as_posix(): p.read_bytes() for p in home.rglob("*") if p.is_file()}
