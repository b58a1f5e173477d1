"""Adds the commands that send the questions to an expert and import the answers."""

from functools import partial

from ormgrid.shell.window import MainWindow


def install(window: MainWindow) -> None:
    menu = window.menus["Review"]
    menu.addSeparator()
    actions = [
        window.command(menu, "Send Questions to an &Expert…", partial(_send, window)),
        window.command(menu, "&Import Answers…", partial(_import, window)),
    ]

    def enable() -> None:
        for action in actions:
            action.setEnabled(bool(window.workspace.schema.fact_types))

    window.workspace.document_changed.connect(enable)
    enable()


def _send(window: MainWindow) -> None:
    from ormgrid.exchange.sending import send_questions

    send_questions(window)


def _import(window: MainWindow) -> None:
    from ormgrid.exchange.importing import import_answers

    import_answers(window)
