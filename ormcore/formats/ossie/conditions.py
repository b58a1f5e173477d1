"""Expressions about one instance as conditions: conditional rules, and the rules of subtypes."""

from functools import partial

from sqlglot import exp

from ormcore.formats.ossie.expressions import parse, path_of
from ormcore.formats.ossie.outline import Ontology
from ormcore.formats.ossie.paths import PathResolver
from ormcore.relational.expressions import Operand, Unsupported, rules_against, truth_of
from ormcore.schema.constraints import Condition, Conditional, Has
from ormcore.schema.constraints.conditions import all_of, any_of
from ormcore.schema.constraints.wellformedness import why_senseless
from ormcore.schema.elements import DataType, ObjectType
from ormcore.schema.model import Schema
from ormcore.values.domains.data_types import data_type_at


def conditional_rules(schema: Schema, owner: str, tree: exp.Expr) -> list[Conditional]:
    """The rules that an expression is never false of a concept, or of who has a relationship."""
    broken = truth_of(tree, partial(_operand, schema, owner, False)).false
    if fact := schema.facts.get(owner):
        owner, broken = fact.roles[0].player, all_of([Has(subject=fact.role_ids[0]), broken])
    rules = rules_against(owner, broken)
    if any(why_senseless(schema, rule) for rule in rules):
        raise Unsupported
    return rules


def read_derived_by(ontology: Ontology, schema: Schema, subtype: ObjectType) -> Condition | None:
    """The condition of a derived concept, which holds whatever one of its expressions selects."""
    selected: list[Condition] = []
    for text in ontology.concepts[subtype.id].derived_by:
        if (tree := parse(text.text)) is None:
            return None
        one_is_enough = not tree.find(exp.Not, exp.NEQ, exp.Case, exp.Is)
        try:
            found = truth_of(tree, partial(_operand, schema, subtype.id, one_is_enough, above=True))
        except Unsupported:
            return None
        selected.append(found.true)
    return any_of(selected)


def _operand(
    schema: Schema, owner: str, one_is_enough: bool, term: exp.Expr, above: bool = False
) -> Operand | None:
    """The fact of the instance that a path names. With `above`, its own value is a supertype's.

    Where there may be several such facts, a test of values has a meaning only if `one_is_enough`.
    """
    if (path := path_of(term)) is None or path.arguments:
        return None
    scope = PathResolver(schema, owner)
    variable = scope.follow(path)
    if not scope.steps and not variable:
        own = schema.supertypes(owner)[0] if above else scope.types[0]
        return Operand(Has(subject=own), data_type_at(schema, own), required=True)
    steps = scope.steps or [scope.own_step]
    if len(steps) > 1 or steps[0].variables[0]:
        return None
    fact = schema.facts[steps[0].predicate]
    near, far = fact.role_ids[0], fact.role_ids[steps[0].variables.index(variable)]
    if near == far:
        return Operand(Has(subject=near))
    if isinstance(term.parent, exp.Exists):
        return Operand(Has(subject=near), DataType())
    if not (one_is_enough or frozenset([near]) in schema.keys(fact.id)):
        return None
    has = Has(subject=near, value_role=far)
    return Operand(has, data_type_at(schema, far), schema.is_mandatory(near))
