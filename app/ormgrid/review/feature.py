"""Adds the side panel and the Review menu to the window."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

from ormgrid.review.overview import fact_to_try
from ormgrid.review.panel import SidePanel
from ormgrid.review.type_progress import TypeProgress
from ormgrid.review.widgets import in_column
from ormgrid.shell.window import MainWindow
from ormgrid.worker.job import Job

_REVIEW_WIDTH = 470


def install(window: MainWindow) -> None:
    """Adds the panel, its commands, and the progress in the list of types."""
    workspace = window.workspace
    panel = SidePanel(workspace)
    side = in_column(panel.invitation, panel, spacing=0)
    dock = window.add_dock("Allowed and Forbidden", side, "right")

    def widen() -> None:
        if dock.width() < (wanted := min(_REVIEW_WIDTH, window.width() * 36 // 100)):
            window.resizeDocks([dock], [wanted], Qt.Orientation.Horizontal)

    panel.review_begun.connect(widen)

    def command(text: str, run: Callable[[], None], key: str | None, tip: str) -> QAction:
        def in_sight() -> None:
            dock.show()
            dock.raise_()
            run()

        action = window.command("Review", text, in_sight, key)
        action.setStatusTip(tip)
        return action

    grid = command("Review This &Grid", partial(panel.review, False), "F7", "Review this grid")
    whole = command(
        "Review the Whole &Schema",
        partial(panel.review, True),
        "Shift+F7",
        "Review the whole schema",
    )
    by_type = command("Review by T&ype", panel.review_by_type, "Ctrl+Shift+F7", "Review by type")
    TypeProgress(window)
    trial = command("&Try a Row", panel.try_a_row, "Ctrl+F7", "Try a row of the selected fact type")
    sample = command(
        "Check the Sample &Population", panel.show_sample, None, "Check the sample population"
    )
    reports = _add_reports(window)
    panel.commands += [grid, whole, by_type, sample, reports[0]]

    def enable() -> None:
        schema = workspace.schema
        grid.setEnabled(workspace.spec is not None)
        trial.setEnabled(fact_to_try(workspace) is not None)
        sample.setEnabled(bool(schema.sample.instances))
        for action in (whole, by_type, *reports):
            action.setEnabled(bool(schema.object_types))

    workspace.document_changed.connect(enable)
    workspace.selection_changed.connect(enable)
    workspace.current_changed.connect(enable)
    enable()


def _add_reports(window: MainWindow) -> list[QAction]:
    job = Job(window)

    def export(kind: str) -> None:
        from ormgrid.review.reporting import export_report

        export_report(window, job, kind)

    window.menus["Review"].addSeparator()
    actions = []
    for kind in ("HTML", "Markdown"):
        actions.append(
            window.command("Review", f"Export Report as &{kind}…", partial(export, kind))
        )
        actions[-1].setStatusTip(f"Export the review report as {kind}")
    return actions
