"""How the budget is spent: the pure plans first, then a race between mixed plans from different starts."""

import threading
from collections.abc import Sequence
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from engine.search.crew import Annealing, Crew
from engine.search.kernel.state import ANY_WAY, DIRECT_ONLY, HUBS_ONLY, NEVER
from engine.search.run import Run
from engine.search.task import Solution, Task

PURE_SHARE = 0.15
_HOT, _WARM, _COLD = 0.7, 0.15, 0.012
_score = attrgetter("score")


class Leader:
    """The best solution that any thread has reported for a task."""

    def __init__(self, task: Task, first: Solution) -> None:
        self.task, self.best = task, first
        self._lock = threading.Lock()

    def offer(self, solution: Solution) -> None:
        with self._lock:
            self.best = min(self.best, solution, key=_score)


def first_solution(task: Task, start: Solution | None = None, ways: int = ANY_WAY) -> Solution:
    """The start, less its broken trips, with every order inserted that fits."""
    run = Run(task, start or task.empty(trial_waves(task, 0.5)), 0, ways)
    run.complete()
    return run.best


def trial_waves(task: Task, lateness: float) -> NDArray[np.float64]:
    """For each hub, a moment between when most collections can be back (0) and most deliveries must leave (1)."""
    geography, waves = task.geography, task.hubs["latest_wave"].copy()
    nodes, split = geography.nodes, len(geography.suppliers)
    suppliers, customers = slice(split), slice(split, split + len(geography.customers))
    for number, hub in enumerate(task.hubs):
        network = geography.networks[hub["collection"]]
        trucks, base = task.trucks[network["first_truck"] : network["end_truck"]], network["base"]
        if len(trucks):
            drive = np.minimum(geography.minutes[base] * float(geography.minutes_scale), NEVER)
            back = np.maximum(trucks["first"].min() + drive, nodes["opens"]) + nodes["stop_minutes"] + drive
            leave = np.minimum(np.minimum(nodes["closes"], trucks["last"].max() - drive) - drive, nodes["closes"][base])
            early = np.median(back[suppliers])
            late = min(np.median(leave[customers]) - hub["transfer"], waves[number])
            waves[number] = early + lateness * (late - early)
    return waves


def has_choice(task: Task, ways: int) -> bool:
    """Whether any job may go more than one of these ways."""
    open_ways = task.jobs["ways"] & ways
    return bool((open_ways & (open_ways - 1)).any())


def search_pure(
    crew: Crew, task: Task, direct: Solution, hub: Solution, leader: Leader | None
) -> tuple[Solution, Solution]:
    """Improves the all-direct and the all-hub solution."""
    pairs = [(direct, DIRECT_ONLY), (hub, HUBS_ONLY)] * max(1, crew.threads // 2)
    on_better = leader.offer if leader else None
    found = crew.anneal([Annealing(task, start, 0.3, _COLD, ways, on_better) for start, ways in pairs], PURE_SHARE)
    return min(found[::2], key=_score), min(found[1::2], key=_score)


def search_mixed(crew: Crew, leader: Leader, starts: Sequence[Solution], ways: int) -> Solution:
    """Spends the rest of the budget, and returns a solution no worse than any of the starts."""
    task, starts = leader.task, sorted(starts, key=_score)
    field = [starts[index % len(starts)] for index in range(crew.threads)]
    found = crew.anneal([Annealing(task, start, _HOT, _COLD, ways, leader.offer) for start in field], 1.0)
    return min(*found, *starts, key=_score)
