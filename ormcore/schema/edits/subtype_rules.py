"""Defining a subtype by conditions on its supertypes."""

from ormcore.schema.constraints import Condition, definition
from ormcore.schema.edits.consequences import with_type
from ormcore.schema.edits.constraints import add_constraint, replace_constraint
from ormcore.schema.model import Schema
from ormcore.schema.subtype_rules import definition_of


def define_subtype(schema: Schema, subtype: str, condition: Condition) -> Schema:
    """The schema with a definition in place of the subtype's old one, or of its rule in words."""
    schema = with_type(schema, schema.types[subtype].but(derivation=None))
    if present := definition_of(schema, subtype):
        return replace_constraint(schema, present.but(then=condition))
    return add_constraint(schema, definition(subtype, condition))
