"""Check each opportunity and each override, taken alone."""

from collections.abc import Iterator, Sequence
from functools import partial

from xlmaint.problems import Place, Problem, note
from xlmaint.records import CAN_BE_MET, Opportunity, Override
from xlmaint.site.checks.context import Context
from xlmaint.site.spans import span_of
from xlmaint.wording import counted, label, quote

_NEEDS = {"set-up cost": ("value",), "extra age": ("component", "value")}
_TAKES_NO = {
    "pin": ("until", "value", "repeat", "shared_setup"),
    "not before": ("until", "value", "repeat", "shared_setup"),
    "not after": ("until", "value", "repeat", "shared_setup"),
    "blackout": ("value", "met_on"),
    "set-up cost": ("component", "met_on"),
    "extra age": ("until", "met_on", "repeat", "shared_setup"),
}


def check_opportunities(context: Context) -> Iterator[Problem]:
    """Find opportunities with unknown names or impossible dates, and note those that are over."""
    today, past = context.clock.today, []
    for position, opportunity in enumerate(context.records.opportunities):
        if (
            context.clock.day_of(opportunity.until or opportunity.date) < 0
            and not opportunity.repeat
        ):
            past.append(Place("opportunities", position, "date"))
        yield from _period(context, "opportunities", position, opportunity)
        yield from _scope(context, "opportunities", position, opportunity, opportunity.components)
    if past:
        yield note(
            past[0],
            f"Ignored, as in the past (today is {today}): {counted(len(past), 'row')} of "
            "Opportunities.",
            "",
            *past[1:4],
        )


def check_overrides(context: Context) -> Iterator[Problem]:
    """Find overrides with unknown names or the wrong fields, and note spent extra ages."""
    for position, override in enumerate(context.records.overrides):
        if override.met_on and override.rule in CAN_BE_MET:
            continue
        names = [override.component] if override.component else []
        yield from _scope(context, "overrides", position, override, names)
        yield from _fields(context, position, override)
    service = context.service
    for component in context.records.components:
        for position in service.findings.get(component.name, ()):
            if not service.since_last_visit(
                component.name, context.records.overrides[position].date
            ):
                yield note(
                    Place("overrides", position, "date"),
                    f"This extra age no longer counts: {quote(component.name)} was maintained on "
                    "that day or since.",
                    "You can delete the row.",
                )


def _fields(context: Context, position: int, override: Override) -> Iterator[Problem]:
    at, rule = partial(Place, "overrides", position), override.rule
    for field in _NEEDS.get(rule, ()):
        if getattr(override, field) in (None, ""):
            cause = f"The rule {quote(rule)} needs a {label(field)}."
            yield Problem(at(field), cause, "Fill it in, or delete the row.")
    if rule == "pin" and not (override.component or override.system):
        cause = 'The rule "pin" needs a Component, or a System to pin all of it.'
        yield Problem(at("component"), cause, "Fill it in, or delete the row.")
    unused = _TAKES_NO.get(rule, ())
    for field in unused:
        given = getattr(override, field)
        if given not in (None, "") and not (field == "until" and given == override.date):
            cause = f"The rule {quote(rule)} takes no {label(field)}."
            yield Problem(at(field), cause, "Clear it, or choose another rule.")
    if "until" not in unused:
        yield from _period(context, "overrides", position, override)


def _period(
    context: Context, table: str, position: int, row: Opportunity | Override
) -> Iterator[Problem]:
    if row.until and row.until.toordinal() < row.date.toordinal():
        yield Problem(
            Place(table, position, "until"),
            f"Until ({quote(row.until)}) is before Date ({quote(row.date)}).",
            "Correct one of the two.",
        )
    if row.repeat is None:
        return
    every = span_of(row.repeat, context.clock).length * context.clock.days_per_unit
    if every < 1 - 1e-9:
        cause = "Nothing can repeat more often than once a day."
        yield Problem(Place(table, position, "repeat"), cause, "Give a Repeat such as weekly.")
    elif row.until and row.until.toordinal() - row.date.toordinal() >= every:
        yield Problem(
            Place(table, position, "until"),
            "From Date to Until is longer than the Repeat, so the periods would never end.",
            "Give the last day of the first period as Until. The repeats go on for ever.",
        )


def _scope(
    context: Context, table: str, position: int, row: Opportunity | Override, names: Sequence[str]
) -> Iterator[Problem]:
    place = Place(table, position, "component" if isinstance(row, Override) else "components")
    yield from context.unknown_system(Place(table, position, "system"), row.system)
    for name in names:
        yield from context.unknown_component(place, name)
        component = context.by_name.get(name)
        if component and row.system in context.systems and row.system not in ("", component.system):
            yield Problem(
                place,
                f"{quote(name)} is not in the system {quote(row.system)}.",
                "Correct one of the two, or leave System blank.",
            )
