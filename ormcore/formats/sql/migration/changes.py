"""What differs between the schema that was read from SQL and the one that the user has now."""

from collections.abc import Iterator
from dataclasses import dataclass

from ormcore.language.readings import fact_phrase
from ormcore.schema.comparison import Comparison, only_in
from ormcore.schema.constraints import (
    Constraint,
    Mandatory,
    Uniqueness,
    subjects_of,
)
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import canonical_ranges


@dataclass(frozen=True)
class Changes:
    """How an edited schema differs from the one that was imported."""

    added: list[Constraint]
    removed: list[Constraint]
    kept: list[Constraint]  # as they were read
    references: list[str]  # the roles that an entity type has come to play in place of a value
    structural: list[str]  # a sentence for each other change


def changes_between(imported: Schema, edited: Schema) -> Changes:
    """Constraints are matched by what they say, since an edit may give one a new id."""
    comparison = Comparison(imported, edited, canonical_ranges)
    gone = {rule.id: rule for rule in comparison.removed_rules if not _is_implied(rule, edited)}
    references = [role for role in edited.roles if _has_come_to_refer(imported, edited, role)]
    kept = [rule for rule in imported.constraints if rule.id not in gone]
    removed = [
        rule
        for rule in gone.values()
        if all(s in edited.player or s in edited.types for s in subjects_of(rule))
        # The model cannot compare a reference with a number, but nobody gave that CHECK up.
        if set(subjects_of(rule)).isdisjoint(references) or not why_senseless(edited, rule)
    ]
    structural = list(_structural(comparison, references))
    return Changes(comparison.added_rules, removed, kept, references, structural)


def _has_come_to_refer(imported: Schema, edited: Schema, role: str) -> bool:
    old, new = imported.player.get(role), edited.player.get(role)
    if not old or not new:
        return False
    return imported.types[old].kind == "value" and edited.types[new].kind == "entity" and old != new


def _is_implied(rule: Constraint, edited: Schema) -> bool:
    """Whether a narrower key, or a narrower inclusive-or, has taken the place of a rule."""
    return isinstance(rule, Uniqueness | Mandatory) and any(
        other.kind == rule.kind and not other.deontic and set(subjects_of(other)) < set(rule.roles)
        for other in edited.constraints_on(*rule.roles)
        if other.kind != "uniqueness" or edited.fact_of[other.roles[0]].roles[1:] or other.roles[1:]
    )


def _structural(comparison: Comparison, references: list[str]) -> Iterator[str]:
    imported, edited = comparison.old, comparison.new
    for verb, schema, came in (("added", edited, True), ("deleted", imported, False)):
        for subject in only_in(comparison.object_types, new=came):
            if subject.kind == "entity":
                yield f"The type {subject.name} was {verb}."
        for fact in only_in(comparison.fact_types, new=came):
            yield f"The fact type “{fact_phrase(schema, fact.id)}” was {verb}."
        for arrow in only_in(comparison.subtypings, new=came):
            names = f"{schema.name_of(arrow.subtype)} to {schema.name_of(arrow.supertype)}"
            yield f"The subtype arrow from {names} was {verb}."
    for changed in comparison.object_types:
        if "data_type" in changed.fields:
            yield f"The data type of {changed.element.name} was changed."
    for fact in (each.new for each in comparison.fact_types if each.new):
        for role in fact.roles:
            if (
                imported.player.get(role.id, role.player) != role.player
                and role.id not in references
            ):
                yield f"A player in “{fact_phrase(edited, fact.id)}” was changed."
