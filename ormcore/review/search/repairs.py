"""The small changes that may mend one violation."""

from collections.abc import Callable, Iterator

from ormcore.checker import Violation
from ormcore.checker.identity import MISSING_PARTS
from ormcore.review.search.draft import Draft
from ormcore.review.search.patterns import Atom, Style, atoms_of, realise
from ormcore.schema.constraints import (
    Cardinality,
    Frequency,
    Mandatory,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
)
from ormcore.schema.identification import ref_sch
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Row

_STYLES = (Style(), Style(turn=1), Style(fresh=True))
_CHOICES = 3
Wanted = tuple[list[Atom], dict[int, str]]


def repairs(view: Schema, violation: Violation, start: Callable[[], Draft]) -> Iterator[Draft]:
    """First with what is missing added, then with something in the way removed."""
    yield from additions(view, violation, start)
    for fact in violation.facts[:_CHOICES]:
        (draft := start()).remove_row(*fact)
        yield draft
    for type_id, key in _surplus(view, violation)[:_CHOICES]:
        (draft := start()).expel(type_id, key)
        yield draft


def additions(view: Schema, violation: Violation, start: Callable[[], Draft]) -> Iterator[Draft]:
    for atoms, known in _missing(view, violation)[:_CHOICES]:
        for style in _STYLES:
            if realise(draft := start(), atoms, known, style):
                yield draft


def _row_in(view: Schema, sequence: RoleSequence, row: Row) -> Wanted:
    return atoms_of([(join_of(view, sequence), range(len(row)))]), dict(enumerate(row))


def _missing(view: Schema, violation: Violation) -> list[Wanted]:
    keys, rule = violation.instances, view.constraint.get(violation.constraint)
    match rule:
        case Mandatory():
            return [_row_in(view, RoleSequence(roles=(role,)), keys) for role in rule.roles]
        case SetComparison(kind="subset" | "equality"):
            sides = rule.sequences[1:] if rule.kind == "subset" else rule.sequences
            return [_row_in(view, side, keys) for side in sides]
        case Frequency() if len(violation.facts) < rule.low:
            return [_row_in(view, rule.sequences[0], keys)]
        case Uniqueness() if violation.detail == MISSING_PARTS:
            types = (each.id for each in view.object_types if each.identifier == rule.id)
            parts = (part for each in types if (s := ref_sch(view, each)) for part in s.parts)
            held = {fact for fact, _ in violation.facts}
            near = (part.near for part in parts if part.near and part.fact not in held)
            return [_row_in(view, RoleSequence(roles=(role,)), keys[-1:]) for role in near]
        case Ring() if violation.detail in ("symmetric", "transitive", "reflexive"):
            first, last = keys[0], keys[-1]
            pairs = {"symmetric": (last, first), "transitive": (first, last)}
            return [_row_in(view, rule.sequences[0], pairs.get(violation.detail, (first, first)))]
        case Cardinality() if any(each.low > len(keys) for each in rule.ranges):
            if rule.subject in view.types:
                return [([Atom(rule.subject, (0,))], {})]
            return [(atoms_of([(join_of(view, RoleSequence(roles=(rule.subject,))), [0])]), {})]
    fact = view.facts.get(violation.constraint.removeprefix("rows:"))
    if fact and fact.id in view.objectifier and keys and not violation.facts:
        return [([Atom(fact.id, tuple(range(1, len(fact.roles) + 1)), 0)], {0: keys[0]})]
    return []


def _surplus(view: Schema, violation: Violation) -> list[tuple[str, str]]:
    """The instances that could go, each with the type to take it out of."""
    rule = view.constraint.get(violation.constraint)
    match rule:
        case Mandatory():
            types = [view.mandatory_player(rule) or ""]
        case SetComparison():
            roles = [each.roles[0] for each in rule.sequences]
            types = [view.subtyping[role].subtype for role in roles if role in view.subtyping]
        case Cardinality():
            types = [view.player.get(rule.subject, rule.subject)]
        case Uniqueness():
            types = [each.id for each in view.object_types if each.identifier == rule.id]
        case _:
            types = [violation.constraint.removeprefix("domain:")]
    return [(each, key) for each in types if each in view.types for key in violation.instances]
