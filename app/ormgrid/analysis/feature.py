"""Adds the Sizes and Problems panels to the window."""

from ormgrid.analysis.panels import ProblemsPanel, SizesPanel
from ormgrid.canvas.widgets.type_list import TypeList
from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    sizes, problems = SizesPanel(window), ProblemsPanel(window)
    window.add_panel(sizes.title, sizes)
    window.add_panel(problems.title, problems)

    def show_summary() -> None:
        entries, failed = problems.entries, problems.runner.failure
        count = "…" if entries is None else "?" if failed else f"{len(entries)}"
        count += "…" * (entries is not None and problems.rows.counting)
        window.panels.setTabText(window.panels.indexOf(problems), f"{problems.title} ({count})")
        for types in window.findChildren(TypeList):
            types.show_problems(entry.finding for entry in entries or () if entry.finding)

    problems.changed.connect(show_summary)
    show_summary()
