"""The savings heuristic of Clarke and Wright (1964), in its parallel form."""

from collections import deque

import numpy as np
from numpy.typing import NDArray

_PAIRS_AT_ONCE = 4096


def clarke_wright(km: NDArray[np.float64], demands: list[int], capacity: int) -> list[list[int]]:
    """Routes as lists of indices into `demands`. Row 0 of the symmetric `km` is the depot; row i + 1 is demand i."""
    count = len(demands)
    routes = {index: deque([index]) for index in range(count)}
    route_of, loads = list(range(count)), list(demands)  # `route_of` is kept current for the ends of routes only
    inside = [False] * count
    firsts, seconds = _pairs_by_saving(km, np.array(demands, np.int64), capacity)
    for start in range(0, len(firsts), _PAIRS_AT_ONCE):
        a, b = firsts[start : start + _PAIRS_AT_ONCE], seconds[start : start + _PAIRS_AT_ONCE]
        if start:  # most later pairs are hopeless, and numpy sifts them out much faster than the loop below
            end_loads = np.where(inside, capacity + 1, np.array(loads)[route_of])
            possible = end_loads[a] + end_loads[b] <= capacity
            a, b = a[possible], b[possible]
        for i, j in zip(a.tolist(), b.tolist(), strict=True):
            kept, joined = route_of[i], route_of[j]
            if inside[i] or inside[j] or kept == joined or loads[kept] + loads[joined] > capacity:
                continue
            head, tail = routes[kept], routes.pop(joined)
            inside[i], inside[j] = len(head) > 1, len(tail) > 1
            if head[-1] != i:
                head.reverse()
            head.extend(tail if tail[0] == j else reversed(tail))
            route_of[head[-1]] = kept
            loads[kept] += loads[joined]
    return [list(route) for route in routes.values()]


def _pairs_by_saving(
    km: NDArray[np.float64], demands: NDArray[np.int64], capacity: int
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    savings = km[0, 1:, None] + km[0, None, 1:] - km[1:, 1:]
    firsts, seconds = np.nonzero(np.triu((savings > 0) & (demands[:, None] <= capacity - demands), 1))
    ranking = np.argsort(-savings[firsts, seconds], kind="stable")
    return firsts[ranking], seconds[ranking]
