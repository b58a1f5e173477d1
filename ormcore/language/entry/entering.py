"""Adds what a typed line states to a schema."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import get_args

from ormcore.errors import EditError
from ormcore.language.english import listing
from ormcore.language.entry.errors import ParseError
from ormcore.language.entry.scanner import Mention
from ormcore.language.entry.statements import ReadingDraft, Statement, parse
from ormcore.language.entry.value_names import data_kind_named
from ormcore.language.object_types import DATA_NAMES, type_title, verbalize_subtyping
from ormcore.language.readings import fact_phrase, template
from ormcore.progress import Progress, silent
from ormcore.schema.edits.domains import set_data_type
from ormcore.schema.edits.fact_types import add_fact_type, add_reading
from ormcore.schema.edits.identifiers import set_reference_mode
from ormcore.schema.edits.names import tidy, type_named
from ormcore.schema.edits.object_types import add_type, set_kind
from ormcore.schema.edits.subtypes import add_subtyping
from ormcore.schema.elements import DataKind, DataType, FactType, ObjectType, Reading
from ormcore.schema.identification import ref_sch, written_mode
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import canonical

_DATA_KINDS: dict[str, DataKind] = {kind: kind for kind in get_args(DataKind)} | {
    name.casefold(): kind for kind, name in DATA_NAMES.items()
}


@dataclass(frozen=True)
class Entered:
    """The result of a typed line: the new schema, and what to tell the user."""

    schema: Schema
    subject: str  # the fact type or object type that the line is about
    title: str  # the subject in words, for the name of the undo step
    summary: str  # how the line was understood


def enter(schema: Schema, line: str) -> Entered:
    """The schema with what a line states. What it already has is left as it is."""
    statement = parse(line, [object_type.name for object_type in schema.object_types])
    after = schema
    mentions = sorted((*statement.players, *statement.repeats), key=lambda m: m.detail is None)
    for mention in mentions:
        if statement.wordings and mention.detail is None and not type_named(after, mention.name):
            kind = data_kind_named(mention.name)
            mention = replace(mention, detail=kind and f":{kind}")
        after = _at(mention, partial(_declared, after, mention, _extends_values(after, statement)))
    players = [_named(after, player).id for player in statement.players]
    subject = players[0]
    if statement.wordings:
        after, subject = _with_fact(after, players, statement.wordings)
        title = fact_phrase(after, subject, numbered=True)
    elif len(players) == 2:
        after = _at(statement.players[0], partial(add_subtyping, after, *players))
        title = verbalize_subtyping(after, after.subtypings[-1]).removesuffix(".")
    else:
        title = type_title(after, subject)
    return Entered(after, subject, title, _summary(schema, after, subject, title, players))


def preview(schema: Schema, line: str, progress: Progress = silent) -> str:
    """What entering a line would do, or why it would be refused."""
    try:
        return enter(schema, line).summary
    except EditError as refusal:
        return str(refusal)


def _at(mention: Mention, edit: Callable[[], Schema]) -> Schema:
    """Runs an edit, and points at a mention if it is refused."""
    try:
        return edit()
    except EditError as refusal:
        raise ParseError(str(refusal), mention.start, mention.end) from refusal


def _named(schema: Schema, mention: Mention) -> ObjectType:
    found = type_named(schema, mention.name)
    assert found is not None
    return found


def _extends_values(schema: Schema, statement: Statement) -> bool:
    """Whether new types are value types: in a subtyping, they follow the one that is known."""
    known = (type_named(schema, player.name) for player in statement.players)
    return not statement.wordings and any(player and player.kind == "value" for player in known)


def _declared(schema: Schema, mention: Mention, is_value: bool) -> Schema:
    if type_named(schema, mention.name) is None:
        schema = add_type(schema, mention.name, "value" if is_value else "entity")
    subject, detail = _named(schema, mention), mention.detail
    if detail is None:
        return schema
    if not detail or detail.startswith(":"):
        return _as_value_type(schema, subject, tidy(detail[1:]).casefold())
    mode = tidy(detail)
    present = written_mode(schema, subject.id)
    if present and present.casefold().strip(".:") == mode.casefold().strip(".:"):
        return schema
    if present or subject.identifier:
        by = f"({present})" if present else "its roles"
        raise EditError(f"{subject.name} is already identified by {by}. Leave out ({detail}).")
    return set_reference_mode(schema, subject.id, mode)


def _as_value_type(schema: Schema, subject: ObjectType, data_name: str) -> Schema:
    schema = set_kind(schema, subject.id, "value")
    if not data_name:
        return schema
    kind = _DATA_KINDS.get(data_name)
    if kind is None:
        choices = listing(get_args(DataKind)[1:], "or")
        raise EditError(f"“{data_name}” is not a data type. Choose {choices}.")
    if subject.data_type.kind == kind:
        return schema
    if subject.data_type.kind != "unspecified":
        raise EditError(f"{subject.name} already has the data type {subject.data_type.kind}.")
    return set_data_type(schema, subject.id, DataType(kind=kind), canonical)


def _with_fact(
    schema: Schema, players: list[str], wordings: tuple[ReadingDraft, ...]
) -> tuple[Schema, str]:
    """Adds the fact type, or only its new readings if one of them is known."""
    roles = next(
        filter(None, (_known_roles(schema, players, wording) for wording in wordings)), None
    )
    if roles is None:
        first = wordings[0]
        schema = add_fact_type(schema, [players[at] for at in first.order], first.text)
        roles = dict(zip(first.order, schema.fact_types[-1].role_ids, strict=True))
    fact_id = schema.fact_of[roles[0]].id
    for wording in wordings:
        reading = Reading(roles=tuple(roles[at] for at in wording.order), text=wording.text)
        if not _has_reading(schema.facts[fact_id], reading):
            schema = add_reading(schema, fact_id, reading)
    return schema, fact_id


def _has_reading(fact: FactType, reading: Reading) -> bool:
    said = (reading.roles, template(reading.text))
    return any((reading.roles, template(reading.text)) == said for reading in fact.readings)


def _known_roles(
    schema: Schema, players: list[str], wording: ReadingDraft
) -> dict[int, str] | None:
    """The role of each player, if a fact type already has this reading."""
    wanted = [players[at] for at in wording.order]
    for role in schema.roles_of(wanted[0]):
        for reading in schema.fact_of[role.id].readings:
            same_players = [schema.player[role_id] for role_id in reading.roles] == wanted
            if same_players and template(reading.text) == template(wording.text):
                return dict(zip(wording.order, reading.roles, strict=True))
    return None


def _summary(before: Schema, after: Schema, subject: str, title: str, players: list[str]) -> str:
    if after is before:
        return f"Shows {title}, which the schema already has."
    if subject in before.facts:
        return f"Adds to {title}."
    new = [player for player in dict.fromkeys(players) if player not in before.types]
    notes = [_introduction(after, player) for player in new]
    if subject in after.facts:
        count = len(players)
        lead = f"Adds a fact type with {count} {'role' if count == 1 else 'roles'}"
    else:
        lead = f"Adds {title}" if len(players) == 1 else f"Adds “{title}”"
    return f"{lead}. New: {listing(notes)}." if notes else f"{lead}."


def _introduction(schema: Schema, type_id: str) -> str:
    name = type_title(schema, type_id)
    if schema.types[type_id].kind == "value":
        return f"value type {name}"
    return f"entity type {name}" + ("" if ref_sch(schema, type_id) else " (no identifier yet)")
