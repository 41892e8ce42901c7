"""One thread's annealing of one plan."""

import math

import numpy as np

from engine.search.allocation import new_state
from engine.search.kernel.anneal import anneal, complete, load, mend
from engine.search.kernel.state import ANY_WAY
from engine.search.task import Solution, Task

# Temperatures are in mean legs. Where orders choose their way, leniency (see kernel.anneal) fades out as it cools.
HOT, COLD = 0.7, 0.008
_STRICT_BELOW = 0.02
_MOST_LENIENCY = 0.55
_EXPLORING_ABOVE = 0.07
_LEAST_HUB_TRIPS = (2, 4, 8)  # one of these, by the seed


class Run:
    """Holds a State that starts from a solution, less any trips of it that break a rule."""

    def __init__(self, task: Task, start: Solution, seed: int, ways: int = ANY_WAY, leniency: float = 1.0) -> None:
        self._state = s = new_state(task, ways, seed)
        hubs = s.array("hubs")
        hubs["wave"] = np.maximum(np.minimum(start.waves, hubs["latest_wave"]), hubs["earliest_wave"])
        hubs["wave_before"] = hubs["wave"]
        s.array("best")[: len(start.entries)] = start.entries
        s.best_size = len(start.entries)
        s.least_hub_trips = _LEAST_HUB_TRIPS[seed % len(_LEAST_HUB_TRIPS)]
        load(s)
        mend(s)
        if s.absent_count:
            complete(s)
            mend(s)
        self.has_work = s.active_count > 0
        self._mean_leg, self._leniency = self._measure_legs(), leniency * _MOST_LENIENCY * s.choosing

    def anneal(self, iterations: int, heat: float) -> None:
        warmth = math.log(heat / _STRICT_BELOW) / math.log(HOT / _STRICT_BELOW)
        self._state.exploring = heat > _EXPLORING_ABOVE
        anneal(self._state, iterations, heat * self._mean_leg, self._leniency * max(0.0, warmth))

    @property
    def best(self) -> Solution:
        s = self._state
        entries, waves = s.array("best")[: s.best_size].copy(), s.array("best_waves").copy()
        return Solution(entries, waves, tuple(s.array("best_missing").tolist()), s.best_cost, s.best_trips)

    def last(self) -> Solution:
        """The present plan, good or not. The best is forgotten."""
        mend(self._state)
        return self.best

    def _measure_legs(self) -> float:
        trips = self._state.array("trips")
        trips = trips[trips["stops"] > 0]
        trucks = self._state.array("trucks")[trips["truck"]]
        cost = trips["km"] @ trucks["per_km"] + trucks["per_trip"].sum()
        return float(cost / (trips["stops"].sum() + len(trips))) if cost > 0 else 1.0
