"""What the benchmarks of the search share."""

import math
from collections.abc import Sequence

from engine.check.report import CheckedPlan


def whole_cost(checked: CheckedPlan) -> float:
    """The checker's cost; infinite for a plan that breaks a rule or leaves an order out."""
    return checked.cost if checked.valid and not checked.plan.unplanned else math.inf


def gap(cost: float, reference: float) -> float:
    """In percent."""
    return 100 * (cost / reference - 1)


def print_row(name: str, cells: Sequence[float | str]) -> None:
    figures = "".join(f"{cell:>16}" if isinstance(cell, str) else f"{cell:>z16,.2f}" for cell in cells)
    print(f"{name:<24}{figures}", flush=True)
