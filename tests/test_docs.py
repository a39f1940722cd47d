"""The manual's examples run, its links lead somewhere, and its reference is current."""

import re
import shlex
import textwrap
from pathlib import Path

import pytest

from docs.make_reference import PAGE, reference
from xlmaint.cli import build_parser, main
from xlmaint.files.templates import template_bytes

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
# These change the computer or take minutes. Other tests run them; here they must only parse.
NOT_RUN = ("install", "uninstall", "doctor", "trial", "study")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def text_of(page):
    return page.read_text(encoding="utf-8")


def commands_in(page):
    lines = re.findall(r"^ *(?:py(?:thon)? -m )?xlmaint ([a-z]+\b.*)$", code_of(page), re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def code_of(page):
    return "\n".join(re.findall(r"```(?:sh|bat)\n.*?```|^    [^\n]+", text_of(page), re.S | re.M))


def programs_in(page):
    return [
        textwrap.dedent(code) for code in re.findall(r"```python\n(.*?)```", text_of(page), re.S)
    ]


@pytest.mark.parametrize("page", [*filter(commands_in, PAGES)], ids=lambda page: page.name)
def test_its_commands_run_in_order(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands = commands_in(page)
    made = {words[1] for words in commands if words[0] == "new"}
    for name in {"Site.xlsm", "Homemade.xlsx"} - made:
        Path(name).write_bytes(template_bytes("paper", macros=name.endswith("m")))
    for words in commands:
        if words[0] in NOT_RUN:
            assert build_parser().parse_args(words).run
        else:
            assert main(words) == 0, words


@pytest.mark.parametrize("page", [*filter(programs_in, PAGES)], ids=lambda page: page.name)
def test_its_python_runs_and_prints(page, capsys):
    names = {}
    for program in programs_in(page):
        exec(program, names)
    assert capsys.readouterr().out


@each_page
def test_its_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", text_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_shows_what_the_demo_prints(capsys):
    main(["demo", "--dry-run"])
    shown = re.search(r"```text\n(.*?)```", text_of(PAGES[0]), re.S)[1].splitlines()
    assert set(shown) - set(capsys.readouterr().out.splitlines()) == {"..."}


def test_the_reference_is_current():
    assert text_of(PAGE) == reference(), "run: python -m docs.make_reference"
