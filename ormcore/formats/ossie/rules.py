"""The `requires` expressions of an ontology as constraints. The rest are listed as they stand."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from sqlglot import exp

from ormcore.formats.ossie.conditions import conditional_rules
from ormcore.formats.ossie.expressions import (
    Path,
    as_counts,
    bounded,
    counted,
    measured,
    operands,
    parse,
    path_of,
)
from ormcore.formats.ossie.keys import mandatory
from ormcore.formats.ossie.outline import Concept, Ontology, Text
from ormcore.formats.ossie.paths import PathResolver
from ormcore.relational.expressions import OPERATORS, Unsupported
from ormcore.schema.constraints import (
    Cardinality,
    Constraint,
    Mandatory,
    OpaqueConstraint,
    Ring,
    RoleSequence,
    SetComparison,
    ValueComparison,
    ValueConstraint,
    ValueRange,
)
from ormcore.schema.model import Schema
from ormcore.values.stated_ranges import closed, ranges_as_read


class MaxLength(NamedTuple):
    """The most characters that the values of a type may have."""

    type: str
    length: int


Rule = Constraint | MaxLength


def with_rules(ontology: Ontology, schema: Schema) -> Schema:
    """The schema with a constraint or a length for each `requires` expression."""
    stated = [("", ontology.requires)]
    for name, concept in ontology.concepts.items():
        relationships = (found for found in concept.relationships if found.id in schema.facts)
        stated += [(name, concept.requires), *((r.id, r.requires) for r in relationships)]
    kept = {_meaning(constraint): constraint for constraint in schema.constraints}
    types = dict(schema.types)
    required = [rule for c in ontology.concepts.values() for rule in _mandatories(schema, c)]
    schema = schema.with_constraints((*schema.constraints, *required))
    for owner, texts in stated:
        rules = [rule for text in texts for rule in _rules(ontology, schema, owner, text)]
        for type_id, length in (rule for rule in rules if isinstance(rule, MaxLength)):
            old = types[type_id].data_type
            data_type = old.but(length=min(length, old.length or length))
            types[type_id] = types[type_id].but(data_type=data_type)
        found = [rule for rule in rules if not isinstance(rule, MaxLength)]
        for number, constraint in enumerate(_with_bounds_paired(found), 1):
            if isinstance(constraint, ValueConstraint):
                ranges = ranges_as_read(schema, constraint.subject, constraint.ranges, True)
                constraint = constraint.but(ranges=ranges)
            key = constraint.id or f"{owner}#requires{number}"
            kept.setdefault(_meaning(constraint), constraint.but(id=key))
    return schema.but(object_types=tuple(types.values()), constraints=tuple(kept.values()))


def _meaning(constraint: Constraint) -> object:
    """Equal for a rule that is stated twice, as an exclusion is from both its sides."""
    if isinstance(constraint, SetComparison) and constraint.kind == "exclusion":
        return frozenset(constraint.sequences)
    return constraint.but(id="")


def _with_bounds_paired(constraints: list[Constraint]) -> list[Constraint]:
    """A lower bound and the upper bound beside it make one range."""
    paired: list[Constraint] = []
    for constraint in constraints:
        last = paired[-1] if paired else None
        if isinstance(constraint, ValueConstraint) and isinstance(last, ValueConstraint):
            both = closed(last.ranges, constraint.ranges)
            if both and last.subject == constraint.subject:
                paired[-1] = last.but(ranges=both)
                continue
        paired.append(constraint)
    return paired


def _rules(ontology: Ontology, schema: Schema, owner: str, text: Text) -> Iterator[Rule]:
    """What can be enforced of an expression, and then the expression itself unless that is all."""
    parts, translated = _conjuncts(text), 0
    for part in parts:
        with suppress(Unsupported):
            try:
                yield from _translated(schema, owner, part)
            except Unsupported:
                if not owner:
                    raise
                yield from conditional_rules(schema, owner, part)
            translated += 1
    if parts and translated == len(parts):
        return
    message = f"The rule on line {text.line} is listed but not enforced: {text.text}"
    ontology.note(owner or schema.name or "The ontology", message)
    named = [word for word in re.findall(r"\w+", text.text) if word in schema.types]
    subjects = (
        schema.facts[owner].role_ids if owner in schema.facts else [owner] if owner else named
    )
    yield OpaqueConstraint(id="", subjects=tuple(dict.fromkeys(subjects)), text=text.text)


def _conjuncts(text: Text) -> list[exp.Expr]:
    tree = parse(text.text)
    return operands(tree, exp.And) if tree else []


def _mandatories(schema: Schema, concept: Concept) -> Iterator[Constraint]:
    """The roles that a concept requires. Its other rules need not allow for their absence."""
    for part in (part for text in concept.requires for part in _conjuncts(text)):
        with suppress(Unsupported):
            rule = _concept_rule(schema, concept.name.text, part)
            if rule.kind == "mandatory" and rule.id and rule.id not in schema.constraint:
                yield rule


def _translated(schema: Schema, owner: str, condition: exp.Expr) -> Iterator[Rule]:
    """The constraints of ORM that say what a condition does."""
    term, ranges = bounded(condition) or (condition, ())
    if ranges and (concept := counted(term)):
        if concept not in schema.types:
            raise Unsupported
        yield Cardinality(id="", subject=concept, ranges=tuple(map(as_counts, ranges)))
    elif not owner:
        raise Unsupported
    elif ranges and (text := measured(term)):
        yield from _length_limit(schema, PathResolver(schema, owner), text, ranges)
    elif ranges and (path := path_of(term)):
        yield _restriction(schema, PathResolver(schema, owner), path, ranges)
    elif type(condition) in OPERATORS:
        yield _comparison(schema, PathResolver(schema, owner), condition)
    elif owner in schema.facts:
        yield from _link_rule(PathResolver(schema, owner), condition)
    else:
        yield _concept_rule(schema, owner, condition)


def _restriction(
    schema: Schema, scope: PathResolver, path: Path, ranges: tuple[ValueRange, ...]
) -> ValueConstraint:
    """A bound on the owner, on one of its roles, or on a relationship that a concept declares."""
    variable = scope.follow(path)
    if not scope.steps:
        subject = scope.fact.role_ids[variable] if scope.fact else scope.types[0]
        return ValueConstraint(id="", subject=subject, ranges=ranges)
    fact = schema.facts[scope.steps[0].predicate]
    if scope.fact or len(scope.steps) > 1 or fact.roles[0].player != scope.types[0]:
        raise Unsupported
    return ValueConstraint(id="", subject=fact.role_ids[-1], ranges=ranges)


def _length_limit(
    schema: Schema, scope: PathResolver, path: Path, ranges: tuple[ValueRange, ...]
) -> Iterator[MaxLength]:
    """The most characters of a text type. A least length is more than a data type can say."""
    subject = _restriction(schema, scope, path, ranges).subject
    limited = schema.types[schema.player.get(subject, subject)]
    played = [role for kind in schema.relatives(limited.id) for role in schema.roles_of(kind)]
    is_shared = subject != limited.id and len(played) > 1
    if limited.data_type.kind != "text" or is_shared or len(ranges) > 1:
        raise Unsupported
    counts = as_counts(ranges[0])
    if counts.high:
        yield MaxLength(limited.id, counts.high)
    if counts.low > 1 or counts.high == 0:
        raise Unsupported


def _comparison(schema: Schema, scope: PathResolver, condition: exp.Expr) -> Constraint:
    first, second = path_of(condition.this), path_of(condition.expression)
    if not (first and second):
        raise Unsupported
    outputs, operator = [scope.follow(first), scope.follow(second)], OPERATORS[type(condition)]
    players = (schema.facts[step.predicate].roles[0].player for step in scope.steps)
    implied = not scope.fact and scope.types[0] in players
    sequence = scope.sequence(scope.steps if implied else [scope.own_step, *scope.steps], outputs)
    left, right = (schema.types[scope.types[output]] for output in outputs)
    if outputs[0] == outputs[1]:
        raise Unsupported
    if "entity" in (left.kind, right.kind):
        related = schema.family[left.id] == schema.family[right.id]
        if not related or operator not in ("=", "<>"):
            raise Unsupported
        kind = "irreflexive" if operator == "<>" else "purely_reflexive"
        return Ring(id="", roles=sequence.roles, path=sequence.path, properties=(kind,))
    return ValueComparison(id="", roles=sequence.roles, path=sequence.path, operator=operator)


def _negated_path(condition: exp.Expr) -> tuple[bool, Path]:
    negated = isinstance(condition, exp.Not)
    test = condition.this if negated else condition
    if isinstance(test, exp.Exists) and (path := path_of(test.this)):
        return negated, path
    raise Unsupported


def _link_rule(scope: PathResolver, condition: exp.Expr) -> Iterator[SetComparison]:
    """Each link must, or must not, go with some others: a subset or an exclusion."""
    negated, path = _negated_path(condition)
    scope.follow(path)
    if scope.steps or negated:
        shared = scope.shared()
        sequences = scope.sequence([scope.own_step], shared), scope.sequence(scope.steps, shared)
        yield SetComparison(id="", kind="exclusion" if negated else "subset", sequences=sequences)


def _concept_rule(schema: Schema, owner: str, condition: exp.Expr) -> Constraint:
    """Each instance must play a role, or one of several, or must not play one."""
    if isinstance(condition, exp.Or):
        options = [_concept_rule(schema, owner, part) for part in operands(condition, exp.Or)]
        roles = [
            role for option in options if isinstance(option, Mandatory) for role in option.roles
        ]
        if len(roles) < len(options):
            raise Unsupported
        return Mandatory(id="", roles=tuple(dict.fromkeys(roles)))
    negated, path = _negated_path(condition)
    scope = PathResolver(schema, owner)
    scope.follow(path)
    sequence = scope.sequence(scope.steps, [0])
    if not (negated or sequence.path) and schema.player[sequence.roles[0]] == owner:
        return mandatory(sequence.roles[0])
    if not (arrows := schema.arrows_from(owner)):
        raise Unsupported
    sequences = RoleSequence(roles=(arrows[0].id,)), sequence
    return SetComparison(id="", kind="exclusion" if negated else "subset", sequences=sequences)
