"""The values that ormgrid makes up, chosen by data type and by name."""

from collections.abc import Iterator
from itertools import count, islice
from zlib import crc32

from ormcore.schema.elements import DataType
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import max_length, span_of
from ormcore.values.domains.domain import Domain
from ormcore.values.domains.spans import Span, TextSpan
from ormcore.values.invented.clues import Clues, clues_for
from ormcore.values.invented.dates import moments
from ormcore.values.invented.enumeration import sweep, sweep_text
from ormcore.values.invented.numbers import is_numbered, numbers
from ormcore.values.invented.occasions import is_occasion
from ormcore.values.invented.texts import listed_form, texts
from ormcore.values.invented.themes import themes

_RUN = 500
_PATIENCE = 20_000  # misses in a row, after which a stretch is taken to be used up


def invented_values(
    schema: Schema, value_type: str, domain: Domain, context: str | None
) -> Iterator[str]:
    """All the values of a domain, piece by piece, with the believable ones first in each."""
    clues = None
    for piece in domain.pieces:
        if isinstance(piece, str):
            yield piece
            continue
        clues = clues or clues_for(schema, value_type, context)
        if isinstance(piece, Span):
            candidates = _along(clues, piece, domain.data_type)
        else:
            candidates = _among(clues, piece, domain.data_type)
        misses = 0
        for value in candidates:
            misses = 0 if value in domain else misses + 1
            if not misses:
                yield value
            elif misses == _PATIENCE:
                break


def _along(clues: Clues, span: Span, data_type: DataType) -> Iterator[str]:
    if span.line == "number":
        return numbers(clues, span, data_type.kind)
    return sweep(span, 0) if span.line == "character" else moments(clues, span)


def _among(clues: Clues, span: TextSpan, data_type: DataType) -> Iterator[str]:
    """Texts, which may well spell numbers or dates where the name asks for those."""
    if data_type.kind == "uuid" or clues.nouns[-1:] in (("guid",), ("uuid",)):
        yield from _uuids(clues.seed)
    elif data_type.kind == "binary":
        pictured = clues.theme is themes()["picture"]
        yield from themes()["picture" if pictured else "file"].values("values")
    elif spelt := _spelt_span(clues, data_type):
        yield from islice(_along(clues, spelt, data_type), _RUN)
    yield from texts(clues, data_type)
    yield from sweep_text(span, max_length(data_type))


def _spelt_span(clues: Clues, data_type: DataType) -> Span | None:
    theme, length = clues.theme, max_length(data_type)
    if clues.sort or clues.form in ("name", "title"):
        return None
    labels = clues.form == "id" or (clues.form in ("number", "code") and is_occasion(theme))
    if theme and "holds" in theme and not labels:  # the number of a return is no date
        return span_of(DataType.model_validate({"kind": theme.lists["holds"]}))
    counted = clues.form in ("id", "number")
    untyped = data_type.kind == "unspecified"
    if listed_form(clues) and not (untyped and not clues.form and theme and "numeric" in theme):
        return None
    natural = is_numbered(theme) and (clues.form != "code" or not theme or "names" not in theme)
    if natural or (counted and (untyped or clues.within)):
        return Span("number", high=10**length - 1 if length and length < 20 else None, step=None)
    return None


def _uuids(seed: int) -> Iterator[str]:
    for n in count():
        text = "".join(f"{crc32(f'{part} {n * 7919} {seed}'.encode()):08x}" for part in range(4))
        yield f"{text[:8]}-{text[8:12]}-4{text[13:16]}-a{text[17:20]}-{text[20:]}"
