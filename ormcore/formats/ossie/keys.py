"""Multiplicities and identifying relationships as uniqueness and mandatory constraints."""

from collections.abc import Iterator

from ormcore.formats.ossie.outline import Concept, Ontology, Relationship, Text
from ormcore.schema.constraints import Constraint, Mandatory, Uniqueness
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.model import Schema

Part = tuple[str, str]
"""One part of an identifier: the role that the concept plays, and the role opposite."""


def with_keys(ontology: Ontology, schema: Schema) -> Schema:
    """The schema with the constraints that `multiplicity` and `identify_by` state."""
    identifiers = {
        name: _identifying_parts(ontology, schema, concept)
        for name, concept in ontology.concepts.items()
    }
    # An identifying relationship is functional whether it says so or not.
    unique = {near for parts in identifiers.values() for near, _ in parts}
    unique |= {parts[0][1] for parts in identifiers.values() if len(parts) == 1}
    constraints: list[Constraint] = []
    types = dict(schema.types)
    for name, parts in identifiers.items():
        for relationship in ontology.concepts[name].relationships:
            if fact := schema.facts.get(relationship.id):
                constraints += _keys(ontology, relationship, fact, unique)
        constraints += [mandatory(near) for near, _ in parts]
        if len(parts) > 1:
            roles = tuple(far for _, far in parts)
            constraints.append(Uniqueness(id=f"{name}#identifier", roles=roles))
            types[name] = types[name].but(identifier=f"{name}#identifier")
        elif parts:
            types[name] = _simply_identified(schema, types[name], parts[0][1])
    return schema.but(object_types=tuple(types.values()), constraints=tuple(constraints))


def mandatory(role: str) -> Mandatory:
    """The simple mandatory constraint on a role."""
    return Mandatory(id=f"{role}#mandatory", roles=(role,))


def relationship_of(schema: Schema, concept: str, name: str) -> FactType | None:
    """The relationship of that name which a concept declares or inherits."""
    found = (schema.facts.get(f"{supertype}.{name}") for supertype in schema.lineage(concept))
    return next(filter(None, found), None)


def _keys(
    ontology: Ontology, relationship: Relationship, fact: FactType, unique: set[str]
) -> Iterator[Uniqueness]:
    """The keys of a relationship. Links form a set, so without another it has the spanning one."""
    roles, multiplicity = fact.role_ids, relationship.multiplicity
    if multiplicity == "OneToOne" and len(roles) > 2:
        ontology.note(fact.name, "OneToOne is for two roles only, and is read as ManyToOne.")
    if multiplicity and len(roles) == 1:
        ontology.note(fact.name, "A multiplicity needs two roles or more, and is left out.")
    functional = len(roles) > 1 and (multiplicity or roles[0] in unique)
    inverse = len(roles) == 2 and (multiplicity == "OneToOne" or roles[1] in unique)
    if functional or not inverse:
        yield Uniqueness(id=f"{fact.id}#key", roles=roles[:-1] if functional else roles)
    if inverse:
        yield Uniqueness(id=f"{fact.id}#inverse-key", roles=roles[1:])


def _identifying_parts(ontology: Ontology, schema: Schema, concept: Concept) -> list[Part]:
    """The parts of a concept's identifier, if each is a binary in which it plays a role itself."""
    name, listed = concept.name.text, {entry.text for entry in concept.identify_by}
    named = [_named(ontology, schema, name, entry) for entry in concept.identify_by]
    facts = {fact.id: fact for fact in named if fact}
    if not all(named):
        return []
    parts = [
        (first.id, second.id) if first.player == name else (second.id, first.id)
        for first, second in (fact.roles for fact in facts.values() if len(fact.roles) == 2)
        if name in (first.player, second.player)
    ]
    if len(parts) == len(facts) and not concept.is_value:
        return parts
    above = (ontology.concepts[supertype].identify_by for supertype in schema.lineage(name)[1:])
    if facts and not any(listed == {entry.text for entry in stated} for stated in above):
        message = "Its identify_by is left out: it takes an entity type's own binary relationships."
        ontology.note(name, message)
    return []


def _named(ontology: Ontology, schema: Schema, concept: str, name: Text) -> FactType | None:
    """The relationship that `identify_by` names. Boston may declare it under the other player."""
    played = (schema.fact_of[role.id] for role in schema.roles_of(concept))
    others = [fact for fact in played if fact.id == f"{fact.roles[0].player}.{name.text}"]
    fact = relationship_of(schema, concept, name.text) or schema.facts.get(name.text)
    if fact or len(others) == 1:
        return fact or others[0]
    why = "could be several relationships" if others else "is not one of its relationships"
    cause = f"{concept} is identified by {name.text}, which {why}"
    ontology.fault(concept, name.line, cause, "its identify_by is left out")
    return None


def _simply_identified(schema: Schema, subject: ObjectType, far: str) -> ObjectType:
    fact, by_value = schema.fact_of[far], schema.types[schema.player[far]].kind == "value"
    mode = fact.id.removeprefix(f"{fact.roles[0].player}.") if by_value else ""
    key = "inverse-key" if schema.position[far] else "key"
    return subject.but(identifier=f"{fact.id}#{key}", reference_mode=mode)
