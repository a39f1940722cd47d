"""Say why a visit is planned on its date, in a sentence with its figure."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

import numpy as np

from xlmaint.planning.scheduling.rules import Blackout, Crew, Demand, Roster, WorkingDays
from xlmaint.results.schedules import Activity
from xlmaint.site.replanning.causes import Cause
from xlmaint.site.replanning.totals import Totals
from xlmaint.wording import counted, day_and_month, figure, label

_FROZEN = "Frozen days"
_WEEK = 7
"""A closed day explains a visit with others only if that is within so many days of it."""
_CLOSED = {"blackout": "due in a blackout", _FROZEN: "due on a frozen day"}


@dataclass(frozen=True)
class Reasons:
    """These are the reasons for the visits of one occasion. Each has `others` beside it.

    `discount` is how much less than usual its set-up costs.
    """

    totals: Totals
    planned: date
    opportunity: str | None
    others: int
    discount: float

    def of(self, visit: Activity, cause: Cause) -> str:
        """Explain a visit that is due for this cause."""
        today = self.totals.book.system.clock.today
        if visit.due_date is None and visit.part_of:
            return f"Part of {visit.part_of}{self._move(visit)}"
        if visit.due_date is None:
            rule = self._rule(visit, cause) or "worth doing then"
            return f"Not due by age, but {rule}{self._move(visit)}"
        parts = [f"part of {visit.part_of}"] if visit.part_of else []
        if visit.overdue:
            late = (today - visit.due_date).days
            parts.append(f"overdue by {counted(late, 'day')}" if late else "due now")
        parts += filter(None, [self._cause(visit, cause)])
        if not visit.part_of:
            parts.append(self._timing(visit, max(visit.due_date, today), cause))
        text = "; ".join(parts)
        return text[0].upper() + text[1:] + self._move(visit)

    def _timing(self, visit: Activity, due: date, cause: Cause) -> str:
        rule = self._rule(visit, cause)
        gains = self.others or self.opportunity is not None
        saves = f": saves {_amount(visit.saves)}" if gains and visit.saves else ""
        if self.discount > 0 and not gains:
            saves = f": costs {_amount(visit.penalty)}, saves {_amount(self.discount)}"
        if not (days := (self.planned - due).days):
            on_time = "planned for today" if visit.overdue else "on its due date"
            return f"{on_time}{self._company()}{saves}"
        span = counted(abs(days), "day")
        way = f"waits {span}" if visit.overdue else f"{span} {'late' if days > 0 else 'early'}"
        amount = saves if saves and not rule else f": costs {_amount(visit.penalty)}"
        if visit.saves == 0 and cause.in_full and self.totals.objective is not None:
            # The move has a price on its own, which the dates around it make up for.
            amount = ": costs no more"
        return f"{way} {self._purpose(visit, rule)}{amount}"

    def _cause(self, visit: Activity, cause: Cause) -> str:
        if cause.limit == "max_use" and visit.due_reading is not None:
            reading = f" at reading {figure(visit.due_reading)}"
        else:
            reading = "" if cause.reading is None else f" at about reading {figure(cause.reading)}"
        if cause.limit is None:
            return f"due by the cost of its wear{reading}" * cause.in_full
        if not visit.overdue:
            return f"due by its {label(cause.limit)}{reading}"
        system = self.totals.book.system
        settings = system.site.records.settings_of(
            system.components[system.index_of[visit.component]].system
        )
        margin = cause.limit == "max_use" and settings.use_margin > 0
        return f"{label(cause.limit)} has run out{reading}" + ", counting the Use margin" * margin

    def _company(self) -> str:
        if self.opportunity is not None:
            return f", at {self.opportunity or 'the opportunity'}"
        return f", with {counted(self.others, 'other visit')}" if self.others else ""

    def _purpose(self, visit: Activity, rule: str | None) -> str:
        if rule:
            return f"as it is {rule}"
        if self.opportunity is not None:
            return (
                f"to use {self.opportunity or 'the opportunity'} on {day_and_month(self.planned)}"
            )
        if self.others:
            return f"to share the occasion of {day_and_month(self.planned)}"
        if self.discount > 0:
            return "for a cheaper set-up"
        system = self.totals.book.system
        if system.components[system.index_of[visit.component]].includes:
            return "to go with the jobs that it includes"
        return "to fit the crew's hours" if self._crew_binds else self.totals.policy.motive

    def _move(self, visit: Activity) -> str:
        """Say why a policy that holds on to the last schedule's dates has let go of this one."""
        saving, before = self.totals.undated.moves_save, visit.previous_date
        if before is None or before == self.planned or self.totals.objective is None:
            return ""
        if before < self.totals.book.system.clock.today:
            return ". Moved as its date has passed"
        return (
            f". Moved as the new dates save {_amount(saving)}" if saving else ". Moved for a rule"
        )

    def _rule(self, visit: Activity, cause: Cause) -> str | None:
        """Return what keeps a visit from its due date, worded to follow "it is"."""
        book, clock = self.totals.book, self.totals.book.system.clock
        index, day = book.system.index_of[visit.component], clock.day_of(self.planned)
        wish = max(clock.day_of(visit.due_date), 0) if visit.due_date else math.inf
        found = {4: "held by its Min interval"} if cause.held_back and day > wish else {}
        for rule, origin in book.origins.items():
            match rule:
                case Demand(first, last, who) if who[index] and first <= day <= last:
                    if origin.kind != "not after":
                        found[0] = "frozen" if origin.kind == _FROZEN else "pinned"
                    elif wish > last and visit.visit == 1:
                        found[1] = (
                            f"not allowed after {day_and_month(clock.today + timedelta(last))}"
                        )
                case Blackout(first, last, who) if who[index] and first <= wish <= last:
                    if self.others and not first - _WEEK <= day <= last + _WEEK:
                        continue
                    start = day_and_month(clock.today + timedelta(min(last + 1, day)))
                    found[2] = _CLOSED.get(origin.kind) or f"not allowed before {start}"
                case WorkingDays(_, holidays) if not self.others and abs(day - wish) < _WEEK:
                    if replace(book.rules, every=(rule,)).closed(np.array([wish]))[0, index]:
                        found[3] = "due on a public holiday" if holidays else "due on a day off"
        return found[min(found)] if found else None

    @cached_property
    def _crew_binds(self) -> bool:
        return any(isinstance(each, Crew | Roster) for each in self.totals.undated.heeded)


def _amount(cost: float) -> str:
    """Show a cost as a whole number, or two digits of a small one."""
    if cost < 5e-5:
        return "0"
    return f"{cost:,.{max(1 - math.floor(math.log10(cost)), 0)}f}"
