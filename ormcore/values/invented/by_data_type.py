"""The values that ormgrid makes up, chosen by data type and by name."""

from collections.abc import Iterator
from itertools import count, islice
from zlib import crc32

from ormcore.schema.elements import DataType
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import max_length
from ormcore.values.domains.domain import Domain
from ormcore.values.domains.spans import Span, TextSpan
from ormcore.values.invented.clues import Clues
from ormcore.values.invented.dates import moments
from ormcore.values.invented.enumeration import like_the_ends, sweep, sweep_text
from ormcore.values.invented.numbers import numbers
from ormcore.values.invented.siblings import clues_among_siblings
from ormcore.values.invented.styles import is_uuid, spelled_span
from ormcore.values.invented.texts import texts
from ormcore.values.invented.themes import themes

_RUN = 500
_MOST_MISSES = 20_000  # in a row, after which an interval is taken to be used up


def invented_values(
    schema: Schema, value_type: str, domain: Domain, context: str | None
) -> Iterator[str]:
    """All the values of a domain, piece by piece, with the believable ones first in each."""
    for piece in domain.pieces:
        if isinstance(piece, str):
            yield piece
            continue
        clues = clues_among_siblings(schema, value_type, context)
        if isinstance(piece, Span):
            candidates = _on_line(clues, piece, domain.data_type)
        else:
            candidates = _texts_in(clues, piece, domain)
        misses = 0
        for value in candidates:
            misses = 0 if value in domain else misses + 1
            if not misses:
                yield value
            elif misses == _MOST_MISSES:
                break


def _on_line(clues: Clues, span: Span, data_type: DataType) -> Iterator[str]:
    if span.line == "number":
        return numbers(clues, span, data_type)
    return sweep(span, 0) if span.line == "character" else moments(clues, span)


def _texts_in(clues: Clues, span: TextSpan, domain: Domain) -> Iterator[str]:
    """Texts, which may well spell numbers or dates where the name asks for those."""
    data_type, theme = domain.data_type, clues.theme
    if span.low and not (clues.form in ("name", "title") or (theme and "proper" in theme)):
        yield from islice(like_the_ends(span), _RUN)  # a Course in A..E is one of five letters
        yield from (piece for piece in domain.pieces if isinstance(piece, str))
    if is_uuid(clues, data_type):
        yield from islice(_uuids(clues.seed), None if data_type.kind == "uuid" else _RUN)
    elif data_type.kind == "binary" and theme in (themes()["picture"], themes()["file"]):
        yield from theme.values("values")
    elif spelled := spelled_span(clues, data_type):
        yield from islice(_on_line(clues, spelled, data_type), _RUN)
    yield from texts(clues, data_type)
    yield from sweep_text(span, max_length(data_type))


def _uuids(seed: int) -> Iterator[str]:
    for n in count():
        text = "".join(f"{crc32(f'{part} {n * 7919} {seed}'.encode()):08x}" for part in range(4))
        yield f"{text[:8]}-{text[8:12]}-4{text[13:16]}-a{text[17:20]}-{text[20:]}"
