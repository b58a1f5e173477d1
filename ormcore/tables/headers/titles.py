"""What columns are called, and how a header says what identifies a type."""

import re
from collections import Counter
from dataclasses import replace

from ormcore.language.readings import fact_phrase, template
from ormcore.schema.identification import (
    Part,
    key_parts,
    mode_notation,
    ref_sch,
    simple_chain,
    value_type_of,
)
from ormcore.schema.model import Schema, cached_per_schema
from ormcore.tables.model import Column, Group
from ormcore.words import spaced

_HAS = re.compile(r"(has(?: an?\b)?) (?!(?:been|an?)\b)(.+)")
_PREPOSITIONS = {"as", "at", "by", "for", "from", "in", "into", "of", "on", "to", "with"}


def titled_by_role(schema: Schema, groups: list[Group]) -> list[Group]:
    """The groups of a table, in which columns of one type are titled by their roles.

    So is any column whose reading binds words to its name.
    """
    counts = Counter(column.type for group in groups for column in group.columns)
    titled: list[Group] = []
    for group in groups:
        columns = tuple(
            _with_role_title(schema, group, column, player_repeats=counts[column.type] > 1)
            for column in group.columns
        )
        titled.append(_without_repeated_words(schema, replace(group, columns=columns)))
    return titled


def _with_role_title(schema: Schema, group: Group, column: Column, player_repeats: bool) -> Column:
    if column.role is None or not (player_repeats or _bound_name(schema, column.role)):
        return column
    name = schema.name_of(column.type)
    title = _bound_name(schema, column.role) or _role_name(schema, column.role)
    if not title and len(group.columns) == 1 and (owned := _HAS.fullmatch(group.reading)):
        is_adjective = owned[2].split()[-1] not in _PREPOSITIONS and name not in group.reading
        title = f"{owned[2]} {name}" if is_adjective else ""
    if not title and group.near and len(group.columns) == 1:  # the root's role may have a name
        near = _bound_name(schema, group.near) or _role_name(schema, group.near)
        adjective = near.removesuffix(schema.name_of(schema.player[group.near])).strip()
        title = f"{name} (as {adjective})" if adjective and adjective != near else ""
    return replace(column, title=title or name)


def _without_repeated_words(schema: Schema, group: Group) -> Group:
    """A group that reads "has" over "min sales Amount", and not "has min sales"."""
    column = group.columns[0]
    if len(group.columns) > 1 or column.role is None:
        return group
    adjective = column.title.removesuffix(schema.name_of(column.type)).strip()
    reading = group.reading.removesuffix(f" {adjective}")
    if not adjective or reading == group.reading:
        return group
    return replace(group, reading=reading)


def _bound_name(schema: Schema, role: str) -> str:
    """The player's name with the words that a reading binds to it; empty if none does."""
    for reading in schema.fact_of[role].readings:
        for slot in template(reading.text).slots:
            if slot.bound and reading.roles[slot.place] == role:
                return slot.before + schema.name_of(schema.player[role]) + slot.after
    return ""


def _role_name(schema: Schema, role: str) -> str:
    """A role's name as a title: "parent Person", or "birth Date" for birthDate."""
    words = spaced(schema.roles[role].name).split()
    name = schema.name_of(schema.player[role])
    own = spaced(name).casefold().split()
    if [word.casefold() for word in words[-len(own) :]] == own:
        words = words[: -len(own)]
    return " ".join([*words, name]) if words else ""


@cached_per_schema
def reference_of(schema: Schema, type_id: str) -> str:
    """How a header says what identifies a type: "(.nr)" or "(Order, Product)"."""
    chain = [type_id, *(part.type for part in simple_chain(schema, type_id))]
    if value_type_of(schema, type_id) and len(chain) > 1:
        return f"({mode_notation(schema, chain[-2]) or schema.name_of(chain[-1])})"
    parts = identifying_parts(schema, type_id)
    names = [part_name(schema, part, parts) for part in key_parts(schema, chain[-1])]
    return f"({', '.join(names)})" if names else ""


def identifying_parts(schema: Schema, type_id: str) -> tuple[Part, ...]:
    """The parts of the composite identifier at the end of a type's simple identification."""
    chain = simple_chain(schema, type_id)
    scheme = ref_sch(schema, chain[-1].type if chain else type_id)
    return scheme.parts if scheme else ()


def part_name(schema: Schema, part: Part, among: tuple[Part, ...]) -> str:
    """The name of a part. Roles tell apart those of one type: "given Name", "family Name"."""
    if part.type not in schema.types:
        return fact_phrase(schema, part.type)
    name = schema.name_of(part.type)
    if part.far is None or sum(other.type == part.type for other in among) == 1:
        return name
    return _bound_name(schema, part.far) or with_role_name(schema, part.far)


def with_role_name(schema: Schema, role: str) -> str:
    """The name of a role's player, and the role's own as ORM writes it: "Person [parent]"."""
    name, role_name = schema.name_of(schema.player[role]), schema.roles[role].name
    return f"{name} [{role_name}]" if role_name else name
