"""xlsx and xlsm, strict or not.

The XML is read directly because each library loses something that matters here: calamine makes #N/A a blank and
reserves the whole rectangle up to a stray cell; openpyxl opens no strict file and trusts the declared size.
"""

import posixpath
import re
from zipfile import ZipFile

from engine.reading.cells import Book, Broken, Cell, Merge, column_number, row_and_column
from engine.reading.formats.common import Attributes, formatted, iso_moment, local, parse_xml

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
# Only whether a built-in format is a date or a time matters; those from 27 on are East Asian.
_BUILT_IN = dict.fromkeys([*range(14, 18), *range(27, 32), 36, *range(50, 59)], "d")
_BUILT_IN |= dict.fromkeys([*range(18, 23), *range(32, 36), 45, 46, 47], "h")


def part_name(archive: ZipFile, wanted: str) -> str:
    """The archive's own spelling of a part's name, or nothing if it has no such part."""
    return next((name for name in archive.namelist() if name.replace("\\", "/").lower() == wanted.lower()), "")


def _elements(archive: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    found = []
    if name := part_name(archive, part):
        with archive.open(name) as file:
            parse_xml(file, lambda tag, given: found.append((local(tag), {local(k): v for k, v in given.items()})))
    return found


def related(archive: ZipFile, part: str) -> dict[str, str]:
    """The parts that one part refers to, both by the reference's ID and by its type."""
    folder, name = posixpath.split(part)
    targets = {}
    for tag, given in _elements(archive, posixpath.join(folder, "_rels", f"{name}.rels")):
        if tag == "Relationship":
            target = posixpath.normpath(posixpath.join(folder, given["Target"].replace("\\", "/"))).lstrip("/")
            targets[given["Id"]] = targets[posixpath.basename(given.get("Type", ""))] = target
    return targets


def read_xlsx(archive: ZipFile, workbook: str, book: Book) -> None:
    parts, elements = related(archive, workbook), _elements(archive, workbook)
    options = {key for _, given in elements for key, value in given.items() if value in ("1", "true")}
    strings = _shared_strings(archive, parts.get("sharedStrings", "xl/sharedStrings.xml"))
    styles = _elements(archive, parts.get("styles", "xl/styles.xml"))
    formats, struck = _number_formats(styles), _struck_styles(styles)
    for tag, given in elements:
        if tag == "sheet" and given.get("id"):
            book.add_sheet(given["name"], hidden=given.get("state", "visible") != "visible")
            reader = _SheetReader(book, strings, formats, struck, options)
            with archive.open(part_name(archive, parts[given["id"]])) as file:
                parse_xml(file, reader.start, reader.end, reader.pieces.append)


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _shared_strings(archive: ZipFile, part: str) -> list[str]:
    strings: list[str] = []
    pieces: list[str] = []
    runs: list[str] = []

    def end(tag: str) -> None:
        match local(tag):
            case "t":
                runs.append("".join(pieces))
            case "rPh" if runs:  # a guide to pronunciation, not shown in the cell
                runs.pop()
            case "si":
                strings.append(_unescaped("".join(runs)))
                runs.clear()

    if name := part_name(archive, part):
        with archive.open(name) as file:
            parse_xml(file, lambda *_: pieces.clear(), end, pieces.append)
    return strings


def _number_formats(styles: list[tuple[str, Attributes]]) -> dict[str, str]:
    """The format of each cell style, by the style's number."""
    codes = dict(_BUILT_IN)
    formats: dict[str, str] = {}
    section = ""
    for tag, given in styles:
        if tag in ("numFmts", "cellXfs", "cellStyleXfs", "dxfs"):
            section = tag
        elif tag == "numFmt" and section == "numFmts":
            codes[int(given["numFmtId"])] = given.get("formatCode", "")
        elif tag == "xf" and section == "cellXfs":
            formats[str(len(formats))] = codes.get(int(given.get("numFmtId", 0)), "")
    return formats


def _struck_styles(styles: list[tuple[str, Attributes]]) -> set[str]:
    """The numbers of the cell styles whose font is struck through."""
    fonts: list[bool] = []
    used: list[int] = []
    section = ""
    for tag, given in styles:
        if tag in ("fonts", "cellXfs", "cellStyleXfs", "dxfs"):
            section = tag
        elif tag == "font" and section == "fonts":
            fonts.append(False)
        elif tag == "strike" and section == "fonts" and fonts:
            fonts[-1] = given.get("val", "1") in ("1", "true")
        elif tag == "xf" and section == "cellXfs":
            used.append(int(given.get("fontId", 0)))
    return {str(style) for style, font in enumerate(used) if 0 <= font < len(fonts) and fonts[font]}


def _merge(reference: str) -> Merge:
    corners = [row_and_column(cell) for cell in reference.replace("$", "").split(":")]
    return Merge(*corners[0], *corners[-1])


class _SheetReader:
    def __init__(
        self, book: Book, strings: list[str], formats: dict[str, str], struck: set[str], options: set[str]
    ) -> None:
        self._book, self._strings, self._formats, self._struck = book, strings, formats, struck
        self._from_1904 = "date1904" in options
        # Programs that cannot calculate store 0 for every formula, and ask Excel to calculate on opening.
        self._stale = "fullCalcOnLoad" in options
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._value = ""
        self._formula: str | None = None
        self._before_guide = ""
        self.pieces: list[str] = []

    def start(self, tag: str, given: Attributes) -> None:
        self.pieces.clear()
        tag = local(tag)
        if tag == "c":
            self._cell, self._value, self._formula = given, "", None
            self._column = column_number(given["r"].rstrip("0123456789")) if "r" in given else self._column + 1
        elif tag == "row":
            self._row, self._column = int(given["r"]) - 1 if "r" in given else self._row + 1, -1
            if given.get("hidden") in ("1", "true"):
                self._book.sheets[-1].hidden_rows.add(self._row)
        elif tag == "mergeCell":
            self._book.sheets[-1].merges.append(_merge(given["ref"]))
        elif tag == "rPh":
            self._before_guide = self._value

    def end(self, tag: str) -> None:
        tag = local(tag)
        if tag in ("v", "t"):
            self._value += "".join(self.pieces)
        elif tag == "c" and (self._value or self._formula is not None):
            self._book.put(self._row, self._column, self._typed())
            if self._struck and self._cell.get("s") in self._struck:
                self._book.sheets[-1].struck_rows.add(self._row)
        elif tag == "f":
            self._formula = "".join(self.pieces)
        elif tag == "rPh":
            self._value = self._before_guide

    def _typed(self) -> Cell:
        kind, value = self._cell.get("t", "n"), self._value
        if self._formula is not None and ((not value and kind != "str") or (self._stale and value in ("", "0"))):
            return Broken(f"={self._formula}", formula=True)
        match kind:
            case "n" if value.strip():
                number_format = self._formats.get(self._cell.get("s", "0"))
                try:
                    return formatted(float(value), number_format, self._from_1904) if number_format else float(value)
                except ValueError:
                    return value
            case "s":
                return self._strings[int(value)]
            case "b":
                return value in ("1", "true")
            case "e":
                return Broken(value)
            case "d":
                return iso_moment(value)
        return _unescaped(value)
