"""What `build_installer.spec` needs, and what turns its bundle into an installer. None of it is installed."""

from pathlib import Path

HERE = Path(__file__).parent
ROOT = HERE.parent
COMMAND = "milkrun"
WINDOW = "milkrun-window"  # Windows and macOS need a program of its own to open no console
SUMMARY = "Daily planner for truck dispatchers"
