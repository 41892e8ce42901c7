"""The workbook of routes, ready to print."""

from pathlib import Path

from engine.planning.result import Result
from engine.writing import tables
from engine.writing.book import Book
from engine.writing.output import writing
from engine.writing.remarks import broken_remark


def write_routes(result: Result, path: str | Path, *, source: Path | None = None) -> None:
    """Writes the workbook. Raises OutputError if it cannot, or if `path` is the input file `source`."""
    checked = result.best
    with writing(Path(path), source) as draft:
        book = Book(broken_remark(checked))
        # What needs the dispatcher's attention comes first, so that the workbook opens on it.
        if checked.violations:
            tables.add_broken_rules(book, checked)
        if tables.orders_left(checked):
            tables.add_unplanned(book, checked)
        tables.add_trips(book, checked)
        tables.add_stops(book, checked)
        tables.add_orders(book, checked)
        draft.write_bytes(book.finish())
