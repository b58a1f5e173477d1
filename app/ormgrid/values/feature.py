"""Adds this package's commands and panels to the window."""

from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    """Adds the command that opens the dialog for example values."""
    window.command("Schema", "Example &Values…", lambda: _edit_examples(window), "Ctrl+Shift+V")


def _edit_examples(window: MainWindow) -> None:
    from ormgrid.values.dialog import ExamplesDialog

    ExamplesDialog(window.workspace, window).open()
