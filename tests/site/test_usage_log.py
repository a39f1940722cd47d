from tests.site.sites import log
from tests.tables.books import rows_in
from xlmaint.site.usage_log import UsageLog


def test_holds_all_of_the_records_it_was_made_of():
    rows = log("reading", (-2.25, 5), (-1, 0, True)) + log("factor", (3, 0.5), meter="Fan")
    assert rows_in(UsageLog.of(rows)) == rows
