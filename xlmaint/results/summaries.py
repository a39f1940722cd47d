"""Each result as text: what `print` and the commands show."""

from xlmaint.results.fits import Fits
from xlmaint.results.schedules import Plan, Schedule, SystemPlan, SystemSchedule
from xlmaint.results.simulations import Simulation
from xlmaint.results.text_table import figure, text_table
from xlmaint.wording import counted, quote


def summary_of(result: object) -> str:
    match result:
        case Plan():
            return "\n\n".join(_system_plan(each, result.time_unit) for each in result.systems)
        case Schedule():
            return "\n\n".join(_system_schedule(each, result) for each in result.systems)
        case Fits():
            return _fits(result)
        case Simulation():
            return _simulation(result)
    return repr(result)


def _fits(fits: Fits) -> str:
    header = ["Type", "Failures", "Scale", "95% from", "to", "Shape", "95% from", "to", "Verdict"]
    rows = [
        (
            *(fit.type, fit.failures, fit.scale, fit.scale_low, fit.scale_high),
            *(fit.shape, fit.shape_low, fit.shape_high, fit.verdict),
        )
        for fit in fits.fits
    ]
    title = f"Fitted from the history. Scale is in {fits.time_unit}s"
    if any(fit.scale_in == "meter" for fit in fits.fits):
        title += ", or in meter units where the component says so"
    return f"{title}.\n{text_table(header, rows)}"


def _simulation(simulation: Simulation) -> str:
    header = ["Policy", "Cost", "+/-", "Set-ups", "Preventive", "Failures", "Saving", "+/-"]
    rows = [
        (
            c.policy,
            c.cost,
            c.cost_margin,
            c.setups,
            c.preventive,
            c.failures,
            c.saving,
            c.saving_margin,
        )
        for c in simulation.costs
    ]
    text = (
        f"Expected cost per year under the model, with 95% intervals.\n{text_table(header, rows)}"
    )
    if (replay := simulation.replay) is None:
        return text
    header = ["Policy", "Cost", "Set-ups", "Preventive", "Failures", "Occasions", "Saving"]
    replayed = [
        (c.policy, c.cost, c.setups, c.preventive, c.failures, c.occasions, c.saving)
        for c in replay.costs
    ]
    title = f"The log from {replay.start} to {replay.end}, replayed: expected costs, not invoices."
    return f"{text}\n\n{title}\n{text_table(header, replayed)}"


def _system_plan(plan: SystemPlan, unit: str) -> str:
    pattern = "no common occasions"
    if plan.base_interval is not None:
        pattern = f"an occasion every {figure(plan.base_interval)} {unit}s"
    others = plan.comparison
    rows = [
        (each.component, each.multiple, each.interval, each.own_best_interval, each.note)
        for each in plan.components
    ]
    return (
        f"Long-term plan{_of(plan.system)}: {pattern}.\n"
        f"Cost per {unit}: {figure(plan.cost_rate)}, {plan.gap:.2%} above the lower bound. "
        f"Each alone: {figure(others.each_alone)}. "
        f"One common interval: {figure(others.common_interval)}.\n"
        + text_table(["Component", "Multiple", "Interval", "Own best", "Note"], rows)
    )


def _system_schedule(system: SystemSchedule, schedule: Schedule) -> str:
    title = (
        f"Schedule{_of(system.system)} from {schedule.today}: "
        f"{counted(len(system.occasions), 'occasion')}, saving {figure(system.savings)}."
    )
    if system.rules_cost is not None:
        title += f" The rules cost {figure(system.rules_cost)}."
    if system.crew_gap:
        title += f" The crew's plan is proved to within {system.crew_gap:.1%}."
    rows: list[tuple[object, ...]] = [
        (None if at else occasion.date, activity.component, activity.due_date, activity.reason)
        for occasion in system.occasions
        for at, activity in enumerate(occasion.activities)
    ]
    visited = {component for _, component, _, _ in rows}
    rows += [
        ("-", each.component, each.due_date, each.note.capitalize())
        for each in system.components
        if each.component not in visited
    ]
    return f"{title}\n{text_table(['Date', 'Component', 'Due', 'Why'], rows)}"


def _of(system: str) -> str:
    return f" of {quote(system)}" if system else ""
