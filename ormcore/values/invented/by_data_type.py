"""The values that ormgrid makes up, chosen by data type and by name."""

from collections import Counter
from collections.abc import Hashable, Iterator
from itertools import count, islice
from zlib import crc32

from ormcore.schema.elements import DataType
from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.data_types import data_type_of, max_length
from ormcore.values.domains.domain import Domain
from ormcore.values.domains.spans import Span, TextSpan
from ormcore.values.invented.clues import Clues, clues_for
from ormcore.values.invented.dates import moments
from ormcore.values.invented.enumeration import like_the_ends, sweep, sweep_text
from ormcore.values.invented.numbers import numbers
from ormcore.values.invented.texts import texts
from ormcore.values.invented.themes import themes
from ormcore.values.meaning import amounts_theme, is_uuid, spelled_span, style_of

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


def clues_among_siblings(schema: Schema, value_type: str, role: str | None) -> Clues:
    """The clues for a role, with its turn among the like roles of the type that it describes."""
    clues = clues_for(schema, value_type, role)
    others = [r.player for r in schema.fact_of[role].roles] if role in schema.fact_of else []
    owner = next((p for p in others if p and schema.types[p].kind == "entity"), None)
    if owner and role and owner == schema.player[role]:
        owner = next((player for player in others if player and player != owner), owner)
    turn = _turns(schema, owner).get(role or "", 0) if owner else 0
    return clues._replace(turn=turn) if turn else clues


@cached_per_structure
def _turns(schema: Schema, owner: str) -> dict[str, int]:
    """For each role that describes a type, how many before it draw on the same list."""
    nested = schema.facts.get(schema.types[owner].objectifies or "")
    played = (role for above in reversed(schema.lineage(owner)) for role in schema.roles_of(above))
    facts = {schema.fact_of[role.id].id: schema.fact_of[role.id] for role in played}
    drawn: Counter[Hashable] = Counter()
    turns = {}
    for fact in (*([nested] if nested and nested.complete else []), *facts.values()):
        for role in fact.roles:
            if source := _source(schema, role.id):
                turns[role.id] = 0 if is_reference_fact(schema, fact.id) else drawn[source]
                drawn[source] += 1
    return turns


def _source(schema: Schema, role: str) -> Hashable:
    """What tells the list that a role's values come from; None if it needs no turn."""
    value_type = value_type_of(schema, schema.player[role])
    if value_type is None:
        return None
    clues, data_type = clues_for(schema, value_type, role), data_type_of(schema, value_type)
    style = style_of(clues, data_type)
    if style == "moment":
        return style, clues.occasion, data_type.kind
    if style == "amount":
        return amounts_theme(clues, data_type), clues.extreme
    if value_type != schema.player[role] or style == "serial":
        return None
    return clues.nouns if style == "neutral" else (clues.theme, clues.sort)
