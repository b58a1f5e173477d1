"""References that only one schema has: a value that must name something, as a foreign key does."""

from collections.abc import Iterator
from dataclasses import replace

from ormcore.compare.results import OTHER, Difference
from ormcore.compare.rules import RuleCheck
from ormcore.compare.telling import example_of
from ormcore.compare.translation import Translation
from ormcore.language.english import listing, sentence, with_article
from ormcore.review.questions.kinds.conditions import question_on
from ormcore.review.questions.rules.conditions import holder_of
from ormcore.review.situations import owner_of
from ormcore.review.wording.phrases import label, noun
from ormcore.schema.situation_kinds import Dangling


def loose_roles(way: Translation) -> Iterator[tuple[str, Dangling]]:
    """The source's roles that hold a thing where the target's hold any value, with what follows."""
    source, target = way.source, way.target
    for role in (role for role in source.roles.values() if role.id in way.ids):
        theirs, thing = way.ids[role.id], target.types.get(way.ids.get(role.player, ""))
        held = target.types.get(target.player[theirs])
        is_loose = held and thing and (held.kind, thing.kind) == ("value", "entity")
        if is_loose and thing and holder_of(target, theirs):
            yield role.id, Dangling(roles=(theirs,), target=thing.id)


def dangling(check: RuleCheck, situation: Dangling, element: str) -> Difference:
    """Values that name nothing. `element` is what makes a reference of them in the source."""
    target, side = check.way.target, check.side
    found = example_of(target, side, [question_on(target, situation)], check.progress)
    values, thing = (
        listing(label(target, r) for r in situation.roles),
        noun(target, situation.target),
    )
    holder = holder_of(target, situation.roles[0])
    whose = f" of each {noun(target, holder.subject)}" if holder else ""
    facts = tuple(owner_of(target, role) for role in situation.roles)
    return replace(
        found or Difference(sentence(f"the {values} of something belongs to no {thing}"), side),
        rule=sentence(f"the {values}{whose} must refer to {with_article(thing)} that exists"),
        constraints=(element,),
        subjects={side: facts, OTHER[side]: (owner_of(check.way.source, element),)},
    )
