"""References that differ: a value that must name something, as a foreign key does."""

from collections.abc import Iterator
from dataclasses import replace

from ormcore.compare.results import OTHER, Difference
from ormcore.compare.rules import RuleCheck
from ormcore.compare.telling import example_of
from ormcore.compare.translation import Translation
from ormcore.language.english import listing, sentence, with_article
from ormcore.language.readings import fact_phrase
from ormcore.review.questions.kinds.conditions import question_on
from ormcore.review.questions.rules.conditions import holder_of
from ormcore.review.situations import owner_of
from ormcore.review.wording.phrases import label, noun
from ormcore.schema.constraints.conditions import ALWAYS, Condition, Has, all_of, negation
from ormcore.schema.situation_kinds import Dangling, InstanceWhere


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


def misdirected(check: RuleCheck, tables: bool) -> Iterator[Difference]:
    """Examples for the references that lead to one type in the source, and to another here."""
    way, source, target = check.way, check.way.source, check.way.target
    for role in (role for role in source.roles.values() if way.has([role.id, role.player])):
        theirs, thing = way.ids[role.id], way.ids[role.player]
        if target.player[theirs] != thing:
            yield from _elsewhere(check, theirs, thing, source.fact_of[role.id].id)
    for arrow in source.subtypings if tables else ():  # a key that is a foreign key too
        if arrow.id not in way.ids and way.has([arrow.subtype, arrow.supertype]):
            below, thing = way.ids[arrow.subtype], way.ids[arrow.supertype]
            if target.supertypes(below) and target.family[below] != target.family[thing]:
                yield from _elsewhere(check, below, thing, arrow.id)


def _elsewhere(check: RuleCheck, place: str, thing: str, element: str) -> Iterator[Difference]:
    """Something in a role, or of a type, that is not the `thing` that the source wants there."""
    target, side = check.way.target, check.side
    held = target.player.get(place, place)
    if not held or thing in target.lineage(held):
        return
    if "value" in (target.types[held].kind, target.types[thing].kind):
        return
    there: Condition = Has(subject=place) if place in target.roles else ALWAYS
    is_kin = target.family[held] == target.family[thing]
    if is_kin and held in target.lineage(thing):
        there = all_of([there, negation(Has(subject=thing))])
    question = question_on(target, InstanceWhere(about=held, where=there))
    found = example_of(target, side, [question], check.progress)
    if not (found and found.question and found.shown and (example := found.shown.example)):
        return
    key, rows = example.witness[1][0], example.population
    others = rows.instances.get(thing, ())
    names = {rows.value_of(target, other, thing) for other in others}
    if key in others or rows.value_of(target, key, held) in names:
        return
    one, other = noun(target, held), noun(target, thing)
    holder = holder_of(target, place) if place in target.roles else None
    fact, wanted = owner_of(target, place), with_article(other)
    stray = f"that is not {wanted}" if is_kin else f"whose identifier no {other} has"
    if holder:
        owner = noun(target, holder.subject)
        ask = f"Can {with_article(owner)} refer to {with_article(one)} {stray}"
    elif place in target.roles:
        ask = f"Can “{fact_phrase(target, fact)}” hold of {with_article(one)} {stray}"
    else:
        ask = f"Can there be {with_article(one)} {stray}"
    if place in target.roles:
        rule = f"“{fact_phrase(check.way.source, element)}” must refer to {wanted} that exists."
    else:
        rule = sentence(f"each {one} must be {wanted} that exists")
    lack = f"That {one} is not {wanted}." if is_kin else f"No {other} has that {one}'s identifier."
    yield replace(
        found,
        sentence=f"{found.sentence} {lack}",
        question=found.question._replace(text=f"{ask}?", note=lack),
        rule=rule,
        constraints=(element,),
        subjects={side: (fact,), OTHER[side]: (owner_of(check.way.source, element),)},
    )
