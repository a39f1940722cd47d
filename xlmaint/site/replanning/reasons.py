"""Say why a visit is planned on its date, in a sentence with its figures."""

import math
from dataclasses import dataclass
from datetime import date, timedelta

from xlmaint.site.replanning.rulebook import FROZEN, Rulebook
from xlmaint.wording import counted


@dataclass(frozen=True)
class Reasons:
    """These are the reasons for the visits of one occasion, which each have `others` beside them.

    `saving` is the set-up that a visit would cost alone and does not cost here. `motive` explains
    a move for which nothing else accounts.
    """

    book: Rulebook
    planned: date
    opportunity: str | None
    others: int
    saving: float
    motive: str

    def of(
        self,
        index: int,
        number: int,
        due: date | None,
        penalty: float,
        *,
        overdue: bool,
        by_limit: bool,
    ) -> str:
        """Explain visit `number` to the component in row `index`, due perhaps `by_limit`."""
        rule, today = self._rule(index, number, due), self.book.system.clock.today
        if due is None:
            return f"Not due by age, but {rule or 'called for by a rule'}"
        parts = []
        if overdue:
            late = (today - due).days
            parts.append(f"overdue by {counted(late, 'day')}" if late else "due now")
        if by_limit:
            parts.append("Max interval has run out" if overdue else "due by its Max interval")
        if days := (self.planned - max(due, today)).days:
            span = counted(abs(days), "day")
            shift = f"waits {span}" if overdue else f"{span} {'late' if days > 0 else 'early'}"
            saves = f", saves {_amount(self.saving)}" if self.saving > 0 else ""
            parts.append(f"{shift} {self._purpose(rule)}: costs {_amount(penalty)}{saves}")
        else:
            parts.append(("planned for today" if overdue else "on its due date") + self._company())
        text = "; ".join(parts)
        return text[0].upper() + text[1:]

    def _company(self) -> str:
        text = f", with {counted(self.others, 'other visit')}" if self.others else ""
        if self.opportunity is not None:
            text = f", at {self.opportunity or 'the opportunity'}"
        return text + (f": saves {_amount(self.saving)}" if self.saving > 0 else "")

    def _purpose(self, rule: str | None) -> str:
        if rule:
            return f"as it is {rule}"
        if self.opportunity is not None:
            return f"to use {self.opportunity or 'the opportunity'} on {_day(self.planned)}"
        if self.others:
            return f"to share the occasion of {_day(self.planned)}"
        return "for a cheaper set-up" if self.saving > 0 else self.motive

    def _rule(self, index: int, number: int, due: date | None) -> str | None:
        """Return what keeps a visit from its due date, worded to follow "it is"."""
        book, clock = self.book, self.book.system.clock
        day, wish = clock.day_of(self.planned), max(clock.day_of(due), 0) if due else math.inf
        for limit in book.limits_by_visit.get((index, number), ()):
            if limit.first == limit.last:
                return "frozen" if limit.rule == FROZEN else "pinned"
            if wish < limit.first:
                return f"not allowed before {_day(clock.today + timedelta(limit.first))}"
            if wish > limit.last:
                return f"not allowed after {_day(clock.today + timedelta(limit.last))}"
        if wish in (day, math.inf):
            return None
        for blackout, place in book.blackouts.items():
            applies = blackout.components is None or blackout.components[index]
            if applies and blackout.first <= wish <= blackout.last:
                return "due in a blackout" if place.table == "overrides" else "due on a frozen day"
        week = book.calendar.week
        if not self.others and week and not week[int(wish) % 7] and abs(day - wish) < 7:
            return "due on a day off"
        return None


def _day(moment: date) -> str:
    return f"{moment.day} {moment:%B}"


def _amount(cost: float) -> str:
    """Show a cost as a whole number, or two digits of a small one."""
    if cost < 5e-5:
        return "0"
    return f"{cost:,.{max(1 - math.floor(math.log10(cost)), 0)}f}"
