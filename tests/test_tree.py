"""The tree keeps its shape: no import circle, one file of each name, and the glossary's words."""

import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

ROOT = Path(__file__).parents[1]
SOURCE = [path for path in (ROOT / "xlmaint").rglob("*.py") if not path.stem.startswith("__")]


def test_no_files_import_each_other_in_a_circle():
    graph = grimp.build_graph("xlmaint", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) > len(SOURCE)


def test_no_two_files_have_one_name():
    assert [name for name, count in Counter(p.name for p in SOURCE).items() if count > 1] == []


def test_each_test_file_lies_where_its_source_does():
    folders = {path.parent.relative_to(ROOT / "tests") for path in ROOT.glob("tests/**/test_*.py")}
    strays = {str(each) for each in folders if not (ROOT / "xlmaint" / each).is_dir()}
    assert strays == {"compatibility", "exports", "windows", "workbook_templates"}


def test_no_class_has_a_name_that_the_glossary_rules_out():
    glossary = (ROOT / "docs/glossary.md").read_text(encoding="utf-8")
    cells = re.findall(r"\| ([a-z, ]+) \|$", glossary, re.MULTILINE)
    ruled_out = {word.capitalize() for cell in cells for word in cell.split(", ")}
    assert {"Opening", "Subject", "Draft"} <= ruled_out
    text = "".join(path.read_text(encoding="utf-8") for path in SOURCE)
    names = " ".join(re.findall(r"^class (\w+)", text, re.MULTILINE))
    assert ruled_out.isdisjoint(re.findall(r"[A-Z][a-z]+", names))
