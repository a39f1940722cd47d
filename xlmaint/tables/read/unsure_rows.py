"""Note each row of History whose unknown status decides a date."""

from collections.abc import Iterator

from xlmaint.problems import Place, Problem, note
from xlmaint.results.schedules import Schedule, next_visits
from xlmaint.site.service import Fact
from xlmaint.tables.read.site_reader import SiteReading
from xlmaint.tables.schema.extras import DONE, NOT_DONE
from xlmaint.wording import quote


def unsure_rows(reading: SiteReading, schedule: Schedule) -> Iterator[Problem]:
    """Yield a note for each last visit or retirement that only such a row gives."""
    table, service = reading.tables.get("history"), reading.checked.service
    if table is None or not table.unsure:
        return
    planned = next_visits(schedule)
    due = {c.component: c.due_date for system in schedule.systems for c in system.components}
    rows = zip(reading.site.history, table.rows, strict=True)
    sure = {(e.component, e.event, e.date.toordinal()) for e, r in rows if r not in table.unsure}

    def noted(fact: Fact, effect: str) -> Iterator[Problem]:
        match fact.place:
            case Place("history", int(at)) if (row := table.rows[at]) in table.unsure:
                event, (place, status) = reading.site.history[at], table.unsure[row]
                if (event.component, event.event, event.date.toordinal()) not in sure:
                    yield note(
                        place,
                        f"The Status {quote(status)} in row {table.grid.top + row + 1} is not "
                        f"known, and counts as done. So {effect}.",
                        f"On Mapping, say whether it means {DONE} or {NOT_DONE}.",
                    )

    for name, fact in service.last_visits.items():
        if name in due:
            dates = {"is due on": due[name], "is planned for": planned.get(name)}
            effects = "".join(f", and {words} {day}" for words, day in dates.items() if day)
            yield from noted(fact, f"{quote(name)} was last visited on {quote(fact.date)}{effects}")
    for name, fact in service.retirements.items():
        if service.is_retired(name):
            yield from noted(fact, f"{quote(name)} is retired since {quote(fact.date)}")
