"""The differences between two schemas, as sentences before and after."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing
from ormcore.language.object_types import verbalize_type
from ormcore.language.readings import fact_phrase, fill, player_names, title_of
from ormcore.review.situations import is_same_fact_twice, owner_of, repeat_of
from ormcore.schema.comparison import Comparison, Difference, Kind
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import canonical_ranges

Element = TypeVar("Element")


@dataclass(frozen=True, slots=True)
class Change:
    """What is said of one object type or fact type before and after an edit."""

    subject: str  # what changed, by name
    before: tuple[str, ...]
    after: tuple[str, ...]


def changes(before: Schema, after: Schema) -> list[Change]:
    """The changes by object type or fact type. A new name counts once, not in each sentence."""
    comparison = Comparison(before, after, canonical_ranges)
    gone, come = _statements(comparison, new=False), _statements(comparison, new=True)
    found = []
    for subject in dict.fromkeys([*gone, *come]):
        old, new = gone.get(subject, []), come.get(subject, [])
        known = subject in after.types or subject in after.facts
        title = title_of(after if known else before, subject)
        change = Change(title, _except(old, new), _except(new, old))
        found += [change] if change.before or change.after else []
    return found


def edit_sentence(before: Schema, after: Schema) -> str:
    """An edit of constraints as an instruction, and then what follows from it."""
    comparison = Comparison(before, after, canonical_ranges)
    old, new = _telling_rules(comparison, new=False), _telling_rules(comparison, new=True)
    stated = [[rule for rule in rules if not is_implied(rule)] for rules in (old, new)]
    dropped, added = stated if any(stated) else (old, new)
    said = [_instruction(_quoted(before, dropped), _quoted(after, added))]
    bound = {after.player[rule.roles[0]] for rule in new if rule.kind == "mandatory"}
    lapsed = [c for c in old if c not in dropped and before.player[subjects_of(c)[0]] not in bound]
    said += [f"This is then implied: {e}" for e in _quoted(after, _except(new, added))]
    said += [f"This is no longer implied: {e}" for e in _quoted(before, lapsed)]
    said += [_exclusive_or(after, rule) for rule in added]
    return " ".join(filter(None, [*said, *_consequences(before, after)]))


def _quoted(schema: Schema, rules: Iterable[Constraint]) -> list[str]:
    return [f"“{text}”" for rule in rules for text in _sentences(schema, rule)]


def _sentences(schema: Schema, rule: Constraint) -> list[str]:
    """A ring is told property by property, so that those that stay are not told as changes."""
    if rule.kind == "ring" and rule.properties:
        return [verbalize_constraint(schema, rule.but(properties=(p,))) for p in rule.properties]
    return [verbalize_constraint(schema, rule)]


def _instruction(old: list[str], new: list[str]) -> str:
    dropped, added = _except(old, new), _except(new, old)
    if dropped and added:
        return f"Replace {listing(dropped)} with {listing(added)}"
    verb, rules = ("Drop", dropped) if dropped else ("Add", added)
    return f"{verb} the rule{'s' * (len(rules) > 1)} {listing(rules)}" if rules else ""


def _exclusive_or(schema: Schema, rule: Constraint) -> str:
    """A remark if a constraint pairs up with another to say "exactly one"."""
    roles = subjects_of(rule)
    on_same_roles = [
        c for c in schema.constraints_on(*roles) if subjects_of(c) == roles and not is_implied(c)
    ]
    kinds = {c.kind for c in on_same_roles if not c.deontic}
    if rule.kind in ("mandatory", "exclusion") and {"mandatory", "exclusion"} <= kinds:
        other = next(c for c in on_same_roles if c.kind in {"mandatory", "exclusion"} - {rule.kind})
        return f"With {_quoted(schema, [other])[0]}, that makes exactly one: an exclusive-or."
    return ""


def _consequences(before: Schema, after: Schema) -> Iterator[str]:
    for old in before.object_types:
        new = after.types[old.id]
        if old.identifier and not new.identifier:
            yield f"{new.name} loses its identifier."
        if old.independent != new.independent:
            yield f"{new.name} {'becomes' if new.independent else 'is no longer'} independent."


def _except(these: list[Element], those: list[Element]) -> tuple[Element, ...]:
    return tuple(item for item in dict.fromkeys(these) if item not in those)


def _side(differences: Iterable[Difference[Kind]], new: bool) -> list[Kind]:
    return [element for each in differences if (element := each.new if new else each.old)]


def _statements(comparison: Comparison, new: bool) -> dict[str, list[str]]:
    """By subject, what one schema says of the elements that the other has not, or has otherwise."""
    schema = comparison.new if new else comparison.old
    arrows = [*_side(comparison.subtypings, new), *_side(comparison.subtypings, not new)]
    types = [subject.id for subject in _side(comparison.object_types, new)]
    types += [arrow.subtype for arrow in arrows if arrow.subtype in schema.types]
    said = {key: verbalize_type(schema, key) for key in types}
    said |= {fact.id: _readings(schema, fact.id) for fact in _side(comparison.fact_types, new)}
    for rule in _own_rules(comparison, new):
        subject = owner_of(schema, next(iter(subjects_of(rule)), ""))
        said.setdefault(subject, []).extend(_sentences(schema, rule))
    return said


def _readings(schema: Schema, fact_id: str) -> list[str]:
    fact = schema.facts[fact_id]
    names = player_names(schema, fact, numbered=True)
    phrases = [fill(text, names) for text in fact.readings] or [fact_phrase(schema, fact_id)]
    return [f"{text}." for text in phrases]


def _own_rules(comparison: Comparison, new: bool) -> list[Constraint]:
    changed = {c.element.id for c in comparison.constraints if not comparison.is_reworded(c)}
    schema = comparison.new if new else comparison.old
    return [rule for rule in schema.constraints if rule.id in changed]


def _telling_rules(comparison: Comparison, new: bool) -> list[Constraint]:
    """A key over a whole fact type says nothing, since facts are a set anyway."""
    schema = comparison.new if new else comparison.old
    return [
        rule
        for rule in _own_rules(comparison, new)
        if not (rule.kind == "uniqueness" and is_same_fact_twice(schema, repeat_of(rule)))
    ]
