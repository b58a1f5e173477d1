"""Which part of a schema a diagram shows."""

from collections.abc import Iterable
from dataclasses import dataclass

from ormcore.schema.constraints import Constraint, SequenceConstraint, SetComparison, subjects_of
from ormcore.schema.identification import is_reference_fact, simple_chain
from ormcore.schema.model import Schema, reachable

MAX_SHAPES = 300  # more cannot be read in a panel


@dataclass(frozen=True, slots=True)
class DiagramScope:
    """The object types and fact types that a diagram shows."""

    subjects: tuple[str, ...]  # object types and fact types, from the centre outwards
    omitted: int = 0  # how many more lie beyond `MAX_SHAPES`


def scope_in_view(schema: Schema, view: Schema, root: str) -> DiagramScope:
    """All that a grid has in view, with reference modes folded into their entity types."""
    return _connected(schema, root, [*view.types, *view.facts])


def scope_around(schema: Schema, subject: str, depth: int = 1) -> DiagramScope:
    """A fact type with its players, or an object type with its fact types and subtyping.

    Each further step of depth adds the same for the entity types that the last one reached.
    """
    nesting = schema.objectifier.get(subject)
    centre = nesting.id if nesting else subject
    if centre in schema.facts:
        return _connected(schema, centre, [])
    wanted: dict[str, None] = {}
    rim, grown = [centre], {centre}
    for _ in range(depth):
        for key in rim:
            facts = [schema.fact_of[role.id].id for role in schema.roles_of(key)]
            wanted |= dict.fromkeys([*facts, *schema.lineage(key), *schema.subtypes(key)])
        reached = (key for key in scope_of(schema, wanted).subjects if key in schema.types)
        rim = [key for key in reached if key not in grown and not _is_value(schema, key)]
        grown.update(rim)
    return _connected(schema, centre, wanted)


def scope_of(schema: Schema, elements: Iterable[str]) -> DiagramScope:
    """Some types, fact types and subtypings, with all that they cannot be drawn without."""
    arrows = schema.subtyping
    ends = ((arrows[e].supertype, arrows[e].subtype) if e in arrows else (e,) for e in elements)
    subjects = dict.fromkeys(subject for pair in ends for subject in pair)
    return DiagramScope(tuple(reachable(list(subjects), lambda key: _needs(schema, key))))


def ties_of(schema: Schema) -> list[list[str]]:
    """For each constraint that is drawn apart, the fact types and subtypings that it needs."""
    ties = (
        [
            schema.fact_of[key].id if key in schema.fact_of else key
            for key in subjects_of(constraint)
            if key not in schema.types
        ]
        for constraint in schema.constraints
        if _ties(constraint)
    )
    return [list(dict.fromkeys(tie)) for tie in ties if len(set(tie)) > 1]


def folded_fact(schema: Schema, type_id: str) -> str | None:
    """The fact type that a type's reference mode abbreviates."""
    chain = simple_chain(schema, type_id) if schema.types[type_id].reference_mode else ()
    fact = chain[0].fact if chain else None
    return fact if fact and is_reference_fact(schema, fact) else None


def _connected(schema: Schema, centre: str, candidates: Iterable[str]) -> DiagramScope:
    wanted = dict.fromkeys(candidates)
    present = {role for key in wanted if key in schema.facts for role in _roles(schema, key)}

    def unfolded(fact: str) -> bool:
        players = [role.player for role in schema.facts[fact].roles]
        if not any(folded_fact(schema, player) == fact for player in players):
            return True
        return (_is_value(schema, centre) and centre in players) or _compared(schema, fact, present)

    def neighbours(subject: str) -> list[str]:
        if subject in schema.facts:
            return _needs(schema, subject)
        played = (schema.fact_of[role.id].id for role in schema.roles_of(subject))
        relatives = schema.supertypes(subject) + schema.subtypes(subject)
        return [
            *_needs(schema, subject),
            *(relative for relative in relatives if relative in wanted),
            *(fact for fact in played if fact in wanted and unfolded(fact)),
        ]

    place = {key: at for at, key in enumerate(wanted)}
    found = reachable([centre], lambda s: sorted(neighbours(s), key=lambda n: place.get(n, -1)))
    kept = reachable(found[:MAX_SHAPES], lambda key: _needs(schema, key))
    return DiagramScope(tuple(kept), len(found) - len(kept))


def _needs(schema: Schema, subject: str) -> list[str]:
    """What a shape cannot be drawn without."""
    if subject in schema.facts:
        nesting = [schema.objectifier[subject].id] if subject in schema.objectifier else []
        return nesting + [role.player for role in schema.facts[subject].roles if role.player]
    nested = schema.types[subject].objectifies
    return [nested] if nested and nested in schema.facts else []


def _compared(schema: Schema, fact: str, present: set[str]) -> bool:
    """Whether a constraint ties a fact type to others in the diagram, and so needs its boxes."""
    placed = schema.constraints_on(*_roles(schema, fact))
    tied = (
        [subject for subject in subjects_of(c) if subject not in schema.types]
        for c in placed
        if _ties(c)
    )
    return any(not schema.is_internal(roles) and present.issuperset(roles) for roles in tied)


def _ties(constraint: Constraint) -> bool:
    if constraint.kind == "conditional":
        return bool(constraint.about)
    if constraint.kind == "mandatory":
        return not constraint.implied
    return isinstance(constraint, SequenceConstraint | SetComparison)


def _roles(schema: Schema, fact: str) -> tuple[str, ...]:
    return schema.facts[fact].role_ids


def _is_value(schema: Schema, subject: str) -> bool:
    return subject in schema.types and schema.types[subject].kind == "value"
