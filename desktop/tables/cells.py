"""One cell of the workbook's columns: how it is shown, and how typed text is read back."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import MISSING, fields
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QLocale

from engine.model.problem import Problem, Site
from engine.model.wording import clock, number
from engine.reading.columns import Column, Kind
from engine.reading.values import CellError, as_text, folded, is_placeholder
from engine.workbench.outcome import Refused

AXES = {"x": 0, "longitude": 0, "y": 1, "latitude": 1}
_WORDS = (Kind.TEXT, Kind.MODE, Kind.YES_NO)
_SHOWN_WHEN_ZERO = ("quantity", "capacity", "count", "cost_per_km", "max_weight", "max_hours")


def is_numeric(column: Column) -> bool:
    return column.kind not in _WORDS


def value_of(record: Any, column: Column) -> Any:
    if column.field in AXES:
        return record.position[AXES[column.field]] if record.position else None
    return getattr(record, column.field)


def typed_text(value: Any, column: Column) -> str:
    """The value as it would be typed, with every digit."""
    if value is None:
        return ""
    if column.kind is Kind.TIME:
        return clock(value)
    if column.kind is Kind.YES_NO:
        return "yes" if value else "no"
    return f"{value:f}" if isinstance(value, Decimal) else f"{value:.15g}" if isinstance(value, float) else str(value)


def shown_text(value: Any, column: Column) -> str:
    """A zero that only means "none" is left blank, so that the real figures stand out."""
    if value is None or column.kind is Kind.TIME or not is_numeric(column):
        return typed_text(value, column)
    if column.kind is Kind.COORDINATE:
        return f"{value:,.2f}" if column.field in ("x", "y") else f"{value:.4f}"
    if not value and column.field not in _SHOWN_WHEN_ZERO:
        return ""
    return f"{value:,.2f}" if "cost" in column.field and value == round(value, 2) else number(value)


def named_sites(problem: Problem, field: str) -> Sequence[Site] | None:
    """The sites that this field may name; None if it names none."""
    if field == "base":
        return (*problem.hubs, *problem.suppliers)
    return getattr(problem, f"{field}s") if field in ("supplier", "customer", "hub") else None


def choices(problem: Problem, column: Column) -> list[str]:
    """What the cell's editor offers."""
    if (sites := named_sites(problem, column.field)) is not None:
        return [site.label for site in sites]
    return ["direct", "hub"] if column.kind is Kind.MODE else []


def completed(problem: Problem, column: Column, text: str) -> str:
    """The site whose name alone begins with these letters, unless they are an ID; otherwise the text as it is."""
    sites, start = named_sites(problem, column.field) or (), text.strip().casefold()
    found = [site.id for site in sites if site.name.casefold().startswith(start)]
    is_id = any(site.id.casefold() == start for site in sites)
    return found[0] if len(found) == 1 and len(start) >= 3 and start[-1].isalpha() and not is_id else text


class Reader:
    """Reads typed or pasted cells for one kind of record. Raises Refused with the cause and the remedy."""

    def __init__(self, problem: Problem, record_type: type) -> None:
        self._problem = problem
        self._defaults = {field.name: field.default for field in fields(record_type) if field.default is not MISSING}
        self._spellings: dict[str, Mapping[str, set[str]]] = {}
        # Milkrun shows 1,250.5 everywhere. Where the computer writes 1.250,5, a number such as 1.250 could be either.
        self._mark = "." if QLocale.system().decimalPoint() == "." else ""

    def read(self, text: str, column: Column) -> Any:
        if not text.strip() or (column.kind is not Kind.TEXT and is_placeholder(text)):
            return self._defaults.get(column.field, "" if column.kind is Kind.TEXT else None)
        try:
            value = column.parse(text, self._mark)
        except CellError as error:
            raise Refused(f"{column.header}: {error}") from error
        sites = named_sites(self._problem, column.field)
        return value if sites is None else self._site_id(value, column, sites)

    def _site_id(self, text: str, column: Column, sites: Sequence[Site]) -> str:
        """An unknown site is let through: the row is marked until the site is added or the name corrected."""
        if column.field not in self._spellings:
            loose: dict[str, set[str]] = {}
            for site in sites:
                for spelling in (site.id, site.name, site.label):
                    loose.setdefault(as_text(spelling).casefold(), set()).add(site.id)
            self._spellings[column.field] = loose | {site.id: {site.id} for site in sites}
        spellings = self._spellings[column.field]
        found = spellings.get(text) or spellings.get(text.casefold()) or {text}
        if len(found) > 1:
            raise Refused(f'{column.header}: "{text}" could be {" or ".join(sorted(found)[:4])}. Type the ID.')
        return next(iter(found))


def sort_key(value: Any) -> tuple[Any, ...]:
    """R2 before R10, and blanks last."""
    if isinstance(value, str):
        parts = re.split(r"(\d{1,18})", value.casefold())
        return (not value, [int(part) if place % 2 else folded(part) for place, part in enumerate(parts)])
    return (True, []) if value is None else (False, [value])
