"""Say why a visit is planned on its date, in a sentence with its figure."""

import math
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from xlmaint.planning.scheduling.rules import Blackout, Demand, WorkingDays
from xlmaint.results.schedules import Activity
from xlmaint.site.replanning.totals import Totals
from xlmaint.wording import counted, day_and_month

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

    def of(self, visit: Activity, *, by_limit: bool) -> str:
        """Explain a visit, which may be due `by_limit` and not by its age."""
        rule, today = self._rule(visit), self.totals.book.system.clock.today
        gains = self.others or self.opportunity is not None
        saves = f": saves {_amount(visit.saves)}" if gains and visit.saves else ""
        if self.discount > 0 and not gains:
            saves = f": costs {_amount(visit.penalty)}, saves {_amount(self.discount)}"
        if visit.due_date is None:
            return f"Not due by age, but {rule or 'worth doing then'}{self._move(visit)}"
        parts = []
        if visit.overdue:
            late = (today - visit.due_date).days
            parts.append(f"overdue by {counted(late, 'day')}" if late else "due now")
        if by_limit:
            parts.append("Max interval has run out" if visit.overdue else "due by its Max interval")
        if days := (self.planned - max(visit.due_date, today)).days:
            span = counted(abs(days), "day")
            way = f"{span} {'late' if days > 0 else 'early'}"
            figure = saves if saves and not rule else f": costs {_amount(visit.penalty)}"
            parts.append(
                f"{f'waits {span}' if visit.overdue else way} {self._purpose(rule)}{figure}"
            )
        else:
            on_time = "planned for today" if visit.overdue else "on its due date"
            parts.append(f"{on_time}{self._company()}{saves}")
        text = "; ".join(parts)
        return text[0].upper() + text[1:] + self._move(visit)

    def _company(self) -> str:
        if self.opportunity is not None:
            return f", at {self.opportunity or 'the opportunity'}"
        return f", with {counted(self.others, 'other visit')}" if self.others else ""

    def _purpose(self, rule: str | None) -> str:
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

    def _rule(self, visit: Activity) -> str | None:
        """Return what keeps a visit from its due date, worded to follow "it is"."""
        book, clock = self.totals.book, self.totals.book.system.clock
        index, day = book.system.index_of[visit.component], clock.day_of(self.planned)
        wish = max(clock.day_of(visit.due_date), 0) if visit.due_date else math.inf
        found = {}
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
                case WorkingDays(week) if not self.others and abs(day - wish) < _WEEK:
                    found |= {} if week[int(wish) % 7] else {3: "due on a day off"}
        return found[min(found)] if found else None

    @cached_property
    def _crew_binds(self) -> bool:
        return self.totals.book.rules.crew in self.totals.undated.heeded


def _amount(cost: float) -> str:
    """Show a cost as a whole number, or two digits of a small one."""
    if cost < 5e-5:
        return "0"
    return f"{cost:,.{max(1 - math.floor(math.log10(cost)), 0)}f}"
