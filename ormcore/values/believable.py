"""Values that ormgrid makes up."""

from collections.abc import Iterator

from ormcore.schema.model import Schema
from ormcore.values.data_types import max_length
from ormcore.values.domain import Domain
from ormcore.values.lines import DAY
from ormcore.values.spans import Span
from ormcore.values.sweep import sweep, sweep_text


def invented_values(
    schema: Schema, value_type: str, domain: Domain, context: str | None
) -> Iterator[str]:
    for piece in domain.pieces:
        if isinstance(piece, str):
            yield piece
        elif isinstance(piece, Span):
            yield from sweep(piece, 739_000 * DAY if piece.line == "moment" else 1)
        elif domain.data_type.kind == "uuid":
            yield from (f"{n:08x}-0000-4000-8000-000000000000" for n in range(1 << 32))
        else:
            yield from sweep_text(piece, max_length(domain.data_type))
