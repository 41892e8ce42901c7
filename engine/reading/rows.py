"""Which rows under a header are data, and which are totals, notes or the header again."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress

from engine.model.faults import Fault
from engine.model.wording import listed
from engine.reading.cells import Broken, Cell, Sheet, address
from engine.reading.findings import Findings
from engine.reading.layout import Layout, first_rows
from engine.reading.values import CellError, as_text, folded, parse_number

_TOTAL = re.compile(
    r"\b((sub|grand)?-?totals?|totaal|totale|totais|sum|summe|gesamt\w*|zwischensumme|ergebnis|somme|soma|suma|razem)\b",
    re.I,
)
_POSITIONS = {"x", "y", "latitude", "longitude", "coordinates"}
_RULE = re.compile(r"[-=_*.+ ]+")


def is_total(cell: Cell) -> bool:
    """Whether the cell could label a row or column of totals. So could a firm called Total: check the rest too."""
    return isinstance(cell, str) and len(cell) < 80 and bool(_TOTAL.search(cell))


def rows_text(rows: Sequence[int]) -> str:
    """Row 4 is, or Rows 4 and 9 are."""
    numbers = listed([str(row + 1) for row in rows])
    return f"Row {numbers} is" if len(rows) == 1 else f"Rows {numbers} are"


def tell_hidden(sheet: Sheet, rows: Sequence[int], findings: Findings) -> None:
    if hidden := [row for row in rows if row in sheet.hidden_rows]:
        cause = f"{rows_text(hidden)} hidden or filtered out, and read like the others."
        findings.remarks.append(Fault(cause, "Delete rows that should not count.", sheet.name))


def data_rows(sheet: Sheet, layout: Layout, findings: Findings) -> dict[int, list[Cell]]:
    """The rows that hold a record, with merged cells filled in. The user is told of every other row."""
    rows = {row: cells for row, cells in sheet.rows.items() if row > layout.header_row}
    sorter = _Sorter(sheet, layout)
    _fill_merged(sheet, layout, rows, findings)
    kept, skipped = {}, dict[str, list[int]]()
    for row, cells in rows.items():
        verdict = sorter.verdict(row, cells)
        if verdict == "data":
            kept[row] = cells
        elif verdict:
            skipped.setdefault(verdict, []).append(row)
    for verdict, found in skipped.items():
        shown = next(as_text(cell) for cell in rows[found[0]] if cell is not None)[:60]
        cause = f'{rows_text(found)} left out as {verdict} ("{shown}").'
        findings.remarks.append(Fault(cause, sheet=sheet.name, value=shown))
    tell_hidden(sheet, list(kept), findings)
    if above := [row for row in first_rows(sheet) if row < layout.header_row and sorter.is_order(sheet.rows[row])]:
        cause = f"{rows_text(above)} above the header, but filled in like an order."
        findings.faults.append(Fault(cause, "Move the header to the top.", sheet.name, address(above[0], 0)))
    return kept


def _fill_merged(sheet: Sheet, layout: Layout, rows: dict[int, list[Cell]], findings: Findings) -> None:
    """A cell merged downwards holds for each of its rows. An amount does not: it may be their sum."""
    last = max(rows, default=0)
    for top, left, bottom, _ in sheet.merges:
        value = sheet.cell(top, left)
        if top <= layout.header_row or value is None or left >= len(layout.fields):
            continue
        covered = [row for row in range(top + 1, min(bottom, last) + 1) if row in rows]
        if covered and layout.fields[left] in ("quantity", "weight", "count"):
            cause = f"{as_text(value)} is merged over {len(covered) + 1} rows: it could be for each or for all."
            remedy = "Unmerge the cells, and give each row its own number."
            findings.faults.append(Fault(cause, remedy, sheet.name, address(top, left), as_text(value)))
        for row in covered:
            rows[row] = cells = rows[row] + [None] * (left + 1 - len(rows[row]))
            cells[left] = value


def _number(cell: Cell) -> float | None:
    if cell is not None:
        with suppress(CellError):
            return parse_number(cell)
    return None


class _Sorter:
    def __init__(self, sheet: Sheet, layout: Layout) -> None:
        self._sheet, self._layout = sheet, layout
        self._columns = [(at, field) for at, field in enumerate(layout.fields) if field]
        self._header = sheet.rows.get(layout.header_row, [])
        self._titles = [sheet.rows[row] for row in first_rows(sheet) if row < layout.header_row]
        self._roles = {"supplier", "customer"} & set(layout.fields)
        self._quantities: list[Cell] = []
        self._since_total = self._kept = 0

    def _filled(self, cells: list[Cell]) -> dict[str, Cell]:
        return {field: cells[at] for at, field in self._columns if at < len(cells) and cells[at] is not None}

    def is_order(self, cells: list[Cell]) -> bool:
        filled = self._filled(cells)
        labelled = any(is_total(cell) or as_text(cell).endswith(":") for cell in cells)
        return len(self._roles & set(filled)) == 2 and _number(filled.get("quantity")) is not None and not labelled

    def verdict(self, row: int, cells: list[Cell]) -> str:
        """The word data, what else the row is, or nothing for a row not worth a word."""
        filled = self._filled(cells)
        if not filled or self._repeats_header(cells) or all(_is_rule(cell) for cell in filled.values()):
            return ""
        verdict = self._order(cells, filled) if self._layout.table == "Orders" else self._other(row, cells, filled)
        if verdict == "data":
            self._kept += 1
            self._quantities.append(filled.get("quantity"))
        elif verdict == "a total":
            self._since_total = self._kept
        return verdict

    def _repeats_header(self, cells: list[Cell]) -> bool:
        if len(cells) != len(self._header) or not isinstance(cells[-1], str):
            return False
        pairs = zip(reversed(cells), reversed(self._header), strict=True)
        return len(self._columns) > 1 and all(folded(as_text(a)) == folded(as_text(b)) for a, b in pairs)

    def _order(self, cells: list[Cell], filled: dict[str, Cell]) -> str:
        sites = [filled[role] for role in self._roles if role in filled]
        if len(sites) == 2 and "quantity" in filled and not (is_total(sites[0]) or is_total(sites[1])):
            return "" if cells in self._titles else "data"
        quantity = filled.get("quantity")
        if len(sites) == len(self._roles) and quantity is not None:
            labels = [site for site in sites if is_total(site) and _TOTAL.fullmatch(as_text(site).rstrip(": "))]
            own_id = "id" in filled and not is_total(filled["id"])
            summed = self._kept - self._since_total > 1 and self._is_sum(quantity)
            return "a total" if labels and not own_id and summed else "data"
        if any(map(is_total, cells)):
            # A firm called Total with its other site left blank is a fault, not a row to skip.
            bare = any(isinstance(cell, str) and _TOTAL.fullmatch(cell.strip(": ")) for cell in cells)
            if len(sites) < 2 and (bare or not sites or self._is_sum(quantity)):
                return "a total"
        if not sites and "id" not in filled and self._is_sum(quantity):
            return "a total"
        if not sites and _number(quantity) == 0:
            return ""
        lone = len(filled) == 1 and quantity is None and (not sites or self._columns[0][1] in filled)
        wordy = not sites and (quantity is None or (isinstance(quantity, str) and not re.search(r"\d", quantity)))
        broken = any(isinstance(cell, Broken) for cell in filled.values())
        return "a note" if not broken and (lone or wordy or cells in self._titles) else "data"

    def _is_sum(self, cell: Cell) -> bool:
        if isinstance(cell, Broken):
            return bool(re.match(r"=(SUM|SUBTOTAL)\(", cell.text, re.I))
        if (total := _number(cell)) is None:
            return False
        parts = (self._quantities[start:] for start in (self._since_total, 0))
        return any(part and math.isclose(total, sum(_number(each) or 0 for each in part)) for part in parts)

    def _other(self, row: int, cells: list[Cell], filled: dict[str, Cell]) -> str:
        key = next((filled[field] for field in ("id", "type", "name") if field in filled), None)
        bare = any(isinstance(cell, str) and _TOTAL.fullmatch(cell.strip(": ")) for cell in cells)
        placed = len(_POSITIONS & set(filled)) > 0
        if bare and (key is None or (is_total(key) and not placed)):
            return "a total"
        if len(filled) == 1 and self._kept and not placed and "capacity" not in filled:
            text = as_text(next(iter(filled.values())))
            apart = row - 1 not in self._sheet.rows
            if key is None or text.count(" ") >= (1 if apart else 4) or ":" in text:
                return "a note"
        return "data"


def _is_rule(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(_RULE.fullmatch(cell))
