"""Sheets that hold one document after another, each on pages of its own."""

from collections.abc import Iterable, Sequence
from itertools import count

from engine.writing.book import Book
from engine.writing.cells import cell_height
from engine.writing.pages import Document, Row, paginate, spread

# Excel takes 1,026 manual page breaks on a sheet.
PAGES_PER_SHEET = 1000
# Points. A4 has 759 within the margins; the rest allows for printers that round row heights up.
_PAGE_HEIGHT = 725


def add_documents(book: Book, name: str, widths: Sequence[int], documents: Iterable[Document]) -> None:
    """Goes on to "name 2" and so on when a sheet is full. No documents, no sheet."""

    def measure(row: Row) -> float:
        return max((cell_height(cell, width) for cell, _, width in spread(row, widths) if cell.value), default=0.0)

    sheets = (book.add_sheet(name if number == 1 else f"{name} {number}", widths) for number in count(1))
    sheet, room = None, 0
    for document in documents:
        pages = paginate(document, measure, _PAGE_HEIGHT)
        if len(pages) > room:
            room = 0
        for page in pages:
            if sheet is None or not room:
                sheet, room = next(sheets), PAGES_PER_SHEET
            sheet.start_page()
            room -= 1
            for row, height in page:
                sheet.add_row(row.cells, height)
