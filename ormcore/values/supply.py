"""The report's GenInst: the stream of example values of a value type."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from ormcore.schema.constraints import ValueConstraint
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import Domain, domain_of
from ormcore.values.domains.ranges import identity
from ormcore.values.invented.by_data_type import invented_values
from ormcore.values.invented.clues import clues_for
from ormcore.values.meaning import style_of
from ormcore.values.own import own_values, permutation, stated_replacements

_COUNTED = 100


def gen_inst(
    schema: Schema, value_type: str, constraints: Iterable[ValueConstraint], context: str | None
) -> Iterator[str]:
    """Distinct values of a type that meet the constraints, best first, until none is left.

    `context` is the role that the values are wanted for. It tells the name of a company from
    the name of a person, even where one value type serves both. It may also be the role of an
    entity that the values identify.
    """
    data_type = data_type_of(schema, value_type)
    domain = domain_of(data_type, constraints)
    moves = permutation(stated_replacements(schema, value_type), domain)
    own = [identity(data_type, value) for value in own_values(schema, value_type, context)]
    invented = invented_values(schema, value_type, domain, context)
    candidates = chain(own, _counted_on(schema, value_type, context, own), invented)
    return (moves.get(value, value) for value in _distinct(domain, candidates))


def _counted_on(schema: Schema, value_type: str, role: str | None, own: list[str]) -> Iterator[str]:
    """The serial numbers after the model's own, so that 1, 2, 3 goes on with 4."""
    if own and all(re.fullmatch(r"[0-9]{1,18}", value) for value in own):
        clues, last = clues_for(schema, value_type, role), max(own, key=int)
        if style_of(clues, data_type_of(schema, value_type)) == "serial":
            yield from (str(int(last) + step).zfill(len(last)) for step in range(1, _COUNTED))


def _distinct(domain: Domain, candidates: Iterable[str]) -> Iterator[str]:
    size = domain.size
    seen: set[str] = set()
    for value in candidates:
        if value not in seen and value in domain:
            same = identity(domain.data_type, value)
            if same not in seen:
                seen.add(same)
                yield value
                if len(seen) == size:
                    return
