"""Writing the notes and the derivation rules in words of object types and fact types."""

from difflib import SequenceMatcher
from itertools import chain

from ormcore.formats.norma.rule_notes import is_rule_note
from ormcore.formats.norma.source import id_of
from ormcore.formats.norma.writing.markup import add, ensure, place, set_flag, set_text
from ormcore.formats.norma.writing.target import IN_FACT, IN_TYPE, TargetFile
from ormcore.formats.xml import Element, child, children, text_at
from ormcore.schema.elements import PARTLY_DERIVED, Derivation


def write_note(target: TargetFile, element: Element, text: str) -> None:
    """Gives an element a note, which was read from its definition, its note and its model notes.

    Each of those takes the edits to its own lines. A model note on others too is left to them.
    """
    parts = [*children(element, "Definitions", "*"), *children(element, "Notes", "*")]
    references = {
        note: reference
        for note in children(target.model, "ModelNotes", "*")
        for reference in children(note, "ReferencedBy", "*")
        if reference.get("ref") == id_of(element) and not is_rule_note(note)
    }
    old = {part: _lines(text_at(part, "Text")) for part in (*parts, *references)}
    own = child(element, "Notes", "Note")
    new = _shared_out(old, _lines(text), own)
    for part, lines in old.items():
        if new[part] == lines:
            continue
        is_shared = len(children(part, "ReferencedBy", "*")) > 1
        if part in references and (is_shared or not new[part]):
            target.remove([references[part]])
            new[own] += new[part]
        elif part is not own:
            _write_lines(target, part, new[part])
    if own is None and "".join(lines := new[own]).strip():
        order = IN_TYPE if id_of(element) in target.objects else IN_FACT
        _write_lines(target, add(place(element, "Notes", order), "Note", id=target.new_id()), lines)
    elif own is not None and new[own] != old[own]:
        _write_lines(target, own, new[own])


def _lines(text: str) -> list[str]:
    return text.strip().split("\n") if text.strip() else []


def _shared_out(
    old: dict[Element, list[str]], lines: list[str], own: Element | None
) -> dict[Element | None, list[str]]:
    """The edited lines of each part of a note. Lines added between parts go to its `own` one."""
    owners = [part for part, had in old.items() for _ in had]
    matcher = SequenceMatcher(None, [*chain(*old.values())], lines, autojunk=False)
    new: dict[Element | None, list[str]] = {part: [] for part in (*old, own)}
    for _, start, end, low, high in matcher.get_opcodes():
        is_inside = 0 < start < len(owners) and owners[start - 1] is owners[start]
        replaced: list[Element | None] = [*owners[start:end]]
        replaced = replaced or [owners[start] if is_inside else own]
        for at, line in enumerate(lines[low:high]):
            new[replaced[min(at, len(replaced) - 1)]].append(line)
    return new


def _write_lines(target: TargetFile, part: Element, lines: list[str]) -> None:
    if text := "\n".join(lines).strip():
        set_text(ensure(part, "Text", ("ReferencedBy", "Extensions")), text)
    else:
        target.remove([part])


def write_derivation(target: TargetFile, element: Element, rule: Derivation | None) -> None:
    """Writes a rule in words. A formal rule that the element has stays, with these words on it."""
    is_type = id_of(element) in target.objects
    tag, order = ("SubtypeDerivationRule", IN_TYPE) if is_type else ("DerivationRule", IN_FACT)
    path_tag = "SubtypeDerivationPath" if is_type else "FactTypeDerivationPath"
    path = child(element, tag, path_tag)
    # Old files have a plain expression, and put that of a subtype on its arrow.
    expressions = children(element, tag, "DerivationExpression")
    is_stored = any(each.get("DerivationStorage", "").endswith("Stored") for each in expressions)
    for arrow, lower in target.table.arrows.values():
        if target.table.player[lower] == id_of(element):
            target.remove(children(arrow, "DerivationRule"))
    if rule is None or path is None:
        target.remove(children(element, tag))
    if rule is None:
        return
    if path is None:
        path = add(place(element, tag, order), path_tag, id=target.new_id())
        set_flag(path, "ExternalDerivation", "true" if rule.text else None)
        set_flag(path, "DerivationStorage", "Stored" if is_stored else None)
    set_flag(path, "DerivationCompleteness", "PartiallyDerived" if rule.is_partial else None)
    target.remove(children(path, "InformalRule") + children(element, tag, "DerivationExpression"))
    if words := rule.text.removeprefix(PARTLY_DERIVED):
        note = add(add(path, "InformalRule"), "DerivationNote", id=target.new_id())
        set_text(add(note, "Body"), words)
