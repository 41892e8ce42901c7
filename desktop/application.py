"""Starts Qt, shows the window, and ends cleanly."""

import gc
import logging
import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from desktop import errors, preflight
from desktop.launch import CANNOT_START
from desktop.style import icon
from desktop.worker import stop_all
from engine.version import VERSION

_COLLECT_MS = 500
_TURN_SECONDS = 0.0005  # painting calls into Python hundreds of times, and each waits this long for a busy worker


def _start_qt() -> QApplication:
    complaints: list[str] = []

    def listen(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
        complaints.append(message)
        if kind is QtMsgType.QtFatalMsg:
            print(preflight.display_refused(complaints), file=sys.stderr, flush=True)
            os._exit(CANNOT_START)

    qInstallMessageHandler(listen)
    app = QApplication(sys.argv[:1])
    qInstallMessageHandler(lambda _kind, _context, message: logging.getLogger("qt").warning(message))
    app.setApplicationName("Milkrun")
    app.setApplicationVersion(VERSION)
    app.setDesktopFileName("milkrun")
    app.setWindowIcon(icon("milkrun"))
    return app


def share_with_workers(app: QApplication) -> None:
    """Left to itself, Python's collector runs on any thread, and a widget destroyed on a worker crashes Qt."""
    sys.setswitchinterval(_TURN_SECONDS)
    gc.freeze()
    gc.disable()

    def collect() -> None:
        young, middle, old = gc.get_count()
        if young > 2_000:
            gc.collect(2 if old > 20 else 1 if middle > 10 else 0)

    timer = QTimer(app, interval=_COLLECT_MS)
    timer.timeout.connect(collect)
    timer.start()


def run(file: Path | None, *, sample: bool = False) -> int:
    app = _start_qt()
    errors.install()

    from desktop.window import MainWindow  # after PySide6, so that pyqtgraph takes the same Qt

    window = MainWindow()
    window.show()
    share_with_workers(app)
    signal.signal(signal.SIGINT, lambda _number, _frame: window.close())
    QTimer.singleShot(0, window, lambda: window.begin(file, sample=sample))
    status = app.exec()
    stop_all()
    return status
