"""Finished results, kept with the inputs that they depend on."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

Entry = TypeVar("Entry")
VERSIONS = 4  # for one key: an edit, its undo, and the drafts of both


class Memo(Generic[Entry]):
    """A store of immutable entries that forgets the least recently used.

    The key only narrows the search. An entry records what its computation read, and the caller
    judges whether that still stands.
    """

    def __init__(self, keys: int) -> None:
        self._most_keys, self._lock = keys, Lock()
        self._entries: OrderedDict[Hashable, tuple[Entry, ...]] = OrderedDict()
        _all.append(self._entries.clear)

    def find(self, key: Hashable, stands: Callable[[Entry], bool]) -> Entry | None:
        """The newest entry under a key that still stands."""
        with self._lock:
            if entries := self._entries.get(key, ()):
                self._entries.move_to_end(key)
        return next(filter(stands, entries), None)

    def keep(self, key: Hashable, entry: Entry) -> Entry:
        """Stores an entry, and returns it."""
        with self._lock:
            self._entries[key] = (entry, *self._entries.pop(key, ()))[:VERSIONS]
            if len(self._entries) > self._most_keys:
                self._entries.popitem(last=False)
        return entry


_all: list[Callable[[], None]] = []


def forget() -> None:
    """Empties every memo, so that the next grid is filled afresh."""
    for clear in _all:
        clear()
