"""How two schemas differ, in sentences."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.object_types import data_type_phrase
from ormcore.language.readings import fact_phrase
from ormcore.schema.comparison import Comparison, Difference
from ormcore.schema.elements import Derivation, FactType, ObjectType
from ormcore.schema.model import Schema, grouped_by_key
from ormcore.values.domains.ranges import canonical_ranges

_TYPE_FIELDS = {
    "kind": "whether it is a value type",
    "personal": "whether it is a person",
    "identifier": "its identifier",
    "reference_mode": "its reference mode",
    "objectifies": "what it objectifies",
    "domain_size": "its domain size",
    "examples": "its example values",
    "replacements": "its example values",
    "derivation": "its derivation rule",
    "note": "its note",
}
_FACT_FIELDS = {
    "name": "its name",
    "roles": "its roles",
    "readings": "its readings",
    "derivation": "its derivation rule",
    "note": "its note",
}


def differences(
    old: Schema, new: Schema, implicit: Container[str], rewordings: bool
) -> tuple[str, ...]:
    """The edits that lead from one schema to the other, with or without those that only reword.

    The `implicit` types are NORMA's own, which come and go with the constraints that use them.
    """
    comparison = Comparison(old, new, canonical_ranges)
    return (
        *([f"The model is renamed {new.name}."] if old.name != new.name else []),
        *(said for each in comparison.object_types for said in _object_type(each, implicit)),
        *_fact_types(comparison),
        *_subtypings(comparison),
        *_constraints(comparison, rewordings),
    )


def as_losses(edits: Iterable[str]) -> list[str]:
    """The edits that a new file lacks, as the things that it lacks: there, nothing has changed."""
    return [edit.removeprefix("New constraint: ") for edit in edits]


def lost_sample_rows(written: Schema, edited: Schema) -> Iterator[str]:
    """The fact types of which a copy has fewer whole sample rows, as after a change of player."""
    have, had = (Counter(row.fact for row in each.sample.facts) for each in (written, edited))
    for fact, count in (had - have).items():
        phrase = fact_phrase(edited, fact)
        yield f"{count} of the sample population's {had[fact]} rows of “{phrase}”."


def _as_stored(element: ObjectType | FactType, field: str) -> object:
    """A field without what a NORMA file puts in its own way: white space, order and rules' ids."""
    match value := getattr(element, field):
        case str() if field == "note":
            return sorted(line.split() for line in value.splitlines() if line.strip())
        case str():
            return value.split()
        case Derivation():
            return value.text.split()
    if field == "readings":
        return grouped_by_key((each.roles, each.text.split()) for each in value)
    if field == "roles":
        return [(role.id, role.player, role.name.split()) for role in value]
    return value


def _changed_fields(difference: Difference[ObjectType | FactType], words: dict[str, str]) -> str:
    old, new = difference.old, difference.new
    assert old is not None and new is not None
    fields = [each for each in difference.fields if _as_stored(old, each) != _as_stored(new, each)]
    if not all(getattr(each, "reference_mode", "") for each in (old, new)):
        fields = [each for each in fields if each != "reference_mode"]  # the reader infers one
    return ", ".join(dict.fromkeys(word for name, word in words.items() if name in fields))


def _object_type(difference: Difference[ObjectType], implicit: Container[str]) -> Iterator[str]:
    old, new = difference.old, difference.new
    if old is None or new is None:
        if difference.element.id not in implicit:
            yield f"{_new_or_removed(old is None)} object type: {difference.element.name}."
        return
    if old.name != new.name:
        yield f"{old.name} is renamed {new.name}."
    if old.data_type != new.data_type:
        was, now = (data_type_phrase(each.data_type) for each in (old, new))
        yield f"The data type of {new.name} is {now}, not {was}."
    if old.independent != new.independent:
        yield f"{new.name} is {'now' if new.independent else 'no longer'} independent."
    if fields := _changed_fields(difference, _TYPE_FIELDS):
        yield f"Changed in {new.name}: {fields}."


def _fact_types(comparison: Comparison) -> Iterator[str]:
    for each in comparison.fact_types:
        phrase = fact_phrase(comparison.new if each.new else comparison.old, each.element.id)
        if each.old is None or each.new is None:
            yield f"{_new_or_removed(each.old is None)} fact type: {phrase}."
        elif fields := _changed_fields(each, _FACT_FIELDS):
            yield f"Changed in “{phrase}”: {fields}."


def _subtypings(comparison: Comparison) -> Iterator[str]:
    for each in comparison.subtypings:
        schema, arrow = comparison.new if each.new else comparison.old, each.element
        subtype, supertype = map(schema.name_of, (arrow.subtype, arrow.supertype))
        verb = "Changed" if each.old and each.new else _new_or_removed(each.old is None)
        yield f"{verb} subtype: each {subtype} is a kind of {supertype}."


def _constraints(comparison: Comparison, rewordings: bool) -> Iterator[str]:
    for each in comparison.constraints:
        schema = comparison.new if each.new else comparison.old
        sentence = verbalize_constraint(schema, each.element)
        if each.old is None or each.new is None:
            yield f"{_new_or_removed(each.old is None)} constraint: {sentence}"
            continue
        renamed = each.new.name not in ("", each.old.name)  # NORMA names one that has no name
        if renamed or rewordings or not comparison.is_reworded(each):
            yield f"Changed constraint: {sentence}"


def _new_or_removed(came: bool) -> str:
    return "New" if came else "Removed"
