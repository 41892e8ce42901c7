"""One thread's annealing of one plan."""

import numpy as np

from engine.search.allocation import new_state
from engine.search.kernel.anneal import anneal, complete, load, mend
from engine.search.kernel.state import ANY_WAY
from engine.search.task import Solution, Task

KNOBS = np.array(
    [
        10,
        1,
        0.5,
        0.1,
        15,
        0.3,
        0.5,
        0.8,
        0.5,
        6,
        0.5,
        8,
        0.3,
        8,
        0.5,
        4,
        0.2,
        0.01,
        0.9,
        0.05,
        1,
        0,
        0.36,
        0.72,
        0.9,
        0.5,
        0.01,
        0.02,
        1,
        5,
        0.5,
        0.5,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
        0,
    ]
)


class Run:
    """Holds a State that starts from a solution, less any trips of it that break a rule."""

    def __init__(self, task: Task, start: Solution, seed: int, ways: int = ANY_WAY) -> None:
        self._state = s = new_state(task, ways, seed)
        s.update(knobs=KNOBS)
        hubs = s.array("hubs")
        hubs["wave"] = hubs["wave_before"] = np.maximum(
            np.minimum(start.waves, hubs["latest_wave"]), hubs["earliest_wave"]
        )
        s.array("best")[: len(start.entries)] = start.entries
        s.best_size = len(start.entries)
        load(s)
        mend(s)

    def complete(self) -> None:
        """Inserts every unplanned order that fits, by Priority and then by size."""
        if self._state.absent_count:
            complete(self._state, 0, self._state.active_count)
            mend(self._state)

    @property
    def has_work(self) -> bool:
        return self._state.active_count > 0

    def anneal(self, iterations: int, hot: float, cold: float, rotating: bool = False) -> None:
        if iterations:
            self._state.rotating = rotating
            anneal(self._state, iterations, hot, cold)

    @property
    def best(self) -> Solution:
        s = self._state
        entries, waves = s.array("best")[: s.best_size].copy(), s.array("best_waves").copy()
        return Solution(entries, waves, tuple(s.array("best_missing").tolist()), s.best_cost)

    @property
    def mean_leg(self) -> float:
        """What an average leg of the present plan costs: the scale for temperatures."""
        s = self._state
        trips = s.array("trips")
        trips = trips[trips["stops"] > 0]
        trucks = s.array("trucks")[trips["truck"]]
        cost = trips["km"] @ trucks["per_km"] + trucks["per_trip"].sum()
        return float(cost / (trips["stops"].sum() + len(trips))) if cost > 0 else 1.0
