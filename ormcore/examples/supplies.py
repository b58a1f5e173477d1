"""The values that are on offer for each role, drawn as they are needed."""

from collections.abc import Iterator
from itertools import chain, count, islice
from threading import Lock
from typing import NamedTuple

from ormcore.examples.ranges import comparable_values
from ormcore.schema.constraints import ValueConstraint
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.domain import restrictions
from ormcore.values.meaning import is_measure
from ormcore.values.supply import gen_inst

WITHIN_LIMITS = 60  # values; a table has no more rows


class Request(NamedTuple):
    """What a stream of values is for."""

    value_type: str
    role: str | None
    also: tuple[ValueConstraint, ...]  # constraints beyond those of the type and the role
    context: str | None  # the role of the entity that the values are to name, if known


Drawn = dict[Request, list[str | None]]
"""The values that were taken from some streams. None marks the end of one."""


class Supplies:
    """The streams of example values for the roles of a view, with a record of what was drawn.

    Values depend on the whole schema. The record says whether a result that was made under one
    schema would be the same under another.
    """

    def __init__(self, schema: Schema, view: Schema, whole: "Supplies | None" = None) -> None:
        self.schema, self._view, self._whole = schema, view, whole
        self.drawn: Drawn = {}
        self._streams: dict[Request, _Stream] = {}

    def values(
        self,
        value_type: str,
        role: str | None,
        also: tuple[ValueConstraint, ...] = (),
        context: str | None = None,
    ) -> Iterator[str]:
        """The values of a type that suit a role and obey some further constraints, best first."""
        request = Request(value_type, role, also, context)
        drawn = self.drawn.setdefault(request, [])
        for at in count():
            if (value := drawn[at] if at < len(drawn) else self._draw(request, at)) is None:
                return
            yield value

    def _draw(self, request: Request, at: int) -> str | None:
        drawn = self.drawn.setdefault(request, [])
        if at == len(drawn):
            whole = self._whole
            drawn.append(whole._draw(request, at) if whole else self._stream(request).value(at))
        return drawn[at]

    def branch(self) -> "Supplies":
        """The same streams with a record of their own, for one part of the work."""
        return Supplies(self.schema, self._view, self)

    def would_give(self, drawn: Drawn) -> bool:
        """Whether these streams begin with the same values here. That counts as drawing them."""
        return all(
            self._draw(request, at) == value
            for request, values in drawn.items()
            for at, value in enumerate(values)
        )

    def is_value_like(self, type_id: str) -> bool:
        """Whether a type's instances are values, dates or amounts, which no reader follows."""
        return self.schema.types[type_id].kind == "value" or is_measure(self.schema, type_id)

    def _stream(self, request: Request) -> "_Stream":
        if request not in self._streams:
            value_type, role, also, context = request
            binding = [*restrictions(self._view, value_type), *also]
            binding += restrictions(self._view, role) if role else []
            distinct = tuple({rule.id: rule for rule in binding}.values())
            own = context or role
            reach = tuple(comparable_values(self._view, own)) if own else ()
            whole = (Request(value_type, own, distinct, None), reach)
            self._streams[request] = _shared_stream(self.schema, whole)
        return self._streams[request]


class _Stream:
    """The values of one generator, kept for all who ask."""

    def __init__(self, source: Iterator[str]) -> None:
        self._source, self._lock = source, Lock()
        self._values: list[str] = []

    def value(self, at: int) -> str | None:
        with self._lock:
            self._values += islice(self._source, max(at + 1 - len(self._values), 0))
        return self._values[at] if at < len(self._values) else None


@cached_per_structure
def _shared_stream(schema: Schema, wanted: tuple[Request, tuple[ValueConstraint, ...]]) -> _Stream:
    """The values for a request. Some that lie within further limits come first."""
    (value_type, role, binding, _), limits = wanted
    values = gen_inst(schema, value_type, binding, role)
    if not limits:
        return _Stream(values)
    first = list(islice(gen_inst(schema, value_type, (*binding, *limits), role), WITHIN_LIMITS))
    return _Stream(chain(first, (value for value in values if value not in first)))
