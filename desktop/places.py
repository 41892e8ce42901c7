"""Where the window keeps what it remembers. MILKRUN_HOME puts it all in one other folder."""

import os
from pathlib import Path

import platformdirs
from PySide6.QtCore import QSettings


def data_folder() -> Path:
    """The folder for settings, autosaved days and the log. It may not exist yet."""
    return Path(os.environ.get("MILKRUN_HOME") or platformdirs.user_data_dir("Milkrun", appauthor=False))


def settings() -> QSettings:
    """The remembered layout, theme, folders and recent files."""
    return QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)
