"""Where each command stands in the menus, on the toolbar and under a right click."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QPoint, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton, QWidget

from desktop import manual
from desktop.places import settings
from desktop.style import icon
from desktop.style.theme import Theme, apply_theme
from desktop.widgets import action, choice_menu, restyle

if TYPE_CHECKING:
    from desktop.window import MainWindow

Entry = QAction | QMenu | None


def _fill(menu: QMenu | QToolBar, entries: Iterable[Entry]) -> None:
    for entry in entries:
        if entry is None:
            menu.addSeparator()
        else:
            menu.addAction(entry.menuAction() if isinstance(entry, QMenu) else entry)


def _menu(owner: QWidget, title: str, *entries: Entry) -> QMenu:
    menu = QMenu(title, owner)
    _fill(menu, entries)
    return menu


def theme_menu(window: QWidget) -> QMenu:
    """Also puts the remembered theme on."""
    return choice_menu(window, "T&heme", list(Theme), str(settings().value("theme")), _choose_theme)


def _choose_theme(name: str) -> None:
    settings().setValue("theme", name)
    apply_theme(Theme(name))


def build(window: MainWindow) -> None:
    files, exports, planning, editing = window.files, window.exports, window.planning, window.editing
    space, tables, view = window.workspace, window.workspace.tables, window.workspace.map.view
    menu = partial(_menu, window)
    export = menu("&Export", exports.excel, exports.pdf, exports.picture, exports.plan_file, None, exports.open_last)
    export.setIcon(icon("export"))
    rows = tables.copy, tables.paste, tables.paste_new, None, tables.add, tables.delete
    opening = files.open, files.recent, files.orders, files.sample, None, files.save, files.save_as, files.template
    leave = action(window, "&Quit", window.close, keys="Ctrl+Q")
    runs = planning.plan, planning.fit_in, planning.afresh, menu("Plan by the paper's &methods", *planning.by_paper)
    tabs = [
        action(window, title, partial(window.turn_to, title), keys=f"Ctrl+{place}")
        for place, title in enumerate([*tables.views, "Settings"], 1)
    ]
    looks = (
        space.show_timeline,
        window.themes,
        action(window, "&Reset the layout", space.reset_layout),
    )
    zooms = view.zoom_in, view.zoom_out, view.fit_all, view.fit_selection
    details = action(window, "Go to the &details", space.details.take_focus, keys="Ctrl+8")
    for each in (
        menu("&File", *opening, None, export, exports.print, None, leave),
        menu("&Edit", editing.undo, editing.redo, None, *rows, None, tables.find_row, editing.select_nothing),
        menu("&Plan", *runs, planning.stop, None, planning.times, None, planning.what_if),
        menu("&Roads", *window.roads.entries()),
        menu("&Selection", *editing.entries()),
        menu("&View", menu("Ta&ble", *tabs), details, None, *zooms, None, *looks),
        menu("&Help", *manual.commands(window)),
    ):
        window.menuBar().addMenu(each)
    _build_toolbar(window, export)
    for widget in (view, space.details.trip.stops, tables.views["Trips"]):
        _on_right_click(widget, menu("", *editing.entries(), None, view.fit_selection))
    ways = editing.move, editing.send_direct, editing.send_hub, editing.hubs, editing.take_off, editing.lock, None
    for title in list(tables.views)[1:]:
        _on_right_click(tables.views[title], menu("", *(ways if title == "Orders" else ()), *rows))


def _build_toolbar(window: MainWindow, export: QMenu) -> None:
    files, planning, editing, bar = window.files, window.planning, window.editing, window.toolbar
    bar.setMovable(False)
    bar.setIconSize(QSize(18, 18))
    bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    bar.toggleViewAction().setVisible(False)
    _fill(bar, [files.open, files.orders, files.save, None, editing.undo, editing.redo, None])
    _fill(bar, [planning.plan, planning.fit_in, planning.what_if, None, export, window.exports.print, None])
    bar.addAction(window.workspace.show_timeline)

    def button(command: QAction) -> QToolButton:
        found = bar.widgetForAction(command)
        assert isinstance(found, QToolButton)
        return found

    restyle(button(planning.plan), "primary", True)
    button(export.menuAction()).setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    for command in (editing.undo, editing.redo):
        button(command).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)


def _on_right_click(widget: QWidget, menu: QMenu) -> None:
    def pop_up(at: QPoint) -> None:
        menu.popup(getattr(widget, "viewport", lambda: widget)().mapToGlobal(at))

    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    widget.customContextMenuRequested.connect(pop_up)
