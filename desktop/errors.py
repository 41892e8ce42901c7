"""The last resort: an error that nobody expected is logged and explained, and the day stays open."""

import faulthandler
import logging
import platform
import sys
import threading
import traceback
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from PySide6.QtWidgets import QApplication, QMessageBox

from desktop import messages
from desktop.places import data_folder
from engine.version import VERSION

_log = logging.getLogger("milkrun")
_boxes: list[QMessageBox] = []  # one at a time, and held here in case it has no parent
_shown: set[str] = set()


def log_path() -> Path:
    return data_folder() / "milkrun.log"


def install() -> None:
    with suppress(OSError):  # with nowhere to keep a log, the program still runs
        log_path().parent.mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(log_path(), maxBytes=1_000_000, backupCount=1, encoding="utf-8")
        logging.basicConfig(handlers=[handler], format="%(asctime)s %(name)s %(message)s", force=True)
        faulthandler.enable(log_path().with_name("crash.log").open("a"))
    sys.excepthook = lambda _kind, error, _trace: report(error, once=True)
    threading.excepthook = lambda failure: _log.error("In a thread", exc_info=failure.exc_value)


def report(error: BaseException, *, once: bool = False) -> None:
    """With `once`, the same error is shown only the first time: one in painting would come again without end."""
    details = "".join(traceback.format_exception(error))
    if once and details in _shown:
        return
    _shown.add(details)
    _log.error("Milkrun %s on %s\n%s", VERSION, platform.platform(), details)
    if threading.current_thread() is threading.main_thread() and not _boxes:
        box = messages.box(
            QApplication.activeWindow(),
            "Something went wrong in Milkrun.",
            f"Your day is still open, and you can save it. If you report this, please send the log:\n{log_path()}",
            details,
        )
        _boxes.append(box)
        box.destroyed.connect(lambda: _boxes.clear())
        box.finished.connect(box.deleteLater)
        box.setModal(True)
        box.show()
