"""What the window and the worker process send each other, and how it is framed."""

import os
import pickle
import struct
from collections.abc import Iterator
from enum import IntEnum
from typing import Literal, NamedTuple

OUT_OF_MEMORY = 3  # the worker's exit status
_LENGTH = struct.Struct("!Q")
_CHUNK_BYTES = 2**16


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


def encode(message: Run | Cancel | Reply) -> bytes:
    """A message as bytes, preceded by their number."""
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    return _LENGTH.pack(len(data)) + data


def read_messages(descriptor: int) -> Iterator[Run | Cancel | Reply]:
    """The messages that arrive through a pipe, until it is closed."""
    buffer = bytearray()
    while data := os.read(descriptor, _CHUNK_BYTES):
        buffer += data
        while len(buffer) >= _LENGTH.size:
            end = _LENGTH.size + _LENGTH.unpack_from(buffer)[0]
            if len(buffer) < end:
                break
            yield pickle.loads(buffer[_LENGTH.size : end])
            del buffer[:end]
