"""Fill the Simulation sheet."""

from collections.abc import Sequence

from xlmaint.results.simulations import PolicyCost, ReplayCost, Simulation, SystemSimulation
from xlmaint.site.clock import DAYS_PER_YEAR
from xlmaint.tables.grid import Block, Cell
from xlmaint.tables.schema import layout
from xlmaint.tables.write.presentation import figure, share, system_name

_POLICIES = {
    "long-term": "Fixed calendar",
    "recorded": "As recorded in History",
}
_SOURCES = {"log": "from Usage", "setting": "from Settings", "assumed": "assumed"}


def simulation_blocks(simulation: Simulation, made: str) -> list[Block]:
    """Return the blocks of the Simulation sheet. `made` says when."""
    replayed: Sequence[ReplayCost] = ()
    remark = "There is too little in Usage to replay."
    if replay := simulation.replay:
        replayed = replay.costs
        remark = (
            f"{(replay.end - replay.start).days / DAYS_PER_YEAR:.1f} years of your log, "
            "with each policy knowing only what was known at each date."
        )
    count = len(simulation.systems)
    return [
        layout.SIMULATION.heading(
            f"These are expected costs under the model, not money that was or will be spent. {made}"
        ),
        layout.POLICIES.block([_policy_row(each) for each in simulation.costs]),
        layout.REPLAY_REMARK.block(remark),
        layout.REPLAY.block([_row(each) for each in replayed]),
        layout.SIMULATED_SYSTEMS.block([_system_row(each, count) for each in simulation.systems]),
    ]


def simulation_headline(simulation: Simulation) -> str:
    """Sum up the simulation in a line for Start."""
    best = min(simulation.costs, key=lambda each: each.cost)
    if best.saving <= best.saving_margin:
        return f"No policy clearly beats the fixed calendar, at about {figure(best.cost)} a year."
    return (
        f"The policy {best.policy} is expected to save {figure(best.saving)} "
        f"± {figure(best.saving_margin)} a year against the fixed calendar."
    )


def _policy_row(each: PolicyCost) -> list[Cell]:
    name, cost, *split, saving, saving_share = _row(each)
    margin = None if saving is None else each.saving_margin
    return [name, cost, each.cost_margin, *split, saving, margin, saving_share]


def _row(each: PolicyCost | ReplayCost) -> list[Cell]:
    saving: list[Cell] = [None, None]
    if each.policy != "long-term":
        saving = [each.saving, share(each.saving, each.cost + each.saving)]
    split = [each.setups, each.preventive, each.failures, each.occasions]
    return [_POLICIES.get(each.policy, each.policy.capitalize()), each.cost, *split, *saving]


def _system_row(system: SystemSimulation, systems: int) -> list[Cell]:
    costs = {each.policy: each.cost for each in system.costs}
    return [
        system_name(system.system, systems),
        costs.get("long-term"),
        costs.get("paper"),
        costs.get("adaptive"),
        system.opportunities_per_year,
        system.use_variation,
        _SOURCES[system.variation_source],
        system.spell_days,
        system.runs,
        system.years,
        costs.get("optimised"),
    ]
