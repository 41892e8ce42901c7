"""The only file that talks to XlsxWriter. Text goes in as text, whatever it looks like."""

import io
import re
from collections.abc import Sequence
from typing import Any

from xlsxwriter import Workbook

from engine.model.problem import MINUTES_PER_DAY
from engine.writing.cells import AMOUNT, FONT_SIZE, RED, RULE, TIME, Cell, Style, line_count
from engine.writing.remarks import export_stamp

_FONT = "Arial"
_A4 = 9
_MAX_TEXT = 32_767
_EDGES = {"t": "top", "b": "bottom", "l": "left", "r": "right"}
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
MAX_ROW_HEIGHT = 409


def printable(text: str) -> str:
    """Control characters become spaces: they show as boxes or codes, and some readers refuse them."""
    return text if text.isprintable() else _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n"))


class Book:
    """A workbook in memory. `warning` is printed at the top of every page."""

    def __init__(self, warning: str = "") -> None:
        self._file = io.BytesIO()
        defaults = {"font_name": _FONT, "font_size": FONT_SIZE}
        self._workbook = Workbook(self._file, {"in_memory": True, "default_format_properties": defaults})
        self._workbook.set_properties({"title": "Routes", "author": "Milkrun"})
        self._formats: dict[Style, Any] = {}
        self._header = f'&C&"{_FONT},Bold"&K{RED[1:]}{warning}' if warning else ""
        font = f'&8&"{_FONT},Regular"'
        self._footer = f"&L{font}{export_stamp()}&R{font}&A, page &P"

    def add_sheet(self, name: str, widths: Sequence[int], *, landscape: bool = False, alarm: bool = False) -> "Sheet":
        """A sheet that prints one A4 page wide. Widths are in pixels."""
        sheet = self._workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column_pixels(column, column, width)
        sheet.set_paper(_A4)
        if landscape:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.center_horizontally()
        sheet.set_margins(left=0.45, right=0.45, top=0.55, bottom=0.6)
        sheet.set_header(self._header, {"margin": 0.25})
        sheet.set_footer(self._footer, {"margin": 0.3})
        sheet.hide_gridlines(2)
        # IDs such as 007 are text on purpose, and need no green triangle.
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if alarm:
            sheet.set_tab_color(RED)
        return Sheet(self, sheet, widths)

    def format(self, style: Style) -> Any:
        """XlsxWriter's form of a style."""
        if (known := self._formats.get(style)) is None:
            looks: dict[str, Any] = {"bold": style.bold, "font_size": style.size, "font_color": style.colour}
            looks |= {"valign": "top", "align": style.align, "indent": style.indent}
            # A number too wide for its column would show as ####.
            looks |= {"num_format": style.number, "shrink": True} if style.number else {"text_wrap": True}
            if style.fill:
                looks["bg_color"] = style.fill
            for edge in style.edges:
                looks |= {_EDGES[edge]: 1, f"{_EDGES[edge]}_color": RULE}
            known = self._formats[style] = self._workbook.add_format(looks)
        return known

    def finish(self) -> bytes:
        """The content of the file."""
        self._workbook.close()
        return self._file.getvalue()


class Sheet:
    """A worksheet, filled from the top."""

    def __init__(self, book: Book, sheet: Any, widths: Sequence[int]) -> None:
        self._book, self._sheet, self._widths = book, sheet, widths
        self._breaks: list[int] = []
        self._row = 0

    def add_row(self, cells: Sequence[Cell | None], height: float) -> None:
        """None leaves a column untouched."""
        column = 0
        self._sheet.set_row(self._row, min(height, MAX_ROW_HEIGHT))
        for cell in cells:
            if cell:
                self._put(column, cell)
            column += cell.span if cell else 1
        self._row += 1

    def start_page(self) -> None:
        """The next row begins a printed page."""
        if self._row:
            self._breaks.append(self._row)
            self._sheet.set_h_pagebreaks(self._breaks)

    def make_table(self, columns: int, printed: int) -> None:
        """Keeps the first row in sight, on screen and on every page, and gives it filters."""
        self._sheet.freeze_panes(1, 1)
        self._sheet.repeat_rows(0)
        self._sheet.autofilter(0, 0, self._row - 1, columns - 1)
        if printed < columns:
            self._sheet.print_area(0, 0, self._row - 1, printed - 1)

    def _put(self, column: int, cell: Cell) -> None:
        sheet, row, (value, style, span) = self._sheet, self._row, cell
        # Merging is slow to write and to open, so plain text that fits its first column is left alone.
        if span > 1 and (style.edges or style.fill or line_count(str(value), style, self._widths[column]) > 1):
            sheet.merge_range(row, column, row, column + span - 1, "", self._book.format(style))
        if isinstance(value, str) and value:
            text = printable(value if len(value) <= _MAX_TEXT else value[: _MAX_TEXT - 1] + "…")
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would copy such a string into the file as markup. In fragments it is escaped.
                sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], self._book.format(style))
            else:
                sheet.write_string(row, column, text, self._book.format(style))
        elif value is None or isinstance(value, str):
            if style.edges or style.fill:
                sheet.write_blank(row, column, None, self._book.format(style))
        else:
            figure = float(value)
            if style.number == TIME.number:
                # Excel cuts seconds off where the window rounds them.
                figure = round(figure) / MINUTES_PER_DAY
            elif style.number == AMOUNT.number and figure % 1:
                style = style._replace(number="General")
            sheet.write_number(row, column, figure, self._book.format(style))
