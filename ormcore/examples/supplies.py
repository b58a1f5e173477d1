"""The values that are on offer for each role, drawn as they are needed."""

from collections.abc import Iterator
from copy import copy
from itertools import tee

from ormcore.schema.constraints import ValueConstraint
from ormcore.schema.model import Schema
from ormcore.values.domains.domain import restrictions
from ormcore.values.supply import gen_inst


class Supplies:
    """The streams of example values for the roles of a view. Each is drawn once and replayed."""

    def __init__(self, schema: Schema, view: Schema) -> None:
        self._schema, self._view = schema, view
        self._streams: dict[tuple[str | None, ...], Iterator[str]] = {}

    def values(
        self, value_type: str, role: str | None, also: tuple[ValueConstraint, ...] = ()
    ) -> Iterator[str]:
        """The values of a type that suit a role and obey some further constraints, best first."""
        key = (value_type, role, *(rule.id for rule in also))
        if key not in self._streams:
            binding = [*restrictions(self._view, value_type), *also]
            binding += restrictions(self._view, role) if role else []
            distinct = list({rule.id: rule for rule in binding}.values())
            self._streams[key] = tee(gen_inst(self._schema, value_type, distinct, role), 1)[0]
        return copy(self._streams[key])  # a copy of a tee replays what was drawn before
