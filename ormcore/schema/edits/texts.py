"""Setting the note of a type or a fact type, and the rule in words that derives it."""

from ormcore.errors import EditError
from ormcore.schema.edits.consequences import with_fact, with_type
from ormcore.schema.edits.implied import refreshed
from ormcore.schema.elements import Derivation
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import definition_of


def set_note(schema: Schema, subject: str, text: str) -> Schema:
    """The schema with another note on an object type or a fact type."""
    return _with(schema, subject, note=text.strip())


def set_derivation(schema: Schema, subject: str, text: str) -> Schema:
    """The schema with another derivation rule. Without any words, the subject is not derived."""
    if text.strip() and subject in schema.types and definition_of(schema, subject):
        raise EditError(f"{schema.name_of(subject)} has a definition. Change or remove that.")
    old = (schema.types.get(subject) or schema.facts[subject]).derivation
    rule = Derivation(id=old.id if old else f"{subject}.rule", text=text.strip())
    return refreshed(
        schema, _with(schema, subject, derivation=rule if rule.text else None), schema.types
    )


def _with(schema: Schema, subject: str, **changes: object) -> Schema:
    if subject in schema.types:
        return with_type(schema, schema.types[subject].but(**changes))
    return with_fact(schema, schema.facts[subject].but(**changes))
