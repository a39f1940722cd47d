"""Work out which meter a row of Usage is about, where it names both an asset and a meter's name.

An export calls the odometer of every van "Odometer". Components may name one as "Van 1 Odometer".
Or it says just "Odometer", and the component's name or system tells whose that is.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from xlmaint.problems import Problem, note
from xlmaint.records import Component, meter_name
from xlmaint.site.checks.components import name_key
from xlmaint.tables.read.parsing.words import fold, shown
from xlmaint.tables.read.table import Table
from xlmaint.wording import listed, quote

Pair = tuple[str, str]
"""A pair is an asset and the name of one of its meters."""


class AssetMeters:
    """Asset meters give each of the `pairs` a meter. Each component has a cell in `own_assets`."""

    def __init__(
        self, pairs: Iterable[Pair], components: Sequence[Component], own_assets: Sequence[str]
    ) -> None:
        self._known = {fold(meter_name(each)): meter_name(each) for each in components}
        self._assets: dict[str, dict[str, str]] = defaultdict(dict)
        self._names: dict[str, dict[str, str]] = defaultdict(dict)
        for asset, name in (pair for pair in pairs if all(pair)):
            self._assets[fold(name)].setdefault(name_key(asset), asset)
            self._names[name_key(asset)].setdefault(fold(name), name)
        self._of_asset: dict[Pair, str] = {}
        self.components = tuple(map(self._with_its_own_meter, components, own_assets))
        self._split = {name for _, name in self._of_asset}

    def meter_of(self, asset: str, name: str) -> str | None:
        """Return the name of a pair's meter, or None if no component is aged by it."""
        if not (asset and name):
            return name or asset
        if joined := self._known.get(fold(asset + name)) or self._known.get(fold(name + asset)):
            return joined
        if fold(name) in self._split:
            return self._of_asset.get((name_key(asset), fold(name)))
        if fold(name) in self._known:
            return self._known[fold(name)]
        return self._known.get(fold(asset))

    def rivals(self, asset: str) -> list[str]:
        """Return the names of an asset's meters that each could age the component of its name."""
        own, names = self._known.get(fold(asset)), self._names[name_key(asset)].values()
        return [name for name in names if own and self.meter_of(asset, name) == own]

    def borrowed(self) -> Iterator[tuple[str, str, str]]:
        """Yield each asset that alone has a meter's name, the name, and a stranger it ages."""
        users = defaultdict(list)
        for each in self.components:
            users[fold(each.meter) if isinstance(each.meter, str) else ""].append(each)
        for name, assets in self._assets.items():
            others = [each for each in users[name] if not _asset_among(assets, "", each)]
            if len(assets) == 1 and 0 < len(others) < len(users[name]):
                yield next(iter(assets.values())), str(others[0].meter), others[0].name

    def is_planned(self, asset: str) -> bool:
        """Tell whether any of an asset's meters ages a component."""
        return any(self.meter_of(asset, name) for name in self._names[name_key(asset)].values())

    def _with_its_own_meter(self, component: Component, own_asset: str) -> Component:
        name = component.meter if isinstance(component.meter, str) else ""
        assets = self._assets.get(fold(name), {})
        key = _asset_among(assets, own_asset, component) if len(assets) > 1 else None
        if key is None:
            return component
        meter = self._of_asset.setdefault((key, fold(name)), f"{assets[key]} {name}")
        return replace(component, meter=meter)


def _asset_among(keys: Collection[str], own_asset: str, component: Component) -> str | None:
    """Return the asset that a component is, belongs to, or has in its name, as "Van 1 oil" does."""
    texts = (own_asset, component.name, component.system)
    own, name, system = (name_key(each) if isinstance(each, str) else "" for each in texts)
    words = name.replace(",", " ").replace(":", " ").split()
    parts = (
        " ".join(words[start : start + length])
        for length in range(len(words), 0, -1)
        for start in range(len(words) - length + 1)
    )
    return next((each for each in (own, name, system, *parts) if each in keys), None)


def name_the_meters(
    usage: Table, index: int, table: Table, components: Sequence[Component]
) -> tuple[Component, ...]:
    """Put whole names under Meter, by the assets at `index`, and return components to match.

    The rows of a meter that ages nothing are left out, if their asset has another that does.
    """
    cells = list(zip(usage.cells_at(index), usage.cells["meter"], strict=True))
    pairs = {pair: (shown(pair[0]), shown(pair[1])) for pair in dict.fromkeys(cells)}
    meters = AssetMeters(pairs.values(), components, _own_assets(table))
    found = {cell: meters.meter_of(*pair) for cell, pair in pairs.items()}
    for asset in dict.fromkeys(asset for asset, _ in pairs.values()):
        if len(rivals := meters.rivals(asset)) > 1:
            at = next(at for at, cell in enumerate(cells) if pairs[cell][0] == asset)
            cause = f"{quote(asset)} has the meters {listed([*map(quote, rivals)])}."
            remedy = "Under Meter in Components, name the one that ages it."
            usage.problems.append(Problem(usage.address(at, "meter"), cause, remedy))
            # The first alone stays, or the readings would seem to fall as well.
            found |= {
                c: None for c, (own, name) in pairs.items() if own == asset and name in rivals[1:]
            }
    usage.problems += (
        note(
            usage.heading.address(index),
            f"The meter {quote(name)} is logged for {quote(asset)} alone, but ages {quote(other)} "
            "too.",
            "If each has its own, give them different names under Meter in Components.",
        )
        for asset, name, other in meters.borrowed()
    )
    unused = {c for c, pair in pairs.items() if found[c] is None and meters.is_planned(pair[0])}
    usage.cells["meter"] = [found[cell] or " ".join(pairs[cell]) for cell in cells]
    usage.leave_out({at: "their meter ages nothing" for at, c in enumerate(cells) if c in unused})
    return meters.components


def _own_assets(table: Table) -> list[str]:
    """Return the cells of a column such as Asset that stands beside the components' names."""
    claims = table.heading.claims.get(table.sheet.column("name"), [])[1:]
    return [*map(shown, table.cells_at(claims[0][0]))] if claims else [""] * len(table.rows)
