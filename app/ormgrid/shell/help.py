"""The pages of the Help menu."""

from collections.abc import Iterator
from html import escape

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu

from ormgrid.shell.widgets import Reader
from ormgrid.shell.window import MainWindow
from ormgrid.version import VERSION

_SIGNS = {
    "A band": "One instance of the first column, with its facts. Lists that stand side by side in "
    "a band are separate: read each against the first column, never against each other.",
    "A value in a box": "The pair that shows that a value may be shared.",
    "A bar beside values": "Several for one.",
    "—": "No such fact, so the role is optional.",
    "The words in a header": "How many each instance of the first column has, and whether they may "
    "be shared. Click them to change them. With a star, the rows do not show it.",
    "The footer": "Instances that nothing in the first column has.",
    "An empty cell": "Only room beside a longer list, or a role that does not apply.",
    "Small text in a cell": "A short id, and the subtypes that the instance belongs to.",
    "Kind": "The subtypes that each instance is in. ▸ adds their own fact types.",
    "A line between tables": "The table tells more of that column. A dashed one continues a table.",
    "Role boxes": "One for each role: that of the first column, then the others in their order.",
    "A bar": "Uniqueness: no two facts agree on the roles under it. Click it to switch it.",
    "● ○ ◇": "A mandatory role: stated, implied, or deontic. Click the role box to switch it.",
    "▸": "Extends the grid by more fact types. A column that is extended gets its own table.",
    "▾ ▴": "Splits a column into the parts of its identifier, and joins them again.",
    "⊖": "Opens an external uniqueness constraint as a table.",
    "+ in a rounded box": "Makes the objects of an objectified fact type a column.",
    "×": "Removes a column. It appears when you point at the header.",
}
_GRID_KEYS = {
    "Arrow keys": "Move between cells, and up into the header, its words, bars and dots",
    "Home, End": "First or last cell of the row",
    "Page Up, Page Down": "Previous or next table, or strip of a table",
    "Shift+Arrow keys": "Select cells",
    "Enter, Space": "Edit a cell, extend a column, or change words, a bar or a dot",
    "Menu": "All commands for the column",
    "Escape": "Cancel a drag or an edit, or clear the focus",
}
_ABOUT = f"""<h2>ormgrid {VERSION}</h2>
<p>Example grids that show what the constraints of an Object-Role Model allow.</p>
<p>The method is that of H.A. Proper, <i>Generating Significant Examples for Conceptual Schema
Validation</i> (1994).</p><p>The window uses Qt and PySide6, under the LGPL version 3.</p>"""


def show_help(window: MainWindow, page: str) -> None:
    """Opens one of the pages "reading", "keys" and "about"."""
    title, text = {
        "reading": ("How to Read a Grid", _reading()),
        "keys": ("Keys", _keys(window)),
        "about": ("About ormgrid", _ABOUT),
    }[page]
    reader = Reader(window, title)
    reader.text.setHtml(text)
    if page == "about":
        reader.resize(460, 260)
    reader.show()


def commands_of(menu: QMenu) -> Iterator[QAction]:
    """The entries of a menu and of its submenus."""
    for action in menu.actions():
        submenu = QMenu.menuInAction(action)
        yield from commands_of(submenu) if submenu else [action]


def _reading() -> str:
    return (
        "<h2>How to read a grid</h2><p>The tables hold one set of examples, which obeys the "
        "constraints in view and shows what they allow. Point at a value to see its facts. If a "
        f"row cannot happen in your domain, a constraint is missing.</p>{_table(_SIGNS)}"
    )


def _keys(window: MainWindow) -> str:
    parts = [f"<h3>In the grid</h3>{_table(_GRID_KEYS)}"]
    for title, menu in window.menus.items():
        keys = {
            action.shortcut().toString(QKeySequence.SequenceFormat.NativeText): action.iconText()
            for action in commands_of(menu)
            if not action.shortcut().isEmpty()
        }
        parts += [f"<h3>{title}</h3>{_table(keys)}"] if keys else []
    return "".join(parts)


def _table(entries: dict[str, str]) -> str:
    rows = (
        f"<tr><td width=165><b>{escape(term)}</b></td><td>{escape(meaning)}</td></tr>"
        for term, meaning in entries.items()
    )
    return f"<table cellpadding=3>{''.join(rows)}</table>"
