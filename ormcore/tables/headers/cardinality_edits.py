"""The other things that a header's words could say, and the edits that make them true."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ormcore.schema.constraints import Mandatory, RoleSequence, SetComparison
from ormcore.schema.edits.constraints import (
    add_constraint,
    remove_constraint,
    toggle_mandatory,
    toggle_uniqueness,
)
from ormcore.schema.model import Schema
from ormcore.tables.headers.cardinality import (
    COUNTS,
    SHARING,
    YES_OR_NO,
    are_exclusive,
    excluding,
    exhausting,
    frequencies_on,
    plain_words,
    subtypings_of,
)
from ormcore.tables.model import Column, Group


class HeaderOption(NamedTuple):
    """Words for a header, and a function that returns the schema of which they are true."""

    text: str
    apply: Callable[[], Schema]


def count_wordings(schema: Schema, group: Group, column: Column) -> list[HeaderOption]:
    """What a header could say instead about how many a root instance has."""
    near, role = group.near, column.role
    if column.subtypes:
        single = {(must, True): text for must, text in YES_OR_NO.items()}
        wordings = [
            HeaderOption(text, partial(_with_subtype_count, schema, column, *count))
            for count, text in (COUNTS if len(column.subtypes) > 1 else single).items()
        ]
    elif near is None:
        wordings = []
    elif role is None:
        wordings = [
            HeaderOption(text, partial(_with_mandatory, schema, near, must))
            for must, text in YES_OR_NO.items()
        ]
    else:
        wordings = [
            HeaderOption(text, partial(_with_count, schema, near, *count))
            for count, text in COUNTS.items()
        ]
    return [wording for wording in wordings if wording.text != plain_words(column.count)]


def sharing_wordings(schema: Schema, column: Column) -> list[HeaderOption]:
    """What a header could say instead about how many root instances have the same."""
    return [
        HeaderOption(text, partial(_with_single, schema, column.role, single))
        for single, text in SHARING.items()
        if column.role and text != plain_words(column.sharing)
    ]


def _with_count(schema: Schema, near: str, must: bool, single: bool) -> Schema:
    fact = schema.fact_of[near]
    if len(fact.roles) > 2 and not single:  # "one per Session" gives way too
        schema = _with_key_only(schema, fact.role_ids)
    return _with_mandatory(_with_single(schema, near, single), near, must)


def _with_key_only(schema: Schema, roles: tuple[str, ...]) -> Schema:
    keys = schema.keys(schema.fact_of[roles[0]].id)
    return schema if keys == [frozenset(roles)] else toggle_uniqueness(schema, roles)


def _with_single(schema: Schema, role: str, single: bool) -> Schema:
    """The schema in which an instance plays a role once at most, or any number of times."""
    fact = schema.fact_of[role]
    for frequency in frequencies_on(schema, role):
        schema = remove_constraint(schema, frequency.id)
    for _ in range(2):  # the first may only take a deontic key away
        if (frozenset([role]) in schema.keys(fact.id)) != single:
            schema = toggle_uniqueness(schema, [role])
    return schema if schema.uniqueness_of(fact.id) else toggle_uniqueness(schema, fact.role_ids)


def _with_mandatory(schema: Schema, role: str, must: bool) -> Schema:
    for _ in range(2):  # the first may only take a deontic dot away, or leave an implied one
        if schema.is_mandatory(role) != must:
            schema = toggle_mandatory(schema, role)
    return schema


def _with_subtype_count(schema: Schema, column: Column, must: bool, single: bool) -> Schema:
    arrows = subtypings_of(schema, column)
    if are_exclusive(schema, column) != single or not single:
        for exclusion in excluding(schema, column):
            schema = remove_constraint(schema, exclusion)
        if single:
            sequences = tuple(RoleSequence(roles=(arrow,)) for arrow in arrows)
            schema = add_constraint(
                schema, SetComparison(id="", kind="exclusion", sequences=sequences)
            )
    if must and not exhausting(schema, column):
        return add_constraint(schema, Mandatory(id="", roles=arrows))
    for constraint in () if must else exhausting(schema, column):
        schema = remove_constraint(schema, constraint.id)
    return schema
