"""Keeping apart the values of roles that may stand side by side, such as a price and a cost."""

from collections import Counter
from collections.abc import Hashable

from ormcore.schema.identification import is_reference_fact, value_type_of
from ormcore.schema.model import Schema, cached_per_structure
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.invented.clues import Clues, clues_for
from ormcore.values.invented.styles import amounts_theme, style_of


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
