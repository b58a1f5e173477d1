"""Runs a command whose model is on a server, and asks for a password where that wants one."""

import sys
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from getpass import getpass

from ormcore.data.sources.urls import PasswordNeeded, ServerUrl


def run_asking(run: Callable[[Namespace], int], arguments: Namespace) -> int:
    """A command reads its models before it writes anything, so it can start again."""
    asked: set[str] = set()
    while True:
        try:
            return run(arguments)
        except PasswordNeeded as refusal:
            urls = (str(url) for url in _urls(arguments) if str(url) not in asked)
            url = next((url for url in urls if str(refusal).startswith(f"{url}: ")), None)
            if url is None or not (sys.stdin and sys.stdin.isatty()):
                raise
        asked.add(url)
        password = getpass(f"Password for {url}: ")
        given = {name: _with(value, url, password) for name, value in vars(arguments).items()}
        arguments = Namespace(**given)


def _urls(arguments: Namespace) -> list[ServerUrl]:
    lists = (value if isinstance(value, list) else [value] for value in vars(arguments).values())
    return [each for values in lists for each in values if isinstance(each, ServerUrl)]


def _with(value: object, url: str, password: str) -> object:
    """An argument, with the password if it is that URL."""
    if isinstance(value, list):
        return [_with(each, url, password) for each in value]
    if isinstance(value, ServerUrl) and str(value) == url:
        return replace(value, secrets=value.secrets | {"password": password})
    return value
