"""Writing what NORMA keeps in a type, a role or a note: values, counts and conditional rules."""

from typing import TypeAlias

from ormcore.formats.norma.rule_notes import ID_START, note_text, printable, rule_notes
from ormcore.formats.norma.writing.markup import add, ensure, place, set_flag
from ormcore.formats.norma.writing.target import IN_TYPE, TargetFile
from ormcore.formats.subtype_rules import read_wording
from ormcore.formats.xml import Element, child, children, tag_of
from ormcore.language.constraints import verbalize_constraint
from ormcore.schema.constraints import (
    Cardinality,
    Conditional,
    ValueConstraint,
    ValueRange,
    subjects_of,
)
from ormcore.schema.model import Schema

Restriction: TypeAlias = ValueConstraint | Cardinality | Conditional

# The order of the children in ORM2Core.xsd, from the first that is written here.
_IN_ROLE = (
    "ValueRestriction", "DefaultValue", "InvariantDefaultValue", "CardinalityRestriction",
    "DerivationSource", "RoleInstances", "UnaryRole", "Extensions",
)  # fmt: skip
_HOLDERS = {
    "value": "ValueRestriction",
    "cardinality": "CardinalityRestriction",
    "conditional": "SubtypeDerivationRule",
}


def holders_of(target: TargetFile, restriction: Restriction) -> list[Element]:
    """The elements that hold the restriction of this kind on the same subject, or a rule's note."""
    owner = _owner(target, restriction)
    within = [] if owner is None else children(owner, _HOLDERS[restriction.kind])
    if restriction.kind != "conditional":
        return within
    return _notes_of(target, restriction) + (within if restriction.defines else [])


def can_hold(target: TargetFile, schema: Schema, restriction: Restriction) -> bool:
    """Whether NORMA has a place for it: not for an entity type's values, or a binary's count."""
    owner = _owner(target, restriction)
    if owner is None or target.is_early:
        return False
    if restriction.kind == "conditional":
        return True
    fact = schema.fact_of.get(restriction.subject)
    if restriction.kind == "cardinality":
        return bool(restriction.ranges) and (fact is None or len(fact.roles) == 1)
    return bool(restriction.ranges) and (fact is not None or tag_of(owner) == "ValueType")


def outworded(target: TargetFile, read: Schema, after: Schema) -> list[Conditional]:
    """The unchanged rules that the file states in words, with names or readings that have gone."""

    def is_outworded(rule: Conditional) -> bool:
        if verbalize_constraint(read, rule) == verbalize_constraint(after, rule):
            return False
        holders = holders_of(target, rule)
        if _notes_of(target, rule) or not (holders and rule.defines):
            return bool(holders)
        is_formal = any(True for _ in holders[0].iter("{*}RootObjectType", "{*}PathedRole"))
        words = holders[0].findtext(".//{*}Body", "")
        return not is_formal and read_wording(after, rule.defines, words) != rule.then

    rules = (rule for rule in after.constraints if read.constraint.get(rule.id) == rule)
    return [rule for rule in rules if rule.kind == "conditional" and is_outworded(rule)]


def write_restriction(target: TargetFile, schema: Schema, restriction: Restriction) -> None:
    """Writes a restriction in place of the one that its subject had."""
    owner, tag = _owner(target, restriction), _HOLDERS[restriction.kind]
    if owner is None:
        return
    if restriction.kind == "conditional":
        _write_note(target, schema, restriction)
        if not restriction.defines:
            return
    on_role = owner.get("id") in target.roles
    order = _IN_ROLE if on_role else IN_TYPE
    holder = child(owner, tag)
    holder = place(owner, tag, order) if holder is None else holder
    if restriction.kind == "conditional":
        _write_definition(target, schema, holder, restriction)
        return
    name = f"{restriction.kind.title()}Constraint"
    name = ("Role" if restriction.kind == "value" else "UnaryRole") * on_role + name
    element = child(holder, "*")
    element = add(holder, name, id=restriction.id) if element is None else element
    set_flag(element, "Name", restriction.name or element.get("Name") or target.new_name(name))
    set_flag(element, "Modality", "Deontic" if restriction.deontic else None)
    target.remove(children(element, "ValueRanges|Ranges"))
    if restriction.kind == "value":
        ranges = add(element, "ValueRanges", ("Extensions",))
        for values in restriction.ranges:
            add(ranges, "ValueRange", (), id=target.new_id(), **_range_attributes(values))
    else:
        ranges = add(element, "Ranges", ("Extensions",))
        for counts in restriction.ranges:
            entry = add(ranges, "CardinalityRange", id=target.new_id(), From=str(counts.low))
            set_flag(entry, "To", None if counts.high is None else str(counts.high))


def _owner(target: TargetFile, restriction: Restriction) -> Element | None:
    key = subjects_of(restriction)[0]
    return target.objects.get(key, target.roles.get(key))


def _range_attributes(values: ValueRange) -> dict[str, str]:
    attributes: dict[str, str] = {}
    for end, text, is_open in (
        ("Min", values.low, values.low_open),
        ("Max", values.high, values.high_open),
    ):
        attributes |= {
            f"{end}Value": text or "",
            f"{end}Inclusion": "Open" if is_open else "NotSet",
        }
        if text and "." in text:  # else NORMA reads the point in the culture of the machine
            attributes[f"Invariant{end}Value"] = text
    return attributes


def _write_definition(
    target: TargetFile, schema: Schema, holder: Element, definition: Conditional
) -> None:
    """Writes a definition as an informal rule, in the wording that the reader recognises."""
    target.remove(children(holder, "*"))
    path = add(holder, "SubtypeDerivationPath", id=definition.id, ExternalDerivation="true")
    wording = add(add(path, "InformalRule"), "DerivationNote", id=target.new_id())
    add(wording, "Body").text = printable(verbalize_constraint(schema, definition))


def _write_note(target: TargetFile, schema: Schema, rule: Conditional) -> None:
    """Writes a rule in place of its old note, unless its wording is enough to read it back."""
    notes, sentence = _notes_of(target, rule), verbalize_constraint(schema, rule)
    read_back = rule.defines and read_wording(schema, rule.defines, printable(sentence))
    if read_back == rule.then and not (rule.deontic or rule.name):
        target.remove(notes)
        return
    if not notes:
        key = ID_START + target.new_id()[len(ID_START) :]
        notes = [add(target.section("ModelNotes"), "ModelNote", id=key)]
        add(add(notes[0], "ReferencedBy"), "ObjectType", ref=subjects_of(rule)[0])
    target.remove(notes[1:])
    ensure(notes[0], "Text", ("ReferencedBy",)).text = note_text(rule, sentence)


def _notes_of(target: TargetFile, rule: Conditional) -> list[Element]:
    return [note for note, noted in rule_notes(target) if noted and noted.id == rule.id]
