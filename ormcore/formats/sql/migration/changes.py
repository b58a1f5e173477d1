"""What differs between the schema that was read from SQL and the one that the user has now."""

from collections.abc import Iterator
from dataclasses import dataclass

from ormcore.language.readings import fact_phrase
from ormcore.schema.constraints import (
    Constraint,
    Mandatory,
    SetComparison,
    Uniqueness,
    ValueComparison,
    subjects_of,
)
from ormcore.schema.constraints.operators import mirrored
from ormcore.schema.model import Schema


@dataclass(frozen=True)
class Changes:
    """How an edited schema differs from the one that was imported."""

    added: list[Constraint]
    removed: list[Constraint]
    kept: list[Constraint]  # as they were read
    structural: list[str]  # a sentence for each change that is not to a constraint


def changes_between(imported: Schema, edited: Schema) -> Changes:
    """Constraints are matched by what they say, since an edit may give one a new id."""
    before = {_content(rule) for rule in imported.constraints}
    after = {_content(rule) for rule in edited.constraints}
    kept, removed = [], []
    for rule in imported.constraints:
        if _content(rule) in after or _is_implied(rule, edited):
            kept.append(rule)
        elif all(s in edited.player or s in edited.types for s in subjects_of(rule)):
            removed.append(rule)
    added = [rule for rule in edited.constraints if _content(rule) not in before]
    return Changes(added, removed, kept, list(_structural(imported, edited)))


def _content(rule: Constraint) -> Constraint:
    """What is the same for all ways to write a constraint."""
    if isinstance(rule, Uniqueness | Mandatory) and not getattr(rule, "path", None):
        rule = rule.but(roles=tuple(sorted(rule.roles)))
    elif isinstance(rule, SetComparison) and rule.kind != "subset":
        rule = rule.but(sequences=tuple(sorted(rule.sequences, key=lambda side: side.roles)))
    elif isinstance(rule, ValueComparison) and not rule.path and rule.roles > rule.roles[::-1]:
        rule = rule.but(roles=rule.roles[::-1], operator=mirrored(rule.operator))
    return rule.but(id="", name="")


def _is_implied(rule: Constraint, edited: Schema) -> bool:
    """Whether a narrower key, or a narrower inclusive-or, has taken the place of a rule."""
    return isinstance(rule, Uniqueness | Mandatory) and any(
        other.kind == rule.kind and not other.deontic and set(subjects_of(other)) < set(rule.roles)
        for other in edited.constraints_on(*rule.roles)
        if other.kind != "uniqueness" or edited.fact_of[other.roles[0]].roles[1:] or other.roles[1:]
    )


def _structural(imported: Schema, edited: Schema) -> Iterator[str]:
    for verb, schema, other in (("added", edited, imported), ("deleted", imported, edited)):
        for subject in schema.object_types:
            if subject.id not in other.types and subject.kind == "entity":
                yield f"The type {subject.name} was {verb}."
        for fact in schema.fact_types:
            if fact.id not in other.facts:
                yield f"The fact type “{fact_phrase(schema, fact.id)}” was {verb}."
        for arrow in schema.subtypings:
            if arrow.id not in other.subtyping:
                names = f"{schema.name_of(arrow.subtype)} to {schema.name_of(arrow.supertype)}"
                yield f"The subtype arrow from {names} was {verb}."
    for subject in edited.object_types:
        if imported.types.get(subject.id, subject).data_type != subject.data_type:
            yield f"The data type of {subject.name} was changed."
    for role, player in edited.player.items():
        if imported.player.get(role, player) != player and role in edited.fact_of:
            yield f"A player in “{fact_phrase(edited, edited.fact_of[role].id)}” was changed."
