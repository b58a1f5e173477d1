"""Turns the subtype rules that a file gives in textbook wording into definitions."""

from ormcore.document import ImportNote
from ormcore.schema.model import Schema


def with_definitions(schema: Schema) -> tuple[Schema, tuple[ImportNote, ...]]:
    """A sound schema with a definition for each rule that can be read, and a note on each."""
    ruled = [t for t in schema.object_types if t.derivation and schema.supertypes(t.id)]
    if not ruled:
        return schema, ()
    from ormcore.language.constraints import verbalize_constraint
    from ormcore.language.entry.definitions import read_definition

    types, constraints, notes = dict(schema.types), dict(schema.constraint), []
    for subtype in ruled:
        rule = subtype.derivation
        if rule and (definition := read_definition(schema, subtype.id, rule.text)):
            taken = any(rule.id in ids for ids in (types, constraints, schema.facts, schema.player))
            own_id = f"{subtype.id}.definition" if taken or not rule.id else rule.id
            types[subtype.id] = subtype.but(derivation=None)
            constraints[own_id] = definition.but(id=own_id)
            message = (
                f"Its rule, “{rule.text}”, is read as: {verbalize_constraint(schema, definition)}"
            )
            notes.append(ImportNote(subject=subtype.name, message=message))
    defined = schema.but(
        object_types=tuple(types.values()), constraints=tuple(constraints.values())
    )
    return defined, tuple(notes)
