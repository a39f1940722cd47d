"""Note a time that is so long that it was probably a maker's running hours or kilometres."""

from collections.abc import Collection, Iterator

from xlmaint.problems import Problem, note
from xlmaint.records import TimeUnit
from xlmaint.site.clock import UNITS_PER_YEAR
from xlmaint.tables.read.column_reader import Parsed
from xlmaint.wording import figure, quote

_MOST_YEARS = {"max_interval": (3, 20), "scale": (15, 50), "mean_life": (15, 50)}
"""More years than these are in doubt: the first with a meter, and the second without."""
_FEWEST_HOURS = 200
_REMEDY = (
    "If it is running hours or distance, say meter under Scale in for a Scale or Mean life, and "
    "put a limit under Max use. If it is right, type it with its unit, such as 20 years."
)


def perhaps_meter_units(
    columns: dict[str, Parsed], metered: Collection[str], time_unit: TimeUnit
) -> Iterator[Problem]:
    """Yield a note for each bare number of time units that would keep its work off any schedule."""
    names, per_year = columns["name"].values, UNITS_PER_YEAR[time_unit]
    scale_in, limits = (
        columns[name].values if name in columns else [None] * len(names)
        for name in ("scale_in", "max_interval")
    )
    for field in filter(columns.__contains__, _MOST_YEARS):
        parsed = columns[field]
        for at, (value, noun) in enumerate(zip(parsed.values, parsed.nouns(), strict=True)):
            if noun or not isinstance(value, float) or (field != "max_interval" and scale_in[at]):
                continue
            years = value / per_year
            is_long = years > _MOST_YEARS[field][names[at] not in metered]
            # Without a meter, a long life under a limit is just a task that hardly wears.
            is_long &= field == "max_interval" or names[at] in metered or not limits[at]
            if is_long and not _is_meant(value, years, time_unit):
                yield note(
                    parsed.source.address(at),
                    f"{parsed.source.column.header} {quote(value)} is read as {time_unit}s, which "
                    f"is {figure(years, 2)} years.",
                    _REMEDY,
                )


def _is_meant(count: float, years: float, time_unit: TimeUnit) -> bool:
    """Tell whether a count looks like years, as 260 weeks do, or is too small for running hours."""
    in_years = time_unit != "year" and years <= _MOST_YEARS["scale"][0]
    return count < _FEWEST_HOURS or (in_years and abs(years - round(years)) < 0.005 * years)
