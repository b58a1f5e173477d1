"""NORMA's implied mandatory constraints: an object that is not independent plays some role."""

from collections.abc import Iterable

from ormcore.schema.constraints import Constraint, Mandatory, subjects_of
from ormcore.schema.edits.ids import new_id
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema


def is_implied(constraint: Constraint) -> bool:
    """Whether a constraint holds only because its player is not independent."""
    return isinstance(constraint, Mandatory) and constraint.implied


def own_roles(schema: Schema, type_id: str) -> list[str]:
    """The roles of a type that neither identify it nor are derived, its subtypings included."""
    scheme = ref_sch(schema, type_id)
    identifying = {part.near for part in scheme.parts} if scheme else set()
    roles = (role.id for role in schema.roles_of(type_id) if role.id not in identifying)
    played = [role for role in roles if not schema.fact_of[role].derivation]
    arrows = (
        arrow for subtype in schema.subtypes(type_id) for arrow in schema.arrows_from(subtype)
    )
    return played + [arrow.id for arrow in arrows if arrow.supertype == type_id]


def stated_mandatories(schema: Schema, type_id: str) -> list[Mandatory]:
    """The stated constraints that already make each instance play one of its own roles."""
    roles, subtypes = own_roles(schema, type_id), schema.descendants(type_id)[1:]
    return [
        constraint
        for constraint in schema.constraints_on(*roles)
        if isinstance(constraint, Mandatory) and not (constraint.implied or constraint.deontic)
        if all(role in roles or schema.player[role] in subtypes for role in constraint.roles)
    ]


def exists_anyway(schema: Schema, type_id: str) -> bool:
    """Whether each instance says something anyway: as a subtype, or as a fact beyond its key."""
    subject = schema.types[type_id]
    nested = schema.facts.get(subject.objectifies or "")
    identifier = schema.constraint.get(subject.identifier or "")
    if nested and identifier and set(subjects_of(identifier)) != set(nested.role_ids):
        return True
    return bool(schema.arrows_from(type_id))


def implied_roles(schema: Schema, type_id: str) -> tuple[str, ...]:
    """The roles of the implied constraint that is due on a type; none where none is due."""
    subject = schema.types.get(type_id)
    if subject is None or subject.independent or exists_anyway(schema, type_id):
        return ()
    return () if stated_mandatories(schema, type_id) else tuple(own_roles(schema, type_id))


def _by_player(schema: Schema) -> dict[str, Mandatory]:
    return {
        schema.player[constraint.roles[0]]: constraint
        for constraint in schema.constraints
        if isinstance(constraint, Mandatory) and constraint.implied and constraint.roles
        if constraint.roles[0] in schema.player
    }


def refreshed(before: Schema, after: Schema, types: Iterable[str]) -> Schema:
    """An edited schema with the implied constraints of some types brought up to date.

    A schema without any, such as one made here, has only what is stated and gets none.
    """
    owners = _by_player(before)
    # A step within the edit may have given a type its constraint already.
    fresh = {t: c for t, c in _by_player(after).items() if c.id not in before.constraint}
    for type_id in types if owners else ():
        roles = implied_roles(after, type_id)
        if roles == implied_roles(before, type_id):
            continue
        old = fresh.get(type_id) or owners.get(type_id)
        old = old or Mandatory(id=new_id(after, "implied", type_id), roles=(), implied=True)
        kept = [constraint for constraint in after.constraints if constraint.id != old.id]
        after = after.with_constraints((*kept, old.but(roles=roles)) if roles else kept)
    return after
