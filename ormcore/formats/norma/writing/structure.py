"""Puts the edits to types, fact types and subtype arrows into a file, ahead of the constraints."""

from collections.abc import Iterable, Iterator

from ormcore.formats.norma.object_types import is_implicit
from ormcore.formats.norma.source import NESTING, id_of
from ormcore.formats.norma.writing.facts import write_arrow, write_fact
from ormcore.formats.norma.writing.markup import set_flag
from ormcore.formats.norma.writing.objectification import objectify, parts_of_nesting
from ormcore.formats.norma.writing.restrictions import Restriction, holders_of
from ormcore.formats.norma.writing.target import TargetFile, ids_within
from ormcore.formats.norma.writing.texts import write_derivation
from ormcore.formats.norma.writing.types import write_type
from ormcore.formats.xml import Element, children
from ormcore.schema.constraints import Constraint, SetComparison, sequences_of, subjects_of
from ormcore.schema.elements import FactType, ObjectType, Subtyping
from ormcore.schema.identification import key_parts
from ormcore.schema.model import Schema, reachable


def write_structure(target: TargetFile, before: Schema, edited: Schema) -> Schema:
    """Gives the schema that the file then holds: the old constraints on the new structure."""
    after = (
        _writable(target, before, edited) if target.takes_structure else _renamed(before, edited)
    )
    kept = _remove(target, before, after)
    if before.name != after.name:
        set_flag(target.model, "Name", after.name)
    for subject in after.object_types:
        if subject != (old := before.types.get(subject.id)):
            write_type(target, old, subject)
    for fact in after.fact_types:
        if fact != (was := before.facts.get(fact.id)):
            write_fact(target, was if fact.id in target.facts else None, fact)
    for arrow in after.subtypings:
        if arrow != before.subtyping.get(arrow.id):
            write_arrow(target, arrow)
    for each in _derivable(after):
        earlier = before.types.get(each.id) or before.facts.get(each.id)
        element = (target.objects if each.id in after.types else target.facts)[each.id]
        is_rewritten = each.derivation and element.sourceline is None
        if is_rewritten or each.derivation != (earlier.derivation if earlier else None):
            write_derivation(target, element, each.derivation)
    if target.takes_structure:
        for subject in after.object_types:
            if subject.objectifies:
                is_edited = _differs_in_use(before, after, subject)
                objectify(target, subject.id, after.facts[subject.objectifies], is_edited)
    target.refresh()
    return after.but(constraints=kept)


def _derivable(schema: Schema) -> list[ObjectType | FactType]:
    return [*schema.object_types, *schema.fact_types]


def _differs_in_use(before: Schema, after: Schema, subject: ObjectType) -> bool:
    """Whether a type that NORMA may have implied is now the modeller's own."""
    old = before.types.get(subject.id)
    is_used = after.roles_of(subject.id) or len(after.relatives(subject.id)) > 1
    return old is None or (old.name, old.note) != (subject.name, subject.note) or bool(is_used)


def _renamed(before: Schema, edited: Schema) -> Schema:
    """The old structure with the edits that every version of the format writes alike."""

    def retyped(old: ObjectType) -> ObjectType:
        new = edited.types.get(old.id, old)
        # An identifier that went with a deleted fact type stays, as that fact type does.
        keyed = new if new.identifier or old.identifier in edited.constraint else old
        old = old.but(identifier=keyed.identifier, reference_mode=keyed.reference_mode)
        return old.but(name=new.name, independent=new.independent, personal=new.personal)

    types = map(retyped, before.object_types)
    facts = (
        old.but(name=new.name, readings=new.readings) if new.role_ids == old.role_ids else old
        for old in before.fact_types
        for new in [edited.facts.get(old.id, old)]
    )
    return before.but(name=edited.name, object_types=tuple(types), fact_types=tuple(facts))


def _writable(target: TargetFile, before: Schema, edited: Schema) -> Schema:
    """The edited structure, with whatever a formal rule that stays in the file still goes through.

    Without one of its steps, that rule would mean something else.
    """
    table, deleted = target.table, before.types.keys() - edited.types.keys()

    def stands_for(key: str) -> list[str]:
        if linked := table.link.get(key):
            return [linked, table.player[key]]
        real = table.real.get(key, key)
        if fact := before.fact_of.get(real) or before.facts.get(real):
            return [fact.id, *(role.player for role in fact.roles)]
        if arrow := before.subtyping.get(real):
            return [arrow.id, arrow.subtype, arrow.supertype]
        naming = key_parts(before, key) if key in deleted else ()
        return [target.nested.get(key, key), *(part.fact for part in naming if part.fact)]

    steps = (s for rule in _formal_rules(target, before, edited) for s in rule.iter("{*}*"))
    held = set(reachable(filter(None, (step.get("ref") for step in steps)), stands_for))
    types, facts, arrows = dict(edited.types), dict(edited.facts), dict(edited.subtyping)
    for old in (each for each in before.object_types if each.id in held):
        new = types.get(old.id)
        if new is None or (old.objectifies and new.objectifies != old.objectifies):
            types[old.id] = old
    for fact in (each for each in before.fact_types if each.id in held):
        if not (_keeps_roles(fact, facts.get(fact.id)) and _keeps_families(edited, fact)):
            facts[fact.id] = fact
    arrows |= {key: arrow for key, arrow in before.subtyping.items() if key in held}
    arrows |= {k: a for k, a in edited.subtyping.items() if _keeps_ends(arrows[k], a)}
    return edited.but(
        object_types=tuple(types.values()),
        fact_types=tuple(facts.values()),
        subtypings=tuple(arrows.values()),
    )


def _formal_rules(target: TargetFile, before: Schema, edited: Schema) -> Iterator[Element]:
    yield from children(target.model, "GeneralRules")
    for each in _derivable(edited):
        element = target.objects.get(each.id, target.facts.get(each.id))
        if each.derivation and element is not None:
            yield from children(element, "DerivationRule|SubtypeDerivationRule")
    for key, element in target.constraints.items():
        if key in edited.constraint and edited.constraint[key] == before.constraint.get(key):
            paths = (sequence.path for sequence in sequences_of(edited.constraint[key]))
            yield from [element] * any(path and path.unsupported for path in paths)


def _keeps_roles(old: FactType, new: FactType | None) -> bool:
    return new is not None and new.role_ids == old.role_ids


def _keeps_families(edited: Schema, old: FactType) -> bool:
    """Whether each role has its player still, or a relative that a path can join to as well."""
    return all(
        role.player in ("", now := edited.player[role.id])
        or (now in edited.types and role.player in edited.relatives(now))
        for role in old.roles
    )


def _keeps_ends(old: Subtyping, new: Subtyping | None) -> bool:
    return new is not None and (new.subtype, new.supertype) == (old.subtype, old.supertype)


def _remove(target: TargetFile, before: Schema, after: Schema) -> list[Constraint]:
    """Removes what has gone, with NORMA's own elements for it. Gives the constraints that stay."""
    facts = [f.id for f in before.fact_types if not _keeps_roles(f, after.facts.get(f.id))]
    arrows = [a.id for a in before.subtypings if not _keeps_ends(a, after.subtyping.get(a.id))]
    doomed = [target.facts[key] for key in facts] + [target.fact_with(key) for key in arrows]
    doomed += [target.objects[key] for key in before.types if key not in after.types]
    booleans = (role for role in target.table.boolean if id_of(target.fact_with(role)) in facts)
    doomed += [target.objects[target.table.player[role]] for role in sorted(booleans)]
    claimed = {subject.objectifies for subject in after.object_types}
    for key, fact in target.nested.items():
        new, element = after.types.get(key), target.objects[key]
        if new is None and key not in before.types:  # an implied type that nothing goes through
            if is_implicit(element) and (fact in facts or fact in claimed):
                doomed += [element, *parts_of_nesting(target, element)]
        elif fact in before.facts and (new is None or new.objectifies != fact or fact in facts):
            doomed += [*children(element, NESTING), *parts_of_nesting(target, element)]
    ids = ids_within(doomed)
    rules = [_narrowed(target, after, rule, ids) for rule in before.constraints]
    gone = {key for key, each in target.constraints.items() if not ids.isdisjoint(_refs(each))}
    for rule in rules:
        if _is_displaced(before, after, rule) or not ids.isdisjoint(subjects_of(rule)):
            gone.add(rule.id)
            doomed += holders_of(target, rule) if isinstance(rule, Restriction) else []
    target.remove(doomed + [each for key, each in target.constraints.items() if key in gone])
    return [rule for rule in rules if rule.id not in gone]


def _narrowed(target: TargetFile, after: Schema, rule: Constraint, ids: set[str]) -> Constraint:
    """An exclusion or an equality that loses only some sequences keeps its notes and shapes."""
    element = target.constraints.get(rule.id)
    if not isinstance(rule, SetComparison) or element is None or rule.id not in after.constraint:
        return rule
    holders = children(element, "RoleSequences", "*")
    kept = [at for at, holder in enumerate(holders) if ids.isdisjoint(_refs(holder))]
    if not 1 < len(kept) < len(holders) == len(rule.sequences):
        return rule
    target.remove([holder for at, holder in enumerate(holders) if at not in kept])
    return rule.but(sequences=[rule.sequences[at] for at in kept])


def _refs(constraint: Element) -> Iterable[str | None]:
    steps = constraint.iter("{*}Role", "{*}PathedRole", "{*}RootObjectType")
    return (step.get("ref") for step in steps)


def _is_displaced(before: Schema, after: Schema, rule: Constraint) -> bool:
    """Whether a rule loses its place in a type, to a rule in words or to a change of kind."""
    if rule.kind == "conditional" and (subtype := after.types.get(rule.defines or "")):
        return subtype.derivation is not None
    if rule.kind == "value" and (subject := after.types.get(rule.subject)):
        return subject.kind != before.types[subject.id].kind
    return False
