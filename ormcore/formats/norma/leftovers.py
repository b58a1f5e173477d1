"""Model notes, and what a NORMA file holds that has no place in a schema."""

from collections import Counter

from ormcore.formats.norma.dialects import CONSTRAINTS, FACTS, OBJECTS
from ormcore.formats.norma.source import ModelFile, name_of, note_of
from ormcore.formats.xml import children, tag_of, text_at

_READ = {*f"{OBJECTS}|{FACTS}|{CONSTRAINTS}".split("|"), "DataTypes", "ModelNotes"}
# These say nothing about the domain: NORMA's own findings, naming rules and function library.
_BOOKKEEPING = {
    "ModelErrors", "ReferenceModeKinds", "CustomReferenceModes", "RecognizedPhrases", "Functions",
    "Extensions", "Definitions", "Notes", "GeneralRules",
}  # fmt: skip


def model_notes(source: ModelFile) -> dict[str, str]:
    """The text of the diagram's notes, by the object type or fact type that they point at."""
    remarks: dict[str, list[str]] = {}
    for note in children(source.model, "ModelNotes", "*"):
        text = text_at(note, "Text").strip()
        targets = [each.get("ref", "") for each in children(note, "ReferencedBy", "*")]
        kept = [key for key in targets if key in source.objects or key in source.facts]
        for key in kept if text else ():
            remarks.setdefault(key, []).append(text)
        if text and not kept:
            source.note("A note in the model", text)
    return {key: "\n".join(texts) for key, texts in remarks.items()}


def note_leftovers(source: ModelFile) -> None:
    model = source.model
    for element in (model, *source.constraints.values()):
        if text := note_of(element):
            source.note(name_of(element), f"Its note: {text}")
    for rule in children(model, "GeneralRules", "*"):
        source.note(name_of(rule), "A dynamic rule is about changes of state, and is left out.")
    for section in children(model, "*"):
        if tag_of(section) not in _READ | _BOOKKEEPING:
            source.note(name_of(model), f"<{tag_of(section)}> is unknown, and is left out.")
    if defaults := sum(1 for _ in model.iter("{*}DefaultValue")):
        source.note(name_of(model), f"Default values are left out: {defaults}.")
    _note_extensions(source)


def _note_extensions(source: ModelFile) -> None:
    holders = source.model.iter("{*}Extensions")
    names = Counter(tag_of(each) for holder in holders for each in children(holder, "*"))
    if names:
        source.note(name_of(source.model), f"Extensions are not read: {', '.join(names)}.")
