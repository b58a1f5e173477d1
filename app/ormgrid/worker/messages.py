"""What the window and the worker process send each other."""

import pickle
from collections.abc import Iterator
from contextlib import suppress
from enum import IntEnum
from typing import IO, Literal, NamedTuple

OUT_OF_MEMORY = 3  # the worker's exit status


class Priority(IntEnum):
    """Which work goes first. The worker's threads share one core."""

    BACKGROUND = 0  # nobody has asked for it, as with the check
    NORMAL = 1
    GRID = 2  # these run one at a time, on one thread


class Run(NamedTuple):
    """The window's request to run some work."""

    number: int
    work: bytes
    schemas: list[int]  # the keys of the schemas that the work refers to
    added: dict[int, bytes]  # those that the worker does not have yet
    dropped: list[int]  # those that it can forget
    after: int  # a cancelled request that must end first
    priority: Priority


class Cancel(NamedTuple):
    """The window's request to stop some work."""

    number: int


class Reply(NamedTuple):
    """The worker's news of a request. The last is its result, its error or "cancelled"."""

    number: int
    kind: Literal["started", "progress", "result", "error", "cancelled"]
    content: bytes = b""


Message = Run | Cancel | Reply


def write_message(pipe: IO[bytes], message: Message) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def read_messages(pipe: IO[bytes]) -> Iterator[Message]:
    """The messages that arrive through a pipe, until it is closed. A pickle marks its own end."""
    with suppress(EOFError, pickle.UnpicklingError):  # the latter if the writer died in a message
        while True:
            yield pickle.load(pipe)
