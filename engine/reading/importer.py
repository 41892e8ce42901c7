"""A file in, a Problem out."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import openpyxl

from engine.model.faults import Fault, InputError
from engine.model.problem import Hub, Order, Point, Problem, Settings, Site, TravelTable, Vehicle
from engine.model.validation import find_faults
from engine.reading.columns import SETTINGS, TABLES


@dataclass(frozen=True)
class Imported:
    """A day that can be planned, and what the user should be told about how it was read."""

    problem: Problem
    warnings: tuple[Fault, ...] = ()


def read_workbook(path: Path | str, *, capacity: Decimal | None = None) -> Imported:
    """Reads a clean workbook. Raises InputError."""
    grids: dict[str, list[Any]] = {s.title: list(s.values) for s in openpyxl.load_workbook(path, data_only=True)}

    def table(name: str) -> list[dict[str, Any]]:
        head, *rows = grids.get(name) or [()]
        known = {column.header: column for column in TABLES[name]}
        found = [
            {known[h].field: known[h].parse(v) for h, v in zip(head, r, strict=True) if v is not None} for r in rows
        ]
        for row in found:
            for x, y in (("x", "y"), ("longitude", "latitude")):
                if x in row:
                    row["position"] = Point(row.pop(x), row.pop(y))
        return [row for row in found if row]

    def matrix(name: str) -> TravelTable | None:
        if name not in grids:
            return None
        head, *rows = grids[name]
        return TravelTable(tuple(map(str, head[1:])), np.array([row[1:] for row in rows], dtype=float))

    given = dict(row[:2] for row in grids.get("Settings", []))
    problem = Problem(
        suppliers=tuple(Site(**row) for row in table("Suppliers")),
        customers=tuple(Site(**row) for row in table("Customers")),
        hubs=tuple(Hub(**row) for row in table("Hubs")),
        orders=tuple(Order(**{"id": f"O{n}"} | row) for n, row in enumerate(table("Orders"), 1)),
        vehicles=tuple(Vehicle(**row) for row in table("Vehicles"))
        or ((Vehicle(type="Truck", capacity=capacity),) if capacity else ()),
        settings=Settings(**{c.field: c.parse(given[c.header]) for c in SETTINGS if c.header in given}),
        geographic="Latitude" in grids["Suppliers"][0],
        distances=matrix("Distances"),
        minutes=matrix("Minutes"),
    )
    if faults := find_faults(problem):
        raise InputError(faults)
    return Imported(problem)
