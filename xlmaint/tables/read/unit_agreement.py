"""Check that units given in several places agree: one currency, and one unit for each meter."""

from collections.abc import Iterable, Iterator, Sequence

from xlmaint.problems import CellAddress, Problem, note
from xlmaint.records import TimeUnit
from xlmaint.site.checks.values import UNREADABLE
from xlmaint.site.spans import whole_months
from xlmaint.tables.read.column_reader import Parsed
from xlmaint.tables.read.parsing.units import Unit, in_units
from xlmaint.wording import counted, quote

_EITHER_HOURS = "is in hours, which may be hours on the clock or running hours on the meter."


def check_currencies(amounts: Iterable[Parsed]) -> Iterator[Problem]:
    """Report each currency that differs from one that was met before it."""
    seen: dict[Unit, CellAddress] = {}
    for parsed in amounts:
        for _, unit, place in parsed.units():
            if unit not in seen:
                if other := next((each for each in seen if not each.agrees_with(unit)), None):
                    yield Problem(
                        place,
                        f"Costs are given in both {other.noun.upper()} and {unit.noun.upper()}.",
                        "Give all costs in one currency.",
                        also=(seen[other],),
                    )
                seen[unit] = place


class MeterUnits:
    """Meter units remember the unit in which each meter was first mentioned."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, CellAddress]] = {}
        self._reported: set[tuple[str, str]] = set()
        self.problems: list[Problem] = []

    def take(self, parsed: Parsed, meters: Sequence[str]) -> None:
        """Check each unit in a column against that of its row's meter."""
        for position, unit, place in parsed.units():
            self.mention(meters[position], unit, place)

    def mention(self, meter: str, unit: Unit, place: CellAddress) -> None:
        """Remember a meter's first unit, and report a later one that differs."""
        noun, other = self._first.setdefault(meter, (unit.noun, place))
        if noun != unit.noun and meter and (noun, unit.noun) not in self._reported:
            self._reported.add((noun, unit.noun))
            cause = f"The meter {quote(meter)} is given in both {noun} and {unit.noun}."
            remedy = "Give its readings, its Normal use and a Scale in meter units in one unit."
            self.problems.append(Problem(place, cause, remedy, also=(other,)))


def convert_scales(
    field: str,
    columns: dict[str, Parsed],
    meters: Sequence[str],
    units: MeterUnits,
    time_unit: TimeUnit,
) -> Iterator[Problem]:
    """Honour the unit of each Scale or Mean life, in place. Its row says if it is a time."""
    scales, header = columns[field], columns[field].source.column.header
    for position, unit, place in scales.units():
        scale_in, normal_use = (
            columns[name].values[position] if name in columns else None
            for name in ("scale_in", "normal_use")
        )
        if scale_in is UNREADABLE:
            continue
        if scale_in == "meter" and unit.noun not in ("week", "month", "year"):
            units.mention(meters[position], unit, place)
        elif cause := _conflict(unit, scale_in, normal_use is not None, time_unit):
            scales.values[position] = UNREADABLE
            remedy = "Under Scale in, say time or meter for each row, and make the unit fit."
            yield Problem(place, f"{header} {cause}", remedy)
        elif unit.noun != time_unit:
            scales.values[position] *= in_units(unit.noun, time_unit)
            cause = f"{header} is converted from {unit.noun}s to the Time unit, {time_unit}s."
            yield note(place, cause)


def _conflict(unit: Unit, scale_in: str | None, metered: bool, time_unit: TimeUnit) -> str | None:
    if scale_in == "meter":
        return f"is in {unit.noun}s, but Scale in says meter."
    if not unit.is_time:
        return f"is in {unit.noun}, but Scale in does not say meter."
    if unit.noun == "hour" != time_unit and metered and scale_in is None:
        return _EITHER_HOURS
    return None


def refuse_hours(
    times: Parsed, metered: Sequence[bool], time_unit: TimeUnit, remedy: str
) -> Iterator[Problem]:
    """Refuse, in place, each time that is given in hours for a component with a meter."""
    for position, unit, place in times.units():
        if unit.noun == "hour" != time_unit and metered[position]:
            times.values[position] = UNREADABLE
            yield Problem(place, f"{times.source.column.header} {_EITHER_HOURS}", remedy)


def refuse_calendar_time(counts: Parsed) -> Iterator[Problem]:
    """Refuse, in place, each Max use that is given in days or longer."""
    for position, unit, place in counts.units():
        if unit.noun in ("day", "week", "month", "year"):
            counts.values[position] = UNREADABLE
            cause = f"Max use is what a meter counts, and cannot be in {unit.noun}s."
            yield Problem(place, cause, "Put calendar time under Max interval.")


def keep_months(spans: Parsed, time_unit: TimeUnit) -> None:
    """Give each span that was typed in whole months or years as a text that says so, in place."""
    for position, unit, _ in spans.units():
        if unit.noun in ("month", "year") and spans.values[position] > 0:
            count = spans.values[position] * in_units(time_unit, "month")
            if months := whole_months(count, "month"):
                spans.values[position] = counted(months, "month").replace(",", "")
