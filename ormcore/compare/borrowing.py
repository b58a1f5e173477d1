"""Rules that tie what both schemas have to what only one has, such as a new mandatory column.

The other schema borrows the missing elements and keeps them empty, as its own populations do.
"""

from ormcore.compare.translation import Translation, references_of
from ormcore.review.situations import owner_of
from ormcore.schema.constraints import Cardinality, Conditional, Constraint, CountRange, Has
from ormcore.schema.constraints.conditions import Test, evaluate
from ormcore.schema.edits.ids import is_taken
from ormcore.schema.elements import FactType, ObjectType, Subtyping


def needs_borrowing(way: Translation, rule: Constraint) -> bool:
    """Whether a rule names what the target lacks, and could be broken by its being empty."""
    owners = _missing(way, rule)
    is_arrow = any(owner in way.ids for owner in owners)  # a subtyping between types that it has
    return bool(owners) and not is_arrow and _may_bite(way, rule)


def _missing(way: Translation, rule: Constraint) -> list[str]:
    return [owner_of(way.source, each) for each in references_of(rule) if each not in way.ids]


def borrowing(way: Translation, rules: list[Constraint]) -> Translation:
    """The way to a target that has all that some rules name."""
    source, target = way.source, way.target
    owners = list(dict.fromkeys(owner for rule in rules for owner in _missing(way, rule)))
    facts = [source.facts[each] for each in owners if each in source.facts]
    named = [*owners, *(role.player for fact in facts for role in fact.roles)]
    types = [
        source.types[t] for t in dict.fromkeys(named) if t in source.types and t not in way.ids
    ]
    arrows = [a for t in types for a in source.arrows_from(t.id) if a.supertype in way.ids]
    lent = [each.id for each in types] + [arrow.id for arrow in arrows]
    lent += [key for fact in facts for key in (fact.id, *fact.role_ids)]
    ids = {**way.ids, **{key: f"new:{key}" if is_taken(target, key) else key for key in lent}}
    empty = [*(fact.role_ids[0] for fact in facts), *(each.id for each in types)]
    none = [
        Cardinality(id=f"none:{ids[key]}", subject=ids[key], ranges=(CountRange(high=0),))
        for key in empty
    ]
    wider = target.but(
        object_types=(*target.object_types, *(_bare(each, ids) for each in types)),
        fact_types=(*target.fact_types, *(_fact(each, ids) for each in facts)),
        subtypings=(*target.subtypings, *(_arrow(each, ids) for each in arrows)),
        constraints=(*target.constraints, *none),
    )
    return Translation(source, wider, ids)


def _may_bite(way: Translation, rule: Constraint) -> bool:
    match rule.kind:
        case "mandatory":
            player = way.source.types.get(way.source.mandatory_player(rule) or "")
            return player is not None and player.kind == "entity" and player.id in way.ids
        case "subset" | "equality":
            sides = rule.sequences[: 1 if rule.kind == "subset" else None]
            return any(way.has(references_of(rule.but(sequences=(side,)))) for side in sides)
        case "conditional":
            return rule.unique is None and way.has([rule.about or ""]) and not _holds(way, rule)
    return False


def _holds(way: Translation, rule: Conditional) -> bool:
    """Whether a rule is true of each instance that lacks the new facts. None stands for "maybe"."""

    def passes(test: Test) -> bool | None:
        sides: list[Has] = [test] if test.kind == "has" else [test.left, test.right]
        return None if way.has(side.subject for side in sides) else False

    def every(parts: list[bool | None]) -> bool | None:
        return False if False in parts else None if None in parts else True

    def some(parts: list[bool | None]) -> bool | None:
        return True if True in parts else None if None in parts else False

    return bool(evaluate(rule.demand, passes, every, some, lambda t: None if t is None else not t))


def _bare(subject: ObjectType, ids: dict[str, str]) -> ObjectType:
    return subject.but(id=ids[subject.id], identifier=None, reference_mode="", objectifies=None)


def _fact(fact: FactType, ids: dict[str, str]) -> FactType:
    return fact.but(
        id=ids[fact.id],
        roles=[role.but(id=ids[role.id], player=ids[role.player]) for role in fact.roles],
        readings=[each.but(roles=[ids[role] for role in each.roles]) for each in fact.readings],
    )


def _arrow(arrow: Subtyping, ids: dict[str, str]) -> Subtyping:
    return arrow.but(id=ids[arrow.id], subtype=ids[arrow.subtype], supertype=ids[arrow.supertype])
