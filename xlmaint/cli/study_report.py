"""Set out the results of the study, as tables and as JSON."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from xlmaint.planning.arrays import Floats
from xlmaint.planning.simulation import published_study
from xlmaint.planning.simulation.sampling import stratified_mean
from xlmaint.planning.simulation.simulator import CALENDAR
from xlmaint.planning.simulation.study import SETUP_COSTS, Case, Study
from xlmaint.results.text_table import aligned

Row = list[str]
_PUBLISHED = "  published"


@dataclass(frozen=True)
class Report:
    """A report's `etas` has every δ that was run, with its values of η."""

    study: Study
    etas: Mapping[float, Sequence[float]]
    policies: Sequence[str]

    def rows(self) -> list[dict[str, object]]:
        """Return the figures of each case and policy, for JSON."""
        return [self._row(case, policy) for case in self._cases for policy in self.policies]

    def text(self) -> str:
        """Return the tables, with the published figures under ours."""
        count = self.study.ratios[self._cases[0], CALENDAR].size
        tables = [self._excess(), *self._savings(), *self._opportunities(), *self._duel()]
        return "\n\n".join([f"{count} random systems. Standard errors are in brackets.", *tables])

    def _row(self, case: Case, policy: str) -> dict[str, object]:
        savings = self.study.saving(case, policy)
        excess, excess_error = stratified_mean(self.study.excess(case, policy))
        saving, saving_error = stratified_mean(savings)
        row: dict[str, object] = {
            "delta": case.delta,
            "eta": case.eta,
            "policy": policy,
            "excess_percent": excess,
            "saving_percent": saving,
            "excess_standard_error": excess_error,
            "saving_standard_error": saving_error,
            "least_saving_percent": float(savings.min()),
            "most_saving_percent": float(savings.max()),
        }
        by_setup_cost = zip(SETUP_COSTS, savings.mean(axis=(0, 2)).tolist(), strict=True)
        return row | {"saving_percent_by_setup_cost": dict(by_setup_cost)}

    def _excess(self) -> str:
        rows = []
        for policy in self.policies:
            rows.append([policy, *(_mean(self.study.excess(c, policy)) for c in self._plain)])
            rows.append(self._published(published_study.EXCESS.get(policy, {})))
        title = "Excess over the long-term plan's cost at constant use, in %"
        return _table(title, self._by_delta, rows)

    def _savings(self) -> Iterator[str]:
        for policy in self._replanning:
            savings = [self.study.saving(case, policy) for case in self._plain]
            rows = []
            for name, cells in (
                ("least", [_number(each.min()) for each in savings]),
                ("mean", [_mean(each) for each in savings]),
                ("most", [_number(each.max()) for each in savings]),
            ):
                known = published_study.SAVING[name] if policy == "paper" else {}
                rows += [[name, *cells], self._published(known)]
            for at, cost in enumerate(SETUP_COSTS):
                by_delta = published_study.SAVING_BY_SETUP_COST if policy == "paper" else {}
                rows.append([f"S = {cost}", *(_mean(each[:, at]) for each in savings)])
                rows.append(self._published({delta: row[at] for delta, row in by_delta.items()}))
            yield _table(f"Saving of {policy} over the long-term plan, in %", self._by_delta, rows)

    def _opportunities(self) -> Iterator[str]:
        for delta, etas in self.etas.items():
            for policy in self._replanning if etas else ():
                extra = [self.study.extra_saving(Case(delta, eta), policy) for eta in etas]
                is_published = policy == "paper" and delta == published_study.OPPORTUNITY_DELTA
                known = published_study.EXTRA_SAVING if is_published else {}
                rows = []
                for at, cost in enumerate(SETUP_COSTS):
                    rows.append([f"S = {cost}", *(_mean(each[:, at]) for each in extra)])
                    rows.append([_PUBLISHED, *(_number(known.get((cost, eta))) for eta in etas)])
                rows.append(["mean", *map(_mean, extra)])
                title = f"Extra saving of {policy} from opportunities at delta {delta:g}, in points"
                yield _table(title, _header("eta", etas), rows)

    def _duel(self) -> Iterator[str]:
        if len(self._replanning) < 2:
            return
        rows = []
        for case in self._cases:
            saving = self.study.saving(case, "adaptive", over="paper")
            name = f"delta {case.delta:g}" + (f", eta {case.eta:g}" if case.eta else "")
            rows.append([name, _number(saving.min()), _mean(saving), _number(saving.max())])
        header = ["", "worst system", "mean", "best system"]
        yield _table("Saving of adaptive over paper, in %", header, rows)

    def _published(self, values: Mapping[float, float]) -> Row:
        return [_PUBLISHED, *(_number(values.get(delta)) for delta in self.etas)]

    @property
    def _plain(self) -> list[Case]:
        return [Case(delta) for delta in self.etas]

    @property
    def _cases(self) -> list[Case]:
        return self._plain + [Case(delta, eta) for delta in self.etas for eta in self.etas[delta]]

    @property
    def _replanning(self) -> list[str]:
        return [policy for policy in self.policies if policy != CALENDAR]

    @property
    def _by_delta(self) -> Row:
        return _header("delta", self.etas)


def _header(name: str, values: Iterable[float]) -> Row:
    return [name, *(f"{value:g}" for value in values)]


def _mean(values: Floats) -> str:
    mean, error = stratified_mean(values)
    return _number(mean) + ("" if error is None else f" ({error:.2f})")


def _number(value: float | None) -> str:
    return "" if value is None else f"{value:z.2f}"


def _table(title: str, header: Row, rows: list[Row]) -> str:
    """Leave out the rows without figures, and set decimal points under each other."""
    names, *figures = zip(header, *(row for row in rows if any(row[1:])), strict=True)
    columns: list[tuple[Sequence[str], bool]] = [(names, False)]
    for cells in figures:
        # Blanks take the place of a missing standard error.
        width = max(len(cell.partition(" (")[2]) for cell in cells)
        blanks = " " * (width + 2) if width else ""
        columns.append(([cell if "(" in cell else cell + blanks for cell in cells], True))
    return f"{title}\n{aligned(columns)}"
