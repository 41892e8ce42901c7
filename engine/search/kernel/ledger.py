"""Keeps count of unplanned orders, and writes plans flat."""

from engine.search.kernel.compiler import inlined, kernel
from engine.search.kernel.edits import free_job
from engine.search.kernel.records import Int, Rows
from engine.search.kernel.state import NONE, TRIP_TIE_BREAK, State


@kernel
def drop_order(s: State, job: int) -> None:
    """An order travels whole or not at all."""
    lead = s.jobs[job].lead
    for part in range(lead, s.jobs[lead].end_part):
        free_job(s, part)


@kernel
def compare_missing(s: State, these: Rows[Int], those: Rows[Int]) -> int:
    """Negative if these counts of unplanned orders are better than those; the highest Priority decides."""
    for rank in range(s.rank_count):
        if these[rank] != those[rank]:
            return these[rank] - those[rank]
    return 0


@inlined
def _turnover(s: State, position: int) -> int:
    """1 if this iteration left the queued order out, -1 if it brought it in."""
    index = s.queue[position].job
    job = s.jobs[index]
    return int(job.way == NONE) - int(job.absent_at != NONE) if job.lead == index else 0


@kernel
def weigh_absences(s: State) -> tuple[int, int]:
    """How the iteration changed the unplanned orders: by Priority, and by how long they have been waiting."""
    waited = 0
    for rank in range(s.rank_count):
        s.shortfall[rank] = s.missing[rank]
    for position in range(s.queue_size):
        job, change = s.jobs[s.queue[position].job], _turnover(s, position)
        s.shortfall[job.rank] += change
        waited += change * job.absences
    return compare_missing(s, s.shortfall, s.missing), waited


@kernel
def book_absences(s: State) -> None:
    for position in range(s.queue_size):
        index, change = s.queue[position].job, _turnover(s, position)
        job = s.jobs[index]
        s.missing[job.rank] += change
        if change > 0:
            s.absent[s.absent_count], job.absent_at = index, s.absent_count
        elif change < 0:
            moved = s.absent[s.absent_count - 1]
            s.absent[job.absent_at], s.jobs[moved].absent_at = moved, job.absent_at
            job.absent_at = NONE
        s.absent_count += change


@inlined
def beats_best(s: State) -> bool:
    order = compare_missing(s, s.missing, s.best_missing)
    cost = s.cost * (1 + TRIP_TIE_BREAK * (s.trip_count - s.best_trips))
    return order < 0 or (order == 0 and cost < s.best_cost * (1 - 1e-10))


@kernel
def keep_as_best(s: State) -> None:
    size = 0
    for number in range(s.network_count):
        network = s.networks[number]
        for slot in range(network.first_trip, network.end_used):
            trip = s.roster[slot]
            stop = s.stops[trip].next
            while stop != trip:
                index = s.stops[stop].first_piece
                while index != NONE:
                    entry, piece = s.best[size], s.pieces[index]
                    entry.trip, entry.truck, entry.place = trip, s.trips[trip].truck, s.stops[stop].place
                    entry.job, entry.quantity = piece.job, piece.quantity
                    size, index = size + 1, piece.next_at_stop
                stop = s.stops[stop].next
    for hub in range(s.hub_count):
        s.best_waves[hub] = s.hubs[hub].wave
    for rank in range(s.rank_count):
        s.best_missing[rank] = s.missing[rank]
    s.best_size, s.best_trips, s.best_cost = size, s.trip_count, s.cost
    s.credit -= size
