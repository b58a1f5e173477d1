"""Adds the SQL menu. Its migration and its dialects are for a schema that comes from SQL."""

from functools import partial

from PySide6.QtGui import QActionGroup
from PySide6.QtWidgets import QMenu, QToolButton

from ormcore.document import Dialect
from ormcore.relational.dialects import TITLES
from ormgrid.shell.widgets import open_on_press
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Job


def install(window: MainWindow) -> None:
    job, menu = Job(window), QMenu("SQL Scrip&ts", window)
    window.command(menu, "&Create Database…", partial(_show_tables, window, with_rows=False))
    migration = window.command(menu, "&Migration Script…", partial(_show_migration, window, job))
    window.command(menu, "&Test Data…", partial(_show_test_data, window, job))
    menu.addSeparator()
    dialects, group = menu.addMenu("&Dialect"), QActionGroup(window)
    choices = {
        dialect: window.command(dialects, title, partial(_read_again, window, job, dialect))
        for dialect, title in TITLES.items()
    }
    for choice in choices.values():
        choice.setCheckable(True)
        group.addAction(choice)
    file_menu = window.menus["File"]
    file_menu.insertMenu([a for a in file_menu.actions() if a.isSeparator()][-1], menu)
    button = QToolButton()
    button.setText("SQL")
    button.setMenu(menu)
    open_on_press(button, menu)
    button.setStyleSheet("QToolButton::menu-indicator { image: none; }")
    window.toolbar.addWidget(button)

    def follow_document() -> None:
        source = window.workspace.document.source
        dialect = source.dialect if source else None
        migration.setEnabled(dialect is not None)
        for action in (dialects.menuAction(), *choices.values()):  # a server knows its own
            action.setEnabled(bool(source and dialect and source.format != "server"))
        if dialect:
            choices[dialect].setChecked(True)

    window.workspace.document_changed.connect(follow_document)
    window.workspace.document_loaded.connect(job.cancel)
    job.ended.connect(follow_document)  # a dialect that was chosen may not have been taken
    follow_document()


def _show_migration(window: MainWindow, job: Job) -> None:
    from ormgrid.sql.commands import show_migration

    show_migration(window, job)


def _show_test_data(window: MainWindow, job: Job) -> None:
    from ormgrid.sql.commands import show_test_data

    source = window.workspace.document.source
    if source and source.dialect:
        show_test_data(window, job)
    else:
        _show_tables(window, with_rows=True)


def _show_tables(window: MainWindow, with_rows: bool) -> None:
    from ormgrid.sql.tables_dialog import TablesDialog

    TablesDialog(window, with_rows).open()


def _read_again(window: MainWindow, job: Job, dialect: Dialect) -> None:
    from ormgrid.sql.commands import read_again

    read_again(window, job, dialect)
