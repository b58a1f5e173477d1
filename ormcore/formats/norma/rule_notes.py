"""Conditional rules as model notes, since NORMA has no constraint for them.

A note has the rule twice: as a sentence for people, and by ids for ormgrid. A checksum covers
both, so that a note whose sentence was edited is never read as the rule that it used to state.
"""

import json
import re
from hashlib import sha256

from pydantic import ValidationError

from ormcore.formats.norma.source import ModelFile, id_of
from ormcore.formats.xml import Element, children, tag_of, text_at
from ormcore.schema.constraints import Conditional, subjects_of
from ormcore.schema.model import Schema

ID_START = "_0E3661D0"  # of a note's id, by which it is known whatever becomes of its text
_ADVICE = "NORMA does not enforce this rule. Change it in ormgrid, which reads the line below."
_MARK = "ormgrid rule 1"
_FORM = re.compile(rf"(.*){_MARK} (\w+) (\{{[^\n]*\}})", re.DOTALL)


def note_text(rule: Conditional, sentence: str) -> str:
    """The text of the note for a rule."""
    fields = rule.model_dump(mode="json")
    stored = json.dumps(_without_blanks(fields), separators=(",", ":"))
    words = f"{printable(sentence)}\n\n{_ADVICE}\n"
    return f"{words}{_MARK} {_checksum(words, stored)} {stored}"


def printable(text: str) -> str:
    """A text with a space for each character that XML or a reader cannot take."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _without_blanks(value: object) -> object:
    if isinstance(value, dict):
        return {k: _without_blanks(v) for k, v in value.items() if v is not None and v is not False}
    return [*map(_without_blanks, value)] if isinstance(value, list) else value


def _checksum(words: str, stored: str) -> str:
    return sha256(f"{words.split()}{stored}".encode()).hexdigest()[:12]


def is_rule_note(note: Element) -> bool:
    """Whether a note was written for a rule, even if it has been edited since."""
    marked = id_of(note).startswith(ID_START) or _MARK in text_at(note, "Text")
    return marked and tag_of(note) == "ModelNote"


def rule_notes(source: ModelFile) -> list[tuple[Element, Conditional | None]]:
    """The notes that were written for rules, each with its rule unless it is edited or damaged."""
    notes = filter(is_rule_note, children(source.model, "ModelNotes", "ModelNote"))
    return [(note, _rule_in(text_at(note, "Text").strip())) for note in notes]


def _rule_in(text: str) -> Conditional | None:
    found = _FORM.fullmatch(text)
    if found is None or found[2] != _checksum(found[1], found[3]):
        return None
    try:
        return Conditional.model_validate_json(found[3])
    except ValidationError:
        return None


def with_noted_rules(source: ModelFile, schema: Schema) -> Schema:
    """The schema with the rule of each sound note. Any other gets an import note."""
    for note, rule in rule_notes(source):
        sentence = re.split(f"{_ADVICE}|{_MARK}", text_at(note, "Text"))[0].strip()
        fault = "Its note has been edited or damaged."
        if rule is None or (fault := _why_unfit(schema, rule, sentence)):
            message = f"The rule “{sentence}” is left out. {fault} Add it again in the inspector."
            source.note("A rule in a model note", message)
            continue
        types = (t.but(derivation=None) if t.id == rule.defines else t for t in schema.object_types)
        schema = schema.but(object_types=tuple(types), constraints=(*schema.constraints, rule))
    return schema


def _why_unfit(schema: Schema, rule: Conditional, sentence: str) -> str:
    """Why a rule no longer fits a model that has been changed in NORMA."""
    from ormcore.schema.constraints.wellformedness import why_malformed  # few models need it

    known = all(key in schema.player or key in schema.types for key in subjects_of(rule))
    if not known or (rule.about or rule.defines) not in schema.types:
        return "It names something that is no longer in the model."
    if any(
        rule.id in ids for ids in (schema.constraint, schema.types, schema.facts, schema.player)
    ):
        return "It is a copy of another note."
    if rule.defines:
        worded = schema.types[rule.defines].derivation
        if worded is None or worded.text.split() != sentence.split():
            return "The subtype's own rule has been changed."
    return why_malformed(schema, rule)
