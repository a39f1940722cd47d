"""Check the shared set-ups, the crews, and the names that refer to them."""

from collections.abc import Iterator
from datetime import date
from functools import partial
from itertools import pairwise

import numpy as np

from xlmaint.limits import LONGEST_JOB
from xlmaint.problems import Place, Problem, note
from xlmaint.site.checks.components import name_key
from xlmaint.site.checks.context import Context
from xlmaint.wording import Speller, listed, quote

_at = partial(Place, "components")


def check_setups(context: Context) -> Iterator[Problem]:
    """Find set-ups of one name or for unknown work, and jobs that never seem to end."""
    needs, first = context.needs, dict[str, int]()
    speller = Speller(needs.named)
    for position, setup in enumerate(context.records.setups):
        place = partial(Place, "setups", position)
        if (earlier := first.setdefault(name_key(setup.name), position)) != position:
            cause, also = (
                f"Two set-ups are called {quote(setup.name)}.",
                Place("setups", earlier, "name"),
            )
            yield Problem(place("name"), cause, "Give each a name of its own.", also=(also,))
        for name in (each for each in setup.for_ if each not in needs.named):
            yield Problem(
                place("for_"),
                f"No component, type or system is called {quote(name)}.{speller.hint(name)}",
                "Use names from Components, or leave For blank for the whole site.",
            )
    for position, component in context.in_service:
        if component.duration and needs.lengths[position] > LONGEST_JOB:
            cause = f"{quote(component.name)} would take over {LONGEST_JOB} working days."
            yield Problem(_at(position, "duration"), cause, "Check Duration and Hours per day.")
    stopping = {each.system for _, each in context.in_service if each.duration}
    priced = [name for name in context.systems if context.records.settings_of(name).downtime_cost]
    if priced and stopping.isdisjoint(priced):
        cause = "Downtime cost counts for nothing, as no component that it is for has a Duration."
        yield note(Place("settings", priced[0], "downtime_cost"), cause, "Fill in Duration.")


def check_setup_names(context: Context) -> Iterator[Problem]:
    """Find opportunities and overrides that name an unknown shared set-up."""
    site, known = context.records, context.needs.setup_number
    named = [
        (Place("opportunities", at, "pays_for"), name)
        for at, each in enumerate(site.opportunities)
        for name in each.pays_for
    ]
    named += [
        (Place("overrides", at, "shared_setup"), each.shared_setup)
        for at, each in enumerate(site.overrides)
        if each.shared_setup
    ]
    for place, name in named:
        if name not in known and not context.is_flawed("setups", "name"):
            cause = f"No shared set-up is called {quote(name)}.{Speller(known).hint(name)}"
            yield Problem(place, cause, "Correct the name, or add it to Set-ups.")
    for at, each in enumerate(site.overrides):
        if each.shared_setup and each.rule == "set-up cost" and each.system:
            cause = "A shared set-up has one cost for all systems."
            yield Problem(Place("overrides", at, "system"), cause, "Clear System.")


def check_crews(context: Context) -> Iterator[Problem]:
    """Find rows that end before they begin, or give one trade's hours twice for the same days."""
    spans = []
    for position, crew in enumerate(context.records.crews):
        first, last = (crew.date or date.min).toordinal(), (crew.until or date.max).toordinal()
        if last < first:
            cause = f"Until ({quote(crew.until)}) is before Date ({quote(crew.date)})."
            yield Problem(Place("crews", position, "until"), cause, "Correct one of the two.")
        spans.append(
            ((crew.trade or "", crew.per, bool(crew.date or crew.until)), first, last, position)
        )
    for (kind, _, last, one), (other_kind, first, _, other) in pairwise(sorted(spans)):
        if kind == other_kind and first <= last:
            yield Problem(
                Place("crews", other, "hours"),
                f"The hours of {quote(kind[0]) if kind[0] else 'all work'} per {kind[1]} are given "
                "twice for the same days.",
                "Give all of a trade's hours in one row. Another row needs dates of its own.",
                also=(Place("crews", one, "hours"),),
            )


def check_trades(context: Context) -> Iterator[Problem]:
    """Find trades that Crews lacks, and work of unknown hours or too long for any period."""
    crews, hours = context.records.crews, context.families.net_hours
    known = dict.fromkeys(filter(None, (each.trade for each in crews)))
    speller, unfit = Speller(known), []
    for position, component in context.in_service:
        its = [each for each in crews if each.trade in (None, "", component.trade)]
        if known and component.trade and component.trade not in known:
            yield Problem(
                _at(position, "trade"),
                f"Crews has no trade {quote(component.trade)}.{speller.hint(component.trade)}",
                f"Give {listed([*known], 'or')}, or add its hours to Crews.",
            )
        elif its and np.isnan(hours[position]):
            cause = f"Crews limits the hours of {quote(component.name)}, but it has no Hours."
            yield Problem(_at(position, "hours"), cause, "Fill in its hours; 0 is allowed.")
        elif its and not any(each.date or each.until for each in its):
            a_day = hours[position] / context.needs.lengths[position]
            unfit += [position] * any(a_day > each.hours + 1e-9 for each in its)
    yield from context.note_on(
        unfit,
        "hours",
        "The crew never has the hours for {}, so only a limit or a pin can bring a visit.",
        "Give a Duration that spreads the work over several days, or more hours in Crews.",
    )
    if known and all(each.trade for each in crews):
        yield from context.note_on(
            [at for at, each in context.in_service if not each.trade and hours[at] > 0],
            "trade",
            "Trade is blank for {}, so no crew's hours are booked for that work.",
            "Fill in Trade.",
        )
