"""A sheet that is one plain table: headers in row 1, then a row per thing."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from engine.writing.book import Book
from engine.writing.cells import (
    HEADER,
    INDENT,
    PADDING,
    PALE_RED,
    RED,
    TEXT,
    Cell,
    Style,
    Value,
    cell_height,
    text_width,
)

_FILTER_BUTTON = 14  # pixels
_PORTRAIT_WIDTH = 760


class Column(NamedTuple):
    """`optional` columns are left out when empty. Those not `printed` must come last. Text wraps at `widest` pixels."""

    header: str
    style: Style = TEXT
    optional: bool = False
    printed: bool = True
    widest: int = 210


def add_table(
    book: Book,
    name: str,
    columns: Sequence[Column],
    rows: Sequence[Sequence[Value]],
    *,
    marked: Collection[int] = (),
    alarm: bool = False,
) -> None:
    """Columns are as wide as their content. Rows whose index is `marked` are red; `alarm` colours header and tab."""
    kept = [i for i, column in enumerate(columns) if not column.optional or any(row[i] for row in rows)]
    columns, rows = [columns[i] for i in kept], [[row[i] for i in kept] for row in rows]
    for i in range(1, len(columns)):
        if columns[i - 1].style.number and not columns[i].style.number:
            columns[i] = columns[i]._replace(style=columns[i].style._replace(indent=1))
    widths = [_width(column, {row[i] for row in rows}) for i, column in enumerate(columns)]
    printed = sum(column.printed for column in columns)
    sheet = book.add_sheet(name, widths, table=True, landscape=sum(widths[:printed]) > _PORTRAIT_WIDTH, alarm=alarm)

    header = HEADER._replace(colour=RED, fill=PALE_RED) if alarm else HEADER
    cells = [Cell(c.header, header._replace(align=c.style.align, indent=c.style.indent)) for c in columns]
    # The spare line keeps the filter buttons, which sit at the bottom, off the words.
    sheet.add_row(cells, max(map(cell_height, cells, widths)) + 11)
    plain = [column.style._replace(edges="b") for column in columns]
    red = [style._replace(colour=RED, fill=PALE_RED) for style in plain]
    for index, row in enumerate(rows):
        cells = list(map(Cell, row, red if index in marked else plain))
        sheet.add_row(cells, max(map(cell_height, cells, widths)))
    sheet.make_table(printed)


def _width(column: Column, values: Collection[Value]) -> int:
    header = max(text_width(word, HEADER.size, bold=True) for word in column.header.split())
    if column.style.number:
        largest = max((abs(float(value)) for value in values if value and not isinstance(value, str)), default=0)
        content = text_width(f"{largest:,.0f}.{column.style.number.partition('.')[2]}0")
    else:
        content = max((text_width(str(value)) for value in values if value), default=0)
    padding = PADDING + INDENT * column.style.indent + 5
    return round(min(max(header, content, 2 * _FILTER_BUTTON) + padding, column.widest))
