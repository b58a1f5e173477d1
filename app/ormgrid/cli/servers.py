"""Asks at the terminal for the password of a server that a command names."""

import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial
from getpass import getpass
from typing import TypeVar

from ormcore.data.sources.urls import PasswordNeeded, ServerUrl
from ormcore.progress import Progress, silent
from ormgrid.interrupts import on_interrupt

Result = TypeVar("Result")

_PROMPTS = 3

typed: dict[str, str] = {}
"""The passwords by URL, so that a server with both the model and the rows asks once."""


def asking(
    attempt: Callable[[], Result], urls: Collection[str], progress: Progress = silent
) -> Result:
    """Tries something again each time that a password for one of some servers has been `typed`."""
    asked = Counter[str]()
    while True:
        try:
            return attempt()
        except PasswordNeeded as refusal:
            url = next((url for url in urls if str(refusal).startswith(f"{url}: ")), None)
            progress("")
            if url is None or asked[url] == _PROMPTS or not _ask(url, asked[url] > 0):
                raise
            asked[url] += 1


def run_asking(run: Callable[[Namespace], int], arguments: Namespace) -> int:
    """A command reads its models before it writes anything, so it can start again."""
    values = vars(arguments)
    lists = (value if isinstance(value, list) else [value] for value in values.values())
    urls = [str(each) for some in lists for each in some if isinstance(each, ServerUrl)]
    try:
        return asking(lambda: run(Namespace(**{k: _known(v) for k, v in values.items()})), urls)
    finally:
        typed.clear()


def _known(value: object) -> object:
    """An argument, with the password if it is a URL for which one was typed."""
    if isinstance(value, list):
        return list(map(_known, value))
    if isinstance(value, ServerUrl) and str(value) in typed:
        return replace(value, secrets=value.secrets | {"password": typed[str(value)]})
    return value


def _ask(url: str, again: bool) -> bool:
    """False without a terminal, and after Ctrl+D."""
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    if sys.platform != "win32":  # Ctrl+C ends the process before `getpass` can turn the echo on
        import termios

        settings = termios.tcgetattr(sys.stdin)
        on_interrupt(partial(termios.tcsetattr, sys.stdin, termios.TCSAFLUSH, settings))
    try:
        typed[url] = getpass(f"{'That was refused. ' * again}Password for {url}: ")
    except EOFError:
        print(file=sys.stderr)
        return False
    return True
