"""Read numbers, also when they are stored as text in any country's style."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from statistics import median

from xlmaint.records import TimeUnit
from xlmaint.tables.grid import Cell
from xlmaint.tables.read.parsing.units import NO_UNIT, Unit, multiplier, unit_of
from xlmaint.tables.read.parsing.words import CellFault, refuse_error, shown, trim
from xlmaint.tables.schema.declarations import Measure
from xlmaint.wording import quote

MARKS = {"point": ".", "comma": ","}

_LONGEST = 80
_TYPOGRAPHY = str.maketrans("−–’´．，％\u00a0\u2007\u2009\u202f", "--''.,%    ")
_UNGROUPED = str.maketrans("", "", ".,' ")
_PLAIN = re.compile(r"(?![1-9]\d{0,2}\.\d{3}\Z)\d{1,30}(\.\d+)?")
_DURATION = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d))?")
_PARTS = re.compile(
    r"(?P<sign>[+-]?) *(?P<before>[^\d .,+-]*(?:(?<=[a-z])\.)?) *(?P<inner_sign>[+-]?) *"
    r"(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?P<power>e[+-]?\d+)?(?:[.,]-{0,2})? *(?P<after>.*)",
    re.IGNORECASE,
)
_STYLES = {
    ".": re.compile(
        r"(\d*|[1-9]\d{0,2}([, '])\d{3}(\2\d{3})*|[1-9]\d?(,\d\d)+,\d{3})(?P<fraction>\.\d+)?"
    ),
    ",": re.compile(r"(\d*|[1-9]\d{0,2}([. '])\d{3}(\2\d{3})*)(?P<fraction>,\d+)?"),
}


@dataclass(frozen=True)
class _ParsedNumber:
    """A parsed number holds what a text is worth under each decimal mark that it fits."""

    values: dict[str, float]
    unit: Unit = NO_UNIT

    @property
    def is_ambiguous(self) -> bool:
        """Tell whether the value depends on the decimal mark."""
        return len(set(self.values.values())) > 1


def written(text: str) -> _ParsedNumber | None:
    """Parse a text as a number with its unit, or return None if it is no number in any style."""
    text = trim(text).translate(_TYPOGRAPHY).removeprefix("'")
    if len(text) > _LONGEST:
        return None
    if duration := _DURATION.fullmatch(text):
        hours = sum(int(part or 0) / 60**place for place, part in enumerate(duration.groups()))
        return _ParsedNumber(dict.fromkeys(_STYLES, hours), Unit("hour"))
    if text[:1] + text[-1:] == "()":
        text = "-" + text[1:-1]
    parts = _PARTS.fullmatch(text)
    unit = _unit(parts["before"], parts["after"]) if parts else None
    if not parts or not unit or (parts["sign"] and parts["inner_sign"]):
        return None
    values = _values(parts["sign"] + parts["inner_sign"], parts["digits"], parts["power"] or "")
    if len(values) == 2 and (parts["power"] or (unit.is_money and unit.size == 1)):
        # No price has three decimals, and no power of ten follows grouped thousands.
        pick = min if parts["power"] else max
        value = pick(values.values(), key=abs)
        values = {mark: value for mark in values if values[mark] == value}
    return _ParsedNumber(values, unit) if values else None


def _unit(before: str, after: str) -> Unit | None:
    if not (before or after):
        return NO_UNIT
    if any(character.isdigit() for character in after.replace("m3", "")):
        return None
    unit = unit_of(f"{before} {after}")
    return unit if unit != NO_UNIT and unit and (unit.is_money or not before) else None


def _values(sign: str, digits: str, power: str) -> dict[str, float]:
    values = {}
    for mark, style in _STYLES.items():
        if match := style.fullmatch(digits):
            whole, fraction = match[1].translate(_UNGROUPED), (match["fraction"] or "")[1:]
            values[mark] = float(f"{sign}{whole}.{fraction}{power}")
    return values


def marks_in(cells: Iterable[Cell]) -> dict[str, bool]:
    """Return each decimal mark that some cell proves, and whether such a cell has a comma."""
    marks: dict[str, bool] = {}
    for text in {cell for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell)}:
        if _PLAIN.fullmatch(text):
            marks.setdefault(".", False)
        elif (number := written(text)) and len(number.values) == 1:
            (mark,) = number.values
            marks[mark] = marks.get(mark, False) or "," in text
    return marks


@dataclass
class NumberColumn:
    """A number column reads its cells together, which settles whether 1,200 is twelve hundred.

    `unit` is the header's, and `mark` the Decimal mark setting. `elsewhere` gives the marks that
    the rest of the input proves. `units` gathers what was met, and `assumed` one doubtful text.
    """

    cells: Sequence[Cell]
    measure: Measure = "plain"
    time_unit: TimeUnit = "week"
    unit: Unit = NO_UNIT
    mark: str | None = None
    elsewhere: Callable[[], dict[str, bool]] = dict
    units: dict[Cell, Unit] = field(default_factory=dict, init=False)
    assumed: tuple[str, float] | None = field(default=None, init=False)

    def __call__(self, cell: Cell) -> float:
        if isinstance(cell, str):
            value = float(cell) * self._scale if _PLAIN.fullmatch(cell) else self._from_text(cell)
        elif isinstance(cell, float | int) and not isinstance(cell, bool):
            value = cell * self._scale
        else:
            refuse_error(cell)
            raise _not_a_number(cell)
        if not math.isfinite(value):
            raise _not_a_number(cell)
        return value

    @cached_property
    def _scale(self) -> float:
        return multiplier(self.unit, self.measure, self.time_unit) or 1.0

    def _from_text(self, text: str) -> float:
        number = written(text)
        if number is None:
            refuse_error(text)
            raise _not_a_number(text)
        value = (
            self._resolve_ambiguity(text, number)
            if number.is_ambiguous
            else min(number.values.values())
        )
        if number.unit == NO_UNIT:
            return value * self._scale
        # "€ 5" under "(k€)" and "70 km" under "(km/day)" keep the rest of the header's unit.
        size = self.unit.size if number.unit.size == 1 else number.unit.size
        noun, per = number.unit.noun or self.unit.noun, number.unit.per or self.unit.per
        unit = self.units[text] = Unit(noun, size, per)
        scale = multiplier(unit, self.measure, self.time_unit)
        if scale is None:
            raise CellFault(
                f"The unit of {quote(trim(text))} does not fit here.",
                f"Give {wanted(self.measure, self.time_unit)}.",
            )
        return value * scale

    def _resolve_ambiguity(self, text: str, number: _ParsedNumber) -> float:
        small, large = sorted(number.values.values(), key=abs)
        proved = next(iter(self._own_marks)) if len(self._own_marks) == 1 else self.mark
        if proved:
            return number.values[proved]
        if self.measure in ("plain", "factor"):
            return small
        if mark := self._likely_mark:
            value = number.values[mark]
            if "," in text or mark == "," or not self.elsewhere():
                self.assumed = self.assumed or (text, value)
            return value
        raise CellFault(
            f"{quote(trim(text))} may mean {large:.0f} or {small:g}, and its column does not tell.",
            "Type it without a thousands separator, or set Decimal mark in Settings to point or "
            "comma.",
        )

    @cached_property
    def _own_marks(self) -> dict[str, bool]:
        return marks_in(self.cells)

    @cached_property
    def _likely_mark(self) -> str | None:
        """Return the mark of the rest of the input, or the point if nothing speaks against it."""
        if self._own_marks:
            return None
        texts = {cell: written(cell) for cell in set(self.cells) if isinstance(cell, str)}
        doubtful = {
            text: number for text, number in texts.items() if number and number.is_ambiguous
        }
        commas = sum("," in text for text in doubtful)
        elsewhere = self.elsewhere()
        if len(elsewhere) == 1:
            ((mark, has_commas),) = elsewhere.items()
            return mark if commas != 1 or has_commas else None
        if commas or elsewhere:
            return None
        decimals = [abs(number.values["."]) for number in doubtful.values()]
        others = [abs(n.values.get(".", 0)) for n in texts.values() if n and not n.is_ambiguous]
        others += [abs(cell) for cell in self.cells if isinstance(cell, float)]
        # A program writes 1.2, not 1.200; and 1.234 beside 950 is more likely 1234.
        padded = any(round(decimal * 1000) % 10 == 0 for decimal in decimals)
        dwarfed = bool(others) and median(others) > median(decimals) * math.sqrt(1000)
        return None if padded or dwarfed else "."


def wanted(measure: Measure, time_unit: TimeUnit) -> str:
    """Say in a planner's words what a number of this measure is."""
    return {
        "plain": "a plain number",
        "money": "an amount of money",
        "wage": "an amount of money for an hour",
        "time": f"a number of {time_unit}s, or a time such as 6 months",
        "age": f"a number of {time_unit}s, or of meter units",
        "days": "a number of days",
        "hours": "a number of hours",
        "meter": "a number of meter units, such as km or hours",
        "rate": f"the meter units used in a {time_unit}",
        "factor": "a factor such as 0.8, or 80%",
    }[measure]


def _not_a_number(cell: Cell) -> CellFault:
    if isinstance(cell, date):
        return CellFault(
            f"This should be a number, but is the date {quote(cell)}. A spreadsheet may turn a "
            "number such as 1.7 into a date.",
            "Format the cell as General, and type the number again.",
        )
    return CellFault(
        f"{quote(shown(cell))} is not a number.",
        "Type a number. Clear the cell only if it may be blank.",
    )
