"""Runs annealings side by side within one budget of seconds or iterations."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass

import numpy as np

from engine.search.kernel.state import ANY_WAY
from engine.search.run import Run
from engine.search.task import Solution, Task

_BATCH_SECONDS = 0.02  # between looks at the clock and at Stop
_BATCH_ITERATIONS = 500  # the same under an iteration limit, where timing must not affect the result
_REPORT_SECONDS = 0.1
_ROTATING_SHARE = 0.4  # of an annealing, in which unplanned orders take turns


@dataclass(frozen=True)
class Budget:
    """A deadline on the `time.monotonic` clock or, if that is None, a number of iterations over all threads."""

    deadline: float | None
    iterations: int = 0


@dataclass(frozen=True)
class Annealing:
    """Temperatures are in mean legs. `on_better` hears of the best solution so far, on a worker thread."""

    task: Task
    start: Solution
    hot: float
    cold: float
    ways: int = ANY_WAY
    on_better: Callable[[Solution], None] | None = None


class Crew:
    """`on_wait` is called on the caller's thread while the others work."""

    def __init__(
        self, budget: Budget, threads: int, seed: int, stop: threading.Event, on_wait: Callable[[], None]
    ) -> None:
        self.threads = threads
        self.random = np.random.default_rng(seed % 2**64)
        self._budget, self._stop, self._on_wait = budget, stop, on_wait
        self._began = time.monotonic()
        self._failed = False
        self._done = [0] * threads
        self._worked = [0.0] * threads
        self._spent = 0.0

    @property
    def iterations(self) -> int:
        return sum(self._done)

    @property
    def stopped(self) -> bool:
        return self._failed or self._stop.is_set()

    @property
    def fraction(self) -> float:
        """How much of the budget is used."""
        deadline = self._budget.deadline
        if deadline is None:
            return min(1.0, self.iterations / max(1, self._budget.iterations))
        return min(1.0, (time.monotonic() - self._began) / max(1e-9, deadline - self._began))

    @property
    def iterations_left(self) -> float:
        """Under a deadline, an estimate from the speed so far."""
        if self._budget.deadline is None:
            return self._budget.iterations * (1 - self._spent)
        speed = self.threads * self.iterations / max(1e-9, sum(self._worked))
        return speed * max(0.0, self._budget.deadline - time.monotonic())

    def seed(self) -> int:
        return int(self.random.integers(2**63))

    def anneal(self, annealings: Sequence[Annealing], until: float) -> list[Solution]:
        """Shares the budget up to this fraction equally among the annealings, and returns the best of each."""
        seeds, results = [self.seed() for _ in annealings], [annealing.start for annealing in annealings]
        each = round(self._budget.iterations * (until - self._spent) / len(annealings))
        deadline = self._budget.deadline
        end = None if deadline is None else self._began + until * (deadline - self._began)
        self._spent = until

        def work(lane: int) -> None:
            mine = range(lane, len(annealings), self.threads)
            for position, index in enumerate(mine):
                if self.stopped and annealings[index].start.missing:
                    continue
                now = time.monotonic()
                budget = Budget(None, each) if end is None else Budget(now + (end - now) / (len(mine) - position))
                results[index] = self._cool(lane, annealings[index], seeds[index], budget)

        with ThreadPoolExecutor(self.threads, "search") as pool:
            try:
                lanes = [pool.submit(work, lane) for lane in range(min(self.threads, len(annealings)))]
                while wait(lanes, _REPORT_SECONDS).not_done:
                    self._on_wait()
                for lane in lanes:
                    lane.result()
            except BaseException:
                self._failed = True
                raise
        return results

    def _cool(self, lane: int, annealing: Annealing, seed: int, budget: Budget) -> Solution:
        run = Run(annealing.task, annealing.start, seed, annealing.ways)
        run.complete()
        hot, ratio = annealing.hot * run.mean_leg, annealing.cold / annealing.hot
        began = reported = time.monotonic()
        done, batch, reached = 0, 20, 0.0
        while reached < 1 and run.has_work and not self.stopped:
            if budget.deadline is None:
                batch = min(_BATCH_ITERATIONS, budget.iterations - done)
                goal = (done + batch) / budget.iterations if batch else 1.0
            elif (span := budget.deadline - began) <= 0:
                break
            else:
                elapsed, step = time.monotonic() - began, min(_BATCH_SECONDS, span / 20)
                batch = max(1, min(2 * batch, int(step * done / elapsed))) if done and elapsed else batch
                goal = min(1.0, (elapsed + step) / span)
            run.anneal(batch, hot * ratio**reached, hot * ratio**goal, rotating=reached < _ROTATING_SHARE)
            done, reached = done + batch, goal
            self._done[lane] += batch
            if annealing.on_better and time.monotonic() > reported + _REPORT_SECONDS:
                annealing.on_better(run.best)
                reported = time.monotonic()
        self._worked[lane] += time.monotonic() - began
        best = run.best
        if annealing.on_better:
            annealing.on_better(best)
        return best
