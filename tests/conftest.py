import re
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data beside the checkout."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("needs the outside data in ../shared, which is not part of the project")
    return folder


# Each of these files starts another program, or plans or writes at scale.
SLOW = re.compile(
    "test_(libreoffice|vba|installed_package|resident|nothing_lost|build|fingerprint|upgrade|study"
    "|simulation|done|limits|archive|result_sheets|estimation|random_rules|optimised|templates"
    "|conversion|docs|.*_command|block_replacement|optimum|adaptive_policy|reading|baselines"
    "|branch_and_bound|numbers|grouping|actions|site_reader|stale_values|rulebook|api|.*_exactly|whole_site|stopping|ties|own_columns"
    "|mailed_files|invariance|desktop|what_was_read)"
)


def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW.match(item.path.stem):
            item.add_marker(pytest.mark.slow)
    # With the quick files last, no core waits long for another at the end.
    items.sort(key=lambda item: not SLOW.match(item.path.stem))
