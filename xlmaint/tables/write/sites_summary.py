"""Set many sites side by side, with costs per year and scales in days whatever their units."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date

from xlmaint.planning.models import failure_under
from xlmaint.problems import Problem
from xlmaint.records import Site
from xlmaint.results.schedules import Occasion, Schedule, in_date_order, visits_of
from xlmaint.site.clock import Clock
from xlmaint.tables.grid import Cell
from xlmaint.wording import listed

_NEXT_OCCASIONS = 5
_PARAMETERS = ("Model", "Scale", "Scale in", "Shape", "Preventive cost", "Repair cost")

Row = list[Cell]
Parameters = tuple[Cell, ...]


@dataclass(frozen=True)
class SiteSummary:
    """A summary has a site's main figures, or only its `problems` if it could not be planned."""

    name: str
    problems: Sequence[Problem]
    today: date | None = None
    cost: float | None = None
    saving: float | None = None
    components: int | None = None
    next_occasions: Sequence[tuple[str, Occasion]] = ()
    overdue: Sequence[tuple[str, str, date | None, date]] = ()
    types: dict[str, dict[Parameters, int]] = field(default_factory=dict)

    @classmethod
    def of(
        cls, name: str, site: Site, schedule: Schedule, notes: Sequence[Problem]
    ) -> "SiteSummary":
        """Sum up a site that was planned."""
        plan, clock = schedule.plan, Clock(schedule.today, schedule.plan.time_unit)
        alone = sum(system.comparison.each_alone for system in plan.systems)
        return cls(
            name=name,
            problems=notes,
            today=schedule.today,
            cost=plan.cost_rate * clock.units_per_year,
            saving=(alone - plan.cost_rate) * clock.units_per_year,
            components=sum(len(system.components) for system in plan.systems),
            next_occasions=in_date_order(schedule)[:_NEXT_OCCASIONS],
            overdue=[
                (system, visit.component, visit.due_date, occasion.date)
                for system, occasion, visit in visits_of(schedule)
                if visit.overdue
            ],
            types=_types(site, schedule, clock),
        )

    @property
    def is_planned(self) -> bool:
        """Tell whether the site could be planned."""
        return self.today is not None

    @property
    def next_date(self) -> date | None:
        """Return the date of the site's next occasion, if it has one."""
        return self.next_occasions[0][1].date if self.next_occasions else None


def overview(sites: Sequence[SiteSummary]) -> list[Row]:
    """Return a header, then a row for each site."""
    header: Row = ["Site", "Status", "Planned from", "Components", "Cost per year"]
    header += ["Saving per year against each alone", "Next occasion", "Overdue"]
    return [header] + [
        [
            *(each.name, "planned" if each.is_planned else "NOT PLANNED: see Problems"),
            *(each.today, each.components, each.cost, each.saving, each.next_date),
            len(each.overdue) if each.is_planned else None,
        ]
        for each in sites
    ]


def summary_tables(sites: Sequence[SiteSummary]) -> dict[str, list[Row]]:
    """Return the summary's tables, by the name of their sheet."""
    occasions: list[Row] = [["Site", "System", "Date", "Opportunity", "Cost", "Components"]]
    overdue: list[Row] = [["Site", "System", "Component", "Was due", "Planned for"]]
    problems: list[Row] = [["Site", "Kind", "Where", "Cause", "Remedy"]]
    for site in sites:
        for system, each in site.next_occasions:
            names = listed([visit.component for visit in each.activities], most=12)
            occasions.append([site.name, system, each.date, each.opportunity, each.cost, names])
        overdue += [[site.name, *work] for work in site.overdue]
        problems += [
            [site.name, p.severity, str(p.place), p.cause, p.remedy] for p in site.problems
        ]
    return {
        "Sites": overview(sites),
        "Next occasions": occasions,
        "Overdue": overdue,
        "Types that differ": [
            ["Type", "Differs in", "Site", "Components", *_PARAMETERS],
            *differing_types(sites),
        ],
        "Problems": problems,
    }


def differing_types(sites: Sequence[SiteSummary]) -> Iterator[Row]:
    """Yield each site's parameters for every Type on which two sites disagree."""
    users: dict[str, list[tuple[str, str, dict[Parameters, int]]]] = defaultdict(list)
    for site in sites:
        for name, variants in site.types.items():
            users[name.casefold()].append((name, site.name, variants))
    for found in users.values():
        if len({frozenset(variants) for _, _, variants in found}) == 1:
            continue
        columns = zip(*(each for _, _, variants in found for each in variants), strict=True)
        differs = [
            title
            for title, values in zip(_PARAMETERS, columns, strict=True)
            if len(set(values)) > 1
        ]
        for name, site_name, variants in found:
            for parameters, count in variants.items():
                yield [name, listed(differs), site_name, count, *parameters]


def _types(site: Site, schedule: Schedule, clock: Clock) -> dict[str, dict[Parameters, int]]:
    planned = {
        each.component: each for system in schedule.plan.systems for each in system.components
    }
    types: dict[str, dict[Parameters, int]] = {}
    for typed in site.components:
        if typed.type and (used := planned.get(typed.name)):
            in_time = typed.scale_in == "time"
            scale = (used.scale or 0.0) * (clock.days_per_unit if in_time else 1)
            # Under inspection the repair cost runs per time unit.
            per_day = clock.days_per_unit if failure_under(typed.model) == "hidden" else 1
            parameters = (
                *(used.model, _rounded(scale), "days" if in_time else "meter units"),
                *map(
                    _rounded,
                    (used.shape, typed.preventive_cost, (typed.repair_cost or 0) / per_day),
                ),
            )
            variants = types.setdefault(typed.type, {})
            variants[parameters] = variants.get(parameters, 0) + 1
    return types


def _rounded(value: float | None) -> float:
    """Round a value, so that converting between units cannot make equal ones differ."""
    return float(f"{value or 0:.5g}")
