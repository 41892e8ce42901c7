"""The main loop: ruin, recreate, and accept as simulated annealing does."""

import math

from engine.search.kernel.chance import below, chance, uniform
from engine.search.kernel.compiler import entry, inlined, kernel
from engine.search.kernel.edits import add_piece, enqueue, finish, set_truck, touch
from engine.search.kernel.ledger import beats_best, book_absences, drop_order, keep_as_best, weigh_absences
from engine.search.kernel.recreate import insert, sort_queue
from engine.search.kernel.ruin import clear_trip, hub_way, retry, ruin
from engine.search.kernel.state import ANY_WAY, DIRECT_WAY, NONE, UNAFFORDABLE, State
from engine.search.kernel.trucks import is_broken, refit
from engine.search.kernel.waves import move_wave

# Writing down a new best plan takes time in line with the day's size. Each iteration pays for this many pieces.
_CREDIT = 20


@inlined
def _pick_seed(s: State) -> int:
    """Chooses the job to ruin around, and queues a few unplanned orders."""
    seed = s.active[below(s, s.active_count)]
    if s.absent_count > 0 and chance(s, 0.5):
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


@kernel
def _try_change(s: State, threshold: float) -> bool:
    """One ruin and recreate. True if its result should stand."""
    s.favoured = ANY_WAY
    s.new_trip_share = uniform(s) if chance(s, s.knobs[25]) else 1.0
    s.daring = s.irregular and chance(s, 0.03)
    job = s.jobs[_pick_seed(s)]
    retrying = s.queue_size > 0
    if s.timed and chance(s, s.knobs[27]):
        way = hub_way(s, job)
        if way != DIRECT_WAY and not move_wave(s, s.hubs[way - 1], job):
            return False
    ruin(s, job)
    if s.mixed_fleet and chance(s, s.knobs[30]):
        refit(s)
    sort_queue(s)
    # Insertions only add cost, unless a detour can be a short cut or a trip ends up on a cheaper truck.
    patient = retrying or s.daring or (s.mixed_fleet and chance(s, s.knobs[31])) or (s.irregular and chance(s, 0.1))
    if not _recreate(s, UNAFFORDABLE if patient else threshold, retrying):
        return False
    if s.mixed_fleet:
        refit(s)
    better = s.cost < threshold
    if retrying:
        more_missing, waited = weigh_absences(s)
        if more_missing != 0:
            better = more_missing < 0
        elif s.rotating and waited != 0:
            better = waited < 0
    return better and not _any_broken(s)


@entry
def anneal(s: State, iterations: int, hot: float, cold: float) -> None:
    """Runs a batch of iterations, cooling from one temperature to the other."""
    heat, cooling = hot, (cold / hot) ** (1 / iterations)
    s.blink = s.knobs[26]
    for _ in range(iterations):
        cost = s.cost
        accepted = _try_change(s, cost - heat * math.log(1 - uniform(s)))
        if accepted:
            book_absences(s)
        finish(s, accepted)
        s.credit += _CREDIT
        heat *= cooling
        if not accepted:
            s.cost = cost
        elif s.credit > 0 and beats_best(s):
            keep_as_best(s)
    if beats_best(s):
        keep_as_best(s)


@entry
def load(s: State) -> None:
    """Builds the plan that `best` holds in an empty State."""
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
def complete(s: State, first: int, end: int) -> None:
    """Inserts those of a range of `active` jobs that are on no trip, with the other parts of their orders."""
    s.favoured, s.new_trip_share, s.blink, s.daring = ANY_WAY, 1.0, 0.0, False
    for position in range(first, end):
        job = s.active[position]
        if s.jobs[job].lead == job and s.jobs[job].way == NONE:
            retry(s, job)
            _recreate(s, UNAFFORDABLE, True)
            book_absences(s)
            finish(s, True)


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
    book_absences(s)
    finish(s, True)
    keep_as_best(s)
