"""How a cell is painted and typed into."""

from PySide6.QtCore import QAbstractItemModel, QCoreApplication, QEvent, QObject, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter
from PySide6.QtWidgets import QCompleter, QLineEdit, QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from desktop.tables import cells
from desktop.tables.model import LEFT, RIGHT, Index, SheetModel

_PAD, _SIGN = 6, 16
_SELECTED, _FOCUSED = QStyle.StateFlag.State_Selected, QStyle.StateFlag.State_HasFocus
_LEFT, _RIGHT = (int(side) | Qt.TextFlag.TextSingleLine.value for side in (LEFT, RIGHT))
_LEAVING = (Qt.Key.Key_Tab, Qt.Key.Key_Backtab, Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _LeavingKeys(QObject):
    """An open list of suggestions hands keys to the editor past the delegate, so Tab would leave the table."""

    def eventFilter(self, popup: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() is QEvent.Type.KeyPress and event.key() in _LEAVING):
            return False
        editor = self.parent()
        assert isinstance(popup, QWidget) and editor is not None
        popup.hide()
        QCoreApplication.sendEvent(editor, event)
        return True


class CellDelegate(QStyledItemDelegate):
    """Every cell is typed. One that names a site or a Mode offers what it may hold."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        """Qt's own painting asks Python seven times for each cell, and takes several times as long."""
        model, box, state = index.model(), option.rect, option.state
        assert isinstance(model, SheetModel)
        row, field, c = model.rows[index.row()], model.fields[index.column()], model.colours
        if state & _SELECTED:
            painter.fillRect(box, QColor(c.selected))
        elif fill := model.fill(row, field):
            painter.fillRect(box, fill)
        if field.column and state & _FOCUSED:
            painter.setPen(QColor(c.accent))
            painter.drawRect(box.adjusted(0, 0, -1, -1))
        inner = box.adjusted(_PAD, 0, -_PAD, 0)
        if sign := model.sign(row, field):
            sign.paint(painter, inner.x(), inner.y() + (inner.height() - _SIGN) // 2, _SIGN, _SIGN)
            inner.adjust(_SIGN + _PAD, 0, 0, 0)
        if text := model.text(row, field):
            painter.setPen(model.ink(row, field) or QColor(c.text))
            text = option.fontMetrics.elidedText(text, Qt.TextElideMode.ElideRight, inner.width())
            painter.drawText(inner, _RIGHT if field.numeric else _LEFT, text)

    def createEditor(self, parent: QWidget, option: object, index: Index) -> QWidget:
        editor, model = QLineEdit(parent), index.model()
        assert isinstance(model, SheetModel)
        editor.setProperty("cell", True)
        column = model.fields[index.column()].column
        if column and (choices := cells.choices(model.shown.problem, column)):
            completer = QCompleter(choices, editor)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            editor.setCompleter(completer)
            if popup := completer.popup():
                popup.setMinimumWidth(260)
                popup.installEventFilter(_LeavingKeys(editor))
        return editor

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QLineEdit) and isinstance(model, SheetModel)
        column = model.fields[index.column()].column
        if column and editor.text() != index.data(Qt.ItemDataRole.EditRole):
            model.setData(index, cells.completed(model.shown.problem, column, editor.text()))
