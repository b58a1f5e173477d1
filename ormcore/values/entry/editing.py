"""Putting a better value in the place of one that a grid shows."""

from collections.abc import Iterator
from dataclasses import replace

from ormcore.errors import EditError
from ormcore.limits import MAX_EXAMPLE_VALUES
from ormcore.schema.constraints import ValueComparison, ValueConstraint
from ormcore.schema.constraints.operators import OUTCOMES
from ormcore.schema.derived import variable_types
from ormcore.schema.identification import value_type_of
from ormcore.schema.joins import join_of, join_rows
from ormcore.schema.model import Schema
from ormcore.schema.population import Population, value_key
from ormcore.values.domains.data_types import data_type_of
from ormcore.values.domains.domain import compare, restrictions
from ormcore.values.entry.refusals import read_typed, refuse_unfit
from ormcore.values.own import stated_replacements, swapped, with_replacements

_RELATIONS = {
    "=": "equal to", "<>": "different from",
    "<": "less than", "<=": "at most", ">": "greater than", ">=": "at least",
}  # fmt: skip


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
    for relative in schema.relatives(value_type):
        if relative == value_type or old_key in population.instances.get(relative, ()):
            refuse_unfit(schema, relative, restrictions(schema, relative), new)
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
    """What a typed text stands for in a value type."""
    return read_typed(data_type_of(schema, value_type), text)


def _binding(
    schema: Schema, population: Population, value_type: str, value: str
) -> Iterator[ValueConstraint]:
    """The value constraints on the types that a value names an instance of, and on their roles."""
    for rule in schema.constraints:
        if rule.kind != "value" or rule.deontic:
            continue
        judged = schema.player.get(rule.subject, rule.subject)
        if schema.family.get(value_type_of(schema, judged) or "") != schema.family[value_type]:
            continue
        if fact := schema.fact_of.get(rule.subject):
            at = schema.position[rule.subject]
            keys = tuple(row[at] for row in population.facts.get(fact.id, ()))
        else:
            arrow = schema.subtyping.get(rule.subject)
            keys = population.instances.get(arrow.subtype if arrow else judged, ())
        if any(population.value_of(schema, key, judged) == value for key in keys):
            yield rule


def _refuse_broken_comparisons(schema: Schema, before: Population, after: Population) -> None:
    for rule in schema.constraints:
        if rule.kind == "value_comparison" and not rule.deontic and len(rule.roles) == 2:
            known = set(_failing_pairs(schema, before, rule))
            for left, right in _failing_pairs(schema, after, rule):
                if (left, right) not in known:
                    wanted = _RELATIONS[rule.operator]
                    raise EditError(f"That breaks a comparison: {left} has to be {wanted} {right}.")


def _failing_pairs(
    schema: Schema, population: Population, comparison: ValueComparison
) -> Iterator[tuple[str, str]]:
    join = join_of(schema, comparison.sequences[0])
    if join.unsupported:
        return
    types = [variable_types(schema, join)[output][0] for output in join.outputs]
    if (value_type := value_type_of(schema, types[0])) is None:
        return
    outcomes, data_type = OUTCOMES[comparison.operator], data_type_of(schema, value_type)
    for row in join_rows(population, join):
        left, right = (population.value_of(schema, k, t) for k, t in zip(row, types, strict=True))
        if left and right and compare(data_type, left, right) not in outcomes:
            yield left, right
