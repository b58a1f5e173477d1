"""The least part of a schema in which a question can be put."""

from collections.abc import Iterable

from ormcore.schema.constraints import Constraint, PathStep, SetComparison
from ormcore.schema.joins import join_of
from ormcore.schema.model import Schema, reachable
from ormcore.schema.subtype_rules import definition_of
from ormcore.schema.view import needed_by, restrict
from ormcore.sizing.quantities import span_of


def minimal_view(schema: Schema, subjects: Iterable[str], rules: Iterable[Constraint]) -> Schema:
    """The view that holds some fact types and object types, and all that some constraints touch.

    A defined subtype comes with what defines it.
    """

    def needed_with(element: str) -> list[str]:
        definition = definition_of(schema, element) if element in schema.types else None
        return needed_by(schema, [element]) + (span_of(schema, definition.id) if definition else [])

    shown = list(subjects)
    shown += [schema.objectifier[fact].id for fact in shown if fact in schema.objectifier]
    shown += [element for rule in rules for element in span_of(schema, rule.id)]
    return restrict(schema, reachable(shown, needed_with))


def elements_of(schema: Schema, steps: Iterable[PathStep]) -> list[str]:
    """The fact types and object types that some steps speak of."""
    found = []
    for step in steps:
        nesting = [] if step.object is None else [schema.objectifier[step.predicate].id]
        found += [step.predicate, *nesting]
    return found


def comparisons_within(schema: Schema, elements: list[str]) -> list[Constraint]:
    """The comparisons of pairs or routes that have a side wholly within some fact types.

    What constraints on single roles say is known without their fact types being in view.
    """
    roles = [
        role for fact in elements if fact in schema.facts for role in schema.facts[fact].role_ids
    ]
    return [
        rule
        for rule in schema.constraints_on(*roles)
        if isinstance(rule, SetComparison)
        if any(side.path or side.roles[1:] for side in rule.sequences)
        if any(
            all(step.predicate in elements for step in join_of(schema, side).steps)
            for side in rule.sequences
        )
    ]
