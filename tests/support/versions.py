"""Other versions of a schema: under new ids, with other names, or with one rule more or less."""

from contextlib import suppress
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from ormcore.checker import violations
from ormcore.compare.engine import compare
from ormcore.document import Document
from ormcore.enforcement import why_unenforceable
from ormcore.errors import EditError
from ormcore.formats.load import load_bytes
from ormcore.schema.constraints import (
    Frequency,
    Mandatory,
    Ring,
    RoleSequence,
    SetComparison,
    Uniqueness,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.constraints.canonical import with_ids
from ormcore.schema.constraints.kinds import SequenceConstraint
from ormcore.schema.edits.constraints import add_constraint, remove_constraint
from ormcore.schema.edits.implied import is_implied
from ormcore.schema.elements import Sample
from ormcore.schema.population import Population, empty_population


def read(text, name="model.txt"):
    return load_bytes(text.encode(), Path(name))


def between(old, new, corrections=None):
    """The comparison of two schemas."""
    return compare(Document(old), Document(new), corrections or {})


def disguised(schema, random):
    """A copy under other ids and in another order, even of roles, with the new id for each old."""
    parts = (schema.types, schema.facts, schema.roles, schema.subtyping, schema.constraint)
    keys = [key for part in parts for key in part]
    ids = {key: f"e{at}" for at, key in enumerate(random.sample(keys, len(keys)))}

    def shuffled(elements):
        elements = list(elements)
        return random.sample(elements, len(elements))

    roles = {fact.id: shuffled(fact.roles) for fact in schema.fact_types}

    def turned(holder):
        """A rule or a sequence whose path has its variables in the new order of the roles."""
        if not holder.path:
            return holder
        steps = [
            step.but(variables=[step.variables[schema.position[r.id]] for r in order])
            if (order := roles.get(step.predicate)) and step.variables[1:]
            else step
            for step in holder.path.steps
        ]
        return holder.but(path=holder.path.but(steps=steps))

    def moved(rule):
        if isinstance(rule, SetComparison):
            rule = rule.but(sequences=list(map(turned, rule.sequences)))
        elif isinstance(rule, SequenceConstraint):
            rule = turned(rule)
        return with_ids(rule, ids).but(id=ids[rule.id])

    types = (
        t.but(id=ids[t.id], identifier=ids.get(t.identifier), objectifies=ids.get(t.objectifies))
        for t in schema.object_types
    )
    facts = (
        f.but(
            id=ids[f.id],
            roles=[r.but(id=ids[r.id], player=ids.get(r.player, "")) for r in roles[f.id]],
            readings=[r.but(roles=[ids[role] for role in r.roles]) for r in f.readings],
        )
        for f in schema.fact_types
    )
    arrows = (
        a.but(id=ids[a.id], subtype=ids[a.subtype], supertype=ids[a.supertype])
        for a in schema.subtypings
    )
    copy = schema.but(
        object_types=shuffled(types),
        fact_types=shuffled(facts),
        subtypings=shuffled(arrows),
        constraints=shuffled(map(moved, schema.constraints)),
        sample=Sample(),
    )
    return copy, ids


def renamed(schema, random, share=0.2):
    """The schema with some names and readings made unrecognisable, and the ids of those."""

    def word():
        return "".join(random.choice("bdfgklmprtvz") + random.choice("aeiou") for _ in range(3))

    def reworded(fact):
        places = [f"{{{at}}}" for at in range(len(fact.roles))]
        text = f" {word()} ".join(places) + f" {word()}" * (len(places) == 1)
        return fact.but(name=word(), readings=[each.but(text=text) for each in fact.readings[:1]])

    chosen = [
        key
        for part in (schema.types, schema.facts)
        for key in random.sample(list(part), round(len(part) * share))
    ]
    types = [t.but(name=word().title()) if t.id in chosen else t for t in schema.object_types]
    facts = [reworded(fact) if fact.id in chosen else fact for fact in schema.fact_types]
    return schema.but(object_types=types, fact_types=facts), chosen


def without_a_rule(schema, random):
    """The schema less each of its stated, enforced rules in turn, in a random order."""
    rules = [c for c in schema.constraints if not (is_implied(c) or why_unenforceable(schema, c))]
    for rule in random.sample(rules, len(rules)):
        with suppress(EditError):
            yield rule, remove_constraint(schema, rule.id)


def with_a_wrong_rule(schema, random):
    """The schema with one more rule, of each kind in turn."""
    kinds = {}
    for rule in _possible_rules(schema):
        kinds.setdefault(rule.kind, []).append(rule)
    for rules in kinds.values():
        random.shuffle(rules)
    while any(kinds.values()):
        for rule in [rules.pop() for rules in kinds.values() if rules]:
            with suppress(EditError):
                if not why_unenforceable(schema, rule):
                    yield rule, add_constraint(schema, rule)


def _possible_rules(schema):
    for fact in (fact for fact in schema.fact_types if fact.complete):
        for role in fact.roles:
            yield Mandatory(id="", roles=(role.id,))
            if fact.roles[1:]:
                yield Uniqueness(id="", roles=(role.id,))
                yield Frequency(id="", roles=(role.id,), high=2)
            if schema.types[role.player].data_type.kind == "integer":
                yield ValueConstraint(
                    id="", subject=role.id, ranges=[ValueRange(low="1", high="9")]
                )
        for one, other in combinations(fact.roles, 2):
            if one.player == other.player:
                yield Ring(id="", roles=(one.id, other.id), properties=["asymmetric"])
    for subject in (each for each in schema.object_types if each.kind == "entity"):
        for pair in combinations(schema.roles_of(subject.id)[:6], 2):
            sides = [RoleSequence(roles=(role.id,)) for role in pair]
            yield SetComparison(id="", kind="exclusion", sequences=sides)
            yield SetComparison(id="", kind="subset", sequences=sides)


def broken_by(schema, population):
    """The ids of all that a population breaks, by the checker on the whole schema."""
    judged = schema.with_constraints(
        rule for rule in schema.constraints if not why_unenforceable(schema, rule)
    )
    empty = empty_population(schema)
    whole = Population(
        {**empty.instances, **population.instances},
        {**empty.facts, **population.facts},
        {**empty.objects, **population.objects},
        population.values,
    )
    return {violation.constraint for violation in violations(judged, whole)}


def _carried(population, source, target, ids):
    """A population under other ids. It is apart from `Translation`, which it is to check."""

    def turned(fact, row):
        cells = dict(zip(map(ids.get, source.facts[fact].role_ids), row, strict=True))
        return tuple(cells[role] for role in target.facts[ids[fact]].role_ids)

    return Population(
        {ids[key]: held for key, held in population.instances.items()},
        {ids[f]: tuple(turned(f, row) for row in rows) for f, rows in population.facts.items()},
        {ids[key]: held for key, held in population.objects.items()},
        population.values,
    )


def is_confirmed(difference, old, new, ids=None):
    """Whether one schema allows an example, and the other refuses it by the rules that are named.

    `ids` has the new id for each old one, where they differ.
    """
    allows, forbids = (old, new) if difference.allowed_by == "old" else (new, old)
    population = difference.population
    if broken_by(allows, population):
        return False
    if ids:
        ids = ids if difference.allowed_by == "old" else {b: a for a, b in ids.items()}
        population = _carried(population, allows, forbids, ids)
    else:
        kept = {key: keys for key, keys in population.instances.items() if key in forbids.types}
        population = replace(population, instances=kept)
    return set(difference.constraints) <= broken_by(forbids, population)
