"""Make units given in several places agree: one currency, and one unit for each meter."""

from collections.abc import Iterable, Iterator, Sequence

from xlmaint.problems import CellAddress, Problem, remark
from xlmaint.records import TimeUnit
from xlmaint.site.checks.values import UNREADABLE
from xlmaint.site.spans import whole_months
from xlmaint.tables.read.column_reader import Parsed, Source
from xlmaint.tables.read.parsing.units import Unit, conversion, counted_in, in_units
from xlmaint.tables.read.parsing.words import is_blank, shown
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
    """Meter units convert each meter's figures to the first unit that Components names for it."""

    def __init__(self) -> None:
        self._first: dict[str, tuple[str, CellAddress]] = {}
        self._in_components: set[str] | None = None
        self._reported: set[tuple[str, str]] = set()
        self.problems: list[Problem] = []

    def components_are_read(self) -> None:
        """Convert to no unit that comes later, as Components might not be in that one."""
        self._in_components = set(self._first)

    def take(self, parsed: Parsed, meters: Sequence[str], named: Source | None = None) -> None:
        """Convert a column in place. A Unit column has `named` the unit of each row, or a blank."""
        nouns = parsed.nouns()
        if named:
            nouns = self._with_named(nouns, named, parsed)
        if not any(nouns):
            return
        pairs = list(zip(meters, nouns, strict=True))
        firsts = dict(zip(pairs[::-1], range(len(pairs) - 1, -1, -1), strict=True))
        factors = {
            (meter, noun): self.factor(meter, noun, _place_of_unit(parsed, named, at))
            for (meter, noun), at in sorted(firsts.items(), key=lambda each: each[1])
            if noun
        }
        for at, pair in enumerate(pairs) if set(factors.values()) != {1.0} else ():
            if (factor := factors.get(pair, 1.0)) != 1:
                # Without the last digits, one reading in two units is one number.
                parsed.values[at] = float(f"{parsed.values[at] * factor:.12g}")

    def factor(self, meter: str, noun: str, place: CellAddress) -> float:
        """Return what turns a figure into its meter's unit. Report it if that cannot be known."""
        own, other = self._first.setdefault(meter, (noun, place))
        is_named = self._in_components is None or meter in self._in_components
        factor = conversion(noun, own) if is_named or noun == own else None
        if noun != own and meter and (own, noun) not in self._reported:
            self._reported.add((own, noun))
            cause = f"The meter {quote(meter)} is given in both {own} and {noun}."
            remedy = "Give its readings, its Normal use and a Scale in meter units in one unit."
            if not is_named and conversion(noun, own):
                remedy = f"Say in Components which is meant there, as in Normal use ({own}/day)."
            converted = f"{cause} All is converted to {own}, and a figure with no unit is in that."
            self.problems.append(
                remark(place, converted) if factor else Problem(place, cause, remedy, also=(other,))
            )
        return factor or 1.0

    def _with_named(self, nouns: list[str], named: Source, parsed: Parsed) -> list[str]:
        known = {cell: counted_in(shown(cell)) or shown(cell) for cell in set(named.cells)}
        rows = zip(named.cells, parsed.values, strict=True)
        beside = [known[cell] if isinstance(value, float) else "" for cell, value in rows]
        if not any(nouns):
            return beside
        pairs = enumerate(zip(nouns, beside, strict=True))
        if clashes := [at for at, (own, other) in pairs if own and other and own != other]:
            at = clashes[0]
            cause = f"This says {beside[at]}, but its number is given in {nouns[at]}."
            also = (_place_of_unit(parsed, None, at),)
            self.problems.append(Problem(named.address(at), cause, "Name one unit.", also=also))
        return [own or other for own, other in zip(nouns, beside, strict=True)]


def _place_of_unit(parsed: Parsed, named: Source | None, at: int) -> CellAddress:
    if named and not is_blank(named.cells[at]):
        return named.address(at)
    is_own = parsed.numbers and parsed.source.cells[at] in parsed.numbers.units
    return parsed.source.address(at if is_own else None)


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
            scales.values[position] *= units.factor(meters[position], unit.noun, place)
        elif cause := _conflict(unit, scale_in, normal_use is not None, time_unit):
            scales.values[position] = UNREADABLE
            remedy = "Under Scale in, say time or meter for each row, and make the unit fit."
            yield Problem(place, f"{header} {cause}", remedy)
        elif unit.noun != time_unit:
            scales.values[position] *= in_units(unit.noun, time_unit)
            cause = f"{header} is converted from {unit.noun}s to the Time unit, {time_unit}s."
            yield remark(place, cause)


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
