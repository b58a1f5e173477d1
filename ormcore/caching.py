"""A `cached_property` that takes no lock.

Before Python 3.12, the standard one holds one lock for all instances of a class while it computes.
Work that pauses for more urgent work would then block that very work.
"""

import functools
import sys
from typing import TYPE_CHECKING, Any

__all__ = ["cached_property"]

if TYPE_CHECKING or sys.version_info >= (3, 12):
    from functools import cached_property
else:

    class cached_property(functools.cached_property):
        """A property that is computed once. Where two threads race, both get the first value."""

        def __get__(self, instance: object, owner: type | None = None) -> Any:
            if instance is None:
                return self
            return instance.__dict__.setdefault(self.attrname, self.func(instance))
