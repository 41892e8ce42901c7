"""Mixed days against their reference lengths: `python -m benchmarks.reference CASES GROUP`.

CASES holds reference.csv and the folders small, paper and days. Savings are measured as in the paper: on the
better of the two pure plans by Clarke-Wright.
"""

import argparse
import csv
from pathlib import Path

import numpy as np

from benchmarks.common import gap, print_row, whole_cost
from engine.planning.planner import plan_day, prepare
from engine.planning.result import Options
from engine.reading.importer import read_workbook

_SECONDS = {"small": 1, "paper": 2, "days": 30}
_LARGE_DAY, _LARGE_DAY_SECONDS = 5000, 120


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("group", choices=_SECONDS)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    prepare()
    with (arguments.cases / "reference.csv").open(encoding="utf-8") as file:
        references = list(csv.DictReader(file))
    print_row("", ["length", "gap in %", "below H in %", "saved in %", "H saves in %"])
    rows = []
    for reference in references:
        path = arguments.cases / arguments.group / f"{reference['case']}.xlsx"
        if not path.exists():
            continue
        problem = read_workbook(path).problem
        seconds = _LARGE_DAY_SECONDS if len(problem.orders) > _LARGE_DAY else _SECONDS[arguments.group]
        cost = whole_cost(plan_day(problem, Options(seconds=seconds, seed=arguments.seed)).best)
        best, paper = float(reference["best_known"]), float(reference["heuristic_h"])
        pure = min(float(reference["savings_direct"]), float(reference["savings_hub"]))
        rows.append([cost, gap(cost, best), -gap(cost, paper), -gap(cost, pure), -gap(paper, pure)])
        print_row(path.stem, rows[-1])
    print_row("mean", ["", *np.mean(rows, axis=0).tolist()[1:]])
    print(f"At or below the best known: {sum(row[1] < 1e-3 for row in rows)} of {len(rows)}")


if __name__ == "__main__":
    main()
