"""Schemas made from typed lines, and their elements found by what they say."""

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.entry.entering import enter
from ormcore.language.readings import fact_phrase
from ormcore.schema.edits.names import type_named
from ormcore.schema.model import Schema


def typed(*lines, schema=None):
    schema = schema or Schema()
    for line in lines:
        schema = enter(schema, line).schema
    return schema


def type_id(schema, name):
    return type_named(schema, name).id


def fact(schema, phrase):
    return next(each for each in schema.fact_types if fact_phrase(schema, each.id) == phrase)


def said(schema):
    """The sentence of every constraint."""
    return [verbalize_constraint(schema, each) for each in schema.constraints]
