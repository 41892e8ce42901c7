"""Which plans may stand beside a result as its all-direct and all-hub comparison."""

from engine.check.report import CheckedPlan
from engine.model.problem import Mode


def as_baseline(candidate: CheckedPlan | None, mode: Mode, best: CheckedPlan) -> CheckedPlan | None:
    """The candidate, if it is valid, goes this way only, and carries the same orders as `best`."""
    if candidate is None or not candidate.valid or (mode is Mode.HUB and not candidate.problem.hubs):
        return None
    pure = all(trip.way.mode is mode for trip in candidate.plan.trips)
    ours, theirs = ({left.order for left in checked.plan.unplanned} for checked in (best, candidate))
    return candidate if pure and ours == theirs else None


def best_baseline(searched: CheckedPlan | None, mode: Mode, best: CheckedPlan) -> CheckedPlan | None:
    """A best plan that happens to be pure is its own baseline: longer searching is no saving from mixing."""
    found = [plan for candidate in (best, searched) if (plan := as_baseline(candidate, mode, best))]
    return min(found, key=lambda plan: plan.cost, default=None)
