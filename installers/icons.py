"""The program's icon in each system's format, drawn from the one that the window uses."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from installers import ROOT

DRAWING = ROOT / "resources" / "icons" / "milkrun.svg"


def write_icon(path: Path, side: int = 1024) -> Path:
    """The ending chooses the format: .png, or .ico or .icns with all their usual sizes."""
    image = QImage(side, side, QImage.Format.Format_RGBA8888)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(DRAWING)).render(painter)
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.frombytes("RGBA", (side, side), bytes(image.constBits())).save(path)
    return path
