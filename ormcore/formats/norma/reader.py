"""A NORMA model as a schema. Ids are those of the file."""

from functools import partial

from ormcore.document import ImportNote
from ormcore.formats.norma.constraints import ConstraintReader
from ormcore.formats.norma.fact_types import read_fact_types, with_negations
from ormcore.formats.norma.identifiers import with_identifiers
from ormcore.formats.norma.notes import note_unread, read_element_notes
from ormcore.formats.norma.object_types import is_implicit, read_object_types, read_subtypings
from ormcore.formats.norma.restrictions import read_restrictions
from ormcore.formats.norma.roles import RoleTable
from ormcore.formats.norma.rule_notes import with_noted_rules
from ormcore.formats.norma.source import FACTS, ROLES, ModelFile, id_of, name_of
from ormcore.formats.soundness import made_sound
from ormcore.formats.xml import Element, children
from ormcore.schema.constraints import sequences_of, subjects_of
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema


def read_norma(model: Element, file: str) -> tuple[Schema, tuple[ImportNote, ...]]:
    """The schema of an ORMModel element, and what could not be carried over as it stood."""
    source = ModelFile(model, file)
    source.check_lists()
    roles, element_notes = RoleTable(source), read_element_notes(source)
    schema = Schema(
        name=name_of(model),
        object_types=tuple(read_object_types(source, roles, element_notes)),
        fact_types=tuple(read_fact_types(source, roles, element_notes)),
        subtypings=read_subtypings(roles),
    )
    reader = ConstraintReader(source, roles, schema)
    constraints = tuple(filter(None, map(reader.read, source.constraints.values())))
    schema = with_negations(source, schema.with_constraints(constraints))
    schema = made_sound(with_identifiers(source, roles, schema), source)
    schema = schema.with_constraints(
        (*schema.constraints, *read_restrictions(source, roles, schema))
    )
    schema = _without_implicit_types(source, with_noted_rules(source, schema))
    if next(model.iter("{*}Instances"), None) is not None:  # few models have a sample
        from ormcore.formats.norma.sample import read_sample

        schema = schema.but(sample=read_sample(source, roles, schema))
    note_unread(source)
    if next(model.iter("{*}SubtypeDerivationPath"), None) is None:
        return schema, source.notes
    from ormcore.formats.norma.subtype_rules import read_formal_rule
    from ormcore.formats.subtype_rules import with_definitions

    schema, notes = with_definitions(schema, partial(read_formal_rule, source, roles, schema))
    return schema, source.notes + notes


def separate_subtypes(root: Element, schema: Schema) -> tuple[str, ...]:
    """The subtypes that the file's author chose not to absorb into their supertype's table."""
    choices = root.iterfind("{*}MappingCustomization/*/{*}AssimilationMapping")
    apart = (c for c in choices if c.get("AbsorptionChoice") in ("Separate", "Partition"))
    chosen = {fact.get("ref") for choice in apart for fact in choice}
    facts = (fact for fact in children(root, "ORMModel", FACTS, "*") if id_of(fact) in chosen)
    roles = (id_of(role) for fact in facts for role in children(fact, ROLES, "*")) if chosen else ()
    return tuple(dict.fromkeys(schema.subtyping[r].subtype for r in roles if r in schema.subtyping))


def _without_implicit_types(source: ModelFile, schema: Schema) -> Schema:
    """The schema without the types that NORMA made for itself, unless something real uses them."""
    used = {*schema.player.values(), *(arrow.subtype for arrow in schema.subtypings)}
    implicit = [
        t for t in schema.object_types if t.id not in used and is_implicit(source.objects[t.id])
    ]
    nested_roles = {
        r for t in implicit if t.objectifies for r in schema.facts[t.objectifies].role_ids
    }
    for constraint in schema.constraints:
        used.update(subjects_of(constraint))
        for sequence in sequences_of(constraint):
            if sequence.path or not nested_roles.isdisjoint(sequence.roles):
                for step in join_of(schema, sequence).steps:
                    nested = step.object is not None
                    used.add(schema.objectifier[step.predicate].id if nested else step.predicate)
    unused = {subject.id for subject in implicit} - used
    return schema.but(object_types=tuple(t for t in schema.object_types if t.id not in unused))
