"""Why an activity is planned on its date, in a sentence with its figures."""

import math
from dataclasses import dataclass
from datetime import date

from xlmaint.wording import counted

_ALONE = {
    "paper": "to fit the other visits",
    "adaptive": "for a lower cost in the long run",
    "long-term": "to keep to the calendar",
}


@dataclass(frozen=True, kw_only=True)
class Move:
    """`rule` says which rule keeps the activity from its due date, if one does.

    `saving` is the set-up that it would cost alone and does not cost here.
    """

    planned: date
    due: date | None
    overdue: bool
    due_by_max_interval: bool
    rule: str | None
    penalty: float
    saving: float
    others: int
    opportunity: str | None
    policy: str
    crew_is_limited: bool


def reason(move: Move, today: date) -> str:
    if move.due is None:
        return f"Not due by age, but {move.rule or 'called for by a rule'}"
    days = (move.planned - max(move.due, today)).days
    parts = []
    if move.overdue:
        late = (today - move.due).days
        parts.append(f"overdue by {counted(late, 'day')}" if late else "due now")
    if move.due_by_max_interval:
        parts.append("Max interval has run out" if move.overdue else "due by its Max interval")
    parts.append(_moved(move, days) if days else _unmoved(move))
    text = "; ".join(parts)
    return text[0].upper() + text[1:]


def _unmoved(move: Move) -> str:
    text = "planned for today" if move.overdue else "on its due date"
    if move.opportunity is not None:
        text += f", at {move.opportunity or 'the opportunity'}"
    elif move.others:
        text += f", with {counted(move.others, 'other job')}"
    return text + (f": saves {_amount(move.saving)}" if move.saving > 0 else "")


def _moved(move: Move, days: int) -> str:
    span = counted(abs(days), "day")
    shift = f"waits {span}" if move.overdue else f"{span} {'late' if days > 0 else 'early'}"
    if move.rule:
        why = f"as it is {move.rule}"
    elif move.opportunity is not None:
        why = f"to use {move.opportunity or 'the opportunity'} on {day_and_month(move.planned)}"
    elif move.others:
        why = f"to share the visit of {day_and_month(move.planned)}"
    elif move.saving > 0:
        why = "for a cheaper set-up"
    else:
        why = "to fit the crew's hours" if move.crew_is_limited else _ALONE[move.policy]
    figures = f"costs {_amount(move.penalty)}"
    if move.saving > 0:
        figures += f", saves {_amount(move.saving)}"
    return f"{shift} {why}: {figures}"


def day_and_month(moment: date) -> str:
    return f"{moment.day} {moment:%B}"


def _amount(cost: float) -> str:
    """Whole numbers, or two digits of a small one."""
    if cost < 5e-5:
        return "0"
    return f"{cost:,.{max(1 - math.floor(math.log10(cost)), 0)}f}"
