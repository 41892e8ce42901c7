"""The main loop: ruin, recreate, and accept as simulated annealing does."""

import math

from engine.search.kernel.chance import below, chance, uniform
from engine.search.kernel.compiler import entry, inlined, kernel
from engine.search.kernel.edits import add_piece, enqueue, finish, free_job, set_truck, touch
from engine.search.kernel.ledger import beats_best, book_absences, drop_order, keep_as_best, weigh_absences
from engine.search.kernel.recreate import insert, sort_queue
from engine.search.kernel.ruin import clear_trip, hub_way, retry, ruin
from engine.search.kernel.state import ANY_WAY, DIRECT_WAY, NONE, UNAFFORDABLE, Job, State, Trip
from engine.search.kernel.trucks import is_broken, refit
from engine.search.kernel.waves import move_wave

# Writing down a new best plan takes time in line with the day's size. Each iteration pays for this many pieces.
_CREDIT = 20
_ATTENTION = 30  # how many times more often than others an unplanned order is the seed
_BLINK = 0.01  # the chance that an insertion overlooks a position


@inlined
def _pick_seed(s: State) -> int:
    """Chooses the job to ruin around, and queues a few unplanned orders."""
    seed = s.active[below(s, s.active_count)]
    if s.absent_count > 0 and chance(s, min(0.5, _ATTENTION * s.absent_count / s.active_count)):
        seed = s.absent[below(s, s.absent_count)]
        for _ in range(below(s, 4)):
            retry(s, s.absent[below(s, s.absent_count)])
    if s.jobs[s.jobs[seed].lead].absent_at != NONE:
        retry(s, s.jobs[seed].lead)
        s.jobs[seed].absences += 1
    return seed


@kernel
def _recreate(s: State, hopeless: float, may_drop: bool) -> bool:
    """Inserts the queue. Gives up once the cost passes `hopeless`, or a job fits nowhere and none may be left out."""
    size = s.queue_size
    for position in range(size):
        job = s.queue[position].job
        if not insert(s, job) and not may_drop:
            return False
        if s.cost > hopeless:
            return False
    if may_drop:
        for position in range(size):
            job = s.queue[position].job
            owed = s.jobs[job].owed_out + (s.jobs[job].owed_in if s.jobs[job].way != DIRECT_WAY else 0)
            if owed > 0:
                drop_order(s, job)
    return True


@inlined
def _any_broken(s: State) -> bool:
    position = 0
    while position < s.touched_count and not is_broken(s, s.touched[position]):
        position += 1
    return position < s.touched_count


@inlined
def _draw_habits(s: State) -> None:
    """Each iteration inserts by slightly different prices, so that the same ruin need not lead to the same plan."""
    s.favoured, s.blink, s.direct_bias = ANY_WAY, _BLINK, 1.0
    s.least_piece = 0.7 * uniform(s)
    s.daring = s.irregular and chance(s, 0.03 if s.absent_count > 0 else 0.005)
    if s.choosing:
        s.slack_rebate = 1 - 0.65 * uniform(s) if chance(s, 0.9) else 0.0
        s.direct_bias = 0.77 + 0.53 * uniform(s)
    else:
        s.slack_rebate = uniform(s) if chance(s, 0.3 if s.mixed_fleet else 0.03) else 0.0


@inlined
def _slack_cost(s: State, trip: Trip) -> float:
    if trip.stops == 0:
        return 0.0
    truck = s.trucks[trip.truck]
    return (truck.per_trip + truck.per_km * trip.km) * (1 - trip.load / truck.capacity)


@inlined
def _added_slack_cost(s: State) -> float:
    added = 0.0
    for position in range(s.touched_count):
        trip = s.trips[s.touched[position]]
        added += _slack_cost(s, trip) - trip.slack_cost
    return added


@inlined
def _shift_wave(s: State, job: Job) -> bool:
    """Now and then moves the wave of a hub that the job could use. False if the iteration is not worth finishing."""
    way = hub_way(s, job)
    if way == DIRECT_WAY or not chance(s, 0.02 if s.hubs[way - 1].trips > 0 else 0.3):
        return True
    return move_wave(s, s.hubs[way - 1], job)


@inlined
def _starves_a_hub(s: State) -> bool:
    """A hub pays only once several orders share its trips, so one that empties in the heat would not fill again."""
    starved = False
    for index in range(s.hub_count):
        hub = s.hubs[index]
        starved |= hub.trips < min(hub.trips_before, s.least_hub_trips)
    return starved


@kernel
def _keep(s: State) -> None:
    for position in range(s.touched_count):
        trip = s.trips[s.touched[position]]
        trip.slack_cost = _slack_cost(s, trip)
    book_absences(s)
    finish(s, True)


@kernel
def _try_change(s: State, heat: float, leniency: float) -> bool:
    """One ruin and recreate. True if its result should stand."""
    threshold = s.cost - heat * math.log(1 - uniform(s))
    _draw_habits(s)
    job = s.jobs[_pick_seed(s)]
    retrying = s.queue_size > 0
    if s.timed and not _shift_wave(s, job):
        return False
    ruin(s, job)
    if s.mixed_fleet and chance(s, 0.5):
        refit(s)
    sort_queue(s)
    # Insertions only add cost, unless a detour can be a short cut or a trip ends up on a cheaper truck.
    patient = retrying or s.daring or (s.mixed_fleet and chance(s, 0.5)) or (s.irregular and chance(s, 0.05))
    hopeless = UNAFFORDABLE if patient else threshold + (3 * heat if leniency > 0 else 0.0)
    if not _recreate(s, hopeless, retrying):
        return False
    if s.mixed_fleet:
        refit(s)
    better = s.cost - leniency * _added_slack_cost(s) < threshold and not (s.exploring and _starves_a_hub(s))
    if retrying:
        more_missing, waited = weigh_absences(s)
        if more_missing != 0:
            better = more_missing < 0
        elif s.exploring and waited != 0:
            better = waited < 0
    return better and not _any_broken(s)


@entry
def anneal(s: State, iterations: int, heat: float, leniency: float, exploring: bool) -> None:
    """Runs a batch of iterations at one temperature.

    `leniency` is the share of the cost of empty room that acceptance forgives. Real cost falls in steps of whole
    trips; forgiving smooths those, so that orders drift to the way that is cheaper by the unit.
    """
    s.exploring = exploring
    for _ in range(iterations):
        cost = s.cost
        s.credit += _CREDIT
        if _try_change(s, heat, leniency):
            _keep(s)
            if s.credit > 0 and beats_best(s):
                keep_as_best(s)
        else:
            finish(s, False)
            s.cost = cost
    if beats_best(s):
        keep_as_best(s)


@entry
def load(s: State) -> None:
    """Replaces the present plan with the one that `best` holds."""
    for position in range(s.active_count):
        free_job(s, s.active[position])
    finish(s, True)
    s.cost = 0.0
    stop = NONE
    for position in range(s.best_size):
        piece = s.best[position]
        if position == 0 or piece.trip != s.best[position - 1].trip:
            network = s.networks[s.trucks[piece.truck].network]
            stop = s.roster[network.end_used]
            set_truck(s, stop, piece.truck)
        stop = add_piece(s, piece.job, piece.quantity, piece.place, stop)
        if s.jobs[piece.job].pinned:
            s.trips[s.stops[stop].trip].pinned = True
    finish(s, True)


@entry
def complete(s: State) -> None:
    """Inserts every unplanned order that fits, in the order of `active`."""
    s.favoured, s.blink, s.daring = ANY_WAY, 0.0, False
    s.slack_rebate, s.direct_bias, s.least_piece = 0.0, 1.0, 0.0
    for position in range(s.active_count):
        job = s.active[position]
        if s.jobs[job].lead == job and s.jobs[job].way == NONE:
            retry(s, job)
            _recreate(s, UNAFFORDABLE, True)
            _keep(s)


@entry
def mend(s: State) -> None:
    """Leaves out the orders of every trip that breaks a rule, and makes what remains the best plan."""
    for number in range(s.network_count):
        for slot in range(s.networks[number].first_trip, s.networks[number].end_used):
            touch(s, s.roster[slot])
    while True:
        removed = s.log_size
        for position in range(s.touched_count):
            if is_broken(s, s.touched[position]):
                clear_trip(s, s.touched[position], 1.0)
        for position in range(s.queue_size):
            drop_order(s, s.queue[position].job)
        if s.log_size == removed:
            break
    for position in range(s.active_count):
        enqueue(s, s.active[position])
    _keep(s)
    keep_as_best(s)
