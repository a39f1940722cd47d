import functools
import shutil
import sys

import pytest

from tests.excel.computers import carry_out, installed
from tests.excel.office import Office
from xlmaint.excel.installation import uninstall_steps
from xlmaint.files.templates import template_bytes


@pytest.fixture(scope="session")
def office_in(tmp_path_factory):
    """LibreOffice in a locale, for a user of its own who has run `xlmaint install`."""
    started = []

    @functools.cache
    def start(locale):
        home = tmp_path_factory.mktemp("user") / "Jörg 泵"
        computer = installed(home, sys.platform)
        started.append((Office(home, locale), computer))
        return started[-1][0]

    yield start
    for office, computer in started:
        carry_out(uninstall_steps(computer))
        office.close()
        shutil.rmtree(office.home, ignore_errors=True)


@pytest.fixture
def office(office_in):
    return office_in("en-US")


@pytest.fixture
def open_book(tmp_path):
    """Opens a copy of a template, or these bytes, in an office."""
    opened = []

    def open_in(office, source="paper"):
        path = tmp_path / f"site {len(opened)}.xlsm"
        path.write_bytes(source if isinstance(source, bytes) else template_bytes(source, True))
        opened.append(office.open(path))
        return opened[-1]

    yield open_in
    for book in opened:
        book.close()
