"""Adds the Sizes and Problems panels to the window."""

from ormgrid.analysis.panels import ProblemsPanel, SizesPanel
from ormgrid.analysis.runner import CheckRunner
from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    analyst = CheckRunner(window)
    sizes, problems = SizesPanel(window, analyst), ProblemsPanel(window, analyst)
    window.add_panel(sizes.title, sizes)
    window.add_panel(problems.title, problems)

    def show_count() -> None:
        count = len(analyst.analysis.problems) if analyst.analysis else "…"
        window.panels.setTabText(window.panels.indexOf(problems), f"{problems.title} ({count})")

    analyst.changed.connect(show_count)
    show_count()
