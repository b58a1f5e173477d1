"""Changes of structure: what only one schema has, and what the two build in different ways."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace

from ormcore.compare.matching import have_same_origin
from ormcore.compare.results import OTHER, Difference, Match, Side
from ormcore.compare.rules import Findings, RuleCheck
from ormcore.compare.translation import Translation, references_of
from ormcore.compare.witnesses import span
from ormcore.language.constraints import verbalize_constraint
from ormcore.language.english import listing, with_article
from ormcore.language.object_types import identifier_phrase, type_title, verbalize_subtyping
from ormcore.language.readings import fact_phrase
from ormcore.review.situations import owner_of
from ormcore.schema.constraints import Conditional, Constraint
from ormcore.schema.constraints.conditions import Has
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.identification import is_reference_fact, key_parts
from ormcore.schema.model import Schema, grouped_by_key

_MOST_NAMED = 6
_ONLY_NAMING = "Both schemas allow the same of these facts, so no example can show this."


def check_extras(check: RuleCheck) -> None:
    """Notes what only the source of a check has, with the rules that go with it."""
    way, source, side, reshaped = check.way, check.way.source, OTHER[check.side], check.reshaped
    types = [t for t in source.object_types if t.id not in way.ids and t.id not in reshaped]
    types = [t for t in types if t.kind == "entity" or not _is_in_use(source, t.id)]
    heads: dict[str, str] = {each.id: each.id for each in types}
    for fact in (f for f in source.fact_types if f.id not in way.ids and f.id not in reshaped):
        if not fact.complete:
            said = (
                f"Only the {side} schema has “{fact_phrase(source, fact.id)}”, which is unfinished."
            )
            check.found.notes.append(said)
            continue
        nesting = source.objectifier.get(fact.id)
        owners = [nesting.id if nesting else "", fact.roles[0].player]
        owners += [role.player for role in fact.roles if is_reference_fact(source, fact.id)]
        heads[fact.id] = next((owner for owner in owners if owner in heads), fact.id)
    rules = grouped_by_key((_head_of(way, rule, heads, reshaped), rule) for rule in check.unplaced)
    parts = grouped_by_key((head, element) for element, head in heads.items())
    for head, elements in parts.items():
        said = _extra(source, head, [each for each in elements if each != head])
        check.found.differences.append(
            _change(way, side, f"Only the {side} schema has {said}.", elements, rules.get(head, []))
        )
    for arrow in source.subtypings:
        below, above = way.ids.get(arrow.subtype), way.ids.get(arrow.supertype)
        if below and arrow.id not in reshaped and above not in way.target.lineage(below):
            said = f"Only the {side} schema says: {verbalize_subtyping(source, arrow)}"
            change = _change(way, side, said, [arrow.subtype, arrow.supertype])
            if above and (outsider := _outside(check, below, above)):
                stated, subjects = verbalize_subtyping(source, arrow), change.subjects
                change = replace(outsider, rule=stated, constraints=(arrow.id,), subjects=subjects)
            check.found.differences.append(change)
    for rule in rules.get("", []):
        if rule.deontic:
            said = verbalize_constraint(source, rule)
            check.found.notes.append(f"Only the {side} schema says, and does not enforce: {said}")
        elif all(source.facts[f].complete for f in span(source, rule) if f in source.facts):
            said = f"The {side} schema has this rule on something that the other builds otherwise."
            check.found.differences.append(_change(way, side, said, span(source, rule), [rule]))


def _outside(check: RuleCheck, below: str, above: str) -> Difference | None:
    """An instance of one of the target's types that is not of another, if they can overlap."""
    target = check.way.target
    if target.family.get(below) != target.family.get(above):
        return None
    common = (each for each in target.lineage(below) if each in target.lineage(above))
    about = next(common, None)
    rule = Conditional(id="", about=about, where=Has(subject=below), then=Has(subject=above))
    found = check.difference_by(rule) if about else None
    return found and replace(found, edits={})  # a rule would be a poor stand-in for the arrow


def _is_in_use(schema: Schema, value_type: str) -> bool:
    return bool(schema.roles_of(value_type))


def _head_of(
    way: Translation, rule: Constraint, heads: Mapping[str, str], reshaped: Collection[str]
) -> str | None:
    """The extra element that a rule goes with. Empty if it is on its own, None if it is told."""
    source = way.source
    lone = [each for each in references_of(rule) if each not in way.ids]
    owners = [owner_of(source, each) for each in lone]
    owners += [source.fact_of[r.id].id for each in lone for r in source.roles_of(each)]
    if head := next((heads[owner] for owner in owners if owner in heads), None):
        return head
    is_basic = rule.kind in ("uniqueness", "mandatory")
    return None if is_basic and any(each in reshaped for each in (*lone, *owners)) else ""


def _extra(schema: Schema, head: str, facts: list[str]) -> str:
    if head in schema.facts:
        return f"“{fact_phrase(schema, head)}”"
    above = listing(map(schema.name_of, schema.supertypes(head)))
    named = [f"“{fact_phrase(schema, f)}”" for f in facts if not is_reference_fact(schema, f)]
    said = type_title(schema, head) + f", a kind of {above}" * bool(above)
    return said + f", with {listing(named, most=_MOST_NAMED)}" * bool(named)


def _change(
    way: Translation, side: Side, said: str, elements: list[str], rules: Collection[Constraint] = ()
) -> Difference:
    source = way.source
    # What each new type has, and what "at most one" says of each column, would hide the rest.
    telling = [
        rule
        for rule in rules
        if len(elements) == 1
        or rule.kind not in ("uniqueness", "mandatory")
        or len(span(source, rule)) > 1 + (rule.kind == "mandatory")
    ]
    players = [
        r.player for each in elements if each in source.facts for r in source.facts[each].roles
    ]
    return Difference(
        said,
        rule=" ".join(verbalize_constraint(source, rule, brief=True) for rule in telling),
        constraints=tuple(rule.id for rule in rules),
        subjects={side: tuple(elements), OTHER[side]: way.all_of([*elements, *players])},
    )


def rebuilt(way: Translation, loose: Collection[str], tables: bool) -> Iterator[Difference]:
    """How the elements that both schemas have differ. The way leads from the old to the new.

    `loose` has the old roles in which a value has become a reference, or the other way round.
    """
    old, new = way.source, way.target
    for subject in (each for each in old.object_types if each.id in way.ids):
        theirs = new.types[way.ids[subject.id]]
        for said in (
            *_type_changes(way, subject, theirs),
            *_derivations(subject, theirs, theirs.name),
        ):
            yield Difference(said, subjects={"old": (subject.id,), "new": (theirs.id,)})
    for fact in (each for each in old.fact_types if each.id in way.ids):
        other = new.facts[way.ids[fact.id]]
        changes = list(_derivations(fact, other, f"“{fact_phrase(new, other.id)}”"))
        moved = (role for role in fact.role_ids if role not in loose)
        if any(_has_other_player(way, role, tables) for role in moved):
            changes.append(f"“{fact_phrase(old, fact.id)}” is now “{fact_phrase(new, other.id)}”.")
        for said in changes:
            yield Difference(said, subjects={"old": (fact.id,), "new": (other.id,)})


def _has_other_player(way: Translation, role: str, tables: bool) -> bool:
    own, theirs = way.source.player[role], way.target.player[way.ids[role]]
    if way.ids.get(own, "") == theirs or not (own and theirs):
        return bool(own) != bool(theirs)
    are_values = way.source.types[own].kind == way.target.types[theirs].kind == "value"
    return not (tables and are_values)


def _type_changes(way: Translation, own: ObjectType, theirs: ObjectType) -> Iterator[str]:
    old, new, name = way.source, way.target, theirs.name
    if own.kind != theirs.kind:
        was, now = with_article(own.kind), with_article(theirs.kind)
        yield f"{name} was {was} type, and is now {now} type."
        return
    if (way.ids.get(own.objectifies, "") if own.objectifies else None) != theirs.objectifies:
        was, now = (
            f"one fact “{fact_phrase(schema, fact)}”" if fact else "no fact"
            for schema, fact in ((old, own.objectifies), (new, theirs.objectifies))
        )
        yield f"Each {name} stood for {was}, and now stands for {now}."
    elif own.objectifies and not (own.identifier and theirs.identifier):
        pass  # it is known by whatever keys its facts have, and those are rules
    elif {way.ids.get(part) for part in _identifier(old, own.id)} != _identifier(new, theirs.id):
        # In the same words, its parts have changed, which is told of them.
        yield from filter(None, [_other_identifier(way, own.id)])
    if own.domain_size != theirs.domain_size:
        was, now = (str(each.domain_size or "any number of") for each in (own, theirs))
        yield f"{name} could have {was} different values, and can now have {now}."


def explained(way: Translation, found: Findings) -> Iterator[Difference]:
    """The differences, where a changed identifier that can have no example says why."""
    named = [set(each.subjects.get("old", ())) for each in found.differences]
    for at, each in enumerate(found.differences):
        subject = way.source.types.get(next(iter(each.subjects.get("old", ())), ""))
        if (
            subject
            and subject.id in way.ids
            and each.sentence == _other_identifier(way, subject.id)
        ):
            own, theirs = _naming(way.source, subject.id), _naming(way.target, way.ids[subject.id])
            parts = own | {way.back.ids.get(fact, "") for fact in theirs}
            is_quiet = not any(parts & others for others in named[:at] + named[at + 1 :])
            if is_quiet and not found.undecided and parts <= way.source.facts.keys() & way.ids:
                each = replace(each, rule=_ONLY_NAMING)
        yield each


def _naming(schema: Schema, type_id: str) -> set[str]:
    return {part.fact or part.type for part in key_parts(schema, type_id)}


def _other_identifier(way: Translation, type_id: str) -> str:
    """The change of a type's identifier in words; empty if they are the same words."""
    theirs = way.target.types[way.ids[type_id]]
    was = identifier_phrase(way.source, type_id) or "by nothing"
    now = identifier_phrase(way.target, theirs.id) or "by nothing"
    return f"Each {theirs.name} was identified {was}, and is now identified {now}." * (was != now)


def _identifier(schema: Schema, type_id: str) -> set[str]:
    return {part.far or part.type for part in key_parts(schema, type_id)}


def _derivations(
    own: ObjectType | FactType, theirs: ObjectType | FactType, name: str
) -> Iterator[str]:
    texts = [each.derivation and " ".join(each.derivation.text.split()) for each in (own, theirs)]
    if texts[0] != texts[1]:
        was, now = (
            "not derived" if text is None else f"derived by “{text}”" if text else "derived"
            for text in texts
        )
        yield f"{name} was {was}, and is now {now}. Such a rule cannot be shown by an example."


def replacements(way: Translation, matches: Iterable[Match], tables: bool) -> Iterator[Difference]:
    """The guessed renames that may as well be a drop and an add. The way leads from old to new.

    Two people word one fact type differently. But a column has only its name, and in two versions
    of a NORMA file a renamed element would have kept its id.
    """
    old, are_versions = way.source, have_same_origin(way.source, way.target)
    for match in matches if tables or are_versions else ():
        if not (match.basis == "structure" and match.old and match.new and match.is_renamed):
            continue
        if match.kind == "fact":
            is_told = not is_reference_fact(old, match.old)
        else:  # a table's columns speak for it, and a value type goes with its fact type
            is_told = are_versions and old.types[match.old].kind == "entity"
        if is_told and match.old != match.new:
            yield Difference(
                f"“{match.old_name}” was renamed to “{match.new_name}”, or replaced by it.",
                rule="Their rules are compared as after a rename.",
                subjects={"old": (match.old,), "new": (match.new,)},
            )
