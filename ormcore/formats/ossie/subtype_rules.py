"""The `derived_by` expressions of a concept as the definition of a subtype."""

from ormcore.formats.definitions import Alternatives, all_of, any_of
from ormcore.formats.ossie import expressions
from ormcore.formats.ossie.bounds import bounded
from ormcore.formats.ossie.expressions import Connective, Path, Unsupported, parse_condition
from ormcore.formats.ossie.outline import Ontology
from ormcore.formats.ossie.paths import PathResolver
from ormcore.formats.ranges import ranges_as_read
from ormcore.schema.constraints import Has
from ormcore.schema.elements import ObjectType
from ormcore.schema.model import Schema


def read_derived_by(ontology: Ontology, schema: Schema, subtype: ObjectType) -> Alternatives:
    """The conditions of a derived concept, which holds whatever one of its expressions selects."""
    try:
        rules = (parse_condition(rule.text) for rule in ontology.concepts[subtype.id].derived_by)
        return any_of([_alternatives(schema, subtype.id, rule) for rule in rules])
    except Unsupported:
        return ()


def _alternatives(schema: Schema, subtype: str, rule: expressions.Condition) -> Alternatives:
    term, ranges = bounded(rule) or (rule, ())
    if isinstance(term, Connective) and term.kind != "not":
        parts = [_alternatives(schema, subtype, part) for part in term.parts]
        return all_of(parts) if term.kind == "and" else any_of(parts)
    if not isinstance(term, Path):
        raise Unsupported
    scope = PathResolver(schema, subtype)
    scope.follow(term)
    if not scope.steps and ranges:
        above = schema.supertypes(subtype)[0]
        return [(Has(subject=above, ranges=ranges_as_read(schema, above, ranges, True)),)]
    if len(scope.steps) != 1 or term.arguments:
        raise Unsupported
    roles = schema.facts[scope.steps[0].predicate].role_ids
    if not ranges:
        return [(Has(subject=roles[0]),)]
    ranges = ranges_as_read(schema, roles[-1], ranges, invariant=True)
    return [(Has(subject=roles[0], value_role=roles[-1], ranges=ranges),)]
