"""The report's derived fact type: an external uniqueness constraint as an internal one."""

from dataclasses import dataclass

from ormcore.schema.constraints import Constraint, JoinPath, Uniqueness
from ormcore.schema.joins import counted_join, counted_roles
from ormcore.schema.model import Schema


@dataclass(frozen=True, slots=True)
class DerivedFactType:
    """The join of a constraint's fact types, in which the constrained roles are a key.

    A unary under the constraint only selects rows, so it is not among `roles`.
    """

    id: str  # that of the constraint
    roles: tuple[str, ...]
    join: JoinPath  # with one output for each of `roles`
    hub: int  # the variable of the thing that the roles tell apart
    hub_type: str


def derived_fact_type(schema: Schema, constraint: Constraint) -> DerivedFactType | None:
    """The derived fact type of an external uniqueness constraint; None for any other."""
    if not isinstance(constraint, Uniqueness) or schema.is_internal(constraint.roles):
        return None
    join = counted_join(schema, constraint)
    if join.unsupported:
        return None
    uses = {v: types for v, types in variable_types(schema, join).items() if v not in join.outputs}
    if not uses:
        return None
    hub = max(uses, key=lambda variable: len(uses[variable]))
    hub_type = max(uses[hub], key=lambda type_id: len(schema.lineage(type_id)))
    return DerivedFactType(constraint.id, counted_roles(schema, constraint), join, hub, hub_type)


def variable_types(schema: Schema, join: JoinPath) -> dict[int, list[str]]:
    """For each variable of a join, the type of every place in which it stands."""
    types: dict[int, list[str]] = {}
    for step in join.steps:
        fact = schema.facts.get(step.predicate)
        players = [role.player for role in fact.roles] if fact else [step.predicate]
        for variable, player in zip(step.variables, players, strict=True):
            types.setdefault(variable, []).append(player)
        if step.object is not None:
            types.setdefault(step.object, []).append(schema.objectifier[step.predicate].id)
    return types
