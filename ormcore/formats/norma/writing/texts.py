"""Writing the notes and the derivation rules in words of object types and fact types."""

from ormcore.formats.norma.rule_notes import is_rule_note
from ormcore.formats.norma.source import id_of
from ormcore.formats.norma.writing.markup import add, ensure, place, set_flag, set_text
from ormcore.formats.norma.writing.target import IN_FACT, IN_TYPE, TargetFile
from ormcore.formats.xml import Element, child, children, text_at
from ormcore.schema.elements import PARTLY_DERIVED, Derivation


def write_note(target: TargetFile, element: Element, text: str) -> None:
    """Gives an element a note. Its definition and its model notes stay if the text has theirs."""
    shared = (
        (reference, note)
        for note in children(target.model, "ModelNotes", "*")
        for reference in children(note, "ReferencedBy", "*")
        if reference.get("ref") == id_of(element) and not is_rule_note(note)
    )
    defined = ((each, note) for each in children(element, "Definitions") for note in each)
    for holder, note in [*defined, *shared]:
        if (said := text_at(note, "Text").strip()) in text:
            text = text.replace(said, "", 1).strip()
        else:
            target.remove([holder])
    if not text:
        target.remove(children(element, "Notes"))
        return
    own = child(element, "Notes", "Note")
    if own is None:
        order = IN_TYPE if id_of(element) in target.objects else IN_FACT
        own = add(place(element, "Notes", order), "Note", id=target.new_id())
    set_text(ensure(own, "Text"), text)


def write_derivation(target: TargetFile, element: Element, rule: Derivation | None) -> None:
    """Writes a rule in words. A formal rule that the element has stays, with these words on it."""
    is_type = id_of(element) in target.objects
    tag, order = ("SubtypeDerivationRule", IN_TYPE) if is_type else ("DerivationRule", IN_FACT)
    path_tag = "SubtypeDerivationPath" if is_type else "FactTypeDerivationPath"
    path = child(element, tag, path_tag)
    if rule is None or path is None:
        target.remove(children(element, tag))
    if rule is None:
        return
    if path is None:
        path = add(place(element, tag, order), path_tag, id=target.new_id())
        set_flag(path, "ExternalDerivation", "true" if rule.text else None)
    set_flag(path, "DerivationCompleteness", "PartiallyDerived" if rule.is_partial else None)
    target.remove(children(path, "InformalRule") + children(element, tag, "DerivationExpression"))
    if words := rule.text.removeprefix(PARTLY_DERIVED):
        note = add(add(path, "InformalRule"), "DerivationNote", id=target.new_id())
        set_text(add(note, "Body"), words)
