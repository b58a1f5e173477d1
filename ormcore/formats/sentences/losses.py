"""What a schema loses on its way through text, judged by `schema/comparison.py`."""

from collections.abc import Iterator
from typing import NamedTuple

from ormcore.language.constraints import verbalize_constraint
from ormcore.language.examples import is_spanning
from ormcore.language.object_types import data_type_phrase, identifier_phrase, verbalize_subtyping
from ormcore.language.readings import fact_phrase, fill, reading_from, spoken_roles, template
from ormcore.schema.comparison import Comparison
from ormcore.schema.constraints import Constraint, Has, RoleSequence, sequences_of, subjects_of
from ormcore.schema.constraints.canonical import with_ids
from ormcore.schema.constraints.conditions import Test, replaced
from ormcore.schema.constraints.kinds import SequenceConstraint
from ormcore.schema.edits.names import tidy
from ormcore.schema.elements import FactType, ObjectType
from ormcore.schema.identification import key_parts, reference_part
from ormcore.schema.model import Schema
from ormcore.values.domains.ranges import canonical_ranges


class Losses(NamedTuple):
    """How a schema that was read back differs from the one that was written."""

    lost: list[str]  # in words
    invented: list[str]  # the ids of elements that only the new one has


def losses(old: Schema, new: Schema) -> Losses:
    """The differences between two schemas whose elements are matched by name and reading."""
    ids = matching_ids(old, new)
    lost = [f"The type {each.name}." for each in old.object_types if each.id not in ids]
    lost += [f"The fact type “{fact_phrase(old, f)}”." for f in old.facts if f not in ids]
    lost += [verbalize_subtyping(old, arrow) for arrow in old.subtypings if arrow.id not in ids]
    for subject in (each for each in old.object_types if each.id in ids):
        lost += _type_losses(old, new, ids, subject)
    for fact in (each for each in old.fact_types if each.id in ids):
        lost += _fact_losses(old, new, fact, new.facts[ids[fact.id]])
    moved: dict[Constraint, Constraint] = {}
    for rule in (part for each in old.constraints for part in _plain_parts(old, each)):
        steps = [step.predicate for s in sequences_of(rule) if s.path for step in s.path.steps]
        if all(key in ids for key in (*subjects_of(rule), *steps)):
            moved[_moved(old, new, ids, rule).but(id=f"old {len(moved)}")] = rule
        else:
            lost.append(verbalize_constraint(old, rule, brief=True))
    read = [part for rule in new.constraints for part in _plain_parts(new, rule)]
    numbered = {rule.but(id=f"new {at}"): rule for at, rule in enumerate(read)}
    # Both sides keep the identifiers, which say what type of values a rule is about.
    keys = [new.constraint[each.identifier] for each in new.object_types if each.identifier]
    keys = [key.but(deontic=True) for key in dict.fromkeys(keys)]
    sides = (new.with_constraints([*keys, *rules]) for rules in (moved, numbered))
    comparison = Comparison(next(sides), next(sides), canonical_ranges)
    removed, added = list(comparison.removed_rules), list(comparison.added_rules)
    for rule in comparison.removed_rules:
        if twin := next((other for other in added if _is_restated(new, rule, other)), None):
            removed.remove(rule)
            added.remove(twin)
    lost += [verbalize_constraint(old, moved[rule], brief=True) for rule in removed]
    matched = set(ids.values())
    invented = [key for key in (*new.types, *new.facts, *new.subtyping) if key not in matched]
    return Losses(list(dict.fromkeys(lost)), invented + [numbered[rule].id for rule in added])


def matching_ids(old: Schema, new: Schema) -> dict[str, str]:
    """The new id of each type, subtyping, fact type and role that both schemas have."""
    named = {each.name: each.id for each in new.object_types}
    ids = {t.id: named.pop(tidy(t.name)) for t in old.object_types if tidy(t.name) in named}
    arrows = {(arrow.subtype, arrow.supertype): arrow.id for arrow in new.subtypings}
    for arrow in old.subtypings:
        if found := arrows.get((ids.get(arrow.subtype, ""), ids.get(arrow.supertype, ""))):
            ids[arrow.id] = found
    facts = {_wording(new, fact, {}): fact for fact in new.fact_types}
    for fact in filter(lambda fact: fact.complete, old.fact_types):
        if twin := facts.pop(_wording(old, fact, ids), None):
            ids[fact.id] = twin.id
            own, theirs = (spoken_roles(reading_from(each)) for each in (fact, twin))
            ids |= dict(zip(own, theirs, strict=True))
    return ids


def _wording(schema: Schema, fact: FactType, ids: dict[str, str]) -> object:
    reading = reading_from(fact)
    form = template(tidy(reading.text))
    players = (ids.get(schema.player[role], schema.player[role]) for role in spoken_roles(reading))
    return form.front, tuple((s.before, s.after, s.then) for s in form.slots), tuple(players)


def _type_losses(old: Schema, new: Schema, ids: dict[str, str], own: ObjectType) -> Iterator[str]:
    theirs = new.types[ids[own.id]]
    parts = [{ids.get(p.far or p.type) for p in key_parts(old, own.id)}]
    if parts != [{p.far or p.type for p in key_parts(new, theirs.id)}]:
        yield f"That {own.name} is identified {identifier_phrase(old, own.id) or 'by nothing'}."
    if ids.get(own.objectifies or "") != theirs.objectifies:
        yield f"The objectification of {own.name}."
    if own.data_type != theirs.data_type:
        said = data_type_phrase(theirs.data_type)
        yield f"A detail of the data type of {own.name}, which becomes {said}."
    if own.reference_mode != theirs.reference_mode and reference_part(old, own.id):
        yield f"The reference mode of {own.name}."
    for name in ("kind", "independent", "personal", "domain_size", "examples", "replacements"):
        if getattr(own, name) != getattr(theirs, name):
            yield f"The {_FIELDS.get(name, name)} of {own.name}."
    yield from (f"The {what} of {own.name}." for what in _lost_texts(own, theirs))


_FIELDS = {
    "independent": "independence",
    "personal": "pronoun",
    "domain_size": "number of values",
    "replacements": "values typed in grids",
}


def _fact_losses(old: Schema, new: Schema, own: FactType, theirs: FactType) -> Iterator[str]:
    def readings(fact: FactType) -> set[str]:
        places = {role: f"{{{at}}}" for at, role in enumerate(spoken_roles(reading_from(fact)))}
        return {tidy(fill(r, places, dict.fromkeys(places, "some"))) for r in fact.readings}

    def role_names(fact: FactType) -> list[str]:
        names = {role.id: tidy(role.name) for role in fact.roles}
        return [names[role] for role in spoken_roles(reading_from(fact))]

    what = _lost_texts(own, theirs) + ["other readings"] * (not readings(own) <= readings(theirs))
    what += ["role names"] * (role_names(own) != role_names(theirs))
    return (f"The {each} of “{fact_phrase(old, own.id)}”." for each in what)


def _lost_texts(own: ObjectType | FactType, theirs: ObjectType | FactType) -> list[str]:
    rules = [each.derivation and each.derivation.text.split() for each in (own, theirs)]
    differing = {
        "note": own.note.split() != theirs.note.split(),
        "derivation": rules[0] != rules[1],
    }
    return [what for what, differs in differing.items() if differs]


def _plain_parts(schema: Schema, rule: Constraint) -> list[Constraint]:
    """A constraint without the distinctions that mean nothing, and that sentences do not make."""

    def plain(test: Test) -> Test:
        if test.kind != "has" or (test.value_role and test.subject in schema.types):
            return test
        arrow = schema.subtyping.get(test.subject)
        subject = arrow.subtype if arrow else test.subject
        return test.but(subject=subject) if test.ranges else Has(subject=subject)

    match rule.kind:
        case "ring":
            return [rule.but(properties=[each]) for each in rule.properties]
        case "uniqueness" if schema.is_internal(rule.roles) and is_spanning(schema, rule):
            return []
        case "conditional":
            return [rule.but(where=replaced(rule.where, plain), then=replaced(rule.then, plain))]
        case "opaque":
            return [rule.but(subjects=(), text=tidy(rule.text).rstrip("."))]
        case "value" if fact := schema.fact_of.get(rule.subject):
            parts = {role.player: reference_part(schema, role.player) for role in fact.roles}
            named = (owner for owner, part in parts.items() if part and part.far == rule.subject)
            return [rule.but(subject=next(named, rule.subject))]
    return [rule]


def _moved(old: Schema, new: Schema, ids: dict[str, str], rule: Constraint) -> Constraint:
    """A constraint on the new schema, whose fact types may have their roles in another order."""

    def turned(sequence: RoleSequence) -> RoleSequence:
        if sequence.path is None:
            return sequence
        steps = []
        for step in sequence.path.steps:
            if fact := old.facts.get(step.predicate):
                pairs = zip(fact.role_ids, step.variables, strict=True)
                ordered = sorted(pairs, key=lambda pair: new.position[ids[pair[0]]])
                step = step.but(variables=[variable for _, variable in ordered])
            steps.append(step)
        return sequence.but(path=sequence.path.but(steps=steps))

    sequences = [turned(sequence) for sequence in sequences_of(rule)]
    if isinstance(rule, SequenceConstraint):
        rule = rule.but(path=sequences[0].path)
    elif sequences:
        rule = rule.but(sequences=sequences)
    return with_ids(rule, ids)


def _is_restated(schema: Schema, one: Constraint, other: Constraint) -> bool:
    """Whether two rules of different forms provably mean the same."""
    alike = verbalize_constraint(schema, one) == verbalize_constraint(schema, other)
    plainer = one.kind == "conditional" and set(subjects_of(other)) <= set(subjects_of(one))
    if one.deontic != other.deontic or not (alike or plainer):
        return False
    from ormcore.entailment import Proved, entailment

    firm = [rule.but(deontic=False) for rule in (one, other)]
    keys = {each.identifier for each in schema.object_types}
    base = [c for c in schema.constraints if c.id in keys or c.kind in ("uniqueness", "mandatory")]
    base = [c for c in base if c.but(id="") != other.but(id="") or c.id in keys]
    return all(
        isinstance(entailment(schema.with_constraints([*base, given]), then), Proved)
        for given, then in (firm, firm[::-1])
    )
