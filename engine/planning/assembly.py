"""Makes a finished, checked plan out of bare trips."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from engine.check.checker import check_plan
from engine.check.report import CheckedPlan, Violation
from engine.model.plan import Plan, Trip, TripKind, Unplanned, free_trip_ids
from engine.model.problem import Problem
from engine.planning.reasons import Reasons

_COMPARED = 30


class PlanningError(RuntimeError):
    """Milkrun's own fault: a plan that it made did not pass the checker, and is not shown."""


def assemble(problem: Problem, trips: Iterable[Trip], start: Plan | None = None) -> CheckedPlan:
    """Adds the start's locked trips, names the others, gives reasons for what is left out, and checks it all."""
    start = start or Plan()
    locked = [trip for trip in start.trips if trip.locked]
    plan = Plan(trips=_named(problem, list(trips), locked, start))
    left_out = [order for order in problem.orders if order.quantity and not plan.carries(order.id)]
    kept = frozenset(order for order in start.locked_orders if plan.carries(order))
    plan = replace(plan, unplanned=tuple(Unplanned(order.id, "?") for order in left_out), locked_orders=kept)
    checked = check_plan(problem, plan)
    if faults := [violation.message for violation in checked.violations if not _is_the_users(violation, plan)]:
        raise PlanningError("The planner made a plan that breaks a rule: " + " ".join(faults[:5]))
    if not left_out:
        return checked
    reasons = Reasons(checked)
    unplanned = tuple(Unplanned(order.id, reasons.why(order)) for order in left_out)
    return replace(checked, plan=replace(plan, unplanned=unplanned))


def _is_the_users(violation: Violation, plan: Plan) -> bool:
    """A locked trip stays as it is even where it breaks a rule."""
    if violation.trip is not None:
        return plan.trip_by_id[violation.trip].locked
    return any(piece.trip.locked for piece in plan.pieces(violation.order or ""))


def _named(problem: Problem, trips: list[Trip], locked: Sequence[Trip], start: Plan) -> tuple[Trip, ...]:
    """A trip inherits the ID of the start's trip that is most like it in cargo. New ones get free IDs."""
    kinds = {kind: rank for rank, kind in enumerate(TripKind)}
    bases = {site.id: rank for rank, site in enumerate((*problem.suppliers, *problem.hubs))}
    trips.sort(key=lambda trip: (kinds[trip.kind], bases[trip.base]))
    names: dict[int, str] = {}
    taken = {trip.id for trip in locked}
    for (index, name), _ in _likeness(trips, start).most_common():
        if index not in names and name not in taken:
            names[index] = name
            taken.add(name)
    free = free_trip_ids(taken | set(start.trip_by_id))
    named = [*locked, *(replace(trip, id=names.get(index) or next(free)) for index, trip in enumerate(trips))]
    return tuple(sorted(named, key=lambda trip: (len(trip.id), trip.id)))


def _likeness(trips: list[Trip], start: Plan) -> Counter[tuple[int, str]]:
    """For a new trip's index and an old trip's ID. An order on very many trips is compared with only some of them."""
    before, seen, likeness = defaultdict(list), Counter[tuple[str, str, str]](), Counter[tuple[int, str]]()
    for old in start.trips:
        for load in (load for stop in old.stops for load in stop.loads):
            before[old.kind.value, old.base, load.order].append((old, load.quantity))
    for index, trip in enumerate(trips if before else ()):
        for load in (load for stop in trip.stops for load in stop.loads):
            seen[key := (trip.kind.value, trip.base, load.order)] += 1
            for old, quantity in before[key][max(0, seen[key] - _COMPARED) : seen[key] + _COMPARED]:
                likeness[index, old.id] += 4 + 2 * (quantity == load.quantity) + (old.vehicle == trip.vehicle)
    return likeness
