"""Look up the public holidays of a country or a region, such as NL or DE-BY."""

import warnings
from datetime import date
from functools import cache

from xlmaint.wording import Speller, listed, quote


class UnknownRegionError(ValueError):
    """The arguments are a cause and a remedy."""


def holidays_of(region: str, first_year: int, last_year: int) -> list[date]:
    """Return the holidays in these years, or raise UnknownRegionError."""
    from holidays import country_holidays

    country, subdivision = codes_of(region)
    with warnings.catch_warnings():
        # The library warns of years for which it has only some of a country's holidays.
        warnings.simplefilter("ignore")
        return sorted(country_holidays(country, subdivision, range(first_year, last_year + 1)))


def is_region(text: str) -> bool:
    """Tell whether a text names a country or region whose holidays are known."""
    try:
        return bool(codes_of(text))
    except UnknownRegionError:
        return False


@cache
def codes_of(region: str) -> tuple[str, str | None]:
    """Return the codes of a country and its subdivision, or raise UnknownRegionError."""
    from holidays import country_holidays
    from holidays.registry import COUNTRIES

    countries = {name: names[1] for names in COUNTRIES.values() for name in names}
    name, _, part = (each.strip() for each in region.replace("_", "-").partition("-"))
    if (country := _looked_up(name.replace(" ", ""), countries)) is None:
        raise UnknownRegionError(
            f"No country is known as {quote(name)}.{Speller(countries).hint(name)}",
            "Give a country's code, such as NL, or a region's, such as DE-BY. Closures of your "
            "own go on Overrides, as blackouts.",
        )
    known = country_holidays(country)
    parts = {each: each for each in known.subdivisions} | dict(known.subdivisions_aliases)
    if part and _looked_up(part, parts) is None:
        codes = [f"{country}-{each}" for each in known.subdivisions]
        remedy = f"Give {listed([country, *codes], 'or', most=60)}."
        raise UnknownRegionError(f"{country} has no region {quote(part)}.", remedy)
    return country, _looked_up(part, parts)


def _looked_up(name: str, codes: dict[str, str]) -> str | None:
    return next((code for each, code in codes.items() if each.casefold() == name.casefold()), None)
