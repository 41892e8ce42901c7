"""Gaps to the best known values on public routing instances: `python -m benchmarks.public DATA FAMILY`.

PyVRP has one thread. It runs beside a one-thread Milkrun, a core each; then Milkrun runs alone on two threads.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np

from benchmarks.common import gap, print_row, whole_cost
from benchmarks.public_instances import mixed_fleets, solomon, split_deliveries, x_instances
from benchmarks.rival import pyvrp_cost
from engine.planning.planner import plan_day, prepare
from engine.planning.result import Options

_FAMILIES = {"x": x_instances, "solomon": solomon, "fleets": mixed_fleets, "split": split_deliveries}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with cvrp, vrptw, hfvrp and sdvrp")
    parser.add_argument("family", choices=_FAMILIES)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    prepare()
    rivalled = arguments.family != "split"  # PyVRP does not divide orders
    print_row("gap in %", ["two threads", *["one thread", "PyVRP"] * rivalled])
    rows = []
    with ProcessPoolExecutor(1, get_context("spawn")) as other_core:
        for case in _FAMILIES[arguments.family](arguments.data):
            costs = []
            for threads in (2, 1) if rivalled else (2,):
                beside = threads == 1 and other_core.submit(pyvrp_cost, case.problem, arguments.seconds, arguments.seed)
                options = Options(seconds=arguments.seconds, seed=arguments.seed, threads=threads)
                costs.append(whole_cost(plan_day(case.problem, options).best))
                costs += [beside.result()] if beside else []
            rows.append([gap(cost, case.best_known) for cost in costs])
            print_row(case.name, rows[-1])
    print_row("mean", np.mean(rows, axis=0).tolist())


if __name__ == "__main__":
    main()
