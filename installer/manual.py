"""Turn the README and the manual into web pages, which Windows can show without a network."""

import html
import re
import shutil
from pathlib import Path

from markdown_it import MarkdownIt

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>{title}</title>
<style>
body {{ font: 16px/1.5 "Segoe UI", sans-serif; max-width: 58em; margin: 2em auto; padding: 0 1em }}
h1, h2, h3 {{ color: #17324d }} img {{ max-width: 100% }} table {{ border-collapse: collapse }}
th, td {{ border-bottom: 1px solid #d5dce4; padding: .3em .7em; text-align: left }}
pre {{ background: #f3f6f9; padding: .8em; overflow-x: auto }}
</style>
<p><a href="{home}">xlmaint manual</a></p>
{body}</html>
"""


def write_manual(root: Path, folder: Path) -> None:
    shutil.copytree(root / "docs/images", folder / "docs/images")
    shutil.copy(root / "LICENSE", folder / "LICENSE.txt")
    for page in (*root.glob("*.md"), *root.glob("docs/*.md")):
        text, place = page.read_text("utf-8"), page.relative_to(root).with_suffix(".html")
        body = MarkdownIt().enable("table").render(text)
        body = re.sub(r'(href="[^":]*)\.md\b', r"\1.html", body).replace(
            '"LICENSE"', '"LICENSE.txt"'
        )
        body = re.sub(r"<(h\d)>(.*?)</\1>", _with_anchor, body)
        title = html.escape(text.partition("\n")[0].lstrip("# "))
        home = "../" * (len(place.parts) - 1) + "README.html"
        (folder / place).write_text(_PAGE.format(title=title, home=home, body=body), "utf-8")


def _with_anchor(heading: re.Match[str]) -> str:
    """Name a heading as GitHub does, since the links go by that."""
    words = html.unescape(re.sub(r"<.*?>", "", heading[2])).lower()
    anchor = re.sub(r"[^\w -]", "", words).replace(" ", "-")
    return f'<{heading[1]} id="{anchor}">{heading[2]}</{heading[1]}>'
