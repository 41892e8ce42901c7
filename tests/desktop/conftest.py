import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings

from desktop.worker import stop_all


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """No test reads or writes the user's own settings, autosaves or log."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("MILKRUN_HOME", str(home))
    for name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"):
        monkeypatch.setenv(name, str(home))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home))
    return home


@pytest.fixture(autouse=True)
def tidy_threads(qapp):
    """As in the program, garbage is collected on the GUI thread alone, and no worker outlives its window."""
    gc.disable()
    yield
    stop_all()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
