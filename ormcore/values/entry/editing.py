"""Putting a better value in the place of one that a grid shows."""

import operator
from collections.abc import Iterator
from dataclasses import replace

from ormcore.errors import EditError
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.constraints import ValueComparison, ValueConstraint
from ormcore.schema.derived import variable_types
from ormcore.schema.identification import value_type_of
from ormcore.schema.join_rows import join_rows
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, value_key
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import compare, fits, in_domain, restrictions
from ormcore.values.entry.refusals import refuse_unfit
from ormcore.values.entry.spellings import read_typed, tidy
from ormcore.values.replacements import stated_replacements, swapped, with_replacements

_TESTS = {
    "=": (operator.eq, "equal to"),
    "<>": (operator.ne, "different from"),
    "<": (operator.lt, "less than"),
    "<=": (operator.le, "at most"),
    ">": (operator.gt, "greater than"),
    ">=": (operator.ge, "at least"),
}


def replace_value(
    schema: Schema, population: Population, type_id: str, key: str, text: str
) -> Schema:
    """The schema whose examples show a typed value wherever they showed this instance's.

    Raises EditError if the value breaks its type or a constraint, or is in use already.
    """
    value_type = value_type_of(schema, type_id) if type_id in schema.types else None
    old = population.value_of(schema, key, type_id) if value_type else None
    if value_type is None or old is None:
        raise EditError(f"No single value names this {schema.name_of(type_id)}.")
    new = typed_value(schema, value_type, text)
    if new == old:
        return schema
    old_key = value_key(schema, value_type, old)
    for each in schema.relatives(value_type):
        if each == value_type or old_key in population.instances.get(each, ()):
            refuse_unfit(schema, each, restrictions(schema, each), new)
    refuse_unfit(schema, value_type, _binding(schema, population, value_type, old), new)
    if value_key(schema, value_type, new) in population.values:
        raise EditError(f"“{new}” is already another {schema.name_of(value_type)} in this grid.")
    changed = replace(population, values={**population.values, old_key: new})
    _refuse_broken_comparisons(schema, population, changed)
    replacements = swapped(stated_replacements(schema, value_type), old, new)
    if len(replacements) > MAX_EXAMPLE_VALUES:
        raise EditError(f"A type keeps at most {MAX_EXAMPLE_VALUES:,} typed values.")
    return with_replacements(schema, value_type, replacements)


def typed_value(schema: Schema, value_type: str, text: str) -> str:
    """What a typed text stands for. A value that a constraint lists is taken as it is written."""
    data_type, plain = data_type_of(schema, value_type), tidy(text)
    listed = not fits(data_type, plain) and in_domain(schema, value_type, plain)
    return plain if listed else read_typed(data_type, plain)


def _binding(
    schema: Schema, population: Population, value_type: str, value: str
) -> Iterator[ValueConstraint]:
    """The value constraints on the types that a value names an instance of, and on their roles."""
    for each in schema.constraints:
        if each.kind != "value" or each.deontic:
            continue
        judged = schema.player.get(each.subject, each.subject)
        if schema.family.get(value_type_of(schema, judged) or "") != schema.family[value_type]:
            continue
        if fact := schema.fact_of.get(each.subject):
            at = schema.position[each.subject]
            keys = tuple(row[at] for row in population.facts.get(fact.id, ()))
        else:
            arrow = schema.subtyping.get(each.subject)
            keys = population.instances.get(arrow.subtype if arrow else judged, ())
        if any(population.value_of(schema, key, judged) == value for key in keys):
            yield each


def _refuse_broken_comparisons(schema: Schema, before: Population, after: Population) -> None:
    for each in schema.constraints:
        if each.kind == "value_comparison" and not each.deontic and len(each.roles) == 2:
            known = set(_failing_pairs(schema, before, each))
            for left, right in _failing_pairs(schema, after, each):
                if (left, right) not in known:
                    wanted = _TESTS[each.operator][1]
                    raise EditError(f"That breaks a comparison: {left} has to be {wanted} {right}.")


def _failing_pairs(
    schema: Schema, population: Population, comparison: ValueComparison
) -> Iterator[tuple[str, str]]:
    join = join_of(schema, comparison.sequences[0])
    if join.unsupported:
        return
    types = [variable_types(schema, join)[each][0] for each in join.outputs]
    if (value_type := value_type_of(schema, types[0])) is None:
        return
    holds, data_type = _TESTS[comparison.operator][0], data_type_of(schema, value_type)
    for row in join_rows(population, join):
        left, right = (population.value_of(schema, k, t) for k, t in zip(row, types, strict=True))
        if left is not None and right is not None and not holds(compare(data_type, left, right), 0):
            yield left, right
