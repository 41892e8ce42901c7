"""A file in, a Problem out: cells (formats), tables and columns (guessing), then values (assembly)."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from engine.model.faults import Fault, InputError
from engine.model.problem import Problem
from engine.reading.assembly import Assembly, Choices
from engine.reading.cells import Sheet, row_and_column
from engine.reading.formats.opening import read_pasted, read_sheets
from engine.reading.guessing import guess_layouts, split_tables
from engine.reading.layout import Layout

MAX_TOLD = 1_000  # faults, or warnings; past that they are of a few kinds, and only the count helps


@dataclass(frozen=True)
class Imported:
    """A day that can be planned, and what the user should be told about how it was read."""

    problem: Problem
    warnings: tuple[Fault, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The outcome of one attempt, good or bad. `problem` is None exactly when there are faults."""

    problem: Problem | None
    faults: tuple[Fault, ...]
    warnings: tuple[Fault, ...]  # worth a look before planning
    remarks: tuple[Fault, ...]
    needs_capacity: bool
    can_swap: bool

    def imported(self) -> Imported:
        """Raises InputError if there are faults."""
        if self.problem is None:
            raise InputError(self.faults)
        return Imported(self.problem, (*self.warnings, *self.remarks))


def read_workbook(path: Path | str, *, capacity: Decimal | None = None, previous: Problem | None = None) -> Imported:
    """Reads a spreadsheet or CSV file. Raises InputError with every cause.

    `capacity` is that of the one truck type where the file lists none. `previous` is an earlier day that gives the
    sites, trucks, settings and roads that the file lacks.
    """
    sheets = open_file(Path(path))
    return read(sheets, guess_layouts(sheets, previous), Choices(capacity=capacity, previous=previous)).imported()


def open_file(path: Path) -> list[Sheet]:
    """The file's tables as cells. Raises InputError."""
    return split_tables(read_sheets(path))


def open_text(text: str) -> list[Sheet]:
    """Pasted rows as cells. Raises InputError."""
    return split_tables(read_pasted(text))


def read(sheets: Sequence[Sheet], layouts: Sequence[Layout], choices: Choices) -> Reading:
    """Reads each sheet as its layout says."""
    assembly = Assembly(sheets, layouts, choices)
    findings = assembly.findings
    places = {sheet.name: index for index, sheet in enumerate(sheets)}

    def tidy(faults: list[Fault]) -> tuple[Fault, ...]:
        def place(fault: Fault) -> tuple[int, int, int]:
            return places.get(fault.sheet, len(sheets)), *row_and_column(fault.cell)

        told = sorted(dict.fromkeys(faults), key=place)
        more = [Fault(f"There are {len(told) - MAX_TOLD:,} more.", "Mend these, and open the file again.")]
        return tuple(told[:MAX_TOLD] + more if len(told) > MAX_TOLD else told)

    return Reading(
        problem=assembly.problem,
        faults=tidy(findings.faults),
        warnings=tidy(findings.warnings),
        remarks=tidy(findings.remarks),
        needs_capacity=assembly.needs_capacity,
        can_swap=assembly.can_swap,
    )
