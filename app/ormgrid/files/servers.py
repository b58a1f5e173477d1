"""Naming the server that a schema is read from. Its password stays in memory."""

from dataclasses import replace

from PySide6.QtWidgets import QWidget

from ormcore.data.in_use import DataInUse
from ormcore.data.sources.urls import ServerUrl, parse_url
from ormgrid.data.server_dialog import ask_password, ask_server


def choose_server(parent: QWidget, title: str, location: str = "") -> ServerUrl | None:
    """The server that the user names, or None. Nothing is contacted yet."""
    return _url(ask_server(parent, title, location))


def with_password(parent: QWidget, url: ServerUrl) -> ServerUrl | None:
    """A server that has refused, with the password that the user then gives. Or None."""
    return _url(ask_password(parent, DataInUse(str(url), tuple(url.secrets.items()))))


def _url(data: DataInUse | None) -> ServerUrl | None:
    return replace(parse_url(data.location), secrets=dict(data.secrets)) if data else None
