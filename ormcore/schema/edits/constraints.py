"""Adding, removing and toggling constraints."""

from collections.abc import Iterable, Sequence

from ormcore.errors import EditError
from ormcore.schema.constraints import Constraint, Mandatory, Uniqueness, subjects_of
from ormcore.schema.edits.consequences import reconstrained, with_type
from ormcore.schema.edits.ids import is_taken, new_id
from ormcore.schema.edits.implied import is_implied, stated_mandatories
from ormcore.schema.edits.refusals import is_narrower, why_refused
from ormcore.schema.elements import ObjectType
from ormcore.schema.identification import ref_sch
from ormcore.schema.model import Schema


def add_constraint(schema: Schema, constraint: Constraint) -> Schema:
    """The schema with one more constraint, which gets an id if its own is empty or taken.

    A key replaces the wider keys that it makes needless. A mandatory role ends the independence
    of its player.
    """
    return reconstrained(schema, _added(schema, constraint))


def _added(schema: Schema, constraint: Constraint) -> Schema:
    if reason := why_refused(schema, constraint):
        raise EditError(reason)
    if not constraint.id or is_taken(schema, constraint.id):
        constraint = constraint.but(id=new_id(schema, constraint.kind, *subjects_of(constraint)))
    neighbours = schema.constraints_on(*subjects_of(constraint))
    kept = _without(
        schema, [other for other in neighbours if is_narrower(schema, constraint, other)]
    )
    after = kept.with_constraints((*kept.constraints, constraint))
    player = after.mandatory_player(constraint) if isinstance(constraint, Mandatory) else None
    if player and after.types[player].independent and stated_mandatories(after, player):
        return with_type(after, after.types[player].but(independent=False))
    return after


def _without(schema: Schema, constraints: Iterable[Constraint]) -> Schema:
    gone = {constraint.id for constraint in constraints}
    return schema.with_constraints(c for c in schema.constraints if c.id not in gone)


def remove_constraint(schema: Schema, constraint_id: str) -> Schema:
    """The schema without a constraint. Without an implied one, its player is independent.

    A type loses its identifier if that relied on the constraint.
    """
    constraint = schema.constraint.get(constraint_id)
    if constraint is None:
        raise EditError("That constraint is no longer in the schema.")
    after = _without(schema, [constraint])
    if is_implied(constraint) and subjects_of(constraint):
        player = schema.types[schema.player[subjects_of(constraint)[0]]]
        after = with_type(after, player.but(independent=True))
    return reconstrained(schema, after)


def replace_constraint(schema: Schema, changed: Constraint) -> Schema:
    """The schema with another version of the constraint that has this id.

    A role that joins an identifier gets the constraints of a part.
    """
    after = _added(_without(schema, [changed]), changed)
    old = schema.constraint.get(changed.id)
    if isinstance(changed, Uniqueness) and old and not changed.deontic:
        joining = [role for role in changed.roles if role not in subjects_of(old)]
        for subject in (t for t in schema.object_types if t.identifier == changed.id):
            scheme = ref_sch(after, subject.id)
            if scheme and scheme.kind == "pairs":
                after = with_identifying_roles(after, subject, joining)
    return reconstrained(schema, after)


def key_on(schema: Schema, roles: Sequence[str]) -> str | None:
    """The id of the alethic uniqueness constraint on exactly these roles, if there is one."""
    keys = (c for c in schema.constraints_on(*roles) if isinstance(c, Uniqueness) and not c.deontic)
    return next((key.id for key in keys if set(key.roles) == set(roles)), None)


def with_identifying_roles(schema: Schema, subject: ObjectType, roles: Iterable[str]) -> Schema:
    """The schema in which each instance of a type has exactly one player of each of the roles."""
    for far in roles:
        fact = schema.fact_of[far]
        if fact.id == subject.objectifies or len(fact.roles) == 1:
            continue
        near = next(role for role in fact.role_ids if role != far)
        if key_on(schema, [near]) is None:
            schema = add_constraint(schema, Uniqueness(id="", roles=(near,)))
        if all(rule.implied or rule.deontic for rule in schema.mandatory_on(near)):
            schema = add_constraint(schema, Mandatory(id="", roles=(near,)))
    return schema


def toggle_uniqueness(schema: Schema, roles: Iterable[str]) -> Schema:
    """The schema without the uniqueness constraint on these roles, or else with one.

    A new key replaces the keys that it contains or lies within, so that it always has an effect.
    """
    key = Uniqueness(id="", roles=tuple(roles))
    placed = [
        constraint
        for constraint in schema.constraints_on(*key.roles)
        if isinstance(constraint, Uniqueness)
    ]
    if same := [other for other in placed if set(other.roles) == set(key.roles)]:
        return reconstrained(schema, _without(schema, same))
    narrower = [other for other in placed if is_narrower(schema, other, key)]
    return reconstrained(schema, _added(_without(schema, narrower), key))


def toggle_mandatory(schema: Schema, role: str) -> Schema:
    """The schema without the mandatory dot on a role, or else with one.

    In an imported model an implied constraint may take the place of the last stated one.
    """
    present = schema.mandatory_on(role)
    if not present:
        return add_constraint(schema, Mandatory(id="", roles=(role,)))
    if stated := [mandatory for mandatory in present if not mandatory.implied]:
        return reconstrained(schema, _without(schema, stated))
    return remove_constraint(schema, present[0].id)
