"""Multiplicities and identifying relationships as uniqueness and mandatory constraints."""

from collections.abc import Iterator

from ormcore.formats.ossie.outline import Concept, Ontology, Relationship, Text
from ormcore.schema.constraints import Constraint, Mandatory, Uniqueness
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.model import Schema


def with_keys(ontology: Ontology, schema: Schema) -> Schema:
    """The schema with the constraints that `multiplicity` and `identify_by` state."""
    constraints: list[Constraint] = []
    types = dict(schema.types)
    for name, concept in ontology.concepts.items():
        parts = _identifying(ontology, schema, concept)
        for relationship in concept.relationships:
            fact = schema.facts[relationship.id]
            constraints += _keys(ontology, relationship, fact, len(parts) * (fact in parts))
        constraints += [mandatory(fact.role_ids[0]) for fact in parts]
        if len(parts) > 1:
            roles = tuple(fact.role_ids[1] for fact in parts)
            constraints.append(Uniqueness(id=f"{name}#identifier", roles=roles))
            types[name] = types[name].but(identifier=f"{name}#identifier")
        elif parts:
            types[name] = _simply_identified(schema, types[name], parts[0])
    return schema.but(object_types=tuple(types.values()), constraints=tuple(constraints))


def mandatory(role: str) -> Mandatory:
    """The simple mandatory constraint on a role."""
    return Mandatory(id=f"{role}#mandatory", roles=(role,))


def relationship_of(schema: Schema, concept: str, name: str) -> FactType | None:
    """The relationship of that name which a concept declares or inherits."""
    found = (schema.facts.get(f"{supertype}.{name}") for supertype in schema.lineage(concept))
    return next(filter(None, found), None)


def _keys(
    ontology: Ontology, relationship: Relationship, fact: FactType, identifier_width: int
) -> Iterator[Uniqueness]:
    """Links form a set, and an identifying relationship is functional whether it says so or not."""
    roles, multiplicity = fact.role_ids, relationship.multiplicity
    if multiplicity == "OneToOne" and len(roles) > 2:
        ontology.note(fact.name, "OneToOne is for two roles only, and is read as ManyToOne.")
    if multiplicity and len(roles) == 1:
        ontology.note(fact.name, "A multiplicity needs two roles or more, and is left out.")
    functional = len(roles) > 1 and (multiplicity or identifier_width)
    yield Uniqueness(id=f"{fact.id}#key", roles=roles[:-1] if functional else roles)
    if len(roles) == 2 and (multiplicity == "OneToOne" or identifier_width == 1):
        yield Uniqueness(id=f"{fact.id}#inverse-key", roles=roles[1:])


def _identifying(ontology: Ontology, schema: Schema, concept: Concept) -> list[FactType]:
    """The relationships that identify a concept, if they are all its own and all binary."""
    name = concept.name.text
    facts = list(
        {(f := _named(ontology, schema, name, e)).id: f for e in concept.identify_by}.values()
    )
    own = all(fact.roles[0].player == name and len(fact.roles) == 2 for fact in facts)
    if own and not concept.is_value:
        return facts
    listed = {entry.text for entry in concept.identify_by}
    above = (ontology.concepts[supertype].identify_by for supertype in schema.lineage(name)[1:])
    if facts and not any(listed == {entry.text for entry in stated} for stated in above):
        message = "Its identify_by is left out: it takes an entity type's own binary relationships."
        ontology.note(name, message)
    return []


def _named(ontology: Ontology, schema: Schema, concept: str, name: Text) -> FactType:
    fact = relationship_of(schema, concept, name.text) or schema.facts.get(name.text)
    if fact is None:
        cause = f"{concept} is identified by {name.text}, which is not one of its relationships."
        raise ontology.error(name.line, cause)
    return fact


def _simply_identified(schema: Schema, subject: ObjectType, fact: FactType) -> ObjectType:
    by_value = schema.types[fact.roles[1].player].kind == "value"
    mode = fact.id.removeprefix(f"{subject.id}.") if by_value else ""
    return subject.but(identifier=f"{fact.id}#inverse-key", reference_mode=mode)
