"""The `requires` expressions of an ontology as constraints. The rest are listed as they stand."""

import re
from collections.abc import Iterator

from ormcore.formats.ossie.bounds import as_counts, bounded, closed
from ormcore.formats.ossie.expressions import (
    Comparison,
    Condition,
    Connective,
    Count,
    Path,
    Unsupported,
    parse_condition,
)
from ormcore.formats.ossie.keys import mandatory
from ormcore.formats.ossie.outline import Ontology, Text
from ormcore.formats.ossie.paths import PathResolver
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


def with_rules(ontology: Ontology, schema: Schema) -> Schema:
    """The schema with a constraint for each `requires` expression."""
    stated = [("", ontology.requires)]
    for name, concept in ontology.concepts.items():
        stated += [(name, concept.requires), *((r.id, r.requires) for r in concept.relationships)]
    kept = {_meaning(constraint): constraint for constraint in schema.constraints}
    for owner, texts in stated:
        found = [
            constraint
            for text in texts
            for constraint in _constraints(ontology, schema, owner, text)
        ]
        for number, constraint in enumerate(_with_bounds_paired(found), 1):
            kept.setdefault(
                _meaning(constraint),
                constraint.but(id=constraint.id or f"{owner}#requires{number}"),
            )
    return schema.with_constraints(kept.values())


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


def _constraints(ontology: Ontology, schema: Schema, owner: str, text: Text) -> list[Constraint]:
    try:
        condition = parse_condition(text.text)
        both = isinstance(condition, Connective) and condition.kind == "and"
        parts = condition.parts if both and isinstance(condition, Connective) else (condition,)
        return [constraint for part in parts for constraint in _translated(schema, owner, part)]
    except Unsupported:
        message = f"The rule on line {text.line} is listed but not enforced: {text.text}"
        ontology.note(owner or schema.name or "The ontology", message)
    named = [word for word in re.findall(r"\w+", text.text) if word in schema.types]
    subjects = (
        schema.facts[owner].role_ids if owner in schema.facts else [owner] if owner else named
    )
    return [OpaqueConstraint(id="", subjects=tuple(dict.fromkeys(subjects)), text=text.text)]


def _translated(schema: Schema, owner: str, condition: Condition) -> Iterator[Constraint]:
    found = bounded(condition)
    if found and isinstance(found[0], Count):
        if found[0].concept not in schema.types:
            raise Unsupported
        yield Cardinality(id="", subject=found[0].concept, ranges=tuple(map(as_counts, found[1])))
    elif not owner:
        raise Unsupported
    elif found and isinstance(found[0], Path):
        yield _restriction(schema, PathResolver(schema, owner), found[0], found[1])
    elif isinstance(condition, Comparison):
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


def _comparison(schema: Schema, scope: PathResolver, condition: Comparison) -> Constraint:
    if not (isinstance(condition.left, Path) and isinstance(condition.right, Path)):
        raise Unsupported
    outputs = [scope.follow(condition.left), scope.follow(condition.right)]
    players = (schema.facts[step.predicate].roles[0].player for step in scope.steps)
    implied = not scope.fact and scope.types[0] in players
    sequence = scope.sequence(scope.steps if implied else [scope.own_step, *scope.steps], outputs)
    left, right = (schema.types[scope.types[output]] for output in outputs)
    if outputs[0] == outputs[1]:
        raise Unsupported
    if "entity" in (left.kind, right.kind):
        related = schema.family[left.id] == schema.family[right.id]
        if not related or condition.operator not in ("=", "<>"):
            raise Unsupported
        kind = "irreflexive" if condition.operator == "<>" else "purely_reflexive"
        return Ring(id="", roles=sequence.roles, path=sequence.path, properties=(kind,))
    operator = condition.operator
    return ValueComparison(id="", roles=sequence.roles, path=sequence.path, operator=operator)


def _negated_path(condition: Condition) -> tuple[bool, Path]:
    match condition:
        case Path():
            return False, condition
        case Connective("not", (Path() as path,)):
            return True, path
    raise Unsupported


def _link_rule(scope: PathResolver, condition: Condition) -> Iterator[SetComparison]:
    """Each link must, or must not, go with some others: a subset or an exclusion."""
    negated, path = _negated_path(condition)
    scope.follow(path)
    if scope.steps or negated:
        shared = scope.shared()
        sequences = scope.sequence([scope.own_step], shared), scope.sequence(scope.steps, shared)
        yield SetComparison(id="", kind="exclusion" if negated else "subset", sequences=sequences)


def _concept_rule(schema: Schema, owner: str, condition: Condition) -> Constraint:
    """Each instance must play a role, or one of several, or must not play one."""
    if isinstance(condition, Connective) and condition.kind == "or":
        options = [_concept_rule(schema, owner, part) for part in condition.parts]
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
