"""What is kept of a NORMA file only as text: notes, derivation rules and what is not read."""

from collections import Counter

from ormcore.formats.norma.rule_notes import is_rule_note
from ormcore.formats.norma.source import (
    CONSTRAINTS,
    FACTS,
    OBJECTS,
    ORDINARY_FACTS,
    ModelFile,
    id_of,
    name_of,
)
from ormcore.formats.xml import Element, children, flag, tag_of, text_at
from ormcore.schema.elements import PARTLY_DERIVED, Derivation

_COMPLETENESS = ("DerivationCompleteness", "DerivationStorage")
_READ = {*f"{OBJECTS}|{FACTS}|{CONSTRAINTS}".split("|"), "DataTypes", "ModelNotes"}
# These say nothing about the domain: NORMA's own findings, naming rules and function library.
_IGNORED = {
    "ModelErrors", "ReferenceModeKinds", "CustomReferenceModes", "RecognizedPhrases", "Functions",
    "Extensions", "Definitions", "Notes", "GeneralRules",
}  # fmt: skip


def read_element_notes(source: ModelFile) -> dict[str, str]:
    """The definitions and notes of object types and fact types. Others become import notes."""
    element_notes: dict[str, list[str]] = {}
    for note in source.model.iter("{*}Definition", "{*}Note", "{*}ModelNote"):
        if not (text := text_at(note, "Text").strip()) or is_rule_note(note):
            continue
        _, owner, *_ = *note.iterancestors(), source.model
        targets = [id_of(owner), *(r.get("ref", "") for r in children(note, "ReferencedBy", "*"))]
        kept = [key for key in targets if key in source.objects or _is_ordinary(source, key)]
        for key in kept:
            element_notes.setdefault(key, []).append(text)
        if not kept and name_of(owner) and owner is not source.model:
            source.note(name_of(owner), f"Its note: {text}")
        elif not kept:
            source.note("A note in the model", text)
    return {key: "\n".join(texts) for key, texts in element_notes.items()}


def _is_ordinary(source: ModelFile, key: str) -> bool:
    return key in source.facts and tag_of(source.facts[key]) in ORDINARY_FACTS


def note_unread(source: ModelFile) -> None:
    """Adds an import note for each part of the file that is not read."""
    model = source.model
    for rule in children(model, "GeneralRules", "*"):
        source.note(name_of(rule), "A dynamic rule is about changes of state, and is left out.")
    for section in children(model, "*"):
        if tag_of(section) not in _READ | _IGNORED:
            source.note(name_of(model), f"<{tag_of(section)}> is unknown, and is left out.")
    if defaults := sum(1 for _ in model.iter("{*}DefaultValue")):
        source.note(name_of(model), f"Default values are left out: {defaults}.")
    _note_extensions(source)


def _note_extensions(source: ModelFile) -> None:
    holders = source.model.iter("{*}Extensions")
    names = Counter(tag_of(extension) for holder in holders for extension in children(holder, "*"))
    if names:
        source.note(name_of(source.model), f"Extensions are not read: {', '.join(names)}.")


def read_derivation(source: ModelFile, owner: Element) -> Derivation | None:
    """The rule of a fact type, of a subtype or, in old files, of a subtype fact."""
    holders = [*children(owner, "DerivationRule"), *children(owner, "SubtypeDerivationRule")]
    if not holders:
        return None
    holder = holders[0]
    rule = next((id_of(part) for part in children(holder, "*") if id_of(part)), id_of(holder))
    informal = [text for body in holder.iter("{*}Body") if (text := (body.text or "").strip())]
    text = informal[0] if informal else (holder.text or "").strip() or _described(source, holder)
    if is_partial(holder):  # so that it is never read as "if and only if"
        text = PARTLY_DERIVED + text
    return Derivation(id=rule or f"{id_of(owner)}.derivation", text=text)


def is_partial(holder: Element) -> bool:
    """Whether a derivation rule gives only some of the instances."""
    stated = (part.get(name, "") for part in children(holder, "*") for name in _COMPLETENESS)
    return any(value.startswith("Partially") for value in stated)


def _described(source: ModelFile, holder: Element) -> str:
    """A formal rule by the fact types that it draws on."""
    if any(flag(part, "ExternalDerivation") for part in children(holder, "*")):
        return "Derived outside the model."
    roles = (source.roles.get(pathed.get("ref", "")) for pathed in holder.iter("{*}PathedRole"))
    facts = (list(role.iterancestors())[1] for role in roles if role is not None)
    names = dict.fromkeys(name for fact in facts if (name := name_of(fact)))
    return f"Derived from {', '.join(names)}." if names else ""
