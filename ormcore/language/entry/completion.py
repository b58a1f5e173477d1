"""The known names that could finish what is being typed."""

from dataclasses import dataclass

from ormcore.language.entry.scanner import is_boundary
from ormcore.schema.edits.names import MAX_NAME_LENGTH
from ormcore.schema.identification import is_reference_fact
from ormcore.schema.model import Schema


@dataclass(frozen=True, slots=True)
class Completions:
    """The names to offer at the cursor."""

    start: int  # a name replaces the text from here to the cursor
    names: tuple[str, ...]


def completions(schema: Schema, line: str, cursor: int) -> Completions:
    """The names that begin with the longest possible stretch before the cursor.

    Within a line a small letter starts a word of the reading, so it matches no capital there.
    """
    typed = line[:cursor]
    if typed.count("(") > typed.count(")") or typed.count('"') % 2:
        return Completions(cursor, ())
    for start in range(max(cursor - MAX_NAME_LENGTH, 0), cursor):
        stem = typed[start:]
        if not is_boundary(typed, start) or stem.endswith(" "):
            continue
        any_case = not typed[:start].strip() or typed[start - 1] == "["
        last = stem.rpartition(" ")[2]
        found = [
            object_type
            for object_type in schema.object_types
            if object_type.name.casefold().startswith(stem.casefold())
            and (any_case or object_type.name[0] == stem[0])
            and (" " not in stem or object_type.name.startswith(last[0], len(stem) - len(last)))
        ]
        if found:
            found.sort(
                key=lambda object_type: (
                    _only_identifies(schema, object_type.id),
                    object_type.name.casefold(),
                )
            )
            return Completions(start, tuple(object_type.name for object_type in found))
    return Completions(cursor, ())


def _only_identifies(schema: Schema, type_id: str) -> bool:
    facts = [schema.fact_of[role.id].id for role in schema.roles_of(type_id)]
    is_value = schema.types[type_id].kind == "value"
    return is_value and bool(facts) and all(is_reference_fact(schema, fact_id) for fact_id in facts)
