"""Adds what typed or pasted lines state to a schema."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import get_args

from ormcore.errors import EditError, ParseError
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing
from ormcore.language.entry.quantifiers import with_quantifiers
from ormcore.language.entry.scanner import Mention
from ormcore.language.entry.statements import ReadingDraft, Statement, parse
from ormcore.language.examples import fact_rules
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
from ormcore.values.invented.words import words_of

_DATA_KINDS: dict[str, DataKind] = {kind: kind for kind in get_args(DataKind)} | {
    name.casefold(): kind for kind, name in DATA_NAMES.items()
}
# A name with one of these head words plainly stands for a value, and not for a thing that has one.
_HEAD_WORDS: dict[DataKind, str] = {
    "date": "date",
    "datetime": "time timestamp",
    "integer": "year age quantity count score",
    "money": "price cost amount salary fee",
    "decimal": "percentage weight height length width distance temperature",
    "text": "name surname nickname title description text email url password postcode code",
}
MAX_LINES = 200  # each is an edit of its own, which takes longer as the schema grows
_SUMMARISED = 8  # lines
_LINE = re.compile(r"[^\n\r\v\f\x85\u2028\u2029]*(\r\n|.|$)", re.DOTALL)
_BULLET = re.compile(r"\s*(?:[-*•–]|\d+[.)])\s")
_SENTENCE = re.compile(r".+?(?:\.\s(?=\s*(?:Each|Every|For each) )|$)", re.DOTALL)


@dataclass(frozen=True)
class Entered:
    """The result of typed text: the new schema, and what to tell the user."""

    schema: Schema
    subjects: tuple[str, ...]  # the fact type or object type that each line is about
    title: str  # the subjects in words, for the name of the undo step
    summary: str  # how the text was understood


def enter(schema: Schema, text: str, progress: Progress = silent) -> Entered:
    """The schema with what some lines state, one after another. A mistake refuses them all."""
    statements = list(islice(_statements(text), MAX_LINES + 1)) or [(1, 0, 0, text[:1])]
    if len(statements) > MAX_LINES:
        raise EditError(f"Enter at most {MAX_LINES} lines at a time.")
    results: list[Entered] = []
    for number, line_start, start, statement in statements:
        progress(f"Reading line {number}")
        try:
            results.append(_enter_line(results[-1].schema if results else schema, statement))
        except ParseError as mistake:
            low, high = start + mistake.start, start + mistake.end
            lead = f"Line {number}, column" if statements[-1][0] > 1 else "Column"
            raise ParseError(mistake.cause, low, high, f"{lead} {low - line_start + 1}") from None
    if len(results) == 1:
        return results[0]
    said = [f"{at[0]}. {result.summary}" for at, result in zip(statements, results, strict=True)]
    if len(said) > _SUMMARISED:
        said[_SUMMARISED - 1 :] = [f"… and {len(said) - _SUMMARISED + 1} more lines."]
    subjects = tuple(subject for result in results for subject in result.subjects)
    return Entered(results[-1].schema, subjects, f"{len(results)} lines", "\n".join(said))


def is_several(text: str) -> bool:
    """Whether a text has more than one line or sentence."""
    return any(islice(_statements(text), 1, 2))


def _statements(text: str) -> Iterator[tuple[int, int, int, str]]:
    """Each line or sentence: the number of its line, where that starts, its own start, itself."""
    for number, line in enumerate(_LINE.finditer(text), start=1):
        bullet = _BULLET.match(text, *line.span())
        for found in _SENTENCE.finditer(text, bullet.end() if bullet else line.start(), line.end()):
            if found[0].strip():
                yield number, line.start(), found.start(), found[0]


def _enter_line(schema: Schema, line: str) -> Entered:
    statement = parse(line, [object_type.name for object_type in schema.object_types])
    after = schema
    mentions = sorted((*statement.players, *statement.repeats), key=lambda m: m.detail is None)
    for mention in mentions:
        if statement.wordings and mention.detail is None and not type_named(after, mention.name):
            kind = _data_kind_named(mention.name)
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
    return Entered(after, (subject,), title, _summary(schema, after, subject, title, players))


def preview(schema: Schema, line: str, progress: Progress = silent) -> str:
    """What entering a line would do, or why it would be refused."""
    try:
        return enter(schema, line, progress).summary
    except EditError as refusal:
        return str(refusal)


def _data_kind_named(name: str) -> DataKind | None:
    """The kind of value that a name's head word stands for, if any.

    >>> [_data_kind_named(name) for name in ("Unit Price", "Date of Birth", "Price List")]
    ['money', 'date', None]
    """
    head = words_of(name.partition(" of ")[0])[-1:]
    return next((kind for kind, words in _HEAD_WORDS.items() if {*head} & {*words.split()}), None)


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
    """Adds the fact type, or only its new readings and constraints if one reading is known."""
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
        schema = with_quantifiers(schema, reading.roles, wording.quantifiers)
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
    rules = _rules(before, after, subject) if subject in after.facts else []
    if subject in before.facts:
        gains_only = before.constraint.keys() <= after.constraint.keys()
        return " ".join([f"{'Adds to' if gains_only else 'Changes'} {title}.", *rules])
    new = [player for player in dict.fromkeys(players) if player not in before.types]
    notes = [_introduction(after, player) for player in new]
    if subject in after.facts:
        count = len(players)
        lead = f"Adds a fact type with {count} {'role' if count == 1 else 'roles'}"
    else:
        lead = f"Adds {title}" if len(players) == 1 else f"Adds “{title}”"
    return " ".join([f"{lead}. New: {listing(notes)}." if notes else f"{lead}.", *rules])


def _rules(before: Schema, after: Schema, fact_id: str) -> list[str]:
    """The counts that now hold in a fact type, if the line has changed any."""
    placed = after.constraints_on(*after.facts[fact_id].role_ids)
    if placed == before.constraints_on(*after.facts[fact_id].role_ids):
        return []
    frequencies = (rule for rule in placed if rule.kind == "frequency")
    return fact_rules(after, fact_id) + [verbalize_constraint(after, rule) for rule in frequencies]


def _introduction(schema: Schema, type_id: str) -> str:
    name = type_title(schema, type_id)
    if schema.types[type_id].kind == "value":
        return f"value type {name}"
    return f"entity type {name}" + ("" if ref_sch(schema, type_id) else " (no identifier yet)")
