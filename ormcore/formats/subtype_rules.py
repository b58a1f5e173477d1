"""Turns the subtype rules of a file into definitions, where they can be read."""

from collections.abc import Callable

from ormcore.document import ImportNote
from ormcore.schema.constraints import Condition, ValueConstraint, definition, value_tests
from ormcore.schema.elements import ObjectType
from ormcore.schema.identification import value_type_of
from ormcore.schema.model import Schema
from ormcore.values.domains.domain import count_values, restrictions


def with_definitions(
    schema: Schema, read_rule: Callable[[ObjectType], Condition | None] | None = None
) -> tuple[Schema, tuple[ImportNote, ...]]:
    """A sound schema with a definition for each rule that can be read, and a note on each.

    `read_rule` reads a format's own formal rules. Without it, textbook wording is read.
    """
    ruled = [
        (t, t.derivation) for t in schema.object_types if t.derivation and schema.supertypes(t.id)
    ]
    if not ruled:
        return schema, ()
    from ormcore.language.constraints import verbalize_constraint
    from ormcore.schema.constraints.wellformedness import why_not_evaluable

    types, constraints, notes = dict(schema.types), dict(schema.constraint), []
    for subtype, rule in ruled:
        condition = read_rule(subtype) if read_rule else read_wording(schema, subtype.id, rule.text)
        if condition is None:
            continue
        taken = any(rule.id in ids for ids in (types, constraints, schema.facts, schema.player))
        key = f"{subtype.id}.definition" if taken or not rule.id else rule.id
        stated = definition(subtype.id, condition, key)
        if why_not_evaluable(schema, stated):
            continue
        types[subtype.id], constraints[key] = subtype.but(derivation=None), stated
        sentence = verbalize_constraint(schema, stated)
        if read_rule or rule.text != sentence:
            wording = "" if read_rule else f", “{rule.text}”,"
            message = f"Its rule{wording} is read as: {sentence}"
            notes.append(ImportNote(subject=subtype.name, message=message))
    defined = schema.but(
        object_types=tuple(types.values()), constraints=tuple(constraints.values())
    )
    return defined, tuple(notes)


def read_wording(schema: Schema, subtype: str, text: str) -> Condition | None:
    """The condition that a subtype's rule states in words, if those can be read."""
    from ormcore.language.entry.subtype_rules import read_definition

    found = read_definition(schema, subtype, text)
    fitting = found and all(_names_allowed_values(schema, test) for test in value_tests(found))
    return found.then if found and fitting else None


def _names_allowed_values(schema: Schema, test: ValueConstraint) -> bool:
    """False for words such as "is of Gender 'Female'", where the allowed values are M and F."""
    value_type = value_type_of(schema, schema.player.get(test.subject, test.subject)) or ""
    stated = restrictions(schema, test.subject)
    parts = (test.but(ranges=(allowed,)) for allowed in test.ranges)
    return all(count_values(schema, value_type, [part, *stated]) != 0 for part in parts)
