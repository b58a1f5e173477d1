"""The edit by which a schema gives up a rule, and allows no more than the other schema does."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ormcore.compare.results import OTHER, Difference, Edit, Side
from ormcore.compare.translation import Translation
from ormcore.schema.constraints import Constraint, subjects_of
from ormcore.schema.edits.constraints import remove_constraint
from ormcore.schema.edits.implied import is_implied, own_roles

Upheld = dict[tuple[Side, str], list[Constraint]]
"""By a side and one of its constraints: the other side's rules that hold there because of it."""

_COUNTING = {"uniqueness": "frequency", "frequency": "uniqueness"}


def loosening(way: Translation, rule: Constraint, moved: Constraint) -> Edit:
    """Drops a rule of the source, for those of its kind that the target has in the same place."""
    source, places = way.source, set(subjects_of(moved))
    rivals = (
        way.back.rule(other)
        for other in way.target.constraints_on(*places)
        if other.kind in (rule.kind, _COUNTING.get(rule.kind)) and not is_implied(other)
        if set(subjects_of(other)) == places
    )
    added = [each.but(id="") for each in rivals if each]
    if rule.kind == "value" and rule.subject in source.types and places <= way.target.roles.keys():
        # One column of many that share a value type. Those that the target lacks keep the rule.
        alone = (role.id for role in source.roles_of(rule.subject) if role.id not in way.ids)
        added += [rule.but(id="", subject=role) for role in alone]
    elif len(added) == 1 and added[0].kind == rule.kind:
        return Edit(add=(added[0].but(id=rule.id),))
    return Edit(remove=(rule.id, *_successors(way, rule)), add=tuple(added))


def _successors(way: Translation, rule: Constraint) -> list[str]:
    """The implied constraint that would replace a last mandatory one, if the target has none."""
    source, target = way.source, way.target
    player = source.mandatory_player(rule) if rule.kind == "mandatory" else None
    theirs = target.types.get(way.ids.get(player or "", ""))
    if theirs is None or not (theirs.independent or theirs.kind == "entity"):
        return []
    others = target.constraints_on(*own_roles(target, theirs.id))
    if any(other.kind == "mandatory" and not other.deontic for other in others):
        return []
    if not any(map(is_implied, source.constraints)):
        return []
    after = remove_constraint(source, rule.id).constraints
    due = (each for each in after if is_implied(each) and each.id not in source.constraint)
    return [each.id for each in due if source.player[subjects_of(each)[0]] == player]


def with_what_they_uphold(found: Iterable[Difference], upheld: Upheld) -> Iterator[Difference]:
    """Has each edit that drops a rule state what both sides still agree on, such as a wider key."""
    for each in found:
        if each.allowed_by and (holder := OTHER[each.allowed_by]) in each.edits:
            rules = (rule for key in each.constraints for rule in upheld.get((holder, key), ()))
            kept = Edit(add=tuple(rule for rule in rules if not is_implied(rule)))
            yield replace(each, edits={**each.edits, holder: both(each.edits[holder], kept)})
        else:
            yield each


def both(one: Edit, other: Edit) -> Edit:
    """Two edits of one schema as one."""
    return Edit(
        tuple(dict.fromkeys(one.remove + other.remove)),
        tuple(dict.fromkeys(one.add + other.add)),
        one.data_type or other.data_type,
    )
