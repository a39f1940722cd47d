"""Read the unit in a header or after a number. Each is honoured or refused, and none is ignored."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from xlmaint.records import TimeUnit
from xlmaint.site.clock import DAYS_PER_UNIT
from xlmaint.tables.schema.declarations import Measure
from xlmaint.tables.schema.inputs import TIME_SPELLINGS


def _by_spelling(**spellings: str) -> dict[str, str]:
    return {word: name for name, words in spellings.items() for word in (name, *words.split())}


_DAYS = {"second": 1 / 86400, "minute": 1 / 1440} | {str(k): v for k, v in DAYS_PER_UNIT.items()}
_TIMES = _by_spelling(
    second="seconds sec secs",
    minute="minutes min mins",
    **{unit: " ".join(words) for unit, words in TIME_SPELLINGS.items()},
) | {"annum": "year"}
_COUNTS = _by_spelling(
    km="kms kilometre kilometres kilometer kilometers",
    miles="mile mi",
    metres="metre",
    nmi="nauticalmiles",
    cycles="cycle",
    starts="start",
    strokes="stroke",
    revolutions="revs",
    landings="landing",
    operations="ops",
    pieces="pcs",
    tonnes="tonne tons ton t",
    kg="",
    litres="litre liters liter l",
    gallons="gal",
    barrels="bbl",
    m3="",
    kwh="",
    mwh="",
    gwh="",
    hour="runhours runninghours operatinghours enginehours manhours labourhours laborhours",
)
_ALIKE: tuple[dict[str, float], ...] = (
    _DAYS,
    {"metres": 1, "km": 1000, "miles": 1609.344, "nmi": 1852},
    {"kg": 1, "tonnes": 1000},
    {"litres": 1, "m3": 1000, "barrels": 158.987294928},
    {"kwh": 1, "mwh": 1e3, "gwh": 1e6},
)
"""These are the sizes of units that measure the same. A gallon has two, and is not among them."""
_SIGNS = _by_spelling(
    **{
        "€": "eur euro euros",
        "$": "usd aud cad nzd sgd hkd mxn brl us$ a$ au$ c$ ca$ nz$ s$ r$ dollar dollars",
        "£": "gbp pounds",
        "¥": "jpy cny rmb yen 元 円",
        "₹": "inr rs",
        "kr": "nok sek dkk isk",
        "zł": "pln",
        "kč": "czk",
        "₩": "krw",
        "₽": "rub",
        "₺": "try",
        "₦": "ngn",
        "rm": "myr",
    },
    **dict.fromkeys(["chf", "zar", "aed", "sar", "qar", "huf", "ron", "idr", "thb"], ""),
)
_SIZES = {"k": 1e3, "mn": 1e6, "mio": 1e6}
_SIZES |= dict.fromkeys(["thousand", "thousands", "1000", "1000s", "000", "000s", "x1000"], 1e3)
_SIZES |= dict.fromkeys(["million", "millions"], 1e6)
_EVERY = {"hourly": "hour", "daily": "day", "weekly": "week", "monthly": "month", "yearly": "year"}
_SAYS_NOTHING = {
    *("", "x", "optional", "required", "each", "factor", "dimensionless", "weibull", "currency"),
    *("timeunit", "timeunits", "meterunits", "units", "unit", "cumulative"),
}
_PER_NOTHING = {"", "timeunit", "visit", "failure", "repair", "occasion", "event", "job", "service"}


@dataclass(frozen=True)
class Unit:
    """A unit is `size` times `noun`, each `per`. A noun is a time, count, currency, % or empty."""

    noun: str = ""
    size: float = 1.0
    per: str = ""

    @property
    def is_time(self) -> bool:
        """Tell whether the noun is a length of time."""
        return self.noun in _DAYS

    @property
    def is_money(self) -> bool:
        """Tell whether the noun is a currency."""
        return self.noun in _SIGNS

    @property
    def is_countable(self) -> bool:
        """Tell whether a meter could count the noun, as it can hours, km or cycles."""
        return self.is_time or self.noun in _COUNTS

    def agrees_with(self, other: "Unit") -> bool:
        """Tell whether two units may be the same, as $ and USD may, but not USD and AUD."""
        if not (self.is_money and other.is_money):
            return self.noun == other.noun
        both_codes = all(len(unit.noun) == 3 and unit.noun.isalpha() for unit in (self, other))
        return self.noun == other.noun if both_codes else _SIGNS[self.noun] == _SIGNS[other.noun]


NO_UNIT = Unit()


@lru_cache(maxsize=1024)
def unit_of(text: str) -> Unit | None:
    """Read a unit such as "weeks", "in k€" or "km/day", or return None for any other text."""
    words = unicodedata.normalize("NFKC", text).casefold().replace("×", "x")
    words = re.sub(r"\b(in|of)\b|[.,'’*_-]", " ", words)
    words = " ".join(f"per {_EVERY[word]}" if word in _EVERY else word for word in words.split())
    amount, *rest = ("".join(part.split()) for part in re.split(r"/|\bper\b", words))
    per = "".join(rest)
    if len(rest) > 1 or not (per in _TIMES or per in _PER_NOTHING):
        return None
    for size, noun in _sized(amount):
        if (known := _noun(noun)) is not None:
            return Unit(known, size, _TIMES.get(per, ""))
    return None


def multiplier(unit: Unit, measure: Measure, time_unit: TimeUnit) -> float | None:
    """Return the factor from `unit` to the planning unit of `measure`, or None if there is none.

    An age keeps its unit here: whether hours are time or a meter's count depends on its row.
    """
    if unit == NO_UNIT:
        return 1.0
    if measure == "money":
        fits = (unit.is_money or not unit.noun) and unit.per in ("", time_unit)
        return unit.size if fits else None
    if measure == "wage":
        return unit.size if (unit.is_money or not unit.noun) and unit.per in ("", "hour") else None
    if measure == "rate" and (unit.is_countable or not unit.noun):
        return unit.size / in_units(unit.per or time_unit, time_unit)
    if unit.per:
        return None
    if measure in ("meter", "age"):
        return unit.size if unit.is_countable or not unit.noun else None
    if measure == "factor":
        return 0.01 if unit == Unit("%") else None
    target = {"time": time_unit, "days": "day", "hours": "hour"}.get(measure)
    return unit.size * in_units(unit.noun, target) if target and unit.is_time else None


def in_units(time: str, target: str) -> float:
    """Return how many of the time unit `target` make one of the time unit `time`."""
    return _DAYS[time] / _DAYS[target]


def conversion(noun: str, target: str) -> float | None:
    """Return how many of what a meter counts as `target` make one `noun`, if they are alike."""
    alike = (sizes[noun] / sizes[target] for sizes in _ALIKE if {noun, target} <= sizes.keys())
    return 1.0 if noun == target else next(alike, None)


def counted_in(text: str) -> str | None:
    """Return the noun of a text that names just what a meter counts, such as "km", or else None."""
    unit = unit_of(text)
    return unit.noun if unit and unit.is_countable and unit == Unit(unit.noun) else None


def _sized(amount: str) -> list[tuple[float, str]]:
    """List each way to take a multiplier off either end of a unit, starting with none."""
    ways = [(1.0, amount)]
    for word, size in {**_SIZES, "m": 1e6}.items():
        for noun in (amount.removeprefix(word), amount.removesuffix(word)):
            # A single letter multiplies only money: m alone may be metres, minutes or months.
            if noun != amount and (len(word) > 1 or noun in _SIGNS or amount == "k"):
                ways.append((size, noun))
    return ways


def _noun(word: str) -> str | None:
    if word in _SAYS_NOTHING:
        return ""
    if word in ("%", "percent"):
        return "%"
    return word if word in _SIGNS else _TIMES.get(word) or _COUNTS.get(word)
