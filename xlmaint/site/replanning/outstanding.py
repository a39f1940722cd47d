"""Which visits of the last schedule are still to be done."""

from collections import defaultdict
from datetime import date

import numpy as np

from xlmaint.site.replanning.situation import Situation


def outstanding_visits(situation: Situation) -> dict[int, list[date]]:
    """The planned dates by component, in order.

    History does not say which planned visit it records. A visit counts as done when the component
    was maintained on or after its date, or too near its due date for that to have been known.
    """
    planned: dict[int, dict[date, date]] = defaultdict(dict)
    for visit in situation.site.site.last_schedule:
        if visit.component in situation.index_of:
            planned[situation.index_of[visit.component]][visit.date] = visit.due or visit.date

    state, system = situation.state, situation.system
    use = np.maximum(state.forecast.use(0.0), 1.0)
    interval = np.minimum(situation.prepared.plan.intervals / use, system.max_interval)
    outstanding = {}
    for index, dues in planned.items():
        last_day = np.floor(state.last_visit[index] / situation.day + 1e-6)
        ahead = sorted(each for each in dues if situation.day_of(each) > last_day)
        if len(ahead) == len(dues):
            # Heavy use or extra age also bring a due date near, but they leave the component old.
            is_young = state.age[index] < situation.prepared.plan.intervals[index] / 2
            lead = (situation.day_of(dues[ahead[0]]) - last_day) * situation.day
            ahead = ahead[1:] if is_young and lead < interval[index] / 2 < np.inf else ahead
        outstanding[index] = ahead
    return outstanding
