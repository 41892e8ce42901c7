"""Divides as few orders as it can, without changing any trip's stops or the quantities handled at them."""

from collections import Counter, defaultdict
from dataclasses import replace
from decimal import Decimal

from engine.model.plan import Load, Stop, Trip, TripKind
from engine.model.problem import Problem

_MOST_TRUCKS = 300  # at one site; packing takes time by the square of this

Cargo = dict[str, Decimal]


def rejoin_orders(problem: Problem, trips: list[Trip]) -> list[Trip]:
    """The trucks that call at the same site trade pieces, to keep orders whole."""
    calls: dict[tuple[TripKind, str, str], list[tuple[int, int]]] = defaultdict(list)
    for number, trip in enumerate(trips):
        if trip.kind is not TripKind.DIRECT:
            for position, stop in enumerate(trip.stops):
                calls[trip.kind, trip.base, stop.site].append((number, position))
    trips = list(trips)
    for group in calls.values():
        if 1 < len(group) <= _MOST_TRUCKS:
            for number, trip in _repacked(problem, trips, group).items():
                trips[number] = trip
    return trips


def _repacked(problem: Problem, trips: list[Trip], group: list[tuple[int, int]]) -> dict[int, Trip]:
    stops = [trips[number].stops[position] for number, position in group]
    totals: Cargo = defaultdict(Decimal)
    for stop in stops:
        for load in stop.loads:
            totals[load.order] += load.quantity
    pieces = Counter(load.order for stop in stops for load in stop.loads)
    if pieces.total() == len(totals):
        return {}
    packed = _pack(totals, [stop.quantity for stop in stops])
    spread = Counter(order for cargo in packed for order in cargo)
    if spread.total() >= pieces.total() or not (problem.settings.split_orders or spread <= pieces):
        return {}
    changed = {}
    for (number, position), stop, cargo in zip(group, stops, packed, strict=True):
        trip, new = trips[number], Stop(stop.site, tuple(Load(*piece) for piece in cargo.items()))
        changed[number] = replace(trip, stops=(*trip.stops[:position], new, *trip.stops[position + 1 :]))
    return changed if not any(_too_heavy(problem, trip) for trip in changed.values()) else {}


def _pack(totals: Cargo, sizes: list[Decimal]) -> list[Cargo]:
    """Largest order first, into a stop that it fills exactly, else into the one with the most room."""
    rooms, packed = list(sizes), [Cargo() for _ in sizes]
    for order, left in sorted(totals.items(), key=lambda piece: -piece[1]):
        while left:
            index = rooms.index(left if left in rooms else max(rooms))
            amount = packed[index][order] = min(left, rooms[index])
            rooms[index] -= amount
            left -= amount
    return packed


def _too_heavy(problem: Problem, trip: Trip) -> bool:
    vehicle = problem.vehicle_at(trip.base, trip.vehicle)
    if vehicle is None or vehicle.max_weight is None:
        return False
    loads = (load for stop in trip.stops for load in stop.loads)
    return sum(problem.order_by_id[load.order].weight_of(load.quantity) for load in loads) > vehicle.max_weight
